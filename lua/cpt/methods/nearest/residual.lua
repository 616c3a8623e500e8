-- At the nearest CP tensor X, the form B = X - A is copositive and <B, X> = 0 (Moreau, 1962), so -<B, A> / |B| is the
-- distance itself. A tree proves B plus a multiple of the all-ones form, which loses a share of that. The share falls
-- until the gap is closed. Where the tree finds a negative point instead, that is a term which the fit lacks.
local cpt = require "cpt"
local internal = require "cpt.internal"
local nearest = require "cpt.internal.nearest"
local pace = require "cpt.internal.pace"

---The share of the bound that the first proof may lose, what divides it for each next one, and the least.
local FIRST_LOSS, STEP, LEAST_LOSS = 0.5, 8, 1e-7
---In flops: what the quick levels of the hierarchy take of its share. Once those levels have ended, it may spend as
---much again as it has, or this.
local DELAY = 1e9

local function tighten(best, options)
  local loss, least = FIRST_LOSS * STEP, math.max(best.gap / 2, LEAST_LOSS)
  local function on_stall(terms)
    best:offer_terms(terms)
  end
  repeat
    loss = math.max(loss / STEP, least)
    local settings = { terms = best:terms(), loss = loss, on_stall = on_stall }
    best:offer_certificate(internal.residual_forms(best.B, cpt.random(options.seed), settings))
  until loss == least
end

return nearest.method("residual", function(best, options)
  local refusal = best:no_trees(options)
  if refusal then
    return refusal
  end
  best:await()
  pace.wait(options.proof == "tree" and 0 or DELAY)
  local most = math.huge
  internal.between_turns(function(work)
    if best.levels_have_ended then
      most = math.min(most, work + math.max(work, DELAY))
    end
    return work < most and not best:is_close()
  end, tighten, best, options)
end)
