-- Strategies in turns. Each runs as a coroutine, a task, and counts its work in about flops. The next turn goes to
-- the task whose work is least for its share. Work is counted, not timed, so a seed fixes the answer.
local core = require "cpt.core"
local protect = require "cpt.engine.errors"

local turns = {}

---A task offers the others a turn once it has done so much.
local SLICE = 1e6
---No run gets so far. More would round the work that is counted.
local ENDLESS = 1e16

---The task that is running, if any.
local current

---The solver that relaxations use, if not ours. Each task has its own.
---@type function?
turns.solver = nil

local Task = {}
Task.__index = Task

function Task:__close()
  if self.thread and coroutine.status(self.thread) == "suspended" then
    local solver = turns.solver
    coroutine.close(self.thread)
    turns.solver = solver
  end
end

---A set of tasks, which are closed with it.
turns.Tasks = {
  __close = function(tasks)
    for _, task in pairs(tasks) do
      task:__close()
    end
  end,
}

local WEAK = { __mode = "k" }

---Makes a task, which is to be closed. It starts at its first turn.
---@param action function
---@param ... any its arguments
---@return table task with its `work`; once it has ended, the `results` of the action. If it is given an `account`, its
---turns add to the `work` and the `seconds` there.
function turns.task(action, ...)
  return setmetatable({
    action = action,
    arguments = table.pack(...),
    work = 0,
    share = 1,
    factor = 1,
    head_start = 0,
    prepaid = 0,
    parent = current,
    notes = current and current.notes,
    group = current and current.group,
    adapts = current and current.adapts,
    solver = turns.solver,
  }, Task)
end

---A turn, at whose end the task that gave it goes on, even if the time has run out.
local Turn = {
  __close = function(turn)
    local task, account = turn.task, turn.task.account
    current, turns.solver, task.solver = turn.outer, turn.solver, turns.solver
    if account then
      local done = task.work - task.prepaid
      account.work, task.accounted = account.work + done - (task.accounted or 0), done
      account.seconds = account.seconds + core.clock() - turn.started
    end
  end,
}

local function perform(task)
  task.outcome = table.pack(protect(task.action, table.unpack(task.arguments, 1, task.arguments.n)))
end

---Gives it one turn, whose work also counts as that of the task that gives it.
---@return table? results if it has ended
function Task:resume()
  local outer = current
  self.turn_began, self.condition = self.work, nil
  local _ <close> = setmetatable({ task = self, outer = outer, solver = turns.solver, started = core.clock() }, Turn)
  self.thread, self.notes = self.thread or coroutine.create(perform), self.notes or setmetatable({}, WEAK)
  current, turns.solver = self, self.solver
  local resumed, failure = coroutine.resume(self.thread, self)
  if outer then
    outer.work = outer.work + self.work - self.turn_began
  end
  local outcome = self.outcome
  if not resumed or outcome and not outcome[1] then
    error(resumed and outcome[2] or failure, 0)
  elseif outcome then
    self.results, self.thread = table.move(outcome, 2, outcome.n, 1, {}), nil
  end
  return self.results
end

---Inside a coroutine of the strategy's own, or a call from C, a task cannot give way.
local function give_way()
  if current and current.thread == coroutine.running() and coroutine.isyieldable() then
    coroutine.yield()
  end
end

---Counts work without giving way, for when the answer may be at hand.
---@param flops number
function turns.count(flops)
  if current then
    current.work = current.work + flops
  end
end

---Counts work, and lets the others go.
---@param flops number
function turns.spend(flops)
  if not (math.type(flops) and flops >= 0 and flops < math.huge) then
    error("spend needs a finite amount of work that is not negative", 2)
  end
  turns.count(flops)
  if current and current.work - current.turn_began >= SLICE then
    give_way()
  end
end

---@return number flops that the running task has spent
function turns.spent()
  return current and current.work or 0
end

---Lets the others go first: for as long as this much work of its own would take, or until a condition holds. That is
---given the work which the task could do without getting ahead. The wait also ends when no other task can go on.
---@param delay number|fun(credit: number): any
function turns.wait(delay)
  if type(delay) ~= "function" and not (math.type(delay) and delay >= 0) then
    error("wait needs an amount of work, or a condition", 2)
  elseif current then
    current.holds_until, current.condition = nil, type(delay) == "function" and delay or nil
    current.head_start = current.head_start + (current.condition and 0 or delay)
    give_way()
  end
end

---Before a step that cannot be interrupted, and counts its own work: the others first get their shares of that.
---@param flops number
function turns.prepay(flops)
  local function charge(amount)
    turns.count(amount)
    local task = current
    while task do
      task.prepaid, task = task.prepaid + amount, task.parent
    end
  end
  flops = math.min(flops, ENDLESS)
  charge(flops)
  turns.wait(0)
  charge(-flops)
end

