-- Strategies made of strategies. Each part may be a name, a file or a function.
local core = require "cpt.core"
local evidence = require "cpt.engine.evidence"
local option_rules = require "cpt.engine.options"
local path = require "cpt.engine.folders"
local run = require "cpt.engine.running"
local strategy = require "cpt.engine.find_strategy"
local turns = require "cpt.engine.turns"
local verifier = require "cpt.verify"

local combine = {}

local function merged(options, changes)
  local copy = option_rules.merged(options, changes)
  copy.random = changes.seed and core.random(changes.seed) or copy.random
  return copy
end

---Evidence that holds, or nil and why not. False evidence must not end a sequence.
local function judged(part, A, options, found, reason)
  if type(found) ~= "table" then
    return nil, type(reason) == "string" and reason or "no evidence"
  end
  -- A question other than complete positivity judges what its own methods find.
  local accepts = (run.state() or {}).accepts
  local holds, complaint
  if accepts then
    holds, complaint = accepts(A, found, options)
  end
  if holds == nil and path.is_shipped[part] then
    return found
  elseif holds == nil and not (found.vectors or found.certificate) then
    return nil, "it returned neither vectors nor a certificate"
  elseif holds == nil then
    local claim = core.plain { weights = found.weights, vectors = found.vectors } or {}
    claim.certificate = evidence.plain_certificate(found.certificate)
    holds, complaint = verifier.judge(core.as_tensor(A), claim, options.tol or 1e-8)
  end
  return holds and found or nil, complaint
end

local function attempt(part, A, options)
  return judged(part, A, options, part(A, options))
end

local function name_of(part, name, place)
  return path.name_of[part] or name == "custom" and "strategy " .. place or name
end

---Notes that a strategy is for the question of its parts. The terms that check's methods find may serve another too.
local function made_of(parts, whole)
  for _, part in ipairs(parts) do
    local known = path.question_of[whole]
    path.question_of[whole] = known ~= "check" and known or path.question_of[part] or known
  end
  return whole
end

---Tries each in turn, until one's evidence holds.
---@param ... string|function|table the strategies, or one list of them
---@return function strategy
function combine.sequence(...)
  local parts, names = {}, {}
  for i, wanted in ipairs(type(...) == "table" and ... or { ... }) do
    parts[i], names[i] = strategy.find(wanted)
  end
  return made_of(parts, function(A, options)
    local reasons = {}
    for i, part in ipairs(parts) do
      local found, reason = attempt(part, A, options)
      if found then
        return found
      end
      reasons[i] = ("%s: %s"):format(name_of(part, names[i], i), reason)
    end
    return nil, table.concat(reasons, "; ")
  end)
end

local function entrant(given, place)
  given = type(given) == "table" and given or { given }
  local share, is_valid = given.share or 1, type(given.adapts or false) == "boolean"
  for key in pairs(given) do
    is_valid = is_valid and (key == 1 or key == "share" or key == "adapts")
  end
  if not (is_valid and math.type(share) and share > 0 and share < math.huge) then
    error(("strategy %d must be a strategy, or {strategy, share = a positive number, adapts = true}"):format(place), 3)
  elseif given[1] == nil then
    error(("strategy %d is nil: its name may be misspelt, or its folder not on CPT_PATH"):format(place), 3)
  end
  return { wanted = given[1], share = share, adapts = given.adapts or false }
end

---Gives each entrant its `part` and its `name`. A name alone means a method of the question that the others are for.
local function find_parts(entrants)
  local parts, question = {}, "check"
  for _, is_bare in ipairs { false, true } do
    for place, own in ipairs(entrants) do
      if is_bare == (type(own.wanted) == "string" and not own.wanted:find "[/.]") then
        local part, name = strategy.find(own.wanted, { question })
        own.part, own.name, parts[place] = part, name_of(part, name, place), part
        question = question == "check" and path.question_of[part] or question
      end
    end
  end
  return parts
end

