-- Compiles the prompt's inputs so that their `local` variables live on.
--
-- An input ends by handing over a closure that mentions its locals. Later inputs are compiled
-- inside a function that declares those names, and its upvalues are joined to that closure's. So a
-- variable stays one variable, shared with every function that was defined over it.
local scope = {}

local kept = {} -- name -> {closure, upvalue number}

local KEYWORDS = " and break do else elseif end false for function goto if in local"
  .. " nil not or repeat return then true until while "

local function upvalues(closure)
  local number = 0
  return function()
    number = number + 1
    local name = debug.getupvalue(closure, number)
    return name, number
  end
end

local function keep(closure)
  for name, number in upvalues(closure) do
    kept[name] = name ~= "_ENV" and { closure, number } or nil
  end
end

local function names_in(code, accept)
  local names, seen = {}, {}
  for name in code:gmatch "%f[%w_][%a_][%w_]*" do
    if not seen[name] and accept(name) then
      names[#names + 1], seen[name] = name, true
    end
  end
  return table.concat(names, ",")
end

local function declared_names(code)
  local declarations = {}
  for list in code:gmatch "%f[%w_]local%s+([%w_%s,<>]+)" do
    declarations[#declarations + 1] = list
  end
  return names_in(table.concat(declarations, " "), function(name)
    return not KEYWORDS:find(" " .. name .. " ", 1, true)
  end)
end

local function build(code, label, ending)
  local used = names_in(code, function(name)
    return kept[name]
  end)
  local prefix = ("local __keep%s%s = ...; return function(...) "):format(used == "" and "" or ",", used)
  local maker, complaint = load(prefix .. code .. "\n" .. ending .. " end", label, "t")
  local chunk = maker and maker(keep)
  for name, number in upvalues(chunk or print) do
    if kept[name] then
      debug.upvaluejoin(chunk, number, table.unpack(kept[name]))
    end
  end
  return chunk, complaint
end

---@param code string
---@param label string the chunk's name
---@return function? chunk which returns the values of an expression
---@return string? complaint
---@return boolean? unfinished whether more lines could complete it
function scope.compile(code, label)
  if load("return " .. code, label, "t") then
    -- A pending <close> rules out a tail call, which would drop the user's line from an error.
    return build("local __frame <close> = nil; return " .. code, label, "")
  end
  local valid, complaint = load(code, label, "t")
  if not valid then
    local _, as_expression = load("return " .. code, label, "t")
    return nil, complaint, complaint:find "<eof>$" ~= nil or as_expression:find "<eof>$" ~= nil
  end
  -- A compile-time constant is no variable, so it could not be kept.
  code = code:gsub("^(%s*local%s+[%w_]+)%s*<const>", "%1")
  local chunk = build(code, label, (";__keep(function() return %s end)"):format(declared_names(code)))
  return chunk or build(code, label, "") -- nothing may follow a `return`
end

---@return table<string, any> values of the variables that live on
function scope.variables()
  local values = {}
  for name, place in pairs(kept) do
    values[name] = select(2, debug.getupvalue(table.unpack(place)))
  end
  return values
end

return scope
