-- Counts of sets: A = sum of w_S (1_S)^m, in some scale of the variables. Then A[i,i,j] = A[i,j,j], which is a face
-- where a free fit converges slowly. With that shape imposed, only the weights are unknown. So this is column
-- generation: from the maximal cliques, each round adds the sets that would lessen the residual most, and solves
-- for nonnegative weights by least squares. Sets that are nested well, as intervals are, need none of that: elimination
-- from the largest down gives them all.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local method = require "cpt.internal.method"

---A count c weighs c^-EMPHASIS, since small counts say the most about which sets are in use.
local EMPHASIS = 0.6
---So often, the light terms are dropped. They hide what is missing, by making up for it in part.
local CUT_EVERY = 5
---Those are the terms below such a share of a count, in turn as the search stays idle. That is then one attempt.
local CUTS = { 0.3, 0.3 / 4, 0.3 / 16, 0.3 / 64 }
---On a dense tensor it keeps its turn for so many flops at most, since rounds are dear and other methods apply.
local LONGEST_TURN = 1e10

local function reweighed(fit, terms)
  return fit:reweighed(terms, { steps = 30, progress = 0.05, emphasis = EMPHASIS })
end

---The longer the search is idle, the more it leaves to chance.
local function with_columns(fit, terms, idle)
  local count, noise = 20 + fit.entries.count // 30, 0.05 * math.min(1 + idle, 10)
  return fit:grown(terms, { count = count, noise = noise, emphasis = EMPHASIS, keeps_shapes = true })
end

local function without_lighter(fit, terms, count)
  local levels = cpt.matrix { fit.entries.levels }
  return fit.entries:prune(terms:scale(nil, levels:power(-1)), count, 0):scale(nil, levels)
end

local function improved(fit, start, round, idle)
  local terms, report = reweighed(fit, with_columns(fit, start, idle))
  if report.is_solved or round % CUT_EVERY == 0 then
    local share = CUTS[idle // CUT_EVERY % #CUTS + 1] * math.min(1, math.sqrt(report.misfit))
    local fewer, after = reweighed(fit, without_lighter(fit, terms, share))
    if after.is_solved or not report.is_solved then
      after.misfit = report.misfit -- a cut is no setback
      return fewer, after
    end
  end
  return terms, report
end

return method.new(function(A, options)
  local usual_work = A.order > 2 and internal.support.usual_work(A)
  if not usual_work then
    return nil, "it needs a tensor of order 3 or more, with every entry known"
  end
  local turn = { hold = math.min(4 * usual_work, core.sparse.suits(A) and math.huge or LONGEST_TURN) }
  local search, fit = internal.support.start("columns", A, options, turn)
  if not fit.entries.are_counts then
    return nil, "its entries are not those of counts"
  end

  local terms, report = fit:counted(fit.entries:eliminate()), {}
  if terms.rows > 0 then
    terms, report = reweighed(fit, terms)
    search:record(terms, report)
  end
  if report.is_solved then
    return { vectors = terms, step = "columns" }
  end

  terms = reweighed(fit, fit:covering({ passes = 1 }):scale(nil, cpt.matrix { fit.entries.levels } * 0.1))
  for _ in search:attempts(method.attempts(options)) do
    for round in search:rounds(#CUTS * CUT_EVERY) do
      terms, report = improved(fit, terms, round, search.idle)
      search:record(terms, report)
      if report.is_solved then
        return { vectors = terms, step = "columns" }
      end
    end
  end
  return method.give_up(options)
end)
