-- Real data, such as moments of samples, co-occurrence matrices and kernels, have full rank and many terms. So take
-- several times as many unknowns as there are entries. Then sum of v_t^m = A is far underdetermined, and the shortest
-- Gauss-Newton step in the metric sum of (dv_ti / v_ti)^2 reaches it while all components stay positive.
-- A kernel of A, or of a slice, is orthogonal to the terms, and the steps keep to that face.
local internal = require "cpt.internal"
local method = require "cpt.internal.method"

---Unknowns for each entry, and terms for each variable, at the least.
local SURPLUS = 6

local function plans_for(A, entries)
  local is_matrix, kernel = A.order == 2, internal.face(A)
  local usual = math.max(SURPLUS * A.dim, is_matrix and 0 or SURPLUS * entries.count // A.dim)
  local is_sparse = entries.count < A.size / 2 -- then the start may lack a clique that is needed
  -- A local term starts with its weight on the variables that go with its seed.
  local plans = {
    { length = A.dim > 300 and entries.count > A.size / 2 and 0.7 or 1, is_local = true, kernel = kernel },
    { length = 2, is_local = true },
    { length = 1, kernel = kernel, replaces = true },
  }
  for attempt, plan in ipairs(plans) do
    plan.start = {
      count = math.floor(plan.length * usual),
      spread = plan.is_local and 1 or 3,
      locality = plan.is_local and 4 // A.order or 0,
      rare = plan.kernel and plan.kernel.rare:norm() > 0 and plan.kernel.rare or nil,
    }
    plan.warm_ups, plan.shortens, plan.patience, plan.replaces = 30, true, 2 + attempt, plan.replaces or is_sparse
    plan.emphasis, plan.lift, plan.damping =
      plan.is_local and 0.25 or 0, is_matrix and 0.01 or 0, is_matrix and 1e-2 or 1e-4
  end
  return plans
end

---It goes first on a matrix that is like data. Elsewhere the plain fit gives fewer terms, if it succeeds soon.
local function turn_for(A, usual, density)
  if A.order > 2 then
    return { wait = math.min(10 * usual, 1e11), weight = density < 0.5 and 0.25 or 1.5 }
  end
  return internal.support.is_like_data(A) and { hold = 2 * usual } or { wait = usual / 3 }
end

return method.new(function(A, options)
  local usual, density = internal.support.size(A)
  if not usual then
    return nil, internal.support.NEEDS
  end
  local search, fit = internal.support.start("inside", A, options, turn_for(A, usual, density))
  return internal.interior(search, fit, plans_for(A, fit.entries), options)
end)
