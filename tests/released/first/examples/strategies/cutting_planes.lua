-- A cutting-plane search over copositive forms. A linear program finds the form f most negative on
-- A among those that are nonnegative at some points; each point where f dips below 0 joins them.
-- If no form is negative on A, the program's dual weighs the points into a decomposition. If f dips
-- nowhere, it is copositive, and the hierarchy looks for the squares that prove it.
local steps = cpt.steps

local function best_form(A, monomials, points)
  local P, cost, values, cuts = cpt.sdp(), {}, monomials:evaluate(points), {}
  P:variable(#monomials)
  for k, monomial in ipairs(monomials) do
    cost[k] = A[monomial]
    P:psd { [0] = 1, [k] = 1 } -- each coefficient is in [-1, 1]
    P:psd { [0] = 1, [k] = -1 }
  end
  for p = 1, points.rows do
    cuts[p] = P:psd(values:row(p))
  end
  P:minimize(cost)
  local solution, weights = P:solve(), {}
  for p, cut in ipairs(cuts) do
    weights[p] = solution.X[cut][{ 1, 1 }]
  end
  return monomials:poly(solution.y), solution.objective, weights
end

return function(A, options)
  local B, restore = steps.equilibrate(A)
  local monomials, points = cpt.basis(B.dim, B.order, B.order), cpt.matrix.identity(B.dim)
  for _ = 1, 200 do
    local f, value, weights = best_form(B, monomials, points)
    local terms = value > -1e-2 and steps.polish.terms(B, steps.polish.absorb(points, weights, B.order), options.tol)
    if terms then
      return restore { vectors = terms }
    end
    local starts = options.random:uniform(50, B.dim):power(3)
    local dips, depths = cpt.fitter(-cpt.tensor.from_form(f, B.dim)):peaks({}, starts, { steps = 60, overlap = 0.95 })
    if (depths[1] or 0) < -value / 100 then
      for level = 0, 3 do
        local R = steps.relax.simplex(B, level, { toward = steps.relax.interior(B.order, B.dim) })
        local certificate = R and steps.certify.checked(B, steps.certify.from_dual(R:solve()), options.tol)
        if certificate then
          return restore { certificate = certificate }
        end
      end
      return nil, "a form seems to separate, but four levels did not prove it"
    end
    points = cpt.matrix.stack(points, dips)
  end
  return nil, "200 rounds of cuts were not enough"
end
