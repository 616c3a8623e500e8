-- Gauss-Newton from inside the cone. Each term stays positive on its clique, and each step is the shortest in a
-- metric that keeps it so. With more terms than needed there is always a short step to the tensor.
--
-- An attempt follows a plan:
--   start       a function(fit) that returns terms; or a cover of the entries by cliques, with so many `passes` through
--               each entry, or a `count` of terms. src/cliques/entries.h has its other settings
--   warm_ups    multiplicative steps, which bring a rough start to scale
--   emphasis    an entry a weighs a^-emphasis
--   release     how readily a component leaves 0
--   kernel      the face to keep to, from internal.face
--   damping     to begin with
--   replaces    whether a slow fit has terms dropped and added
--   shortens    whether it has so many terms that some are worth dropping at the end
--   direct      the most work for a dense factorization, and `budget` for a round
--   window      a round ends when so many steps gain less than `progress`
--   iterations  about the most conjugate gradients for one step, on a dense matrix
--   patience    the rounds in a row that may fail to halve the misfit
local internal = require "cpt.internal"
local merged = require("cpt.engine.options").merged
local method = require "cpt.internal.method"

---What a plan may leave out.
local USUAL = { window = 4, progress = 0.2, damping = 1e-2, direct = 4e10, budget = 2e10 }
---The steps of a round, and of one that may replace terms.
local STEPS, STEPS_IF_REPLACING = 6, 10
---The most work, in about flops, for trying with fewer terms.
local SHORTENING = 2e9
---On a face, surplus components shrink only as the root of the distance. Those below these times it are cut in turn.
local CUTS = { 0.3, 0.1, 1, 0.03 }

---Returns the report on a refinement, with its `terms`. It goes on with the damping of the `last` report.
local function refined(fit, plan, last, terms, changes)
  local settings = {
    steps = STEPS,
    window = plan.window,
    progress = plan.progress,
    damping = math.min(last.damping, USUAL.damping),
    emphasis = plan.emphasis,
    release = plan.release,
    kernel = plan.kernel,
    direct = plan.direct,
    needs_direct = last.needs_direct,
    iterative = plan.iterations and plan.iterations * 1.2 * terms.rows * fit.A.dim ^ 2,
    budget = plan.budget,
  }
  local better, report = fit:refined(terms, merged(settings, changes or {}))
  report.terms = better
  return report
end

---Tries without the components that look like the fit's noise. If the rest are a decomposition's, it converges at once.
local function without_noise(fit, plan, last)
  fit.cuts = (fit.cuts or 0) + 1
  local size = CUTS[(fit.cuts - 1) % #CUTS + 1] * math.sqrt(last.distance)
  local fewer = fit.entries:prune(last.terms, size, size)
  local changes = { steps = 15, window = 3, progress = 0.3, damping = USUAL.damping, needs_direct = false }
  local other = fewer.nonzeros < last.terms.nonzeros and refined(fit, plan, last, fewer, changes)
  return other and other.misfit < last.misfit and other or last
end

---Drops the terms that have faded, and adds a tenth as many where entries are short.
local function replaced(fit, plan, last)
  local terms = fit.entries:prune(last.terms, 1e-3 * last.distance, 0.1 * last.distance)
  return fit:grown(terms, { count = math.ceil(0.1 * terms.rows) + 1, emphasis = plan.emphasis, noise = 0.05 })
end

local function improved(fit, plan, last)
  if not plan.replaces then
    return refined(fit, plan, last, last.terms)
  end
  local terms = last.stalled and replaced(fit, plan, last) or last.terms
  local report = refined(fit, plan, last, terms, { steps = STEPS_IF_REPLACING })
  local is_slow = not report.is_solved and (report.stalled or report.steps == STEPS_IF_REPLACING)
  return is_slow and without_noise(fit, plan, report) or report
end

---Fewer terms for the reader, while that is cheap: the lightest third goes, and the rest make up for it.
local function shortened(fit, plan, last)
  local terms, ends = last.terms, fit.work + math.min(fit.work, SHORTENING)
  while plan.shortens and fit.work + last.work < ends do
    local heaviest = internal.lists.first(internal.algebra.ranking(terms:row_norms()), 2 * terms.rows // 3)
    local changes = { steps = 30, warm_ups = 3, damping = USUAL.damping, budget = ends - fit.work, progress = 0.7 }
    local fewer = refined(fit, plan, last, terms:sub(heaviest), changes)
    if not fewer.is_solved then
      break
    end
    terms = fewer.terms
  end
  local pruned = refined(fit, plan, last, fit.entries:prune(terms, fit.tol / 100, fit.tol / 100), { steps = 0 })
  return pruned.is_solved and pruned.terms or terms
end

---Goes through the plans in turn.
---@param search cpt.internal.search
---@param fit table a support_fit
---@param plans table[]
---@param options table
---@return table? evidence
---@return string? reason
return function(search, fit, plans, options)
  for _, given in search:attempts(method.attempts(options), plans) do
    local plan, report = merged(USUAL, given), nil
    for _ in search:rounds(plan.patience) do
      if report then
        report = improved(fit, plan, report)
      else
        local start = type(plan.start) == "table" and fit:covering(plan.start) or plan.start(fit)
        report = refined(fit, plan, { damping = plan.damping }, start, { warm_ups = plan.warm_ups })
      end
      local terms = report.is_solved and shortened(fit, plan, report) or report.terms
      search:record(terms, report)
      if report.is_solved then
        return { vectors = terms, step = search.step }
      end
    end
  end
  return method.give_up(options)
end
