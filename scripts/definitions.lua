-- Writes the definitions for the language server from docs/reference.md: cpt scripts/definitions.lua
local reference = require "cpt.shell.help.reference"

local HEAD = [[
---@meta
-- What editors need to complete and check `cpt`. scripts/definitions.lua writes it from docs/reference.md.
]]

-- For each type: its fields, and its operators.
local CLASSES = {
  {
    "tensor",
    "order:integer dim:integer size:integer nonzeros:integer unknowns:integer digits:integer? "
      .. "labels:string[]? [integer[]]:number",
    "add sub mul div unm",
  },
  {
    "matrix",
    "rows:integer cols:integer row_basis:cpt.basis? column_basis:cpt.basis? [integer[]]:number",
    "add sub mul div unm",
  },
  { "poly", "degree:integer dim:integer [integer[]]:number", "add sub mul div unm pow" },
  { "basis", "degree:integer dim:integer [integer]:integer[]" },
  { "moments", "degree:integer dim:integer [integer[]]:number" },
  { "sdp", "variables:integer equalities:integer blocks:integer[]" },
  { "relaxation", "sdp:cpt.sdp gauge:cpt.poly [string]:any" },
  { "model", "unknowns:integer constraints:table[] [string]:any" },
  { "expression", "degree:integer dim:integer [any]:any", "add sub mul div unm pow" },
  { "solution", "status:string objective:number? residual:number? iterations:integer?" },
  { "optimum", "status:string bound:number k:integer value:number minimizers:number[][] [string]:any" },
  { "fitter", "[string]:any" },
  { "random", "" },
  {
    "result",
    "verdict:string weights:any[] vectors:any[] residual:number certificate:table margin:number "
      .. "witness:any[] value:number lower:number upper:number distance:number lower_bound:number gap:number "
      .. "reason:string? step:string? trace:table[] turns:table[] [string]:any",
  },
  { "comparison", "[any]:any" },
  { "picture", "[string]:any" },
  -- Only the steps have these.
  { "terms", "rows:integer cols:integer nonzeros:integer [any]:any" },
  { "entries", "count:integer [any]:any" },
  { "rational", "[any]:any" },
}

local QUESTIONS = {}
for k, question in ipairs(require("cpt.questions.catalog").questions) do
  QUESTIONS[k] = "^cpt%." .. question.name .. " "
end

-- The type of the first result, by patterns of names. Anything else may return anything.
local RETURNS = {
  { "result", table.concat(QUESTIONS) .. "^cpt%.load_result ^result:simplify" },
  {
    "matrix",
    "^cpt%.matrix%. random_terms ^tensor:catalecticant ^tensor:matrix ^moments:matrix ^moments:localizing "
      .. "^matrix:t$ ^matrix:sub ^matrix:copy ^matrix:inv ^matrix:gram ^matrix:scale ^matrix:clamp ^matrix:chop "
      .. "^matrix:power ^matrix:round ^matrix:hadamard ^matrix:spread ^basis:evaluate ^basis:exponents "
      .. "^matrix:abs ^matrix:above ^matrix:unit_rows",
  },
  {
    "tensor",
    "^cpt%.tensor%. ^cpt%.load$ ^cpt%.gallery%. ^result:tensor ^tensor:sub ^tensor:rescale ^tensor:copy "
      .. "^tensor:transform ^tensor:slice ^tensor:fill ^tensor:abs ^tensor:clamp ^tensor:above",
  },
  { "poly", "^cpt%.poly$ ^tensor:form ^poly:diff ^poly:subs ^poly:rename ^basis:poly ^basis:quadratic" },
  {
    "basis",
    "^cpt%.basis$ ^basis:degrees ^basis:without ^basis:squarefree ^basis:within ^basis:sub ^moments:monomials",
  },
  { "moments", "^cpt%.moments%." },
  { "picture", "^cpt%.plot%." },
  { "sdp", "^cpt%.sdp$" },
  { "relaxation", "^cpt%.relaxation$" },
  { "model", "^cpt%.model$ ^model:minimize ^model:maximize" },
  { "expression", "^model:variable ^model:polynomial ^expression:" },
  { "solution", "^model:solve" },
  { "optimum", "^cpt%.optimize$" },
  { "fitter", "^cpt%.fitter$" },
  { "random", "^cpt%.random$" },
  { "comparison", "^cpt%.compare$" },
}

local function type_returned(name)
  for _, kind in ipairs(RETURNS) do
    for pattern in kind[2]:gmatch "%S+" do
      if name:find(pattern) then
        return "cpt." .. kind[1]
      end
    end
  end
  return name == "cpt.variables" and "cpt.poly[]" or "any"
end

local out = { HEAD }
local function add(format, ...)
  out[#out + 1] = format:format(...)
end

for _, class in ipairs(CLASSES) do
  add("---@class cpt.%s", class[1])
  for name, kind in class[2]:gmatch "(%S+):(%S+)" do
    add("---@field %s %s", name, kind)
  end
  for operator in (class[3] or ""):gmatch "%S+" do
    add("---@operator %s%s: cpt.%s", operator, operator == "unm" and "" or "(any)", class[1])
  end
  add("local %s = {}\n", class[1])
end
add "---@class cpt\n---@field version string\ncpt = {}\n"
for _, name in ipairs { "tensor", "matrix" } do
  add("---@class cpt.%s.constructors\n---@overload fun(rows: any): cpt.%s\ncpt.%s = {}\n", name, name, name)
end

local declared = { cpt = true, ["cpt.tensor"] = true, ["cpt.matrix"] = true }

local function declare_tables_of(name)
  for ending in name:gmatch "()%." do
    local holder = name:sub(1, ending - 1)
    out[#out + 1] = not declared[holder] and holder .. " = {}\n" or nil
    declared[holder] = true
  end
end

---The first paragraph, with its links as plain words.
local function add_summary(entry)
  local has_begun = false
  for _, line in ipairs(entry.lines) do
    if line == "" and has_begun or line:find "^[|`]``" then
      break
    elseif line ~= "" then
      has_begun = true
      add("---%s", (line:gsub("%[([^%]]*)%]%([^)]*%)", "%1")))
    end
  end
end

for _, entry in ipairs(reference.entries) do
  for _, signature in ipairs(entry.signatures) do
    local callee, parameters = signature:match "^([%w_.:]+)%((.*)%)$"
    local receiver, method = (callee or ""):match "^(%a+):(.*)"
    local name = receiver and reference.receivers[receiver] .. ":" .. method or callee
    if name and (receiver or name:find "^cpt%.") then
      declare_tables_of(name)
      add_summary(entry)
      local names, optional_from = {}, parameters:find "%[" or math.huge
      for at, parameter in parameters:gsub("…", "..."):gmatch "()([%w_.]+)" do
        names[#names + 1] = parameter
        add("---@param %s%s any", parameter, at > optional_from and parameter ~= "..." and "?" or "")
      end
      add(
        "---@return %s\n---@return any ...\nfunction %s(%s) end\n",
        type_returned(name),
        name,
        table.concat(names, ", ")
      )
    end
  end
end
add "help, source = cpt.help, cpt.source"
print(table.concat(out, "\n"))
