-- Proves by the arithmetic and geometric means, m x_i ... x_k <= x_i^m + ... + x_k^m, with no solver and at a cost that
-- goes by the nonzeros. The diagonal has to cover the negative terms. It does so in some units if and only if it does
-- in those of their Perron vector, and if the form has no other terms, that vector is otherwise a witness (Zhang, Qi
-- and Zhou 2014). The proof is written as monomials times squares of binomials.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local turns = require "cpt.engine.turns"

local ROUNDING_SHARE = internal.thresholds.ROUNDING_SHARE
---To which the units are rounded, in turn. The first that holds has the smallest numbers.
local ACCURACIES = { 1e-2, 1e-4, 1e-7, 1e-12 }
---The verifier works over a common denominator, so the units' own stay small.
local MOST_DENOMINATOR = 1000

---Each unit over the least, as a fraction; or nil.
local function fractions(units, accuracy)
  local least, rounded = cpt.matrix({ units }):min(), {}
  for i, unit in ipairs(units) do
    local pair = core.exact.directions({ { unit, least } }, accuracy * least / unit):row(1)
    if pair[2] == 0 or pair[2] > MOST_DENOMINATOR then
      return nil
    end
    rounded[i] = (core.rational(pair[1]) / pair[2]):plain()
  end
  return rounded
end

---The proof in these units, or in rounder ones.
local function proof_in(units, group)
  local function proof(scale, excess)
    local squares = core.means.squares(group.A, scale or cpt.vector(#units, 1), excess)
    return squares and group:submit { certificate = { lift = 0, scale = scale, squares = squares }, step = "means" }
  end
  local found = proof(nil, 0)
  for _, accuracy in ipairs(ACCURACIES) do
    local scale = not found and fractions(units, accuracy)
    found = found or scale and proof(scale, 0)
  end
  return found or proof(units, math.min(group.options.tol, ROUNDING_SHARE / 10))
end

return internal.by_groups.method(function(group, options)
  local A, refusal = group.A, internal.ahead.refusal(group, options)
  if refusal then
    return nil, refusal
  end
  -- A form in sparse storage may get no other search for a witness. So it gets a second Perron vector, which weighs
  -- the negative terms against all positive ones, and not the diagonal alone.
  for _, has_all_terms in ipairs { false, core.sparse.is_sparse(A) or nil } do
    -- Of each variable's ratio of the negative terms to those: the greatest, and the mean.
    local units, most, mean, work = core.means.units(A, has_all_terms)
    turns.count(work)
    if mean > 1 and A(units) < -ROUNDING_SHARE * A:abs()(units) and core.verify.witness(A, units) then
      return internal.ahead.unless_refuted(group, { witness = units, step = "means" })
    elseif most < 1 + ROUNDING_SHARE and not has_all_terms and cpt.matrix({ A:diagonal() }):min() > 0 then
      return proof_in(units, group), "the diagonal covers the negative terms only to rounding"
    end
  end
  return nil, "the diagonal does not cover the negative terms"
end)
