-- Necessary conditions that need no solver. For every monomial s, the matrix of the A[s, p, q] is
-- semidefinite when A is CP; with p and q empty, that is an entry's sign. A direction of negative
-- curvature is a polynomial whose square, times s, separates A from the cone.
local certify = require "cpt.steps.certify"
local cpt = require "cpt"

local function certificate_from(A, degree, shift)
  local _, vectors = A:catalecticant(degree, shift):eig()
  local root = cpt.basis(A.dim, degree, degree):poly(vectors:column(vectors.cols))
  return { form = cpt.poly { { shift, 1 } } * root * root, squares = { { times = shift, poly = root } } }
end

---@param A cpt.tensor with a unit diagonal
---@param tol number
---@return table? certificate
return function(A, tol)
  local least, index = A:min()
  if least < -tol then
    local certificate = certify.checked(A, { form = cpt.poly { { index, 1 } } }, tol)
    if certificate then
      return certificate
    end
  end
  for degree = A.unknowns == 0 and A.order // 2 or 0, 1, -1 do
    -- A shift that is only just indefinite proves too little, and must not hide a later one.
    local floor = math.max(tol, 1e-13)
    repeat
      local shift = A:indefinite_shift(degree, floor)
      local certificate = shift and certify.checked(A, certificate_from(A, degree, shift), tol)
      if certificate then
        return certificate
      end
      floor = 10 * floor
    until not shift or floor > 1
  end
end
