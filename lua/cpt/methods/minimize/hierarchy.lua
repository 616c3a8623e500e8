-- Level k relaxes "X is CP" to "X has moments of degree m + k on the simplex" (Parrilo's cones, 2000, and their duals).
-- Its dual gives multipliers y with
--
--   (x_1 + ... + x_n)^k (C - sum of y_i A_i) = a sum of squares times monomials,
--
-- so <C, X> >= sum of y_i b_i; and terms fitted to its optimum give a point. The solver needs entries of size about 1,
-- so a level is solved again until the units suit its optimum. Once no level can help, our other methods end too.
-- internal/programs/one_level.lua solves a level, and makes its evidence exact.
local cpt = require "cpt"
local incumbent = require "cpt.internal.incumbent"
local internal = require "cpt.internal"
local pace = require "cpt.internal.pace"
local thresholds = require "cpt.internal.thresholds"
local turns = require "cpt.engine.turns"
local run = cpt.run

---The most times that a level is solved in new units, and the factor of an entry that calls for them.
local ROUNDS, FAR_OFF = 10, 30
---A level is mostly solved twice: in better units, or with a wider margin.
local SOLVES = 2
---A level that would take this many times the time limit goes after all other methods.
local OUT_OF_REACH = 3
---The level after which constraints that are squares are restated. That takes format 3.
local RESTATED_FROM = 1

---In flops. Entries that must be 0 take moments away, as fewer variables would. For a matrix, a monomial of degree
---d is left if all its d (d - 1) / 2 pairs are, which is as if each variable were left with the chance
---density^((d - 1) / 2).
local function cost_of(problem, k, cone)
  local C, density = problem.C, problem.pattern and problem.pattern.nonzeros / problem.C.size or 1
  local dim = math.ceil(C.dim * density ^ ((C.order + k - 1) / 2 / math.max(C.order - 1, 1)))
  return math.min(SOLVES * internal.squares.cost(C.order, dim, k, cone), 1e300)
end

---Other methods and other blocks do as much work first.
local function await_turn(cost, options)
  if options.proof == "tree" or cost > OUT_OF_REACH * options.time_limit * 1e9 * thresholds.FLOPS_PER_NANOSECOND then
    pace.go_last()
  end
  pace.prepay(cost)
end

local function solve_in_suitable_units(level)
  local best, order, cone = level.best, level.best.problem.C.order, level.options.cone
  for _ = 1, level.has_units and 2 or ROUNDS do
    level.units = cone and cone:evened(level.units) or level.units
    local factors = not best:is_settled() and internal.one_level(level)
    if not factors or best:is_settled() then
      return
    end
    local units = cpt.matrix({ level.units }):hadamard { factors }
    level.units = units:clamp(1e-150 ^ (1 / order), 1e150 ^ (1 / order)):row(1)
    local least, greatest = cpt.matrix({ factors }):power(order):range()
    if least > 1 / FAR_OFF and greatest < FAR_OFF then
      level.has_units = true
      return
    end
  end
end

---Why a higher level would be of no use, as where this one's value is a feasible point's.
local function why_exhausted(best, level)
  local C, point = best.problem.C, best.fit or best.point
  local is_exact = C.order == 1 or C.order == 2 and C.dim <= 4 and not level.options.cone
  local is_met = point and level.value and math.abs(point.value:number() - level.value) <= 1e-9 * point.size:number()
  if best.has_run_away and not best.dual then
    return "the objective seems to fall without end, but along no ray"
  elseif best:reaches_bound(best.fit) then
    return "terms that nearly meet the constraints reach the bound, but no exact ones were found there"
  elseif is_exact or is_met then
    return "higher levels cannot help: the solver's accuracy does not give an exact proof, or a smaller gap"
  end
end

local function climb(best, options, notes, may_restate)
  local problem = best.problem
  local level = { best = best, options = options, units = problem.units }
  for k in internal.asked.levels(options) do
    if not (k == 0 and problem.is_large and notes.solved_on_face == problem) then
      await_turn(cost_of(problem, k, options.cone), options)
      notes.highest = math.max(k, notes.highest or k)
      run.reached { k = notes.highest }
      -- A fit to the optimum of a large level takes far longer than the level.
      level.number, level.has_terms = k, problem.is_large and notes.has_priced_out and (best.point or best.fit)
      solve_in_suitable_units(level)
      best:announce()
    end
    if best:is_settled() then
      return nil
    end
    -- A constraint h^2 = 0 may leave no exact bound at any level, where h = 0 does.
    if may_restate and k >= RESTATED_FROM then
      local constraints = internal.implied.constraints(problem.C, problem.constraints)
      if constraints then
        best:pose(internal.problem(problem.C, constraints))
        return climb(best, options, notes, false)
      end
      may_restate = false
    end
    if level.reason then -- memory has ended the levels
      pace.go_last()
      return level.reason
    end
    local reason = k >= 2 and why_exhausted(best, level)
    if reason then
      return reason
    end
  end
  return "no level up to the last closed the gap"
end

return incumbent.method(function(best, options, notes)
  local reason = climb(best, options, notes, options.proof ~= "squares")
  if reason then
    run.spend(thresholds.LAST_WORD)
    turns.give_up(reason)
  end
  return reason
end)
