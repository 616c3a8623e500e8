-- Facial reduction (Borwein and Wolkowicz, 1981), for matrices. If a combination W of the equalities is semidefinite
-- and has the right side 0, then W x = 0 for every term x, and the program has no interior. Level 0 of the hierarchy is
-- solved on that face, where it has one:
--
--   C - sum of y_i A_i - N + t W is semidefinite, for a nonnegative N and a large t.
--
-- Column generation then finds terms on the face, starting from the optimum's columns. Its `master` program, from
-- internal/programs/pricing.lua, holds the data and the face.
local cpt = require "cpt"
local incumbent = require "cpt.internal.incumbent"
local internal = require "cpt.internal"
local pace = require "cpt.internal.pace"
local pricing = require "cpt.internal.pricing"

---Starts for the local search, each from a few columns of the optimum.
local STARTS = 40
---The most solves, each with another margin in the proof.
local SOLVES = 3
---The least margin that the solver is likely to resolve, the least that is tried at all, and the step to a wider one.
local LEAST_FIRST_MARGIN, LEAST_MARGIN, WIDENING = 3e-9, 1e-10, 30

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

---Runs column generation, from the optimum's row sums and from random mixtures of a few of its rows.
local function seek_terms(master, X)
  local n = X.rows
  master.starts = cpt.matrix.stack(cpt.matrix.ones(1, n), master.random:uniform(STARTS, n):power(2 * n)) * X
  master:admit(master.starts:sub(1))
  master:price_out()
end

---A margin t lowers the bound by at most 2 t trace(X). Returns the one that takes only its share of the gap that is
---allowed; or nil if the terms are too far above this level's value for any margin to close it.
local function affordable_margin(master, X)
  local value = master.C:inner(X)
  local gap = master.best.gap * math.abs(value)
  local is_near = master.solution and master.solution.bound - value < (1 - pricing.MARGIN) * gap
  return is_near and pricing.MARGIN * gap / (2 * X:trace()) or nil
end

---The proof needs a margin, which is taken off the objective. That starts as a guess. It is widened if the squares
---cannot be made exact, and narrowed if it alone keeps the gap open.
local function solve_on_face(master)
  local margin = math.max(math.min(master.best.gap, 1e-2) / 10 / master.dim, LEAST_FIRST_MARGIN)
  for _ = 1, SOLVES do
    local relaxed = internal.on_face.relax(master.C, master.rows, master.face, master.forbidden, margin)
    local is_proven = relaxed.certificate and offer_squares(master, relaxed)
    if not relaxed.optimum then
      return
    end
    local X = relaxed.optimum:clamp(0)
    seek_terms(master, X)
    local narrower = affordable_margin(master, X)
    local may_gain = narrower and LEAST_MARGIN < narrower and narrower < margin / 2
    if master.best:is_settled() or is_proven and not may_gain then
      return
    end
    margin = is_proven and narrower or WIDENING * margin
  end
end

return incumbent.method(function(best, options, notes)
  local problem = best.given
  if problem.C.order ~= 2 then
    return "it needs a program over matrices"
  elseif options.cone then
    return "its bound would not be the cone's"
  elseif not problem.is_large then
    pace.wait(internal.thresholds.QUICK_SQUARES)
  end
  pace.hold(math.huge)
  local master = pricing.master(problem, best, options.seed)
  if master.face then
    solve_on_face(master)
    notes.solved_on_face = best.dual and (best.point or best.fit) and problem
    best:announce()
  end
  notes.master = master
  return master.face and "level 0 on the face left a gap" or "the equalities expose no face"
end)
