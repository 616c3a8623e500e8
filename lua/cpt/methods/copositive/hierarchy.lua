-- Proves by sums of squares (Parrilo 2000; Pena, Vera and Zuluaga 2007). With g = x_1 + ... + x_n, level k finds the
-- greatest t for which
--
--   g^k A x^m - t g^(m + k) = a sum of monomials times squares,
--
-- so that t bounds the form on the simplex from below. If t < 0, the level's moments give starts for a descent.
-- The levels depend on the scale of the variables, so each is solved in a few scales, which are called views.
--
-- Squares that hold only within the tolerance might hide a point where the form is clearly negative. Such a proof is
-- the answer only once a descent has found no such point, and a view or a later level leaves no doubt.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local pace = require "cpt.internal.pace"
local run, thresholds = cpt.run, internal.thresholds

---A given cone alone can prove, so its levels wait for no more flops than this.
local LONGEST_WAIT = 1e10
---From this level on, an answer within the tolerance will do, though a clearly negative point is not ruled out.
local LAST_DOUBTING_LEVEL = 2
---A bound above the first is 0 but for the solver's accuracy. Below the second, it is not that which fails the level.
local NEARLY_ZERO, CLEARLY_NEGATIVE = -1e-9, -1e-6
---A level is idle unless it takes a negative bound to this share of the last one. So many in a row end the climb.
local GAINING_SHARE, PATIENCE = 0.97, 3

local function never()
  return false
end

---Level 0 of a matrix is the same in every scale. Where it would go first only to fail, it is left out.
local function first_level(view, options)
  local B, is_chosen = view.B, options.cone or options.k_min or internal.asked.for_levels(options)
  local is_quick = B.order == 2 and cpt.steps.hierarchy.cost(2, B.dim, 0, true) <= thresholds.QUICK_SQUARES
  local fails = is_quick
    and not (is_chosen or view.is_lowered)
    and internal.minimum.is_level_zero_below(B, math.min(CLEARLY_NEGATIVE, -100 * options.tol))
  return fails and 1 or 0
end

---The first solves keep the turn, while they are quick. Before each later one, the other methods do as much work.
local function await_turn(A, level, options, so_far)
  local cone = options.cone
  -- A solve may end early, with a proof. That is not counted on for a matrix, which always has a tree.
  local early = not cone and A.order > 2 and internal.early_squares.cost(A, level)
  local cost = early or internal.squares.cost(A.order, A.dim, level, cone)
  so_far.cost = so_far.cost + cost
  if so_far.cost <= thresholds.QUICK_SQUARES then
    pace.hold(math.huge)
  else
    pace.prepay(cone and math.min(cost, LONGEST_WAIT) or cost)
  end
end

---Solves a level in one view.
---@return table? least as from internal.minimum.on_simplex
---@return string? reason if the level does not fit in memory
local function solve(group, view, level, options)
  local settings = options.cone and { cone = options.cone, scale = view.scale, form = view.B } or {}
  local wants_value = options.cone and options.k_max == (options.k_min or 0) -- else any bound that proves will do
  settings.tol = not wants_value and options.tol or nil
  settings.least = view == group:views()[1] and group.least or nil
  run.reached { k = level }
  return internal.minimum.on_simplex(view.B, level, settings)
end

---Goes through the views. It keeps in `so_far` this level's best `bound`, whether that `is_firm` against a clearly
---negative point, and the last `proof`.
---@return table? found that is beyond doubt
---@return string? reason if the level does not fit in memory
local function try_level(group, level, options, so_far)
  so_far.bound, so_far.is_firm = -math.huge, false
  for number, view in ipairs(group:views()) do
    await_turn(group:dense(), level, options, so_far)
    local least, reason = solve(group, view, level, options)
    if not least then
      return nil, reason
    end
    local bound = least.bound or -math.huge
    local found = bound < 0 and group:descend(least.points:scale(nil, view.scale))
    run.reached { bound = number == 1 and not found and least.bound or nil }
    found = found or least.whole and group:submit_squares(view, least.whole, level)
    if found then
      return found
    end
    local certificate, is_exact = group:checked(view, least.certificate, bound > thresholds.WORTH_ROUNDING)
    local is_firm = is_exact or view.firm and (certificate or bound > NEARLY_ZERO)
    so_far.proof = certificate and { certificate = certificate, step = "hierarchy", k = level } or so_far.proof
    so_far.bound, so_far.is_firm = math.max(so_far.bound, bound), so_far.is_firm or is_firm
    local fails_in_all = options.cone and bound < CLEARLY_NEGATIVE and not view.is_lowered -- a cone has its own scale
    if certificate and is_firm or fails_in_all then
      break
    end
  end
end

local function why_idle(level, bound)
  local why = bound > thresholds.WORTH_ROUNDING
      and "the least value is about 0, but the squares could not be made exact enough"
    or ("their bound stays at %.2g"):format(bound)
  local reason = ("the levels have stopped gaining at level %d: %s"):format(level, why)
  run.say("%s", reason)
  return reason
end

local function climb(group, options)
  local A, reason = group:dense()
  if not A then
    return nil, reason
  elseif options.proof == "tree" then
    pace.go_last()
  end
  local so_far, idle = { cost = 0, bound = -math.huge }, 0
  for level in internal.asked.levels(options, first_level(group:views()[1], options)) do
    local last = so_far.bound
    local found
    found, reason = try_level(group, level, options, so_far)
    if found then
      return found
    elseif reason or so_far.proof and (so_far.is_firm or level >= LAST_DOUBTING_LEVEL) then
      break
    elseif group.slight and level >= LAST_DOUBTING_LEVEL then
      return nil, "no level has overruled a slightly negative point"
    end
    idle = last < thresholds.WORTH_ROUNDING and so_far.bound > GAINING_SHARE * last and 0 or idle + 1
    if idle == PATIENCE and not (options.cone or internal.asked.for_levels(options)) then
      return nil, why_idle(level, so_far.bound)
    end
  end
  return so_far.proof and (group:descend_once() or so_far.proof),
    reason or "no level up to the last gave a proof, and no negative point was found"
end

local on_each_group = internal.by_groups.method(climb)

return function(A, options)
  if not options.cone then
    return on_each_group(A, options)
  elseif A:min() >= 0 then
    return { certificate = { lift = 0 }, step = "hierarchy", k = options.k_min or 0 }
  end
  -- A given cone is about all the variables.
  local shared = { whole = A, options = options, stand_in = core.verify.stand_in(A), judge = never }
  return climb(internal.group(shared, options.cone.variables, false), options)
end
