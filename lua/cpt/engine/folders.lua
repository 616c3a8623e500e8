-- Where strategies, methods and steps are found: in the folders of CPT_PATH first, and then among ours.
local core = require "cpt.core"

local path = {}

path.root = debug.getinfo(1, "S").source:match "^@(.*/)engine/"

---@alias cpt.kind "steps"|"strategies"|"methods"|"cones"|"internal"

---The folders in which a name of each kind may lie. A name such as "copositive/auto" has a folder of its own.
local FOLDERS = {
  steps = { "steps/" },
  strategies = { "strategies/" },
  methods = { "methods/" },
  cones = { "cones/" },
  internal = {},
}
for name in ("turns prepare terms proofs branching moments programs"):gmatch "%a+" do
  table.insert(FOLDERS.internal, ("internal/%s/"):format(name))
end

---The functions from our own files of methods. They check what they find, so turns need not.
path.is_shipped = setmetatable({}, { __mode = "k" })

---For each method, its name, such as "copositive/descent".
path.name_of = setmetatable({}, { __mode = "k" })
---For methods and lists of them, the question that they are for, where that is known.
path.question_of = setmetatable({}, { __mode = "k" })

---@param file string
---@return boolean?
function path.exists(file)
  local handle = io.open(file)
  return handle and handle:close()
end

local heeds_users = true

---From now on, only our own files are found.
function path.ignore_users()
  heeds_users = false
end

---The user's file for a step or strategy, if there is one.
---@param kind cpt.kind
---@param name string
---@return string? file
function path.users(kind, name)
  for folder in (heeds_users and kind ~= "internal" and os.getenv "CPT_PATH" or ""):gmatch "[^:]+" do
    -- Only a strategy may lie directly in the folder, so that none shadows a step by accident.
    for _, within in ipairs { kind .. "/", "cpt/" .. kind .. "/", kind == "strategies" and "" or nil } do
      local file = ("%s/%s%s.lua"):format(folder, within, name)
      if path.exists(file) then
        return file
      end
    end
  end
end

---Our file for it, if there is one.
---@param kind cpt.kind
---@param name string
---@return string? file
function path.ours(kind, name)
  for _, within in ipairs(FOLDERS[kind]) do
    local file = ("%s%s%s.lua"):format(path.root, within, name)
    if path.exists(file) then
      return file
    end
  end
end

---@param kind cpt.kind
---@param inner string? a folder within it, such as "copositive/"
---@return string[] names of ours
function path.names(kind, inner)
  local names = {}
  for _, within in ipairs(FOLDERS[kind]) do
    for _, file in ipairs(core.list_folder(path.root .. within .. (inner or ""))) do
      names[#names + 1] = file:match "^(.*)%.lua$"
    end
  end
  table.sort(names)
  return names
end

---A user's copy of a step may be older than some of its functions. Those are then ours.
local function completed(own, kind, name)
  local file = type(own) == "table" and not getmetatable(own) and path.ours(kind, name)
  local ours
  return not file and own
    or setmetatable(own, {
      __index = function(_, key)
        ours = ours or assert(loadfile(file, "t"))()
        return type(ours) == "table" and ours[key] or nil
      end,
    })
end

local function searcher(module)
  local kind, name = module:match "^cpt%.(%a+)%.([%w_.-]+)$"
  if not FOLDERS[kind] then
    return nil
  end
  name = name:gsub("%.", "/")
  local ours = path.ours(kind, name)
  local former = kind == "steps" and not ours and require("cpt.compat.former_steps").loader(name)
  local own = not former and path.users(kind, name)
  -- A copy of the step that `auto` once was keeps its effect.
  ours = module == "cpt.strategies.auto" and path.users("steps", "portfolio") and path.root .. "compat/auto.lua" or ours
  if own then
    return function()
      if kind == "methods" and ours then
        return require "cpt.compat.copy_of_method"(own, ours)
      end
      return completed(assert(loadfile(own, "t"))(module, own), kind, name)
    end, own
  end
  return former or ours and core.load_lua(ours) or nil, ours
end

---Makes `require` look in CPT_PATH and in our folders, and know the names that modules once had.
function path.install()
  table.insert(package.searchers, 2, searcher)
  table.insert(package.searchers, function(module)
    local present = require("cpt.compat.former_names")[module]
    return present and function()
      return (require(present))
    end
  end)
end

local function is_folder(kind, name)
  return kind ~= "internal" and path.exists(("%s%s/%s/."):format(path.root, kind, name))
end

---One of auto's methods, which is loaded at its first turn. Most answers need few of them.
local function deferred(module)
  local function method(...)
    return require(module)(...)
  end
  require("cpt.engine.turns").gives_up_together[method] = true
  return method
end

---A table that loads each file of a folder when it is first asked for.
---@param kind cpt.kind
---@param inner string? a folder within it
---@return table
function path.folder(kind, inner)
  inner = inner or ""
  local within = {}
  return setmetatable({}, {
    __index = function(self, key)
      local name = type(key) == "string" and key:find "^[%w_-]+$" and inner .. key
      local own = name and path.users(kind, name)
      if
        own or name and (path.ours(kind, name) or kind == "steps" and require("cpt.compat.former_steps").loader(name))
      then
        local module = ("cpt.%s.%s"):format(kind, name:gsub("/", "."))
        local is_ours = kind == "methods" and not own
        local value = is_ours and inner == "" and deferred(module) or require(module)
        path.is_shipped[value] = is_ours or path.is_shipped[value]
        if kind == "methods" then
          path.name_of[value], path.question_of[value] = name, inner:match "%a+" or path.ours(kind, name) and "check"
        end
        -- A former step is not listed.
        rawset((kind ~= "steps" or own or path.ours(kind, name)) and self or {}, key, value)
        return value
      elseif name and is_folder(kind, name) then
        within[key] = within[key] or path.folder(kind, name .. "/")
      end
      return within[key]
    end,
    __pairs = function(self)
      for _, name in ipairs(path.names(kind, inner)) do
        local _ = self[name]
      end
      return next, self
    end,
  })
end

---Makes the folders that a file is to lie in.
---@param file string
---@param mode integer? the permissions of new folders
function path.make_parents(file, mode)
  for slash in file:gmatch "()/" do
    if slash > 1 then
      core.make_folder(file:sub(1, slash - 1), mode)
    end
  end
end

return path
