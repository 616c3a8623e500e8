-- The driver of every search for terms. A search is a plain loop, whose rounds add, refine and drop terms:
--
--   local search = internal.rounds("name", least_gain)
--   for attempt, plan in search:attempts(most, plans) do
--     for round in search:rounds(patience) do
--       terms, report = ...
--       search:record(terms, report)
--
-- A round gains if the misfit has fallen by the share `least_gain` since the last round that did. Else it is idle.
-- The moves themselves are those of a fit: dense_fit, product_fit or support_fit.
local cpt = require "cpt"
local run = require "cpt.engine.running"

---@class cpt.internal.search
---@field step string its name in the trace
---@field attempt integer from 1
---@field idle integer the latest rounds in a row that have not gained
---@field best cpt.matrix? the terms of this attempt whose misfit is the `least`
---@field least number
---@field least_gain number
---@field noise number a fall of the misfit that is no gain
---@field goal number the misfit below which a round gains
---@field started number when this round began
---@field on_round? fun(terms: cpt.matrix, residual: number)
local Search = {}
Search.__index = Search

---@param attempt integer
function Search:start(attempt)
  self.attempt, self.idle, self.best, self.least, self.goal = attempt, 0, nil, math.huge, math.huge
  self.started = cpt.clock()
end

---@generic Plan
---@param most number of attempts, perhaps infinite
---@param plans Plan[]? which it goes through again and again
---@return fun(): integer?, Plan iterator over the attempts, with their plans
function Search:attempts(most, plans)
  local attempt = 0
  return function()
    if attempt >= most then
      return nil, nil
    end
    attempt = attempt + 1
    self:start(attempt)
    return attempt, plans and plans[(attempt - 1) % #plans + 1]
  end
end

---Other methods may have their turns between two rounds.
---@param patience integer? so many idle rounds in a row end it. There is always a first.
---@return fun(): integer? iterator over the rounds
function Search:rounds(patience)
  local round = 0
  return function()
    if round > 0 then
      run.spend(0)
    end
    round, self.started = round + 1, cpt.clock()
    return (round == 1 or self.idle < (patience or math.huge)) and round or nil
  end
end

---Ends a round, and shows it in the progress line and the trace.
---@param terms cpt.matrix
---@param report table the `misfit`; perhaps the `distance` and the `steps`; and, if the terms are to reach the tensor,
---whether it `is_solved`
function Search:record(terms, report)
  local misfit, residual = report.misfit, report.distance or report.misfit
  if misfit < self.goal then
    self.idle, self.goal = 0, (1 - self.least_gain) * misfit - self.noise
  else
    self.idle = self.idle + 1
  end
  if misfit < self.least then
    self.best, self.least = terms, misfit
  end
  local entry = { step = self.step, terms = terms.rows, residual = residual, iterations = report.steps }
  if report.is_solved == nil then
    entry.status = self.idle == 0 and "nearer" or "idle"
    run.update("%s: %d terms, misfit %.6e", self.step, terms.rows, self.least)
  else
    entry.status, entry.level = report.is_solved and "solved" or "short", self.attempt
    run.update("%s: attempt %d, %d terms, residual %.1e", self.step, self.attempt, terms.rows, residual)
  end
  run.record(entry, self.started)
  if self.on_round then
    self.on_round(terms, residual)
  end
end

---@param step string
---@param least_gain number
---@param noise number?
---@return cpt.internal.search search in its first attempt
return function(step, least_gain, noise)
  local search = setmetatable({ step = step, least_gain = least_gain, noise = noise or 0 }, Search)
  search:start(1)
  return search
end
