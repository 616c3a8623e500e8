-- Proofs that a form is not negative on the simplex. They are certificates without a `form`.
local cpt = require "cpt"
local internal = require "cpt.internal"

local minimum = {}

local SPLITTING_STEPS = 25

---Without a solver: the squares of the middle catalecticant, if that is semidefinite.
---@param A cpt.tensor
---@return table? certificate
function minimum.gram(A)
  if A.order % 2 == 1 then
    return nil
  end
  local half = A.order // 2
  local basis = cpt.basis(A.dim, half, half)
  local multiplicities = basis:coefficients(cpt.basis(A.dim, 1, 1):poly() ^ half)
  local values, vectors = A:catalecticant(half):eig()
  if values[#values] < -1e-10 * values[1] then
    return nil
  end
  local roots, squares = vectors:scale(multiplicities), {}
  for j, value in ipairs(values) do
    squares[#squares + 1] = value > 0 and { weight = value, poly = basis:poly(roots:column(j)) } or nil
  end
  return { lift = 0, squares = squares }
end

---Without a solver: is a matrix's bound at level 0 below this one? That level says M = S + N, with S semidefinite and
---N >= 0. Douglas-Rachford steps seek the two, and where they fail, the negative part of M - N tends to an X that is
---semidefinite and nonnegative with <M, X> < 0.
---@param A cpt.tensor of order 2
---@param bound number
---@return boolean is_below false if that was not shown
function minimum.is_level_zero_below(A, bound)
  local M, ones = A:catalecticant(1), cpt.matrix.ones(A.dim, A.dim)
  local Z = 0 * ones
  for _ = 1, SPLITTING_STEPS do
    local N = Z:clamp(0)
    local values, vectors = (M - 2 * N + Z):eig()
    local negative = vectors:scale(nil, (-cpt.matrix { values }):clamp(0)) * vectors:t()
    local X = negative - math.min(negative:min(), 0) * ones
    if M:inner(X) < bound * ones:inner(X) then
      return true
    end
    Z = N - negative
  end
  return false
end

---One level's bound t on the least value. Its dual says that g^level A(x) - t g^degree is a sum of
---squares times monomials.
---@param A cpt.tensor
---@param level integer
---@param settings table? for internal.squares.whole; with a `tol`, any bound that proves copositivity will do
---@return table? least with the `bound`, its `certificate`, and `points` near which the least lies
---@return string? reason if the level does not fit in memory
function minimum.on_simplex(A, level, settings)
  local relaxation, reason = internal.squares.whole(A, level, settings or {})
  if not relaxation then
    return nil, reason
  end
  local g, ones, degree = relaxation.gauge, cpt.basis(A.dim, 1, 1):poly() ^ A.order, A.order + relaxation.lift
  local is_early = settings and settings.tol and internal.early_squares.suits(relaxation)
  local solution
  if is_early then
    solution = internal.early_squares.solve(relaxation, A, ones, level, settings)
  else
    relaxation.sdp:equal(g ^ relaxation.lift * ones, 1)
    relaxation:minimize(relaxation:pairing(A))
    solution = relaxation:solve { label = "simplex, level " .. level, level = level, tol = 1e-11 }
  end
  local least = { points = cpt.matrix.zeros(0, A.dim) }
  if is_early then
    least.whole, least.bound = internal.early_squares.certificate(solution)
    least.certificate = least.whole
  end
  if solution.objective and not least.whole then
    least.bound = internal.squares.surplus(solution, A:form(), ones)
    least.certificate = internal.squares.certificate(solution)
    least.points = relaxation:tensor(solution):catalecticant(1):t():clamp(0)
  end
  if least.bound and least.bound < 0 and not relaxation.weights then
    least.certificate.multiplier = internal.squares.multiplier(g, degree, least.bound)
  end
  return least
end

return minimum
