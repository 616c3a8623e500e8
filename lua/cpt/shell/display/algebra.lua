-- Monomials and polynomials as a mathematician writes them: 2 x₁²x₃ − x₂.
local text = require "cpt.shell.display.text"

local algebra = {}

local function script(number, digits)
  return (tostring(number):gsub("%d", function(digit)
    return digits[digit + 1]
  end))
end

local below = { "₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉" }
local above = { "⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹" }

---@param number integer
---@return string
function algebra.superscript(number)
  return script(number, above)
end

local function power(variable, exponent)
  return "x" .. script(variable, below) .. (exponent > 1 and script(exponent, above) or "")
end

---@param monomial integer[]
---@param factor? fun(variable: integer, exponent: integer): string
---@return string
function algebra.monomial(monomial, factor)
  local factors, k = {}, 1
  while monomial[k] do
    local first = k
    repeat
      k = k + 1
    until monomial[k] ~= monomial[first]
    factors[#factors + 1] = (factor or power)(monomial[first], k - first)
  end
  return #factors > 0 and table.concat(factors) or "1"
end

---Highest degree first, and then in lexicographic order.
local function precedes(a, b)
  a, b = a[1], b[1]
  for k = 1, #a == #b and #a or 0 do
    if a[k] ~= b[k] then
      return a[k] < b[k]
    end
  end
  return #a > #b
end

---@param terms table[] each {monomial, coefficient}
---@return table[] sorted a copy
function algebra.in_order(terms)
  local sorted = table.move(terms, 1, #terms, 1, {})
  table.sort(sorted, precedes)
  return sorted
end

local function signed_term(term, is_first, number)
  local minus, size = number(term[2]):match "^(%-?)(.*)"
  local body = #term[1] == 0 and size or (size == "1" and "" or size .. " ") .. algebra.monomial(term[1])
  return is_first and minus .. body or (minus == "" and "+ " or "- ") .. body
end

---@param terms table[] each {monomial, coefficient}
---@param prefix string? starts the first line; the others are indented to match
---@param most_lines integer?
---@param number? fun(coefficient: number|string): string
---@return string
function algebra.polynomial(terms, prefix, most_lines, number)
  prefix, most_lines = prefix or "", most_lines or 8
  local indent, lines, line = (" "):rep(text.length(prefix)), {}, prefix .. (#terms == 0 and "0" or "")
  for i, term in ipairs(#terms <= 10000 and algebra.in_order(terms) or terms) do
    local piece = signed_term(term, i == 1, number or text.number)
    local on_last_line = #lines + 1 == most_lines
    local rest = (" + … (%d terms in all)"):format(#terms)
    local reserved = on_last_line and i < #terms and text.length(rest) or 0
    if i == 1 or text.length(line) + text.length(piece) + reserved < text.width() then
      line = line .. (i == 1 and "" or " ") .. piece
    elseif on_last_line then
      line = line .. rest
      break
    else
      lines[#lines + 1], line = line, indent .. piece
    end
  end
  lines[#lines + 1] = line
  return table.concat(lines, "\n")
end

return algebra
