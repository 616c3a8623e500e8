-- A matrix on the boundary of the cone, with no zero entry and full rank: the Horn form vanishes on
-- it. The decomposition is in rationals, so "completely positive" is a theorem.
local A = cpt.tensor.from_function(2, 5, function(i, j)
  return ({ [0] = 8, 5, 1, 1, 5 })[j - i]
end)
print("<Horn, A> =", A:inner(cpt.gallery.horn()))
print(cpt.check(A, { tol = 0 }))
