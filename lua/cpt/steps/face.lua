-- The face of the cone that a kernel gives. Contract A with ones down to a matrix M. If u'M u = 0, then
-- the sum of w <1, v>^(m-2) <u, v>^2 over the terms is 0, so every term v is orthogonal to u.
local algebra = require "cpt.steps.algebra"
local cpt = require "cpt"

local LARGEST_DIM = 1000

---@param A cpt.tensor with a unit diagonal, of order 2 or more
---@return cpt.matrix? kernel with such u as columns; nil if there are none, or no clear gap sets them apart
---@return integer? rank of M, if that was cheap to find
return function(A)
  if A.dim > LARGEST_DIM or A.order > 2 and A.size > 1e7 then
    return nil
  end
  local M, ones = A, cpt.matrix.ones(1, A.dim)
  while M.order > 2 do
    M = M:contract(ones)
  end
  local values, vectors = M:catalecticant(1):eig()
  local rank, columns = algebra.numerical_rank(values, 1e-14), {}
  for j = rank + 1, A.dim do
    columns[#columns + 1] = j
  end
  local is_clear = rank > 0 and columns[1] and values[rank] > 1e-9 * values[1]
  return is_clear and vectors:sub(nil, columns) or nil, rank
end
