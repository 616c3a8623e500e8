-- The figures that a result states. One may be left out, but none may be better than the true one.
local core = require "cpt.core"

local stated = {}

---What a figure may be off by, as a share of it, for having been worked out in floating point.
local ROUNDING = 1e-9

---@param value any
---@return boolean
function stated.is_finite(value)
  return math.type(value) ~= nil and value * 0 == 0
end

---@param value any a number, or a string such as "3/7"
---@return cpt.rational? number nil for anything else
function stated.rational(value)
  local is_number, number = pcall(core.rational, value)
  return is_number and number or nil
end

---@param figure any
---@param least number
---@return boolean
function stated.at_least(figure, least)
  return stated.is_finite(figure) and figure >= least - ROUNDING * math.abs(least)
end

---@param figure any
---@param most number
---@return boolean
function stated.at_most(figure, most)
  return stated.is_finite(figure) and figure <= most + ROUNDING * math.abs(most)
end

---@param figure any
---@param value number
---@param blur number? how far the value itself may be off
---@return boolean
function stated.is(figure, value, blur)
  return stated.at_least(figure, value - (blur or 0)) and stated.at_most(figure, value + (blur or 0))
end

---A table with no fields but these.
---@param value any
---@param ... string
---@return boolean
function stated.has_only(value, ...)
  local known = {}
  for _, name in ipairs { ... } do
    known[name] = true
  end
  for name in pairs(type(value) == "table" and value or {}) do
    if not known[name] then
      return false
    end
  end
  return type(value) == "table"
end

---@param value any
---@return boolean
function stated.is_list(value)
  local count = 0
  for _ in pairs(type(value) == "table" and value or {}) do
    count = count + 1
    if value[count] == nil then
      return false
    end
  end
  return type(value) == "table"
end

---The outcome of a check from the core, given whether the result's own figure is true.
---@param name string of that figure
---@param is_true boolean
---@param holds boolean
---@param report table
---@return boolean holds
---@return number|string outcome
---@return table report
function stated.conclude(name, is_true, holds, report)
  local measure = report.measure
  if holds and not is_true then
    return false, ("the stated %s is not the true one, %.3g"):format(name, measure), report
  elseif holds then
    return true, measure, report
  end
  return false,
    measure and measure > 0 and ("%s (it is %.3g)"):format(report.complaint, measure) or report.complaint,
    report
end

return stated
