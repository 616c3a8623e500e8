-- Two hard problems as linear programs over the CP cone.

local function ones(order, dim)
  return cpt.tensor.from_terms(order, cpt.matrix.ones(1, dim))
end

-- The stability number is the greatest sum of entries of a CP matrix with trace 1 and zeros on the
-- edges.
for _, graph in ipairs { cpt.gallery.graph("cycle", 5), cpt.gallery.graph "petersen" } do
  local trace = cpt.tensor(cpt.matrix.identity(graph.dim))
  local found = cpt.minimize(-ones(2, graph.dim), { { trace, "=", 1 }, { graph, "=", 0 } })
  print(found)
  print(("stability number: %.6f\n"):format(-found.value))
end

-- CP tensors whose entries add up to 1 are the moments of measures on the simplex, so this is a
-- cubic's least value there. The terms are its minimizers.
local x = cpt.variables(3)
local cubic = cpt.tensor.from_form(x[1] ^ 3 + 2 * x[2] ^ 3 + 3 * x[3] ^ 3 - 9 * x[1] * x[2] * x[3])
print(cpt.minimize(cubic, { { ones(3, 3), "=", 1 } }))
