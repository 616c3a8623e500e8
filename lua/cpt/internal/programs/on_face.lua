-- Level 0 of the hierarchy for a program with no interior; see internal.exposed_face. On its face the program
-- has one, and fewer unknowns. Its dual says that C - sum of y_i A_i - N is semidefinite on the face, for
-- a nonnegative N. Enough of W then makes that true off the face too.
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local kernel = require "cpt.internal.exposed_face"
local program = require "cpt.internal.program"

local facial = {}

---What an entry that must be 0 costs instead, which leaves an interior.
local PENALTY = 100

---The same face, spanned so that some of the variables are its coordinates. That is mostly sparse.
local function in_echelon_form(V)
  local _, _, pivots = V:t():qr()
  return V:sub(table.move(pivots, 1, V.cols, 1, {})):t():solve(V:t()):t():chop(1e-10)
end

---Level 0 for X = V Y V', in the face's coordinates Y. Its signs are those of X's entries, which may fall below 0 by
---the leeway. That keeps N bounded where the rows force some to be 0.
---@return cpt.matrix? X
---@return cpt.matrix? N
---@return cpt.matrix? y the multipliers, as a row
local function solve_on_face(C, rows, face, leeway)
  local V, entries, constraints, numbers = in_echelon_form(face.basis), {}, {}, {}
  local function on_face(M)
    local restricted = (V:t() * M * V):chop(1e-12)
    return cpt.tensor((restricted + restricted:t()) / 2)
  end
  local function add_signs(sdp)
    local coordinates, variables = cpt.basis(V.cols, 1, 1), {}
    for i = 1, V.rows do
      variables[i] = coordinates:poly(V:row(i))
      for j = 1, #variables[i] > 0 and i - 1 or 0 do
        local block = sdp:psd { [0] = leeway }
        sdp:entry(block, 1, 1, variables[i] * variables[j])
        entries[block] = { j, i }
      end
    end
  end
  for number, row in ipairs(rows) do
    if face.independent[number] then
      numbers[#numbers + 1] = number
      constraints[#numbers] = { tensor = on_face(row.matrix), sign = row.sign, value = row.value }
    end
  end
  local relaxed = program.relax(on_face(C), constraints, 0, { add_signs = add_signs, label = "minimize on the face" })
  if not (relaxed and relaxed.optimum and relaxed.certificate) then
    return nil
  end
  local N = cpt.tensor.zeros(2, V.rows)
  for block, index in pairs(entries) do
    N[index] = math.max(relaxed.duals[block][{ 1, 1 }], 0) / 2
  end
  local y = cpt.matrix({ relaxed.multipliers }):spread(numbers, #rows)
  return V * relaxed.optimum:matrix() * V:t(), N:matrix(), y
end

---Multipliers that are as good as y, and for which S - sum of y_i A_i is definite everywhere; and its factor.
local function off_the_face(S, y, rows, face)
  local matrices, V = {}, face.basis
  for i, row in ipairs(rows) do
    matrices[i] = row.matrix
  end
  local rest = S - kernel.combination(matrices, y:row(1))
  local values, axes = (V:t() * rest * V):eig()
  if values[#values] <= 0 then
    return nil
  end
  y = y + kernel.levelled(face, matrices, rest, (V * axes):t():scale(cpt.matrix({ values }):power(-0.5)))
  rest = S - kernel.combination(matrices, y:row(1))
  for exponent = 0, 40 do
    local factor = (rest + 2 ^ exponent * face.W):cholesky()
    if factor then
      return (y - 2 ^ (exponent + 1) * cpt.matrix { face.multipliers }):row(1),
        (rest + 2 ^ (exponent + 1) * face.W):cholesky()
    end
  end
end

---@param C cpt.matrix
---@param rows table[]
---@param face table
---@param forbidden cpt.matrix 1 at the entries that X must have 0
---@param margin number what is taken off the objective's diagonal, so that the proof can be exact
---@return table relaxed with what there is of the `optimum` as a matrix, `multipliers`,
---and a rounded `certificate`
function facial.relax(C, rows, face, forbidden, margin)
  local n, identity = C.rows, cpt.matrix.identity(C.rows)
  C = C + PENALTY * forbidden - margin * (identity + cpt.matrix.ones(n, n) / n)
  local X, N, y = solve_on_face(C, rows, face, margin / 100)
  local relaxed, factor = { optimum = X }, nil
  if X then
    relaxed.multipliers, factor = off_the_face(C - N + 0.9 * margin * identity, y, rows, face)
  end
  if factor then
    local squares = {}
    for j = 1, n do
      squares[j] = { weight = 1, poly = cpt.basis(n, 1, 1):poly(factor:column(j)) }
    end
    relaxed.certificate = evidence.plain_certificate { lift = 0, squares = squares }
  end
  return relaxed
end

return facial
