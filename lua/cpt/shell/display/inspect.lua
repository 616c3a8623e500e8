-- Any value, as the prompt shows it: tables by their contents, and abbreviated when large.
local core = require "cpt.core"
local text = require "cpt.shell.display.text"

local MOST_ITEMS, MOST_DEPTH = 12, 3

local function prints_itself(value)
  local metatable = debug.getmetatable(value)
  return metatable and metatable.__tostring ~= nil
end

local function fields_of(value, length)
  local keys = {}
  for key in pairs(value) do
    if math.type(key) ~= "integer" or key < 1 or key > length then
      keys[#keys + 1] = key
    end
  end
  table.sort(keys, function(a, b)
    return tostring(a) < tostring(b)
  end)
  return keys
end

local function describe(value, depth, indent)
  if type(value) == "string" and depth > 0 then
    return (("%q"):format(value):gsub("\\\n", "\\n"))
  elseif math.type(value) == "float" and depth > 0 then
    return text.number(value)
  elseif type(value) == "function" then
    return depth > 0 and "function" or "function (help(f) and source(f) tell more)"
  elseif type(value) ~= "table" or prints_itself(value) then
    return depth > 0 and core.type(value) and tostring(value):match "[^\n]*" or tostring(value)
  elseif depth == MOST_DEPTH then
    return "{…}"
  end
  local items, length, inner = {}, rawlen(value), indent .. "  "
  for i, k in ipairs(text.ends(length, MOST_ITEMS)) do
    items[i] = k and describe(value[k], depth + 1, inner) or ("… (%d in all)"):format(length)
  end
  local keys = fields_of(value, length)
  for _, k in ipairs(text.ends(#keys, 4 * MOST_ITEMS)) do
    local key = k and keys[k]
    local name = type(key) == "string" and key:match "^[%a_][%w_]*$"
      or ("[%s]"):format(describe(key, MOST_DEPTH, inner))
    items[#items + 1] = k and name .. " = " .. describe(value[key], depth + 1, inner) or "…"
  end
  local line = "{" .. table.concat(items, ", ") .. "}"
  if not line:find "\n" and text.length(line) + #indent + 12 * math.min(depth, 1) <= text.width() then
    return line
  end
  local lines, packed = {}, type(value[1]) == "number" -- numbers share lines
  for _, item in ipairs(items) do
    if packed and lines[1] and text.length(lines[#lines] .. item) + 2 < text.width() then
      lines[#lines] = lines[#lines] .. " " .. item .. ","
    else
      lines[#lines + 1] = inner .. item .. ","
    end
  end
  return "{\n" .. table.concat(lines, "\n") .. "\n" .. indent .. "}"
end

---@param value any
---@return string
return function(value)
  return describe(value, 0, "")
end
