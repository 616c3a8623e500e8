-- A result as LaTeX, for a document that loads amsmath.
local algebra = require "cpt.shell.display.algebra"
local digits = require "cpt.shell.display.digits"
local evidence = require "cpt.engine.evidence"
local proof = require "cpt.shell.display.proof"

local SPECIAL = {
  ["\\"] = "\\textbackslash{}",
  ["^"] = "\\textasciicircum{}",
  ["~"] = "\\textasciitilde{}",
  ["<"] = "\\textless{}",
  [">"] = "\\textgreater{}",
  ["|"] = "\\textbar{}",
  ["`"] = "\\textasciigrave{}",
}

local function escaped(words)
  return (tostring(words):gsub("%c", " "):gsub("[\\^~<>|`#$%%&_{}]", function(character)
    return SPECIAL[character] or "\\" .. character
  end))
end

---From a decimal or a fraction, as a string.
local function number(written)
  return (written:gsub("(%d+)/(%d+)", "\\tfrac{%1}{%2}"):gsub("e%+?(%-?)0*(%d+)", " \\cdot 10^{%1%2}"))
end

local function power(variable, exponent)
  return ("x_{%d}%s"):format(variable, exponent > 1 and ("^{%d}"):format(exponent) or "")
end

local function aligned(rows)
  return "\\begin{align*}\n" .. table.concat(rows, " \\\\\n") .. "\n\\end{align*}"
end

---Numbers are rounded to `count` digits, if it is given. A long tuple goes on after `indent`.
local function tuple(values, count, indent)
  local cells, width = {}, 0
  for i, value in ipairs(values) do
    local cell = number(count and math.type(value) and digits.figure("value", value, count) or digits.all(value))
    local is_full = width > 0 and width + #cell > 52
    cells[i] = (i == 1 and "" or is_full and ", \\\\\n" .. indent or ",\\ ") .. cell
    width = (is_full and 0 or width) + #cell + 1
  end
  return "(" .. table.concat(cells) .. ")"
end

---With so many digits, rounding the terms moves their sum by less than a tenth of the tolerance.
local function term_digits(result)
  local tol = result.tol or 1e-8
  return tol > 0 and math.max(6, math.min(17, 2 + math.ceil(math.log((result.order + 1) / 2 / tol, 10)))) or nil
end

---A sparse vector as a sum of unit vectors.
local function combination(vector, count)
  local cells = {}
  for k, variable in ipairs(vector.at) do
    local sign = k == 1 and "" or k % 3 == 1 and " \\\\\n&&&\\qquad + " or " + "
    cells[k] = ("%s%s\\, e_{%d}"):format(sign, tuple({ vector.values[k] }, count):sub(2, -2), variable)
  end
  return cells[1] and table.concat(cells) or "0"
end

local function legend(names)
  local cells = {}
  for i, name in ipairs(names) do
    cells[i] = ("$x_{%d}$ {%s}"):format(i, escaped(name))
  end
  return "The variables are " .. table.concat(cells, ",\n") .. ".\n"
end

local function term_rows(result)
  local rows, count = {}, term_digits(result)
  for t, weight in ipairs(result.weights) do
    local rho, v = tuple({ weight }, count):sub(2, -2), result.vectors[t]
    v = v.at and combination(v, count) or tuple(v, count, "&&&\\qquad ")
    rows[t] = ("\\rho_{%d} &= %s, & v_{%d} &= %s"):format(t, rho, t, v)
  end
  local is_rounded = count and math.type(result.weights[1])
  local note = is_rounded and ("The terms are rounded to %d digits.\n"):format(count) or ""
  return rows[1] and note .. aligned(rows) or ""
end

local function with_figure(result, name)
  return result[name] and (", with %s $%s$"):format(name, number(digits.figure(name, result[name], 6))) or ""
end

local function decomposition(result)
  local claim = "$\\mathcal{A} = \\sum_{i=1}^{%d} \\rho_i v_i^{\\otimes %d}$ is completely positive%s.\n"
  return claim:format(#result.weights, result.order, with_figure(result, "residual")) .. term_rows(result)
end

local function refutation(result)
  local rows, count = {}, math.max(6, evidence.form_digits(result))
  for i, term in ipairs(algebra.in_order(proof.form(result.certificate, count, result.dim))) do
    local minus, size = number(term[2]):match "^(%-?)(.*)"
    local sign = minus ~= "" and "- " or i > 1 and "+ " or ""
    local row = count > 10 and (i + 1) // 2 or (i + 2) // 3
    rows[row] = ("%s %s%s%s"):format(
      rows[row] or row == 1 and "f(x) ={} &" or "&",
      sign,
      size == "1" and "" or size .. "\\, ",
      algebra.monomial(term[1], power)
    )
  end
  local claim = "$\\mathcal{A}$ is not completely positive%s: the copositive form\n%s\nis negative on it."
  return claim:format(with_figure(result, "margin"), aligned(rows))
end

local function other_answer(result)
  local headline = tostring(result):gsub("\27%[[%d;]*m", ""):match "[^\n]*"
  local shown = result.weights and term_rows(result)
    or result.witness and aligned { "x &= " .. tuple(result.witness, nil, "&\\qquad ") }
  return escaped(headline) .. "." .. (shown and "\n" .. shown or "")
end

---@param result cpt.result
---@param options table
---@return string
return function(result, options)
  local title = options.title or result.file
  local body = result.verdict == "cp" and decomposition(result)
    or result.verdict == "not_cp" and refutation(result)
    or other_answer(result)
  local names = result.labels and legend(result.labels) or ""
  return (title and ("\\paragraph{%s}\n"):format(escaped(title)) or "") .. body .. "\n" .. names
end
