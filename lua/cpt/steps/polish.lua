-- Turns rough terms into ones that reproduce the tensor to rounding level.
-- Terms are the rows of a matrix, with their weights absorbed.
local cpt = require "cpt"
local run = require "cpt.engine.running"
local thresholds = require "cpt.internal.thresholds"

local polish = {}

local ROUNDING = thresholds.FIT_ROUNDING
---A filled diagonal entry counts as at least this, so that rescaling cannot overflow.
local LEAST_DIAGONAL = 1e-100

---Nonnegative terms from atoms and weights that may be slightly negative.
---@param atoms cpt.matrix
---@param weights number[]
---@param order integer
---@return cpt.matrix terms
function polish.absorb(atoms, weights, order)
  local lengths = {}
  for t, weight in ipairs(weights) do
    lengths[t] = math.abs(weight) ^ (1 / order)
  end
  return atoms:clamp(0):scale(lengths)
end

---A less the terms' sum, with 0 for an unknown entry.
---@param A cpt.tensor
---@param terms cpt.matrix
---@return cpt.tensor
function polish.residual(A, terms)
  local sum = cpt.tensor.from_terms(A.order, terms)
  return (A.unknowns > 0 and A:fill(sum) or A) - sum
end

---Are the terms within the tolerance of A?
---@param A cpt.tensor with a unit diagonal
---@param terms cpt.matrix
---@param tol number
---@return boolean near
---@return number distance
function polish.suffices(A, terms, tol)
  local residual = polish.residual(A, terms)
  if A.unknowns > 0 then -- a diagonal entry that is filled with less than 1 lowers its unit
    local powers = cpt.matrix.stack(cpt.matrix.zeros(0, A.dim), terms):power(A.order)
    local known, scale = A:diagonal(false), cpt.vector(A.dim, 1)
    for i, filled in ipairs(powers:t():row_sums()) do
      if not known[i] and filled > 0 and filled < 1 then
        scale[i] = math.max(filled, LEAST_DIAGONAL) ^ (-1 / A.order)
      end
    end
    residual = residual:rescale(scale)
  end
  local distance = residual:norm "max"
  run.offer_terms(A, terms, distance)
  return distance <= thresholds.fit_tolerance(tol), distance
end

---The change of variables under which the terms are spread evenly, as far as it can go while
---magnifying no error in A by more than `gain`. Nonnegative terms all lean the same way, and that
---alone makes a fit in the plain metric ill-conditioned.
---@param A cpt.tensor
---@param gain number
---@return cpt.matrix? W nil for a tensor of order 1, with unknown entries or without a positive part
function polish.whitening(A, gain)
  if A.order == 1 or A.unknowns > 0 then
    return nil
  end
  local M, ones = A, cpt.vector(A.dim, 1)
  while M.order > 2 do
    M = M:contract(ones)
  end
  local values, vectors = M:catalecticant(1):eig()
  local largest, floor = values[1], gain ^ (-2 / A.order)
  for i, value in ipairs(values) do
    values[i] = math.sqrt((1 + floor) / (math.max(value / largest, 0) + floor))
  end
  return largest > 0 and vectors:t():scale(values) or nil
end

---Polishes the terms, keeping their number or lowering it.
---@param A cpt.tensor with a unit diagonal
---@param terms cpt.matrix
---@param tol number
---@return cpt.matrix? terms nil if they do not come within the tolerance
---@return cpt.matrix best
function polish.terms(A, terms, tol)
  terms = terms:chop(ROUNDING / 10)
  local near, distance = polish.suffices(A, terms, tol)
  for _, gain in ipairs { 1e3, 1 } do
    if distance <= 10 * ROUNDING or near and gain == 1 then
      break
    end
    local fitter = cpt.fitter(A, gain > 1 and polish.whitening(A, gain) or nil)
    local refined = fitter:refine(terms, { steps = 200, target = ROUNDING, window = 6, progress = 0.1 })
    refined = fitter:tidy(refined, ROUNDING):chop(ROUNDING / 10)
    local nearer, new_distance = polish.suffices(A, refined, tol)
    if new_distance < distance then
      terms, near, distance = refined, nearer, new_distance
    end
  end
  return near and terms or nil, terms
end

return polish
