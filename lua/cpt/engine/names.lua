-- The names that a value has, for hints and for completion. No function of the user's is called, and no step is loaded.
local core = require "cpt.core"
local cpt = require "cpt"
local path = require "cpt.engine.folders"

local names = {}

---Those that cannot be listed by going through the value.
local FIELDS = {
  ["cpt.tensor"] = { "order", "dim", "size", "nonzeros", "unknowns", "digits", "labels" },
  ["cpt.matrix"] = { "rows", "cols" },
  ["cpt.poly"] = { "degree", "dim" },
  ["cpt.expression"] = { "degree", "dim" },
  ["cpt.basis"] = { "degree", "dim" },
  ["cpt.moments"] = { "degree", "dim" },
  ["cpt.sdp"] = { "variables", "equalities", "blocks" },
  ["cpt.result"] = { "trace", "turns" },
}

---The folders of files that users may read and copy: each `kind`, and each `inner` folder such as "copositive/".
---@return table[] folders each also with the `holder` that loads its files, such as cpt.methods.copositive; and its
---`members`: the names of those files, and then of the folders within it, which end in /
function names.folders()
  local folders = {}
  for _, kind in ipairs { "strategies", "methods", "steps", "cones" } do
    local outer = { kind = kind, inner = "", holder = cpt[kind], members = path.names(kind) }
    local files = core.list_folder(path.root .. kind)
    table.sort(files)
    folders[#folders + 1] = outer
    for _, file in ipairs(files) do
      if file:find "^[%w_]+$" then
        local inner = file .. "/"
        folders[#folders + 1] =
          { kind = kind, inner = inner, holder = cpt[kind][file], members = path.names(kind, inner) }
        table.insert(outer.members, inner)
      end
    end
  end
  return folders
end

---@param value any
---@return table? folder whose holder it is
function names.folder_of(value)
  for _, folder in ipairs(names.folders()) do
    if rawequal(value, folder.holder) then
      return folder
    end
  end
end

local function methods_of(value)
  local metatable = debug.getmetatable(value) or {}
  local inherited = type(metatable.__index) == "table" and metatable.__index
  return type(value) == "userdata" and metatable.__metatable or metatable.methods or inherited or value
end

---@param value any
---@param separator "."|":" what is to stand before the name
---@return string[] names in order, each once
function names.of(value, separator)
  local found, list = {}, {}
  local holder = separator == ":" and methods_of(value) or value
  if type(holder) == "table" then
    for key, member in rawequal(holder, cpt) and pairs(cpt) or next, holder do -- pairs(cpt) loads its parts
      found[key] = separator == "." or type(member) == "function" or nil
    end
  end
  if separator == "." then
    for _, more in ipairs {
      FIELDS[(debug.getmetatable(value) or {}).__name] or {},
      (names.folder_of(value) or {}).members,
    } do
      for _, name in ipairs(more) do
        found[name:match "[^/]*"] = true
      end
    end
  end
  for name in pairs(found) do
    list[#list + 1] = type(name) == "string" and not name:find "^__" and name:match "^[%a_][%w_]*$" or nil
  end
  table.sort(list)
  return list
end

---The value of an expression such as r.trace[1].moments.
---@param expression string
---@param variable fun(name: string): any
---@return any
function names.look_up(expression, variable)
  local first, rest = expression:match "^([%a_][%w_]*)(.*)"
  local value = first and variable(first)
  for key in (rest or ""):gmatch "[%w_]+" do
    local has_fields = type(value) == "table" or type(value) == "userdata"
    value = has_fields and value[math.tointeger(tonumber(key) or false) or key] or nil
  end
  return value
end

return names
