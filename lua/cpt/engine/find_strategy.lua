-- Finding a strategy by its name or file.
local catalog = require "cpt.questions.catalog"
local cpt = require "cpt"
local path = require "cpt.engine.folders"
local protect = require "cpt.engine.errors"
local spelling = require "cpt.engine.spelling"

local strategy = {}

local IN_FOLDER = "^(%a+)/([%w_-]+)$"

local function from_file(file)
  local chunk, complaint = loadfile(file, "t")
  if not chunk then
    error(complaint, 0)
  end
  local found = chunk()
  if type(found) ~= "function" then
    error(("%s must return a function(A, options), but returned a %s"):format(file, type(found)), 0)
  end
  return found
end

---One of ours or of the user's, by a name such as "fit" or "copositive/descent".
---@return function? strategy
---@return boolean? shipped
local function by_name(kind, name)
  local inner, last = name:match(IN_FOLDER)
  local own = path.users(kind, name)
  if own and kind == "strategies" then
    return from_file(own), false
  elseif own or path.ours(kind, name) then
    return inner and (cpt[kind][inner] or {})[last] or cpt[kind][name], not own
  end
end

local function known_names(questions)
  local names = {}
  for _, question in ipairs(questions) do
    local inner = question ~= "check" and question .. "/" or ""
    for _, kind in ipairs { "strategies", "methods" } do
      for _, name in ipairs(path.names(kind, inner)) do
        names[#names + 1], names[name] = not names[name] and name or nil, true
      end
    end
  end
  return names
end

local function hint_for(name, questions)
  local others = {}
  for _, question in ipairs(catalog.questions) do
    local full = question.name .. "/" .. name
    others[#others + 1] = path.ours("methods", full) and ("'%s'"):format(full) or nil
  end
  return others[1] and "; another question has the method " .. table.concat(others, " or ")
    or spelling.hint(name, known_names(questions))
end

---@param wanted string|function a name, a file, or the strategy itself
---@param questions string[]? whose methods may be named without their folder; by default those of check
---@return function strategy
---@return string name
---@return boolean shipped
function strategy.find(wanted, questions)
  questions = questions or { "check" }
  if type(wanted) == "function" then
    return wanted, "custom", false
  elseif type(wanted) ~= "string" then
    error(("a strategy is a name, a file or a function, not a %s"):format(type(wanted)), 0)
  end
  local is_path = wanted:find "%.lua$" or wanted:find "/"
  local folder, last = wanted:match(IN_FOLDER)
  local may_be_name = not is_path or folder and not path.exists(wanted)
  local places = { { "strategies", wanted }, { "methods", questions[1] .. "/" .. wanted }, { "methods", wanted } }
  for _, place in ipairs(may_be_name and places or {}) do
    local found, shipped = by_name(place[1], place[2])
    if found then
      return found, wanted, shipped or false
    end
  end
  if may_be_name and folder and path.ours("strategies", folder .. "/auto") then
    error(("unknown strategy '%s'%s"):format(wanted, spelling.hint(last, known_names { folder })), 0)
  elseif is_path then
    return from_file(wanted), wanted, false
  end
  error(("unknown strategy '%s'%s"):format(wanted, hint_for(wanted, questions)), 0)
end

local SUBJECTS = { check = "complete positivity", copositive = "copositivity" }

local function misplaced(name, own, wanted)
  local nature = SUBJECTS[own] and "decides " .. SUBJECTS[own] or "is a method of cpt." .. own
  local rest = SUBJECTS[own] and SUBJECTS[wanted] and "not " .. SUBJECTS[wanted] or "and is of no use to cpt." .. wanted
  local is_list = name == "custom" and own == "check" and wanted ~= "check"
  local advice = is_list and ("; in a list, a method of %s is named %s/NAME"):format(wanted, wanted) or ""
  return ("the strategy '%s' %s, %s%s"):format(name, nature, rest, advice)
end

---The strategy that a question is given.
---@param wanted string|function
---@param questions string[] those whose strategies it takes. One that does not show which it is for, is for the last.
---@return table chosen with its `name`; whether it is `shipped`; whether it `is_list`, and so is to stand for the
---question's own list of methods; and `decide`, which sets `was_called`
function strategy.choose(wanted, questions)
  local chosen, usual, decider = { name = "auto", shipped = true }, questions[#questions], nil
  -- Our default loads all its methods, and some questions never call it.
  if wanted ~= "auto" or os.getenv "CPT_PATH" then
    decider, chosen.name, chosen.shipped = strategy.find(wanted, questions)
  end
  local own = wanted ~= "auto" and (path.question_of[decider] or chosen.shipped and "check") or usual
  if own ~= questions[1] and own ~= usual then
    error(misplaced(chosen.name, own, questions[1]), 0)
  end
  -- All strategies of minimize add to its record.
  chosen.is_list = wanted ~= "auto" and own ~= "check" and (own == "minimize" or path.question_of[decider] ~= nil)
  function chosen.decide(...)
    chosen.was_called = true
    return (decider or strategy.find(wanted))(...)
  end
  return chosen
end

---Calls a strategy, so that an error in it names the user's line.
---@param decider function
---@param A cpt.tensor
---@param options table
---@return any found what it returned
---@return string? reason if that is nothing
function strategy.call(decider, A, options)
  local ran, found, reason = protect(decider, A, options)
  if not ran then
    error(found, 0)
  elseif not found then
    return nil, type(reason) == "string" and reason or "the strategy returned no evidence"
  end
  return found
end

return strategy
