-- Tab completion. It looks values up, and never calls the user's functions.
local option_rules = require "cpt.engine.options"
local path = require "cpt.engine.folders"
local scope = require "cpt.shell.prompt.scope"

local FIELDS = {
  ["cpt.tensor"] = { "order", "dim", "size", "nonzeros", "unknowns", "digits" },
  ["cpt.matrix"] = { "rows", "cols" },
  ["cpt.poly"] = { "degree", "dim" },
  ["cpt.basis"] = { "degree", "dim" },
  ["cpt.moments"] = { "degree", "dim" },
  ["cpt.sdp"] = { "variables", "equalities", "blocks" },
  ["cpt.result"] = { "trace" },
}

local TAKE_ALL_OPTIONS = " with compare rank nearest copositive complete minimize "

local function add_keys(names, from)
  for key in pairs(type(from) == "table" and from or {}) do
    names[#names + 1] = type(key) == "string" and key:match "^[%a_][%w_]*$" or nil
  end
end

local function methods_of(value)
  local metatable = debug.getmetatable(value) or {}
  local inherited = type(metatable.__index) == "table" and metatable.__index
  return type(value) == "userdata" and metatable.__metatable or metatable.methods or inherited or value
end

---The value of a path such as r.trace[1].moments.
local function look_up(expression)
  local first, rest = expression:match "^([%a_][%w_]*)(.*)"
  local value = first and (scope.variables()[first] or _G[first])
  for key in (rest or ""):gmatch "[%w_]+" do
    local has_fields = type(value) == "table" or type(value) == "userdata"
    value = has_fields and value[math.tointeger(tonumber(key) or false) or key]
  end
  return value
end

local function is_in_string(line)
  local outside = line:gsub("\\.", ""):gsub('"[^"]*"', ""):gsub("'[^']*'", "")
  return outside:find "[\"']"
end

---The options that may come next, if the cursor is at a key of a table in a call.
local function option_names(before)
  local flat = before:gsub("%b{}", "()"):gsub("%b()", "")
  if not flat:find "{[^{(]*$" or not flat:find "[{,]%s*$" then
    return nil
  end
  local callee = flat:match "([%w_]+)%s*%([^(]*{[^{]*$" or flat:match "([%w_]+)%s*{[^{]*$"
  local names = callee and require("cpt.shell.help.reference").options_of(callee)
  if TAKE_ALL_OPTIONS:find(" " .. tostring(callee) .. " ") then
    names = {}
    for _, option in ipairs(option_rules.list) do
      names[#names + 1] = (not option.questions or option.questions[callee]) and option.name or nil
    end
  end
  return names and names[1] and names
end

---The names that may stand at the end of `before`, and what to put after them.
local function names_after(before)
  local names = {}
  local owner, separator = before:match "([%a_][%w_.%[%]]*)([.:])$"
  if owner then
    local value = look_up(owner)
    add_keys(names, separator == ":" and methods_of(value) or value)
    local fields = separator == "." and FIELDS[(debug.getmetatable(value) or {}).__name] or {}
    return table.move(fields, 1, #fields, #names + 1, names), ""
  end
  local options = option_names(before)
  if options then
    return options, " = "
  end
  add_keys(names, _G)
  add_keys(names, scope.variables())
  return names, ""
end

---@param line string up to the cursor
---@param start integer the length of what precedes the editor's word
---@return string[]? candidates for that word; nil asks for file names
return function(line, start)
  local before, partial = line:match "^(.-)([%w_]*)$"
  local names, ending
  if before:find "strategy%s*=%s*[\"']$" then
    names, ending = path.names "strategies", ""
  elseif is_in_string(line) then
    return nil
  else
    names, ending = names_after(before)
  end
  local candidates = {}
  for _, name in ipairs(names) do
    if name:sub(1, #partial) == partial then
      candidates[#candidates + 1] = before:sub(start + 1) .. name .. ending
    end
  end
  return (candidates[1] or not is_in_string(line)) and candidates or nil
end