---Judges what a task has returned, and puts the outcome in its account.
local function concluded(task, A, options)
  local account, returned = task.account, task.results[1]
  local found, complaint = judged(task.action, A, options, returned, task.results[2])
  local is_ours, has_evidence = path.is_shipped[task.action], type(returned) == "table"
  local outcome = found and "decided" or complaint
  if (run.state() or {}).keeps_best then -- there no one method decides, and the question says what was of no use
    outcome = has_evidence and (found or is_ours) and (is_ours and task.results[2] or "ended") or outcome
  elseif has_evidence and not (found or is_ours) and account.outcome ~= outcome then
    run.say("the evidence of %s was refused: %s", account.method, complaint)
  end
  task.complaint, account.outcome = complaint, outcome
  return found
end

---Runs them in turns, by counted work, until one's evidence holds.
---@param ... string|function|table each a strategy or {strategy, share = number, adapts = true}; or one list of those
---@return function strategy
function combine.interleave(...)
  local given, entrants = table.pack(...), {}
  given = given.n == 1 and type(...) == "table" and not (...).share and (...).adapts == nil and ... or given
  for place = 1, given.n or #given do
    entrants[place] = entrant(given[place], place)
  end
  local function interleaved(A, options)
    local tasks, reasons = {}, {}
    for k, own in ipairs(entrants) do
      tasks[k] = turns.task(own.part, A, options)
      tasks[k].share, tasks[k].adapts = own.share, own.adapts
      tasks[k].account = run.account(path.name_of[own.part] or own.part, own.name)
    end
    local found, reason = turns.run(tasks, function(task)
      return concluded(task, A, options)
    end)
    for k, task in ipairs(not found and tasks or {}) do
      task.account.outcome = task.results and task.account.outcome or "it was stopped with the others"
      reasons[k] = ("%s: %s"):format(entrants[k].name:match "[^/]*$", task.complaint)
    end
    return found, not found and (reason or table.concat(reasons, "; ")) or nil
  end
  path.is_shipped[interleaved] = true
  return made_of(find_parts(entrants), interleaved)
end

---Gives up after so many seconds of its own.
---@param wanted string|function
---@param seconds number
---@return function strategy
function combine.budget(wanted, seconds)
  local part = strategy.find(wanted)
  if not (math.type(seconds) and seconds > 0) then
    error("a budget needs a positive number of seconds", 2)
  end
  return made_of({ part }, function(A, options)
    local task <close> = turns.task(part, A, options)
    local left = seconds
    while not task.results do
      turns.spend(0)
      local started = core.clock()
      if not core.limit(left, task.resume, task) then
        return nil, ("its budget of %g s ran out"):format(seconds)
      end
      left = left - (core.clock() - started)
    end
    return task.results[1], task.results[2]
  end)
end

---Runs it with other options.
---@param wanted string|function
---@param changes table
---@return function strategy
function combine.with(wanted, changes)
  local part, _, shipped = strategy.find(wanted)
  local valid, complaint = option_rules.complete(changes, not shipped)
  if not valid then
    error(complaint, 2)
  elseif changes.strategy ~= nil then
    io.stderr:write "cpt: note: cpt.with ignores the option strategy\n"
  end
  part = changes.time_limit and combine.budget(part, changes.time_limit) or part
  return made_of({ part }, function(A, options)
    local _ <close> = run.use_solver(changes.solver)
    return part(A, merged(options, changes))
  end)
end

---Tries it with successive seeds.
---@param wanted string|function
---@param count integer
---@return function strategy
function combine.restarts(wanted, count)
  local part = strategy.find(wanted)
  if math.type(count) ~= "integer" or count < 1 then
    error("restarts needs a positive whole number of attempts", 2)
  end
  return made_of({ part }, function(A, options)
    local found, reason
    for i = 0, count - 1 do
      found, reason = attempt(part, A, merged(options, { seed = options.seed + i }))
      if found then
        return found
      end
    end
    return nil, ("%d attempts failed, the last with: %s"):format(count, reason)
  end)
end

return combine
