-- Minimizes |A - sum of v_t^m| over at most `length` terms v_t >= 0. That is not convex, so it starts afresh until two
-- starts agree: by turns from Jennrich's algebraic estimate, and from no terms. Each begins in a whitened metric, where
-- nonnegative terms are easier to tell apart, and ends in the plain one.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local nearest = require "cpt.internal.nearest"
local project = require "cpt.internal.project"
local polish, run = cpt.steps.polish, cpt.run

local STARTS = 8
---Two starts agree if their distances differ by less than this share.
local AGREEMENT = 1e-3
---A refinement ends when a few steps gain less than this share: in the whitened metric, in the plain one, and last.
local WHITE, PLAIN, FINAL = 0.02, 1e-3, 1e-7

local function from_starts(best, A, length, options)
  local plain, least = internal.dense_fit(A, options.random), math.huge
  local filling = 0 -- of the unknown entries, for the algebraic start
  for attempt = 1, options.attempts or STARTS do
    local started = cpt.clock()
    local white = internal.dense_fit(A, options.random, polish.whitening(A, 10 ^ (3 - (attempt - 1) % 3)))
    local atoms, weights = internal.algebra.atoms(A.unknowns > 0 and A:fill(filling) or A, options.random, length)
    local terms = atoms and attempt % 2 == 1 and polish.absorb(atoms, weights, A.order) or cpt.matrix.zeros(0, A.dim)
    terms = project.exchange(white, terms, { length = length, progress = WHITE, patience = 1 })
    best:offer_terms(terms)
    local misfit
    terms, misfit = project.exchange(plain, terms, { length = length, progress = PLAIN, patience = 1 })
    best:offer_terms(terms)
    run.record({ step = "project", level = attempt, status = "ended", terms = terms.rows, residual = misfit }, started)
    if misfit < project.REACHED or math.abs(misfit - least) < AGREEMENT * least then
      return
    end
    filling = A.unknowns > 0 and misfit < least and cpt.tensor.from_terms(A.order, terms) or filling
    least = math.min(least, misfit)
  end
end

return nearest.method("restart", function(best, options)
  if not options.length or best.is_large then
    return "it needs a length, and a tensor that is not large"
  end
  -- Beyond that length the starts are slow, and the length may not matter.
  best.has_better_fit = options.length <= 2 * best.B.dim
  best:await "grow"
  if not (best.grown and best.grown.is_nearest) then
    from_starts(best, core.sparse.dense(best.B), options.length, options)
  end
  best.fit = internal.dense_fit(best.B, options.random)
  best:offer_terms((best.fit:refined(best:terms(), FINAL)))
end)
