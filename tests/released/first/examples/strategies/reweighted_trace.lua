-- Low rank by reweighting: on one level of the sphere's hierarchy, minimize tr(W M) again and
-- again with W = (M + eps I)^-1, which drives the moment matrix M towards low rank.
local steps = cpt.steps

return function(A, options)
  local B, restore = steps.equilibrate(A)
  local n, k = B.dim, B.order // 2 + 2
  local lower, basis = cpt.basis(n, 0, k - 1):without { 1, 1 }, cpt.basis(n, 0, k):without { 1, 1 }
  local R = cpt.relaxation(B, { domain = "sphere" })
  R:vanishing(R.gauge - 1, cpt.basis(n, 0, 2 * k - 2)):nonnegative(1, basis)
  for _, x in ipairs(cpt.variables(n)) do
    R:nonnegative(x, lower)
  end

  local identity = cpt.matrix.identity(#basis)
  local W = options.random:normal(#basis, #basis):gram()
  for round = 1, 8 do
    local solution = R:minimize(basis:quadratic(W)):solve { label = "reweighting, round " .. round }
    if solution.status == "infeasible" then
      return restore { certificate = steps.certify.from_dual(solution) }
    end
    local z, M = solution.moments, solution.moments:matrix(basis)
    for _, rank in ipairs(steps.flatness.plausible(z:matrix(lower):singular_values(), M:singular_values())) do
      local atoms, weights = steps.extract(z, lower, rank, n, options.random)
      local terms = steps.polish.terms(B, steps.polish.absorb(atoms, weights, B.order), options.tol)
      if terms then
        return restore { vectors = terms }
      end
    end
    W = (M + 0.01 * identity):solve(identity)
  end
  return nil, "eight rounds of reweighting gave no flat moments"
end
