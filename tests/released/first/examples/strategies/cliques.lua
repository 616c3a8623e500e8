-- For sparse matrices, clique by clique. Every term lives on a maximal clique of the support, so
-- ask an SDP to share A out as one semidefinite, nonnegative block for each clique. On up to four
-- variables such a block is CP, and a small problem of its own. It finds decompositions only.

local function maximal_cliques(A, random)
  local rows, cliques, seen = A:cliques(random:uniform(50 * A.dim, A.dim)), {}, {}
  for r = 1, rows.rows do
    local clique = {}
    for i, member in ipairs(rows:row(r)) do
      clique[#clique + 1] = member == 1 and i or nil
    end
    local key = table.concat(clique, " ")
    cliques[#cliques + 1], seen[key] = not seen[key] and clique or nil, true
  end
  return cliques
end

return function(A, options)
  if A.order ~= 2 or A:min() < 0 then
    return nil, "this strategy is for nonnegative matrices"
  end
  local B, restore = cpt.steps.equilibrate(A)
  local P, entries, shares = cpt.sdp(), B:support(2):degrees(2, 2), {}
  local cliques, blocks = maximal_cliques(B, options.random), {}
  for c, clique in ipairs(cliques) do
    blocks[c] = P:block(#clique)
    for _, pair in ipairs(cpt.basis(#clique, 2, 2)) do
      local y, entry = P:variable(), entries:find { clique[pair[1]], clique[pair[2]] }
      P:entry(blocks[c], pair[1], pair[2], { [y] = 1 })
      P:psd { [y] = 1 }
      shares[entry] = shares[entry] or {}
      shares[entry][y] = 1
    end
  end
  for e, index in ipairs(entries) do
    P:equal(shares[e] or {}, B[index])
  end
  local solution = P:solve()
  if not solution.Z then
    return nil, "no sharing among the cliques exists"
  end

  local terms = cpt.matrix.zeros(0, B.dim)
  for c, clique in ipairs(cliques) do
    local part = cpt.check(cpt.tensor(solution.Z[blocks[c]]:clamp(0)), { strategy = "fit", tol = 1e-5 })
    local fit = part.best_fit or part
    local found = cpt.steps.polish.absorb(cpt.matrix(fit.vectors), fit.weights, 2)
    terms = found.rows > 0 and cpt.matrix.stack(terms, found:spread(clique, B.dim)) or terms
  end
  return restore { vectors = (select(2, cpt.steps.polish.terms(B, terms, options.tol))) }
end
