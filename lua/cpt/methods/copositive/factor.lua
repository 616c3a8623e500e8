-- Proves a large matrix with no solver, at a cost that goes by its nonzeros. If A = L L' + N with N >= 0, the columns
-- of L are the squares. They exist if A is positive definite, or is so without its positive entries off the diagonal.
-- L is a Cholesky factor, perhaps an incomplete one; or, if A is diagonally dominant in some scale, it has a column
-- e_i - e_j for each negative entry.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local turns = require "cpt.engine.turns"

---Of all squares together. A term takes about 700 bytes until it is verified.
local MOST_TERMS = 3000000
---An entry of the Cholesky factor below such a size becomes a square of two terms, or is left over if positive.
local DROPS = { 0.1, 0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 1e-6, 1e-8, 0 }
local MOST_STEPS = 5000
---A matrix that needs more on its diagonal may have a clearly negative point.
local MOST_SHIFT = 5e-12

local function most_terms()
  return math.floor(math.min(MOST_TERMS, core.memory_limit() / 1500))
end

return internal.by_groups.method(function(group, options)
  local A = group.A
  if A.order ~= 2 or not (turns.is_alone() or group:is_large()) then
    return nil, "it is for large matrices"
  end
  local function accept(certificate)
    return group:submit { certificate = certificate, step = "screen", is_plain = true }
  end
  local scale = cpt.matrix({ core.units.diagonal(A) }):power(-0.5)
  local B = A:rescale(scale)
  local negative = core.units.clamp(B, -math.huge, 0)
  local few_terms = math.min(2 * B.nonzeros, most_terms())

  local function by_dominance(x)
    local squares = core.rows.differences(x and A:rescale(x) or A)
    return squares and accept { lift = 0, squares = squares, scale = x and x:row(1) }
  end
  local function by_factor(M, drop, shift, most)
    local squares, factor = core.rows.factor(M, drop, shift, most)
    if not squares then
      return nil, factor
    end
    return accept { lift = 0, squares = squares, scale = (scale * factor):row(1) }
  end
  local function by_scaled_dominance()
    local x = core.rows.dominating(negative, math.min(MOST_STEPS, 2 * A.dim))
    return x and by_dominance(x:hadamard(scale))
  end
  local function by_incomplete_factor(shift)
    if core.rows.lowest(B, cpt.random(options.seed):normal(1, A.dim), 100) < -shift then
      return nil
    end
    for _, drop in ipairs(DROPS) do
      local accepted, is_too_full = by_factor(B, drop, drop == 0 and shift or 0, most_terms())
      if accepted or is_too_full then
        return accepted
      end
    end
  end

  -- A semidefinite matrix is definite within the tolerance. The slack adds up the shifts.
  local shift = math.min(options.tol / (2 * A.dim), MOST_SHIFT)
  local found = by_factor(B, 0, 0, few_terms)
    or by_dominance()
    or by_factor(negative, 0, 0, few_terms)
    or by_scaled_dominance()
    or by_factor(B, 0, shift, few_terms)
    or by_incomplete_factor(shift)
  return found or nil, "no sparse proof was found"
end, { goes_by_nonzeros = true })
