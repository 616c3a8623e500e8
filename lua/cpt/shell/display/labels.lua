-- Terms and variables by name, and vectors by their largest components.
local algebra = require "cpt.shell.display.algebra"
local text = require "cpt.shell.display.text"

local labels = {}

local LONGEST = 24

---A variable's label, fit for one cell of a terminal; or else its symbol.
---@param names string[]?
---@param i integer
---@return string
function labels.name(names, i)
  local name = type(names) == "table" and names[i]
  if type(name) ~= "string" or name == "" then
    return algebra.monomial { i }
  end
  name = text.harmless(name):gsub("%s", " ")
  name = utf8.len(name) and name or name:gsub("[\128-\255]", "?")
  return utf8.len(name) > LONGEST and name:sub(1, utf8.offset(name, LONGEST) - 1) .. "…" or name
end

---A plain vector's components that are not 0, in the order of their variables.
---@param vector table a list, or {at = ..., values = ...}
---@return table[] components each {variable, value}
function labels.components(vector)
  local components = {}
  for k, value in ipairs(vector.values or vector) do
    components[#components + 1] = value ~= 0 and value ~= "0" and { vector.at and vector.at[k] or k, value } or nil
  end
  return components
end

---To fewer digits than noise has, so that equal components stay in their order.
local function size_of(value)
  local size = type(value) == "string" and require("cpt.core").rational(value):number() or value
  return tonumber(("%.6g"):format(size))
end

---The same, largest first.
---@param vector table
---@return table[] components
function labels.ranked(vector)
  local components = labels.components(vector)
  for _, component in ipairs(components) do
    component.size = size_of(component[2])
  end
  table.sort(components, function(a, b)
    return a.size > b.size or a.size == b.size and a[1] < b[1]
  end)
  return components
end

local function largest_first(vector, names, room, number)
  local components, shown = labels.ranked(vector), {}
  for k, component in ipairs(components) do
    local cell = labels.name(names, component[1]) .. " " .. number(component[2])
    room = room - text.length(cell) - 2
    if k > 1 and room < (k < #components and 16 or 0) then
      shown[k] = ("and %d more"):format(#components - k + 1)
      break
    end
    shown[k] = cell
  end
  return table.concat(shown, ", ")
end

---A line for each term, with as many of its components as fit.
---@param weights any[]
---@param vectors table[]
---@param names string[]?
---@param number fun(value: any): string
---@return string
function labels.term_lines(weights, vectors, names, number)
  local rows, lines = { { "", text.paint("dim", "weight") } }, {}
  local shown = text.ends(#weights, 40)
  for _, t in ipairs(shown) do
    rows[#rows + 1] = { tostring(t or "⋮"), t and text.number(weights[t]) or "⋮" }
  end
  for line in text.align(rows):gmatch "[^\n]+" do
    local t, room = shown[#lines], text.width() - text.length(line) - 2
    local rest = t and largest_first(vectors[t], names, room, number)
    lines[#lines + 1] = line .. (rest and "  " .. rest or #lines == 0 and text.paint("dim", "  v, largest first") or "")
  end
  return table.concat(lines, "\n")
end

---What the variables of these monomials stand for.
---@param terms table[] of a polynomial
---@param names string[]?
---@return string? line
function labels.legend(terms, names)
  local seen, variables, cells = {}, {}, {}
  for _, term in ipairs(names and type(terms) == "table" and terms or {}) do
    for _, i in ipairs(term[1]) do
      variables[#variables + 1], seen[i] = not seen[i] and i or nil, true
    end
  end
  table.sort(variables)
  for k, place in ipairs(text.ends(#variables, 8)) do
    cells[k] = place and algebra.monomial { variables[place] } .. " is " .. labels.name(names, variables[place])
      or "…"
  end
  return cells[1] and "  Here " .. table.concat(cells, ", ") .. "." or nil
end

return labels
