-- Searches that need not reach the tensor: for the nearest sum of any length, or of a given length. Each works with a
-- dense_fit or a product_fit.
local cpt = require "cpt"
local internal = require "cpt.internal"

local project = {}

---A stage of growth is idle if it gains less than this share of the distance, and so many in a row end the growth.
project.LEAST_GAIN = 1e-4
local PATIENCE = 3
---A gain below this share of the norm is rounding.
local BLUR = 1e-10
---For entries of about 1: no exchange improves on this misfit.
project.REACHED = 1e-12

---Grows a fit in stages, each of which adds terms where the residual peaks, and refines them all.
---@param fit table
---@param settings table? the `terms` to start from; the most, as `length`; the `progress` for fit:refined; and
---`on_stage(terms, gain)`, which is given the best terms and the share of the distance that the stage removed, and may
---end the growth by returning true
---@return cpt.matrix terms
---@return number distance
---@return boolean is_nearest whether no new term helps
function project.grow(fit, settings)
  settings = settings or {}
  local terms, length = settings.terms or cpt.matrix.zeros(0, fit.A.dim), settings.length or math.maxinteger
  local norm = internal.nearest.known(fit.A):norm()
  local search = internal.rounds("project", project.LEAST_GAIN, BLUR * norm)
  for _ in search:rounds(PATIENCE) do
    local before, count = search.least, math.min(2 + terms.rows // fit.stride, length - terms.rows)
    if count <= 0 or before <= fit.precision * norm then
      break
    end
    local trial, misfit = fit:refined(fit:grown(terms, count, search.idle), settings.progress)
    search:record(trial, { misfit = misfit })
    terms = search.best
    if settings.on_stage and settings.on_stage(terms, 1 - search.least / before) then
      break
    end
  end
  return terms, search.least, search.idle >= PATIENCE or search.least <= fit.precision * norm
end

---The best terms of one length that an iterated local search reaches: add a few where the residual peaks, refine, and
---take away as many of the least useful.
---@param fit table
---@param terms cpt.matrix to start from, of any length
---@param settings table the `length`; the `progress` for fit:refined, which is also the least gain of an exchange;
---the `patience` with those that gain less; perhaps a `finer` progress, for terms that may be the best; and
---`on_gain(terms, misfit)`, which may end the search by returning true
---@return cpt.matrix terms
---@return number misfit
function project.exchange(fit, terms, settings)
  local length, progress = settings.length, settings.progress
  local search = internal.rounds("exchange", progress)
  for round in search:rounds(settings.patience) do
    local trial = search.best or terms
    if round > 1 or trial.rows < length then
      local count = trial.rows < length and length - trial.rows or fit.random:integer(1, 1 + length // 8)
      trial = fit:grown(trial, count, search.idle)
    end
    if trial.rows > length then
      trial = fit:pruned(fit:refined(trial, progress), length, search.idle)
    end
    local misfit
    trial, misfit = fit:refined(trial, progress)
    if settings.finer and misfit < (1 + 4 * progress) * search.least then -- else it cannot catch up
      trial, misfit = fit:refined(trial, settings.finer)
    end
    search:record(trial, { misfit = misfit })
    if misfit <= project.REACHED or search.best == trial and settings.on_gain and settings.on_gain(trial, misfit) then
      break
    end
  end
  return search.best, search.least
end

---The nearest CP tensor.
---@param A cpt.tensor with entries of size about 1
---@param terms cpt.matrix? to start from
---@param options table
---@return cpt.matrix terms
function project.onto_cone(A, terms, options)
  return (project.grow(internal.dense_fit(A, options.random), { terms = terms, progress = project.LEAST_GAIN }))
end

return project
