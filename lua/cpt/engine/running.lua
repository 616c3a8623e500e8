-- The question that is being answered: its trace, its progress, and the best evidence so far.
-- Steps report here, and work just as well, in silence, when no question is running.
local core = require "cpt.core"
local progress = require "cpt.engine.progress"
local turns = require "cpt.engine.turns"

local run = {}

---The seconds of its time limit that reading each tensor has taken already.
run.spent = setmetatable({}, { __mode = "k" })

---For each solver that a question has named, the method whose time and memory it is taken to need.
run.method_of = setmetatable({}, { __mode = "k" })

local current

local Run = {
  __close = function(self)
    current = self.outer
    progress.clear()
  end,
}

---Starts a run, which lasts until the variable that holds it is closed.
---@param quiet boolean
---@return table
function run.start(quiet)
  local outer = current
  quiet = quiet or outer and outer.quiet
  current = setmetatable({ outer = outer, quiet = quiet, started = core.clock() }, Run)
  current.trace, current.where, current.lifts = {}, {}, setmetatable({}, { __mode = "k" })
  current.frames, current.turns, current.accounts = setmetatable({}, { __mode = "k" }), {}, {}
  return current
end

---Makes this the run's tensor, to which fits and moments are traced back.
---@param A cpt.tensor
function run.work_on(A)
  current.tensor, current.frames[A] = A, {}
  current.lifts[A] = function(terms)
    return terms
  end
end

---Has relaxations use this solver, until the value that is returned is closed.
---@param solver string|function|nil nil changes nothing
---@param on_use function? is called at each solve
---@return table
function run.use_solver(solver, on_use)
  local outer = turns.solver
  local name = type(solver) == "string" and solver:gsub("-", "_")
  solver = name and require("cpt.primitives.solvers")[name] or solver
  turns.solver = solver and function(P, options)
    local _ = on_use and on_use()
    return solver(P, options)
  end or outer
  if solver then
    run.method_of[turns.solver] = name == "first_order" and name or "interior"
  end
  return setmetatable({}, {
    __close = function()
      turns.solver = outer
    end,
  })
end

---Notes where the algorithm is, such as {k = 3}. An undecided result reports it.
---@param fields table
function run.reached(fields)
  for name, value in pairs(current and fields or {}) do
    current.where[name] = value
  end
end

---Adds an entry to the trace.
---@param entry table with at least `step`
---@param started number? when that work began
---@return table entry
function run.record(entry, started)
  entry.seconds = started and core.clock() - started
  if current then
    table.insert(current.trace, entry)
  end
  return entry
end

---A method's row in the result's `turns`, which is one for all the lists and parts that it works in.
---@param key any that tells it from other methods
---@param name string
---@return table account
function run.account(key, name)
  local account = current and current.accounts[key] or { method = name, work = 0, seconds = 0 }
  if current and not current.accounts[key] then
    current.accounts[key], current.turns[#current.turns + 1] = account, account
  end
  return account
end

---Shows a line that stays.
---@param format string
---@param ... any
function run.say(format, ...)
  if current and not current.quiet then
    progress.say(format:format(...))
  end
end

---Shows a line that the next replaces.
---@param format string
---@param ... any
function run.update(format, ...)
  if current and not current.quiet then
    progress.update(format:format(...), current.started)
  end
end

---Declares that terms for the tensor B, passed through `lift`, are terms for A.
---@param B cpt.tensor
---@param A cpt.tensor
---@param lift fun(terms: cpt.matrix): cpt.matrix
function run.derive(B, A, lift)
  local onward = current and current.lifts[A]
  if onward then
    current.lifts[B] = function(terms)
      return onward(lift(terms))
    end
  end
end

---Declares how the variables of B lie in those of A. See cpt.engine.frames.
---@param B cpt.tensor
---@param A cpt.tensor
---@param frame table
function run.relate(B, A, frame)
  frame.outer, frame.dim = run.frame_of(A), A.dim
  if frame.outer then
    current.frames[B] = frame
  end
end

---@param A cpt.tensor
---@return table? frame nil unless A is related to the run's tensor
function run.frame_of(A)
  return current and current.frames[A]
end

---Keeps the nearest fit, for an undecided result. Fits to unrelated tensors are ignored.
---@param B cpt.tensor the run's tensor, or one derived from it
---@param terms cpt.matrix
---@param distance number
function run.offer_terms(B, terms, distance)
  local lift = current and current.lifts[B]
  local best = lift and current.best
  if lift and (not best or distance < best.distance or not rawequal(best.tensor, B) and B.dim < current.tensor.dim) then
    current.best = { tensor = B, terms = terms, lift = lift, distance = distance }
  end
  -- Said early, since a search that is stuck at the data's noise would go on to the time limit.
  local advice = lift and not current.advised and core.clock() > current.started + 3 and current.hint(distance)
  if advice then
    current.advised = true
    run.say("hint: %s", advice)
  end
end

---Keeps the widest margin that was proven but fell short of the tolerance.
---@param margin number
function run.offer_margin(margin)
  if current then
    current.best_margin = math.max(current.best_margin or 0, margin)
  end
end

---@return table? state of the question that is being answered
function run.state()
  return current
end

---What strategies see as cpt.run.
run.public = { reached = run.reached, record = run.record, say = run.say, update = run.update }
for _, name in ipairs { "spend", "wait", "hold", "weigh" } do
  run[name], run.public[name] = turns[name], turns[name]
end

return setmetatable(run, {
  __index = function(_, key)
    return key == "solver" and turns.solver or nil
  end,
})
