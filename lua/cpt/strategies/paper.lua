-- Algorithm 3.1 of Fan and Zhou, "Completely positive tensor decomposition", arXiv 1411.5149.
-- A is CP exactly when its entries are moments of a measure on the nonnegative part of the sphere.
local cpt = require "cpt"
local run, steps = cpt.run, cpt.steps

---Steps 2 to 4: the first flat truncation whose atoms reproduce A.
local function flat_terms(A, domain, solution, k, options)
  local z, extract = solution.moments, options.extract or steps.extract
  for t = 1, k do
    local basis = steps.relax.sphere_basis(domain, t - 1, options.basis)
    local lower, upper = z:matrix(basis), z:matrix(steps.relax.sphere_basis(domain, t, options.basis))
    for _, rank in ipairs(steps.flatness.ranks(solution, t, lower, upper, options)) do
      local atoms, weights = extract(z, basis, rank, domain.tensor.dim, options.random)
      local terms = steps.polish.terms(A, domain.terms(atoms, weights), options.tol)
      if terms then
        return { vectors = terms, k = k, t = t }
      end
    end
  end
end

---Step 1, on one domain. Returns evidence, or nil and perhaps a reason to give up.
local function solve(A, domain, k, d, options)
  local relaxation, reason = steps.relax.sphere(domain, k, options.basis)
  if not relaxation then
    return nil, reason
  end
  domain.F = domain.F or (options.objective or steps.objective)(domain.monomials(d // 2), options.random)
  local label = ("%s, k = %d"):format(domain.whole and "sphere" or "reduced sphere", k)
  local solution = relaxation:minimize(domain.F):solve { label = label, level = k }

  local is_solved = solution.status == "optimal" or solution.status == "inaccurate"
  local certificate = not is_solved and domain.whole and steps.certify.from_dual(solution)
  certificate = certificate and steps.certify.checked(A, domain.certificate(certificate), options.tol)
  if certificate then
    solution.trace.status = "infeasible" -- that is its proof
    return { certificate = certificate, k = k }
  end
  local found = solution.moments and flat_terms(A, domain, solution, k, options)
  if found or is_solved or domain.whole then
    return found
  end
  return solve(A, domain.original, k, d, options) -- that was only a hint: the proof must hold for A itself
end

---@param A cpt.tensor
---@param options table
---@return table? evidence
---@return string? reason
return function(A, options)
  local d = options.d or A.order // 2 * 2 + 2 -- Step 0
  local first = options.k_min or d // 2
  local last = options.k_max or 32
  if A.unknowns > 0 then
    error("Algorithm 3.1 needs every entry; use the strategy auto, simplex or fit", 0)
  elseif d % 2 == 1 or d <= A.order then
    error(("d is %d, but must be even and above the order, %d"):format(d, A.order), 0)
  elseif first < d // 2 or last < first then
    error(("k runs from %d to %d, but must start at d/2 = %d or above, and rise"):format(first, last, d // 2), 0)
  end

  local B, restore = steps.equilibrate(A)
  local domain = options.reduce and steps.reduce.smallest(B, options.tol) or steps.reduce.literal(A)
  for k in steps.levels(first, last, options) do
    run.reached { k = k }
    local found, reason = solve(B, domain, k, d, options)
    if found or reason then
      return restore(found), reason
    end
  end
  return nil, "no relaxation up to the last k was infeasible or flat"
end
