-- Lua's own words for a slip, put in the user's: the function that they called, and the right spelling.
local spelling = require "cpt.engine.spelling"

local near_misses = {}

local OPERATORS = { add = "+", sub = "-", mul = "*", div = "/", pow = "^", unm = "-", eq = "==" }

local function names_in(holder, names)
  for name, value in pairs(holder) do
    names[#names + 1] = type(name) == "string" and type(value) == "function" and name or nil
  end
  table.sort(names)
  return names
end

local function methods()
  local names = {}
  for _, kind in ipairs { "tensor", "matrix", "poly", "basis", "moments", "sdp", "fitter", "random" } do
    names_in(debug.getregistry()["cpt." .. kind].__metatable, names)
  end
  return names_in(getmetatable(require("cpt.engine.result").new {}).methods, names)
end

local function has(names, name)
  return (" " .. table.concat(names, " ") .. " "):find((" %s "):format(name), 1, true) ~= nil
end

local function about_call(kind, name)
  local cpt = require "cpt"
  local functions = names_in(cpt, {})
  if kind ~= "field" and has(functions, name) then
    return ("; write cpt.%s(…)"):format(name)
  end
  local names = kind == "method" and methods() or names_in(cpt.plot, names_in(cpt.gallery, functions))
  return kind ~= "global" and not has(names, name) and spelling.hint(name, names) or ""
end

---@param message string
---@param raiser table the frame that raised it, from debug.getinfo
---@param entry table? the frame of ours that the user's code called, if the error came from below that
---@return string message
function near_misses.reworded(message, raiser, entry)
  local kind, missing = message:match "attempt to call a nil value %((%a+) '([%w_]+)'%)$"
  local before, number, name, cause = message:match "^(.-)bad argument #(%d+) to '([^']*)' %((.*)%)$"
  if kind and not entry then
    return message .. about_call(kind, missing)
  elseif not name or name ~= raiser.name then
    return message
  elseif entry and entry.name and entry.name ~= name and entry.namewhat ~= "metamethod" then
    return ("%sbad argument to '%s' (%s)"):format(before, entry.name, cause)
  elseif raiser.namewhat == "metamethod" and OPERATORS[name] then
    return ("%sbad operand of %s (%s)"):format(before, OPERATORS[name], cause)
  elseif number == "1" and raiser.namewhat == "field" and cause:find "^cpt%.%a+ expected" and has(methods(), name) then
    return ("%s; a method takes a colon, as in x:%s(…)"):format(message, name)
  end
  return message
end

return near_misses
