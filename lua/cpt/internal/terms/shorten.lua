-- Shorter decompositions. It aims halfway to the lower bound while that works, and then takes one
-- term away at a time. Work is counted, not timed, so a seed fixes the outcome.
local cpt = require "cpt"
local dense_fit = require "cpt.internal.dense_fit"
local polish = require "cpt.steps.polish"
local project = require "cpt.internal.project"
local run = require "cpt.engine.running"

---It gives up after so many failures in a row, or so many flops in them.
local FAILURES, WORK = 60, 2e10
local GAINS = { 1e3, 1, 30 }

local function start_for(fit, terms, length, failures)
  if failures == 0 then
    return fit:pruned(terms, length)
  elseif failures % 4 == 3 then
    return cpt.matrix.zeros(0, terms.cols)
  end
  local kept = {}
  for t = 1, terms.rows do
    table.insert(kept, fit.random:integer(1, t), t)
  end
  return terms:sub(table.move(kept, 1, length, 1, {}))
end

---@param A cpt.tensor with a unit diagonal
---@param terms cpt.matrix within the tolerance of A
---@param lower integer a bound on the length
---@param options table
---@return fun(): cpt.matrix? iterator over ever fewer terms within the tolerance
return function(A, terms, lower, options)
  local stride = terms.rows - lower
  return function()
    local failures, work = 0, 0
    while terms.rows > math.max(lower, 1) and failures < (options.attempts or FAILURES) and work < WORK do
      local started, gain = cpt.clock(), GAINS[failures % #GAINS + 1]
      local fit = dense_fit(A, options.random, gain > 1 and polish.whitening(A, gain) or nil)
      stride = math.max(1, math.min(stride, terms.rows - lower))
      local length = terms.rows - stride
      local settings = { length = length, progress = 0.1, patience = 2 }
      local trial, misfit = project.exchange(fit, start_for(fit, terms, length, failures), settings)
      local found = misfit < 1e-3 and polish.terms(A, trial, options.tol)
      local status = found and "solved" or "short"
      run.record({ step = "shorten", status = status, terms = length, residual = misfit }, started)
      if found then
        terms = found
        return terms
      elseif stride == 1 then
        failures, work = failures + 1, work + fit.work
      end
      stride = stride // 2
    end
  end
end
