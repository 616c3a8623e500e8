-- Minimizes |A - sum of v_t^m| over v_t >= 0 in stages. Each adds terms where the residual peaks, and refines them all:
-- the fully corrective conditional gradient method (Boyd, Schiebinger and Recht, 2017). The cone is convex, so a fit
-- that no new term improves is the nearest. A longer fit passes through the shorter ones, and so is never worse.
local cpt = require "cpt"
local internal = require "cpt.internal"
local nearest = require "cpt.internal.nearest"
local pace = require "cpt.internal.pace"
local project = require "cpt.internal.project"
local turns = require "cpt.engine.turns"

---It keeps its turn until a stage gains less than this share, or for so many flops: for each entry, and in all.
local OPENING_GAIN, OPENING_PER_ENTRY, OPENING_WORK = 0.03, 1e5, 3e10
---Under a length it takes this part of the first, since other starts are likely to replace its terms.
local PART_UNDER_LENGTH = 0.2
---A refinement ends when a few steps gain less than this share: under a length, and at the last by inner products.
local ROUGH, FINE = 1e-3, 5e-7

return nearest.method("grow", function(best, options)
  local B, random = best.B, cpt.random(options.seed)
  local per_entry = OPENING_PER_ENTRY * (options.length and PART_UNDER_LENGTH or 1)
  local opening = math.min(per_entry * (best.is_large and B.nonzeros or B.size), OPENING_WORK)
  local is_opening = true
  local function on_stage(terms, gain)
    if gain > 0 then
      best:offer_terms(terms)
    end
    if is_opening and (gain < OPENING_GAIN or turns.spent() > opening) then
      is_opening = false
      pace.pass() -- the others start
    end
    return best.has_better_fit
  end

  pace.hold(math.huge)
  best.fit = (best.is_large and internal.product_fit or internal.dense_fit)(B, random)
  local progress = not best.is_large and (options.length and ROUGH or project.LEAST_GAIN) or nil
  local terms, distance, is_nearest =
    project.grow(best.fit, { length = options.length, progress = progress, on_stage = on_stage })
  best.grown = { fit = best.fit, terms = terms, is_nearest = is_nearest }
  if is_opening then
    pace.pass()
  end
  if best.is_large and not options.length and not best.has_better_fit then
    -- Inner products get near it sooner, but have fewer digits.
    terms = best.fit:refined(terms, FINE)
    best:offer_terms(terms)
    best.fit = internal.dense_fit(B, random)
    terms = best.fit:tidied(terms, best.fit.surplus_share * distance)
    project.grow(best.fit, { terms = terms, progress = project.LEAST_GAIN, on_stage = on_stage })
  end
end)
