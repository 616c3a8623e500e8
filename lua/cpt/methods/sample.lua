-- Counts of very many sets, such as the moments of a design or of the solutions of some constraints: A = sum of
-- w_S (1_S)^m as for `columns`, but with no short decomposition to find. So draw several times as many sets as there
-- are entries, at random from about the distribution that A describes, and of the kinds that A allows: no
-- set has a zero entry, or has j without i if A[i,j,j] counts as many as A[j,j,j], or misses a kernel of A. A is then
-- well inside their cone, and least squares finds the weights in a few steps.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local method = require "cpt.internal.method"
local pace = require "cpt.internal.pace"
local run = cpt.run

---It draws so many sets for each entry at first, in batches.
local SURPLUS, BATCH = 4, 1000
---The most entries of a tensor, zeros included; and of all the sets' powers, which take 12 bytes each.
local MOST_ENTRIES, MOST_PRODUCTS = 2e5, 3e7
---So many rounds that gain nothing end it.
local PATIENCE = 2
---Off every face that zeros or a kernel show, `inside` gives far fewer terms, so this gets a part of its share.
local WEIGHT_OFF_FACE = 1 / 16

---The terms, and after them new ones of this weight. It stops early when a batch has none.
local function with_drawn(fit, terms, draws, weight)
  local residual, scale = fit.entries:residual(terms), cpt.vector(terms.cols, weight ^ (1 / fit.A.order))
  for _ = 1, math.ceil(draws / BATCH) do
    local more, work, products = fit.entries:sample(terms, fit.random, BATCH, residual)
    run.spend(work)
    if more.rows == 0 or products > MOST_PRODUCTS then
      break
    end
    terms = cpt.matrix.stack(terms, more:scale(nil, scale))
  end
  return terms
end

return method.new(function(A, options)
  local usual_work = A.order > 2 and A.size <= MOST_ENTRIES and internal.support.usual_work(A)
  if not usual_work then
    return nil, ("it needs a tensor of order 3 or more, with at most %d entries, all known"):format(MOST_ENTRIES)
  end
  local turn = { wait = 0 }
  local search, fit = internal.support.start("sample", A, options, turn)
  local entries, report = fit.entries, {}
  if not entries.are_counts then
    return nil, "its entries are not those of counts"
  end
  turn.weight = turn.weight * ((entries.count < A.size or internal.face(A)) and 1 or WEIGHT_OFF_FACE)
  pace.weigh(turn.weight)
  local terms = with_drawn(fit, core.sparse.terms({}, A.dim), SURPLUS * entries.count, 1)
  if terms.rows == 0 then
    return nil, "no set that it allows was found"
  end
  -- Equal weights, which give the diagonal's counts their sum.
  local weight = cpt.matrix({ entries.levels }):power(-A.order):row_sums()[1] / terms.nonzeros
  terms = terms:scale(nil, cpt.vector(A.dim, weight ^ (1 / A.order)))
  for _ in search:rounds(PATIENCE) do
    terms = report.stalled and with_drawn(fit, terms, entries.count, 1e-6 * weight) or terms
    terms, report = fit:reweighed(terms, { steps = 6, progress = 0.3, emphasis = 0.6 })
    search:record(terms, report)
    if report.is_solved then
      return { vectors = terms, step = "sample" }
    end
  end
  return nil, "random sets did not reach it"
end)
