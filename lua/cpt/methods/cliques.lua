-- A sparse tensor. If A[i, ..., k] = 0, no term is positive on all of i, ..., k, so each term lies on a clique of the
-- support. Start with one term on each maximal clique, or on a few through each entry, and solve
-- sum of v_t^m = A on the positive entries by Gauss-Newton steps that keep each component positive.
local internal = require "cpt.internal"
local method = require "cpt.internal.method"

---It applies below the first density. Below the second for a matrix, and the first otherwise, it goes first.
local MOST_DENSITY, MOST_DENSITY_TO_LEAD = 0.9, 0.15

---For each attempt: the cliques through each entry, the power of an entry that divides its error, the most flops for
---a dense factorization, and the rounds in a row that may gain nothing. internal/terms/interior.lua has the loop.
local function plans_for(A)
  local plans = {
    { start = { passes = A.order == 2 and 2 or 1 }, emphasis = 0.5, direct = 2e7, patience = 6 },
    { start = { passes = 3 }, emphasis = 1, direct = 2e9, patience = 12 },
    { start = { passes = 2 }, emphasis = 0, direct = 2e9, patience = 18 },
  }
  for _, plan in ipairs(plans) do
    plan.warm_ups, plan.release, plan.replaces = 10, 0.01, true
  end
  return plans
end

return method.new(function(A, options)
  local usual_work, density = internal.support.usual_work(A)
  if not usual_work or density >= MOST_DENSITY then
    return nil, usual_work and "it needs a tensor with zeros" or internal.support.NEEDS
  end
  local leads = A.order > 2 or density < MOST_DENSITY_TO_LEAD
  local turn = leads and { hold = usual_work } or { wait = usual_work, weight = 0.5 }
  local search, fit = internal.support.start("cliques", A, options, turn)
  return internal.interior(search, fit, plans_for(A), options)
end)
