-- Step 3: the atoms of flat moments, by Henrion and Lasserre's method.
--
-- On r independent monomials b, multiplication by x_i is the matrix N_i = L(b b')^-1 L(x_i b b').
-- The N_i commute, and their joint eigenvalues are the atoms' coordinates. The Schur vectors of one
-- random combination make them all triangular.
local cpt = require "cpt"

---@param moments cpt.moments
---@param basis cpt.basis of M_(t-1)
---@param rank integer
---@param dim integer
---@param random cpt.random
---@param weight cpt.poly? read the moments as L(weight p); homogeneous moments need it
---@return cpt.matrix atoms one in each row
---@return number[] weights
return function(moments, basis, rank, dim, random, weight)
  if rank == 0 then
    return cpt.matrix.zeros(0, dim), {}
  end
  local gauge, rest = weight and cpt.basis(dim, 1, 1):poly() or 1, weight or 1
  local _, vectors = moments:localizing(gauge * rest, basis):eig()
  local _, _, pivots = vectors:sub(nil, rank):t():qr()
  basis = basis:sub(table.move(pivots, 1, rank, 1, {}))

  local M = moments:localizing(gauge * rest, basis)
  local inverse = M:solve(cpt.matrix.identity(rank))
  local multiplications, combination = {}, cpt.matrix.zeros(rank, rank)
  for i, x in ipairs(cpt.variables(dim)) do
    multiplications[i] = inverse * moments:localizing(x * rest, basis)
    combination = combination + random:uniform() * multiplications[i]
  end
  local Q = combination:schur()
  local coordinates = {}
  for i, N in ipairs(multiplications) do
    coordinates[i] = (Q:t() * N * Q):diagonal()
  end
  local atoms = cpt.matrix(coordinates):t()

  -- M = V' diag(weights) V, where V holds the monomials' values at the atoms.
  local dual = basis:evaluate(atoms):solve(cpt.matrix.identity(rank))
  return atoms, (dual:t() * M * dual):diagonal()
end
