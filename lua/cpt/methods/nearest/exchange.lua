-- Minimizes |A - sum of v_t^m| over at most `length` terms v_t >= 0, for a large matrix or a sparse tensor, as for
-- topics or communities. A quasi-Newton descent finds a local minimum, and an iterated local search looks for a lower
-- one: a few terms are added where the residual peaks, and as many of the least useful are then taken away.
local core = require "cpt.core"
local internal = require "cpt.internal"
local nearest = require "cpt.internal.nearest"
local project = require "cpt.internal.project"

---A descent ends when ten steps gain less than this share: on the way, for a trial, and at the end.
local ROUGH, TRIAL, FINAL = 5e-4, 1e-5, 1e-9
---As shares of the norm: the distance that ends the search, and the one below which inner products lack digits.
local REACHED, FEW_DIGITS = 1e-5, 1e-4

return nearest.method("exchange", function(best, options)
  local B, length = best.B, options.length
  if not (length and best.is_large) then
    return "it needs a length, and a large matrix or a large sparse tensor"
  end
  local function offer(terms)
    best:offer_terms(terms)
  end
  best:await "grow"
  best.fit = best.grown and best.grown.fit or internal.product_fit(B, options.random)
  local start = best.grown and best.grown.terms or project.grow(best.fit, { length = length })
  local terms = project.exchange(best.fit, start, {
    length = length,
    progress = ROUGH,
    finer = TRIAL,
    patience = start.rows < length and 1 or options.attempts or (3 + math.min(length, 21) // 3),
    on_gain = function(better, distance)
      offer(better)
      return distance <= REACHED * best.norm / best.size
    end,
  })
  offer(best.fit:refined(terms, FINAL))
  if best.claim.distance < FEW_DIGITS * best.norm and not core.sparse.is_sparse(B) then
    best.fit = internal.dense_fit(B, options.random)
    offer(best.fit:refined(best:terms(), 2 * ROUGH))
    project.grow(best.fit, { terms = best:terms(), length = length, progress = 2 * ROUGH, on_stage = offer })
  end
end)
