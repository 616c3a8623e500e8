-- Matrices and tensors as LaTeX, for math mode in a document that loads amsmath. No digit is lost.
local core = require "cpt.core"
local cpt = require "cpt"
local digits = require "cpt.shell.display.digits"

local arrays = {}

---All that pmatrix takes, unless the document raises its limit.
local MOST_COLUMNS = 10
local MOST_CELLS = 1e5

local function number(value)
  local written = digits.all(value)
  return (written:gsub("(%d+)/(%d+)", "\\tfrac{%1}{%2}"):gsub("e%+?(%-?)0*(%d+)", " \\cdot 10^{%1%2}"))
end

local function array(height, width, cell)
  local rows = {}
  for i = 1, height do
    local cells = {}
    for j = 1, width do
      cells[j] = cell(i, j)
    end
    rows[i] = table.concat(cells, " & ")
  end
  local body = table.concat(rows, " \\\\\n")
  return width <= MOST_COLUMNS and ("\\begin{pmatrix}\n%s\n\\end{pmatrix}"):format(body)
    or ("\\left(\\begin{array}{%s}\n%s\n\\end{array}\\right)"):format(("c"):rep(width), body)
end

local function refuse_past_limit(cells)
  if cells > MOST_CELLS then
    error(("the LaTeX would have %.3g entries, and the limit is %.0e"):format(cells, MOST_CELLS), 3)
  end
end

---@param M cpt.matrix
---@return string
function arrays.matrix(M)
  M = cpt.matrix(M)
  refuse_past_limit(M.rows * M.cols)
  return array(M.rows, M.cols, function(i, j)
    return number(M[{ i, j }])
  end)
end

---An entry that was given as a decimal or a fraction is written so, whichever is shorter.
local function entry(A, index)
  if not A[index] then
    return "?"
  end
  local exact, decimal = core.exact.entry(A, index):plain(), digits.all(A[index])
  local is_decimal = math.type(exact) or (core.rational(decimal) - exact):sign() == 0 and #decimal <= #exact + 1
  return number(is_decimal and A[index] or exact)
end

---A tensor of a higher order is its slices, but for those that symmetry repeats.
---@param A cpt.tensor
---@return string
function arrays.tensor(A)
  if cpt.type(A) ~= "tensor" then
    error("latex is a method: write A:latex()", 2)
  end
  refuse_past_limit(A.order <= 2 and A.dim ^ A.order or A.size * A.order * (A.order - 1))
  local function slice(fixed)
    return array(A.dim, A.order == 1 and 1 or A.dim, function(i, j)
      return entry(A, A.order == 1 and { i } or { i, j, table.unpack(fixed) })
    end)
  end
  if A.order <= 2 then
    return slice {}
  end
  local slices = {}
  for k, fixed in ipairs(cpt.basis(A.dim, A.order - 2, A.order - 2)) do
    slices[k] = ("\\mathcal{A}_{:,:,%s} = %s"):format(table.concat(fixed, ","), slice(fixed))
  end
  return "\\begin{gathered}\n" .. table.concat(slices, " \\\\\n") .. "\n\\end{gathered}"
end

return arrays
