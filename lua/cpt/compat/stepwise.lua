-- A method as the searches of earlier releases were: an object that works for a while at each call of `advance`.
local method = require "cpt.internal.method"
local turns = require "cpt.engine.turns"

---The work of one call, in about flops.
local TURN = 1e7

---@param strategy function
---@param A cpt.tensor with a unit diagonal
---@param options table
---@return table search with `advance`, which returns any evidence; its `work`; and `is_done`, once it has ended
return function(strategy, A, options)
  method.wholes[A] = method.wholes[A] or { is_split = true }
  local task = turns.task(
    strategy,
    A,
    { tol = options.tol, seed = options.seed, random = options.random, attempts = options.attempts or math.huge }
  )
  local search = { work = 0, attempt = 1 }
  function search.advance()
    repeat
    until task.results or task:resume() or task.work >= search.work + TURN
    search.is_done, search.work = task.results ~= nil, task.work
    return task.results and task.results[1] or nil
  end
  return search
end
