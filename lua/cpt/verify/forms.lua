-- The verdicts whose evidence is about a form: not_cp, copositive and not_copositive.
local core = require "cpt.core"
local stated = require "cpt.verify.stated"

local checks = {}

---What writing a tensor's doubles as decimals may add to a slack.
local SLACK_ROUNDING = 1e-13

---The number of each variable's part, or 0; nil unless the parts list distinct variables.
local function owners_of(parts, dim)
  local owners = core.matrix.zeros(1, dim):row(1)
  for number, part in ipairs(parts) do
    if type(part) ~= "table" or not stated.is_list(part.variables) or #part.variables == 0 then
      return nil
    end
    for _, i in ipairs(part.variables) do
      if owners[i] ~= 0 then
        return nil
      end
      owners[i] = number
    end
  end
  return owners
end

---A(x) is the sum of its parts' forms and of nonnegative terms.
local function by_parts(A, certificate, tol, pattern)
  local parts = certificate.parts
  local owners = stated.has_only(certificate, "parts") and stated.is_list(parts) and owners_of(parts, A.dim)
  if not owners then
    return false, { complaint = "a certificate in parts has nothing else, and each part has variables of its own" }
  elseif not core.verify.within_parts(A, owners, pattern) then
    return false, { complaint = "a negative entry lies in no part" }
  end
  local stand_in, slack = core.verify.stand_in(A), 0
  for _, part in ipairs(parts) do
    local variables, proof = part.variables, {}
    for name, value in pairs(part) do
      proof[name] = value
    end
    proof.variables = nil
    local holds, report =
      core.verify.copositive(A:sub(variables), proof, tol, pattern and pattern:sub(variables), stand_in)
    if not holds then
      return false, report
    end
    slack = math.max(slack, report.measure)
  end
  return true, { measure = slack }
end

---Does the certificate prove A's own form copositive?
---@param A cpt.tensor
---@param certificate any
---@param tol number
---@param pattern cpt.tensor? then only on the points that its zeros allow
---@return boolean holds
---@return table report with the slack as `measure`, or a `complaint`
function checks.proves(A, certificate, tol, pattern)
  if type(certificate) == "table" and certificate.parts ~= nil then
    return by_parts(A, certificate, tol, pattern)
  end
  return core.verify.copositive(A, certificate, tol, pattern)
end

---@param A cpt.tensor
---@param claim table
---@param tol number
---@return boolean holds
---@return number|string outcome
---@return table? report
function checks.copositive(A, claim, tol)
  local holds, report = checks.proves(A, claim.certificate, tol)
  local slack, blur = claim.slack, math.min(tol, SLACK_ROUNDING)
  -- A stored result may have measured against the largest scaled entry.
  local is_stored = holds and report.beside_largest and slack ~= 0 and stated.is(slack, report.beside_largest, blur)
  local is_true = slack == nil or holds and stated.at_least(slack, math.max(0, report.measure - blur))
  return stated.conclude("slack", is_true or is_stored, holds, report)
end

---@param A cpt.tensor
---@param claim table
---@param tol number
---@return boolean holds
---@return number|string outcome
---@return table? report
function checks.not_cp(A, claim, tol)
  local holds, report = core.verify.certificate(A, claim.certificate, tol)
  local digits = claim.form_digits
  if holds and digits ~= nil and not (math.type(digits) == "integer" and digits >= report.digits - 1) then
    return false, ("the form needs %d digits"):format(report.digits)
  end
  return stated.conclude(
    "margin",
    claim.margin == nil or holds and stated.at_most(claim.margin, report.measure * (1 + report.error)),
    holds,
    report
  )
end

---@param A cpt.tensor
---@param claim table
---@return boolean holds
---@return number|string outcome
function checks.not_copositive(A, claim)
  local holds, report = core.verify.witness(A, claim.witness)
  if
    holds
    and claim.value ~= nil
    and not (stated.is(claim.value, report.measure, report.error) and claim.value <= 0)
  then
    return false, ("the stated value is not the true one, %.3g"):format(report.measure)
  end
  return holds, holds and report.measure or report.complaint
end

return checks
