-- How each type prints. tostring calls the function here that has the type's name.
local algebra = require "cpt.shell.display.algebra"
local core = require "cpt.core"
local labels = require "cpt.shell.display.labels"
local proof = require "cpt.shell.display.proof"
local text = require "cpt.shell.display.text"
local results = require "cpt.shell.display.result"

local display = { result = results.result, certificate = proof.certificate, trace = results.trace }
display.turns = require("cpt.shell.display.turns").table

local function with_body(heading, body)
  return text.paint("dim", heading) .. (body and "\n" .. body or "")
end

---@param M cpt.matrix
---@return string
function display.matrix(M)
  local function cell(i, j)
    return text.number(M[{ i, j }])
  end
  local function labels_of(basis)
    return basis
      and function(k)
        return text.paint(
          "dim",
          core.type(basis) and algebra.monomial(basis[k]) or algebra.polynomial(basis[k]:terms(), "", 1)
        )
      end
  end
  local names = { row = labels_of(M.row_basis), column = labels_of(M.column_basis) }
  local heading = ("%d×%d matrix%s"):format(M.rows, M.cols, names.row and " of moments" or "")
  return with_body(heading, M.rows * M.cols > 0 and text.grid(M.rows, M.cols, cell, names))
end

local function slice(A, last)
  local names = A.labels
  local function name(i)
    return text.paint("dim", labels.name(names, i))
  end
  return text.grid(A.order == 1 and 1 or A.dim, A.dim, function(i, j)
    local value = A[A.order == 1 and { j } or { i, j, last }]
    return value and text.number(value) or "?"
  end, names and { row = A.order > 1 and name or nil, column = name })
end

local function entry_list(A)
  local rows, most, names = {}, 16, A.labels
  for index, value in A:entries() do
    for k = 1, names and #index or 0 do
      index[k] = labels.name(names, index[k])
    end
    rows[#rows + 1] = { ("A[%s]"):format(table.concat(index, ",")), "=", text.number(value) }
    if #rows == most then
      break
    end
  end
  local rest = A.nonzeros > most and ("\n  … and %d more"):format(A.nonzeros - most) or ""
  return #rows > 0 and text.align(rows, 3) .. rest or nil
end

---@param A cpt.tensor
---@return string
function display.tensor(A)
  local heading = ("symmetric tensor of order %d and dimension %d"):format(A.order, A.dim)
  heading = heading .. (A.unknowns > 0 and (", %d unknown"):format(A.unknowns) or "")
  if A.order <= 2 and A.size <= core.most_dense_entries then
    return with_body(heading, slice(A))
  elseif A.order == 3 and A.dim <= 4 then
    local slices = {}
    for k = 1, A.dim do
      slices[k] = ("A[:,:,%d] =\n%s"):format(k, slice(A, k))
    end
    return with_body(heading, table.concat(slices, "\n"))
  end
  local size = math.type(A.size) == "integer" and A.size or ("%.3g"):format(A.size)
  return with_body(("%s; %d of %s distinct entries are not 0"):format(heading, A.nonzeros, size), entry_list(A))
end

---@param p cpt.poly
---@return string
function display.poly(p)
  return algebra.polynomial(p:terms())
end

---@param basis cpt.basis
---@return string
function display.basis(basis)
  local names = {}
  for i, k in ipairs(text.ends(#basis, text.width() // (3 + 2 * math.max(1, basis.degree)))) do
    names[i] = k and algebra.monomial(basis[k]) or "…"
  end
  return with_body("basis of " .. text.count(#basis, "monomial"), #basis > 0 and "  " .. table.concat(names, ", "))
end

---@param z cpt.moments
---@return string
function display.moments(z)
  local basis, rows = z:monomials(), {}
  for i, k in ipairs(text.ends(#basis, 16)) do
    rows[i] = k and { ("L(%s)"):format(algebra.monomial(basis[k])), "=", text.number(z[basis[k]]) } or { "⋮" }
  end
  local moments, variables = text.count(#z, "moment"), text.count(z.dim, "variable")
  local heading = ("%s in %s, up to degree %d"):format(moments, variables, z.degree)
  return with_body(heading, #z > 0 and text.align(rows, 3))
end

---@param sdp cpt.sdp
---@return string
function display.sdp(sdp)
  local blocks, sizes = sdp.blocks, {}
  for i, b in ipairs(text.ends(#blocks, 9)) do
    sizes[i] = b and blocks[b] or "…"
  end
  return ("SDP with %s, %d %s and %s%s"):format(
    text.count(sdp.variables, "variable"),
    sdp.equalities,
    sdp.equalities == 1 and "equality" or "equalities",
    text.count(#blocks, "block"),
    #blocks > 0 and (" (%s)"):format(table.concat(sizes, ", ")) or ""
  )
end

---@param fitter cpt.fitter
---@return string
function display.fitter(fitter)
  return ("fitter for a tensor of order %d and dimension %d"):format(fitter.order, fitter.dim)
end

---@param terms cpt.terms
---@return string
function display.terms(terms)
  local count = text.count(terms.rows, "sparse term")
  return ("%s in %d variables, with %d components"):format(count, terms.cols, terms.nonzeros)
end

---@param entries cpt.entries
---@return string
function display.entries(entries)
  return ("the %d positive entries of a tensor"):format(entries.count)
end

---@return string
function display.brancher()
  return "search for a tree"
end

---@return string
function display.projector()
  return "projector onto sums of a given length"
end

---@return string
function display.random()
  return "random number generator"
end

return display
