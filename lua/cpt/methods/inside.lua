-- Real data, such as moments of samples, co-occurrence matrices and kernels, have full rank and many terms. So take
-- several times as many unknowns as there are entries. Then sum of v_t^m = A is far underdetermined, and the shortest
-- Gauss-Newton step in the metric sum of (dv_ti / v_ti)^2 reaches it while all components stay positive.
-- A kernel of A, or of a slice, is orthogonal to the terms, and the steps keep to that face.
-- internal/terms/interior.lua has the loop of steps, and says what each field of a plan means.
local internal = require "cpt.internal"
local merged = require("cpt.engine.options").merged
local method = require "cpt.internal.method"

---Unknowns for each entry, and terms for each variable, at the least.
local SURPLUS = 6
---A dense tensor of a dimension above this starts with the smaller share of those terms.
local LARGE_DIM, SHARE_IF_LARGE = 300, 0.7
---In flops: the most that it waits for the plain fit, at a higher order.
local LONGEST_WAIT = 1e11
---For its share at a higher order.
local WEIGHT_IF_DENSE, WEIGHT_IF_SPARSE = 1.5, 0.25

local function plans_for(A, entries)
  local is_matrix, is_sparse, kernel = A.order == 2, entries.count < A.size / 2, internal.face(A)
  local terms = math.max(SURPLUS * A.dim, is_matrix and 0 or SURPLUS * entries.count // A.dim)
  local first_terms = math.floor((A.dim > LARGE_DIM and not is_sparse and SHARE_IF_LARGE or 1) * terms)
  -- A variable that has a kernel of its own is in few terms.
  local rare = kernel and kernel.rare:norm() > 0 and kernel.rare or nil
  -- A local term starts with its weight on the variables that go with one entry. Any other is random.
  local function local_terms(count, own_rare)
    return { count = count, spread = 1, locality = 4 // A.order, rare = own_rare }
  end
  local plans = {
    { start = local_terms(first_terms, rare), emphasis = 0.25, kernel = kernel, patience = 3 },
    { start = local_terms(2 * terms), emphasis = 0.25, patience = 4 },
    { start = { count = terms, spread = 3, rare = rare }, kernel = kernel, patience = 5, replaces = true },
  }
  -- The start for a sparse tensor may lack a clique that is needed, so terms are then replaced in each attempt.
  local shared = { warm_ups = 30, shortens = true, replaces = is_sparse }
  shared.release, shared.damping = is_matrix and 0.01 or 0, is_matrix and 1e-2 or 1e-4
  for attempt, plan in ipairs(plans) do
    plans[attempt] = merged(shared, plan)
  end
  return plans
end

---It goes first on a matrix that is like data. Elsewhere the plain fit gives fewer terms, if it succeeds soon.
local function turn_for(A, usual_work, density)
  if A.order > 2 then
    local weight = density < 0.5 and WEIGHT_IF_SPARSE or WEIGHT_IF_DENSE
    return { wait = math.min(10 * usual_work, LONGEST_WAIT), weight = weight }
  end
  return internal.support.is_like_data(A) and { hold = 2 * usual_work } or { wait = usual_work / 3 }
end

return method.new(function(A, options)
  local usual_work, density = internal.support.usual_work(A)
  if not usual_work then
    return nil, internal.support.NEEDS
  end
  local search, fit = internal.support.start("inside", A, options, turn_for(A, usual_work, density))
  return internal.interior(search, fit, plans_for(A, fit.entries), options)
end)
