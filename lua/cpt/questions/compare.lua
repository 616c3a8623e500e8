-- cpt.compare: several strategies on several tensors.
local cpt = require "cpt"
local digits = require "cpt.shell.display.digits"
local option_rules = require "cpt.engine.options"
local protect = require "cpt.engine.errors"
local result = require "cpt.engine.result"
local show = require "cpt.shell.display.result"
local strategy = require "cpt.engine.find_strategy"
local text = require "cpt.shell.display.text"

local COLUMNS = { "file", "strategy", "verdict", "length", "residual", "margin", "seconds", "reason" }

local methods = {}
local Comparison = { __name = "cpt.comparison", __index = methods, methods = methods }

function Comparison:__tostring()
  local rows, notes = { { "tensor", "strategy", "verdict", "length", "residual", "margin", "seconds" } }, {}
  for i, row in ipairs(self) do
    local function cell(format, value)
      return value and format:format(value) or ""
    end
    rows[i + 1] = {
      text.harmless(row.file),
      text.harmless(row.strategy),
      row.verdict,
      cell("%d", row.length),
      cell("%.1e", row.residual and tonumber(digits.up(row.residual, 2))),
      cell("%.1e", row.margin and tonumber(digits.down(row.margin, 2))),
      cell("%.3f", row.seconds),
    }
    notes[#notes + 1] = row.reason and ("\n  %s, %s: %s"):format(row.file, row.strategy, row.reason)
    notes[#notes + 1] = row.unused and ("\n  %s, %s: %s"):format(row.file, row.strategy, show.unused(row))
  end
  return text.align(rows, 3) .. (notes[1] and "\n" or "") .. text.harmless(table.concat(notes))
end

---@return string
function methods:csv()
  local lines = { table.concat(COLUMNS, ",") }
  for i, row in ipairs(self) do
    local cells = {}
    for j, column in ipairs(COLUMNS) do
      local value = row[column] or ""
      -- A spreadsheet would take these for the start of a formula.
      local cell = type(value) == "string" and value:gsub("^%s*[=+%-@]", "'%0") or digits.all(value)
      cells[j] = cell:find '[,"\r\n]' and '"' .. cell:gsub('"', '""') .. '"' or cell
    end
    lines[i + 1] = table.concat(cells, ",")
  end
  return table.concat(lines, "\n")
end

---@return string one object a line
function methods:json()
  local lines = {}
  for i, row in ipairs(self) do
    lines[i] = result.encode(row)
  end
  return table.concat(lines, "\n")
end

---The items of a list, and then those of a table by name, each with its label.
local function labelled(items, noun)
  if type(items) ~= "table" then
    error(("compare needs a table of %s items"):format(noun), 3)
  end
  local list, names = {}, {}
  for i, item in ipairs(items) do
    list[i] = { label = type(item) == "string" and item or ("%s %d"):format(noun, i), item = item }
  end
  for name in pairs(items) do
    names[#names + 1] = type(name) == "string" and name or nil
  end
  table.sort(names)
  for _, name in ipairs(names) do
    list[#list + 1] = { label = name, item = items[name] }
  end
  return list
end

local function measure(tensor, wanted, options)
  local A = type(tensor) == "string" and cpt.load(tensor) or tensor
  options.strategy = wanted
  local started = cpt.clock()
  local found = cpt.check(A, options)
  local length = found.weights and #found.weights
  return {
    verdict = found.verdict,
    length = length,
    residual = found.residual,
    margin = found.margin,
    reason = found.reason,
    unused = found.unused,
    seconds = cpt.clock() - started,
  }
end

---@param tensors table tensors or files, in a list or by name
---@param strategies table likewise
---@param given table? options of cpt.check
---@return cpt.comparison rows
return function(tensors, strategies, given)
  local options, complaint = option_rules.complete(given, true)
  local contenders, rows = labelled(strategies, "strategy"), setmetatable({}, Comparison)
  options = options or error(complaint, 2)
  options.quiet = not given or given.quiet ~= false
  for _, contender in ipairs(contenders) do
    strategy.find(contender.item) -- a misspelt name is an error before any work
  end
  for _, tensor in ipairs(labelled(tensors, "tensor")) do
    for _, contender in ipairs(contenders) do
      local ok, row = protect(measure, tensor.item, contender.item, options)
      row = ok and row or { verdict = "error", reason = row }
      row.file, row.strategy, rows[#rows + 1] = tensor.label, contender.label, row
    end
  end
  return rows
end