---Keeps the turn for this much more work. The others catch up afterwards.
---@param flops number
function turns.hold(flops)
  if not (math.type(flops) and flops >= 0) then
    error("hold needs an amount of work", 2)
  elseif current then
    current.holds_until = current.work + flops
  end
end

---Takes this multiple of its share, for the work so far too.
---@param factor number
function turns.weigh(factor)
  if not (math.type(factor) and factor > 0) then
    error("weigh needs a positive factor", 2)
  elseif current then
    current.factor = factor
  end
end

---@return boolean adapts whether the running task has leave to choose its moment; see internal.pace
function turns.adapts()
  return current and current.adapts or false
end

---The actions that end together: when one of them gives up, so do the others that take turns with it.
turns.gives_up_together = setmetatable({}, { __mode = "k" })

---Gives up for all of those, once this task returns.
---@param reason string
function turns.give_up(reason)
  if current and current.group and turns.gives_up_together[current.action] then
    current.group.reason = reason
  end
end

---@return boolean is_alone whether no other task takes turns with this one
function turns.is_alone()
  return not (current and current.group and current.group.size > 1)
end

---What tasks that take turns have learnt about a tensor, for one another.
---@param A cpt.tensor
---@return table notes
function turns.notes(A)
  local notes = current and current.notes or {}
  notes[A] = notes[A] or {}
  return notes[A]
end

local function precedes(a, b)
  return a.standing < b.standing or a.standing == b.standing and a.place < b.place
end

---A queue holds tasks by their standing, from its index `first` on. One that has just had a turn belongs near the end.
local function enqueue(queue, task)
  local k = #queue + 1
  task.standing = (task.work + task.head_start) / (task.share * task.factor)
  while k > queue.first and precedes(task, queue[k - 1]) do
    queue[k], k = queue[k - 1], k - 1
  end
  queue[k] = task
end

---Takes the foremost task that is ready, or whose condition holds. A `holder` goes before the others that adapt.
local function dequeue(ready, waiting, holder)
  local function may_go(task)
    return not (holder and task.adapts) or task == holder
  end
  local place = ready.first
  while ready[place] and not may_go(ready[place]) do
    place = place + 1
  end
  local foremost = ready[place]
  for k, task in ipairs(waiting) do
    local credit = foremost and (foremost.standing - task.standing) * task.share * task.factor or math.huge
    if credit >= 0 and may_go(task) and task.condition(credit) then
      return table.remove(waiting, k)
    end
  end
  if not foremost then
    return table.remove(waiting, 1)
  end
  table.move(ready, ready.first, place - 1, ready.first + 1)
  ready.first = ready.first + 1
  if 2 * ready.first > #ready then
    table.move(ready, ready.first, #ready + ready.first, 1)
    ready.first = 1
  end
  return foremost
end

---@param task table that has ended
---@return any result its first
function turns.result(task)
  return task.results[1]
end

---Runs tasks in turns, until `accept` gives a value for one that has ended. They are no rivals: each has its own job,
---such as one part of a tensor, and there may be very many.
---@param tasks table[] in the order of their first turns, each with its `share`
---@param accept fun(task: table): any
---@return any accepted nil if all have ended
function turns.each(tasks, accept)
  local _ <close> = setmetatable(table.move(tasks, 1, #tasks, 1, {}), turns.Tasks)
  local ready, waiting = { first = 1 }, { first = 1 }
  local notes = tasks[1] and tasks[1].notes or setmetatable({}, WEAK)
  local all_adapt, holder = true, nil
  for place, task in ipairs(tasks) do
    all_adapt = all_adapt and task.adapts
    ready[place], task.place, task.notes = task, place, notes
    task.standing = -math.huge -- each has its first turn before any has a second
  end
  local task = dequeue(ready, waiting)
  while task do
    local accepted = not task.is_dropped and task:resume() and accept(task)
    if accepted then
      return accepted
    end
    turns.spend(0)
    local goes_on = not (task.results or task.is_dropped)
    local holds = goes_on and task.work < (task.holds_until or 0)
    -- The hold of a task that adapts binds only the others that do.
    if not holds or task.adapts and not all_adapt then
      if goes_on then
        enqueue(task.condition and waiting or ready, task)
      end
      holder = holds and task or holder ~= task and holder or nil
      task = dequeue(ready, waiting, holder)
    end
  end
end

---The same for rivals, which all seek one answer.
---@param tasks table[]
---@param accept fun(task: table): any
---@return any accepted
---@return string? reason if one gave up for others too
function turns.run(tasks, accept)
  local group = { size = #tasks }
  for _, task in ipairs(tasks) do
    task.group = group
  end
  local accepted = turns.each(tasks, function(ended)
    for _, task in ipairs(group.reason and tasks or {}) do
      task.is_dropped = turns.gives_up_together[task.action]
    end
    return accept(ended)
  end)
  return accepted, not accepted and group.reason or nil
end

return turns
