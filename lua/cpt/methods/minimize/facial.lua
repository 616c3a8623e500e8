-- Facial reduction (Borwein and Wolkowicz, 1981), for matrices. If a combination W of the equalities is semidefinite
-- and has the right side 0, then W x = 0 for every term x, and the program has no interior. Level 0 of the hierarchy is
-- solved on that face, where it has one:
--
--   C - sum of y_i A_i - N + t W is semidefinite, for a nonnegative N and a large t.
--
-- Column generation then finds terms on the face, starting from the optimum's columns.
local cpt = require "cpt"
local incumbent = require "cpt.internal.incumbent"
local internal = require "cpt.internal"
local pricing = require "cpt.internal.pricing"
local run = cpt.run

---Starts for the local search, each from a few columns of the optimum.
local STARTS = 40
---The most solves, each with another margin in the proof.
local SOLVES = 3

---Returns whether the squares could be made exact.
local function offer_squares(master, relaxed)
  local dual, S = master:lagrangian(master.problem.C, relaxed.multipliers)
  for _, square in ipairs(relaxed.certificate.squares) do
    square.weight = master.scaled.size
  end
  relaxed.certificate.scale = master.scaled.units
  dual.certificate = internal.projected.squares(S, relaxed.certificate, master.problem.pattern)
  if dual.certificate then
    master.best:offer_dual(dual)
  end
  return dual.certificate ~= nil
end

---The margin starts as a guess, and is what the gap allows once the value's size is known.
local function solve_on_face(master)
  local best, n = master.best, master.C.rows
  local margin = math.max(math.min(best.gap, 1e-2) / 10 / n, 3e-9)
  for _ = 1, SOLVES do
    local relaxed = internal.on_face.relax(master.C, master.rows, master.face, master.forbidden, margin)
    local is_proven = relaxed.certificate and offer_squares(master, relaxed)
    if not relaxed.optimum then
      return
    end
    local X = relaxed.optimum:clamp(0)
    master.starts = cpt.matrix.stack(cpt.matrix.ones(1, n), master.random:uniform(STARTS, n):power(2 * n)) * X
    master:admit(master.starts:sub(1))
    master:price_out()
    local value = master.C:inner(X)
    local gap = best.gap * math.abs(value)
    local allowed = pricing.MARGIN * gap / (2 * X:inner(cpt.matrix.identity(n)))
    local is_near = master.solution and master.solution.bound - value < (1 - pricing.MARGIN) * gap
    if best:is_settled() or is_proven and not (is_near and allowed < margin / 2 and allowed > 1e-10) then
      return
    end
    margin = is_proven and allowed or 30 * margin
  end
end

return incumbent.method(function(best, options, notes)
  local problem = best.given
  if problem.C.order ~= 2 then
    return "it needs a program over matrices"
  elseif options.cone then
    return "its bound would not be the cone's"
  elseif not problem.is_large then
    run.wait(internal.thresholds.QUICK_SQUARES)
  end
  run.hold(math.huge)
  local master = pricing.master(problem, best, options.seed)
  if master.face then
    solve_on_face(master)
    notes.solved_on_face = best.dual and (best.point or best.fit) and problem
    best:announce()
  end
  notes.master = master
  return master.face and "level 0 on the face left a gap" or "the equalities expose no face"
end)
