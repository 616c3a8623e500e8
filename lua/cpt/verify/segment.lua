-- The evidence of cpt.boundary, about the tensors A + t B. The cone is convex, so the t for which they are
-- CP form an interval. Terms put `lower` in it, and a form that falls along B puts `upper` beyond it.
local core = require "cpt.core"
local stated = require "cpt.verify.stated"

local segment = {}

local function direction_of(A, claim)
  local readable, B = pcall(core.tensor.from_form, claim.direction, A.dim)
  if stated.is_list(claim.direction) and #claim.direction == 0 then
    return core.tensor.zeros(A.order, A.dim)
  end
  return readable and stated.is_list(claim.direction) and B.order == A.order and B or nil
end

---@param A cpt.tensor
---@param B cpt.tensor
---@param t number
---@return cpt.tensor sum A + t B, exactly
function segment.at(A, B, t)
  return core.exact.combination({ A, B }, { 1, t })
end

local function complaint_about_terms(A, terms, tol, name)
  local holds, report = core.verify.terms(A, terms.weights, terms.vectors, tol)
  return not holds and ("the terms for %s: %s"):format(name, report.complaint) or nil
end

local function complaint_about_upper(A, B, claim)
  if not stated.at_least(claim.upper, 0) or claim.upper < claim.lower then
    return "upper must be a finite number, and not below lower"
  end
  local falls, report = core.verify.certificate(B, claim.certificate, 0)
  if not falls then
    return "the form does not fall along the direction: " .. report.complaint
  end
  local refutes, outcome = core.verify.certificate(segment.at(A, B, claim.upper), claim.certificate, 0)
  local gap = claim.upper > 0 and (claim.upper - claim.lower) / claim.upper or 0
  return not refutes and "at upper, " .. outcome.complaint
    or not stated.at_least(claim.form_digits or outcome.digits, outcome.digits - 1) and "the form needs more digits"
    or claim.gap ~= nil and not stated.at_least(claim.gap, gap) and ("the gap is %.3g"):format(gap)
    or nil
end

---@param A cpt.tensor
---@param claim table
---@param tol number
---@return boolean holds
---@return number|string outcome
function segment.boundary(A, claim, tol)
  local B = direction_of(A, claim)
  if not B or not stated.at_least(claim.lower, 0) then
    return false, "the direction must be a form of the tensor's order, and lower a number that is not negative"
  end
  local complaint = complaint_about_terms(segment.at(A, B, claim.lower), claim, tol, "lower")
    or (claim.upper or claim.certificate or claim.gap or claim.form_digits) ~= nil
      and complaint_about_upper(A, B, claim)
  return not complaint, complaint or claim.lower
end

---A and B are both CP.
---@param A cpt.tensor
---@param claim table
---@param tol number
---@return boolean holds
---@return number|string outcome
function segment.unbounded(A, claim, tol)
  local B = direction_of(A, claim)
  if not B or not stated.has_only(claim.ray, "weights", "vectors") then
    return false, "the direction must be a form of the tensor's order, and the ray its weights and vectors"
  end
  local complaint = complaint_about_terms(A, claim, tol, "the tensor")
    or complaint_about_terms(B, claim.ray, tol, "the direction")
  return not complaint, complaint or 0
end

return segment
