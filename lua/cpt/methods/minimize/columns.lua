-- Column generation (Dantzig and Wolfe, 1960). Over sums of the terms in hand, the program is linear in
-- their weights. That gives a point, and multipliers y. Where
--
--   S = C - sum of y_i A_i
--
-- is negative there is a new term, which a local search looks for first, and a tree after it. Where a tree proves S
-- copositive, <C, X> >= sum of y_i b_i. If no terms meet the constraints, the same without C shows that none can.
-- internal/programs/pricing.lua has that linear program, the master, and the local search.
local core = require "cpt.core"
local incumbent = require "cpt.internal.incumbent"
local internal = require "cpt.internal"
local pace = require "cpt.internal.pace"
local pricing = require "cpt.internal.pricing"

---Its share in minimize/auto. It waits so long that the hierarchy then has its 50 ms first.
local USUAL_SHARE = 1 / 8

---Proves the bound of the present multipliers, or finds a new term. Returns a reason if it cannot go on.
local function branch(master)
  local best, problem, is_feasible = master.best, master.problem, master.solution.is_feasible
  local dual, S =
    master:lagrangian(is_feasible and core.branch.cautious(problem.C) or 0 * problem.C, master:multipliers())
  local found, reason = internal.prove(S, { tol = 0, pattern = problem.pattern })
  if not found then
    return reason
  elseif found.certificate then
    dual.certificate = found.certificate
    if is_feasible then
      best:offer_dual(dual)
    else
      best:offer_refutation(dual)
    end
    best:announce()
    return "the tree's bound left a gap"
  end
  return not master:follow(found.witness) and "the tree's negative point gave no new term" or nil
end

return incumbent.method(function(best, options, notes)
  local problem = best.given
  local is_matrix, reason = problem.C.order == 2, internal.asked.no_trees(options)
  if not (is_matrix or core.higher.fits(problem.C)) or #problem.rows == 0 then
    return "it needs a program with a constraint, of an order and a size that a tree may have"
  elseif problem.is_large and is_matrix then
    pace.hold(math.huge) -- for the first terms, which spare the hierarchy its fits
  elseif reason then
    return reason
  elseif options.proof ~= "tree" then
    pace.wait(USUAL_SHARE * internal.thresholds.QUICK_SQUARES)
  end
  local master = notes.master or pricing.master(problem, best, options.seed)
  if master.atoms.rows == 0 then
    master:admit(master.face and core.local_minima(master.face.W, master.starts) or master.starts)
    master:price_out()
  end
  notes.has_priced_out = is_matrix and master.has_priced_out
  pace.hold(0)
  while master.solution and not reason and not best:is_settled() do
    if not master:price() and master.solution and not best:is_settled() then
      reason = branch(master)
    end
  end
  return reason or "the program over the terms in hand has no solution"
end)
