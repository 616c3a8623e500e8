-- Facial reduction for a program over matrices. If a combination W of the equalities is semidefinite
-- and has the right side 0, then W x = 0 for every term x of a feasible X, and the program has no
-- interior. Burer's form of a quadratic program is the usual case. Rows have a `matrix`, a `sign`
-- and a `value`, all of size about 1.
local cpt = require "cpt"
local internal = require "cpt.internal"

local kernel = {}

---The eigenvalues of W from this share of the largest are not 0.
local EXPOSED = 1e-5

local function gram_of(matrices)
  local gram = cpt.matrix.zeros(#matrices, #matrices)
  for i, left in ipairs(matrices) do
    for j = 1, i do
      gram[{ i, j }] = left:inner(matrices[j])
      gram[{ j, i }] = gram[{ i, j }]
    end
  end
  return gram
end

---The least x with gram x = b, without the directions whose eigenvalue is below the floor's share.
local function truncated_solve(gram, b, floor)
  local values, vectors = gram:eig()
  for k = #values, 1, -1 do
    values[k] = values[k] > floor * values[1] and 1 / values[k] or 0
  end
  return (b * vectors):scale(nil, values) * vectors:t()
end

---@param matrices cpt.matrix[]
---@param factors number[]
---@return cpt.matrix sum
function kernel.combination(matrices, factors)
  local sum = 0 * matrices[1]
  for i, matrix in ipairs(matrices) do
    sum = sum + factors[i] * matrix
  end
  return sum
end

---Newton's method on the equations <A, L' L> = b, by the least steps.
---@param rows table[] all are taken as equalities
---@param terms cpt.matrix L
---@param mask cpt.matrix? 1 at the components that may move
---@return cpt.matrix terms
---@return number miss
function kernel.restore(rows, terms, mask)
  local best, least = terms, math.huge
  for _ = 1, rows[1] and 30 or 0 do
    local slopes, misses = {}, cpt.matrix.zeros(1, #rows)
    for i, row in ipairs(rows) do
      local product = terms * row.matrix
      slopes[i], misses[{ 1, i }] = mask and product:hadamard(mask) or product, row.value - product:inner(terms)
    end
    if misses:norm() >= 0.9 * least then
      break
    end
    best, least = terms, misses:norm()
    terms = terms + kernel.combination(slopes, truncated_solve(gram_of(slopes), misses / 2, 1e-9):row(1))
  end
  return best, least
end

---The W of trace 1 whose least eigenvalue is greatest, if that is 0; and the dual, which is feasible
---but for its size and its signs.
local function exposing(matrices, values)
  if not matrices[1] then
    return nil
  end
  local n, P = matrices[1].rows, cpt.sdp()
  local block, trace, identity = {}, {}, cpt.matrix.identity(n)
  for i, matrix in ipairs(matrices) do
    block[P:variable()], trace[i] = matrix, matrix:inner(identity)
  end
  local t = P:variable()
  block[t] = -identity
  P:psd(block)
  P:equal(values, 0)
  P:equal(trace, 1)
  P:minimize { [t] = -1 }
  local solution = P:solve { tol = 1e-11, scaling = "never", interior = true }
  if solution.y and solution.X and math.abs(solution.y[t]) < 1e-6 then
    return table.move(solution.y, 1, #matrices, 1, {}), solution.X[1]
  end
end

---How the rows, with their values, overlap on the face.
local function gram_on(V, matrices, values)
  local reduced = {}
  for k, matrix in ipairs(matrices) do
    reduced[k] = V:t() * matrix * V
  end
  return gram_of(reduced) + cpt.matrix({ values }):gram()
end

---An orthonormal basis of the face, as columns. The solver's is tilted, and has only half of the digits. So
---X is made to meet those combinations of the rows that should vanish on the face, and its range is taken.
local function sharpened(matrices, values, W, X)
  local V, along, square, rows = internal.algebra.kernel(W, EXPOSED):t(), 0, 0, {}
  if V.cols == 0 then
    return nil
  end
  for k, matrix in ipairs(matrices) do
    along, square = along + matrix:inner(X) * values[k], square + values[k] ^ 2
  end
  local idle = internal.algebra.kernel(gram_on(V, matrices, values), 1e-8)
  for t = 1, idle.rows do
    rows[t] = { matrix = kernel.combination(matrices, idle:row(t)), value = idle:sub({ t }):inner { values } }
  end
  local weights, axes = (V:t() * X * V):eig()
  local roots = cpt.matrix({ weights }):clamp(1e-6 * math.abs(weights[1]) + 1e-30):power(0.5)
  local size = square > 0 and along > 1e-9 and math.sqrt(square / along) or 1
  local terms, miss = kernel.restore(rows, (V * axes):t():scale(roots) * size)
  return miss < 1e-9 and (terms:t():qr()) or nil
end

---@param rows table[]
---@return table? face with its `basis` as columns; `W` and the `multipliers` that make it; which rows stay
---`independent` on it; and, as rows, the `idle` multipliers, whose combinations vanish on it
function kernel.find(rows)
  local matrices, values, numbers, sides = {}, {}, {}, {}
  for number, row in ipairs(rows) do
    local k = #matrices + 1
    if row.sign == 0 then
      matrices[k], values[k], numbers[k] = row.matrix, row.value, number
    end
  end
  local y, X = exposing(matrices, values)
  local V = y and sharpened(matrices, values, kernel.combination(matrices, y), X)
  if not y or not V then
    return nil
  end
  for k, matrix in ipairs(matrices) do
    sides[k] = matrix * V
  end
  local gram, on_face = gram_of(sides) + cpt.matrix({ values }):gram(), gram_on(V, matrices, values)
  local exact = (cpt.matrix { y } - truncated_solve(gram, cpt.matrix { y } * gram, 1e-11)):row(1)
  local face = { basis = V, W = kernel.combination(matrices, exact), multipliers = {}, independent = {} }
  local _, R, pivots = on_face:qr()
  face.idle = internal.algebra.kernel(on_face, 1e-12):spread(numbers, #rows)
  for number, row in ipairs(rows) do
    face.multipliers[number], face.independent[number] = 0, row.sign ~= 0
  end
  for k, pivot in ipairs(pivots) do
    face.multipliers[numbers[k]], face.independent[numbers[pivot]] = exact[k], math.abs(R[{ k, k }]) > 1e-10
  end
  return face
end

---Changes the multipliers by idle ones, so that S = C - sum of y_i A_i slopes as little as it can off the
---face, at the rows of `points`. The less it does, the smaller the t for which S + t W >= 0 there.
---@param face table
---@param matrices cpt.matrix[] of all rows
---@param S cpt.matrix
---@param points cpt.matrix on the face
---@param mask cpt.matrix? 1 at the components of the slopes that count
---@return cpt.matrix change to add to the multipliers, as a row
function kernel.levelled(face, matrices, S, points, mask)
  local slopes, wanted, along = {}, points * S, cpt.matrix.zeros(1, #matrices)
  for i, matrix in ipairs(matrices) do
    slopes[i] = mask and (points * matrix):hadamard(mask) or points * matrix
    along[{ 1, i }] = slopes[i]:inner(wanted)
  end
  local gram = face.idle * gram_of(slopes) * face.idle:t()
  if gram.rows == 0 or gram:norm() < 1e-20 * points:norm() ^ 2 then
    return 0 * along
  end
  return truncated_solve((gram + gram:t()) / 2, along * face.idle:t(), 1e-12) * face.idle
end

---@param points cpt.matrix nonnegative
---@return cpt.matrix mask 1 at the components that are more than noise
function kernel.support(points)
  return points:above(1e-9 * points:norm())
end

---The point nearest to x on the face, within x's own support.
---@param face table
---@param x cpt.matrix one row, nonnegative
---@return cpt.matrix? point nil if there is none nearby
function kernel.onto(face, x)
  face.normals = face.normals or cpt.matrix.identity(x.cols) - face.basis * face.basis:t()
  for _ = 1, 4 do
    local mask = kernel.support(x)
    x = x:hadamard(mask)
    x = x - truncated_solve(face.normals:scale(mask, mask), (x * face.normals):hadamard(mask), 1e-11):hadamard(mask)
    if x:min() >= -1e-14 * x:norm() then
      return (x * face.normals):norm() < 1e-10 * x:norm() and x:norm() > 1e-3 and x:clamp(0) or nil
    end
    x = x:clamp(0)
  end
end

return kernel
