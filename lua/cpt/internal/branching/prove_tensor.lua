-- Decides by branching whether a tensor A of order 3 or more is copositive. A tree is about a tensor T of whole numbers
-- that lies below A, in a scale that makes the diagonal even. These are tried in turn:
--
--   plain     A itself, rounded down if need be, with colours alone
--   levelled  each entry down at the least of its kind, high or low, which restores the ties that noise has broken
--   capped    the high entries alone down at their least, with squares at the leaves
--
-- Each of the last two is tried again with a share of the tolerance added, which gives a form with zeros a margin.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local run = require "cpt.engine.running"

---In flops for each entry: making it whole, and one round of the search for a better scale.
local WHOLE_WORK, ROUND_WORK = 10000, 250
local ROUNDS = 40
---The entries are of two kinds if a gap parts them that is this share of the way from the least to the high ones.
local CLEAR_GAP = 0.25
---High entries from this share of the diagonal up are taken to be tied with it.
local NEARLY_DIAGONAL = 0.75

---Its least entry and its greatest.
local function diagonal_of(T)
  return cpt.matrix({ T:diagonal() }):range()
end

---The least of the high entries, and a threshold below those.
local function high_level(T)
  local low, high = 0, 0
  for _, gap in ipairs(core.higher.gaps(T, select(2, diagonal_of(T)))) do
    if gap[2] - gap[1] > high - low then
      low, high = gap[1], gap[2]
    end
  end
  if high > 0 and high - low >= CLEAR_GAP * (high - T:min()) then
    return high, low
  end
end

---With a `ratio`, the diagonal and the high entries are tied: it lies so many times as far above the low ones.
local function levelled(T, ratio)
  local high, threshold = high_level(T)
  if not high then
    return nil
  end
  local low, diagonal = T:min(), diagonal_of(T)
  if ratio then
    diagonal = math.min(diagonal, low + ratio * (high - low))
    high = low + math.ceil((diagonal - low) / ratio)
  end
  local L = (high - low) * T:above(threshold) + T:clamp(low, low)
  for i = 1, T.dim do
    L[cpt.vector(T.order, i)] = diagonal
  end
  return L
end

---At the ratio 1, any set on which all entries are high is a conflict. Up to (m - 2)!, one of m variables is.
local function ratios_of(order)
  local factorial = 1
  for factor = 2, order - 2 do
    factorial = factorial * factor
  end
  return factorial > 1 and { 1, factorial, false } or { 1, false }
end

local function capped(T)
  local high, diagonal = high_level(T), diagonal_of(T)
  return high and high >= NEARLY_DIAGONAL * diagonal and T:clamp(nil, math.min(high, diagonal)) or T
end

local function capacity_of(T)
  return (select(2, core.higher.search(T)))
end

---Whole numbers `T`, whose multiple by the `weight` is at most A in the `scale`, plus the `shift`. Without a shift, the
---tree lists the scale's reciprocals. So those are the doubles, or the verifier would meet a huge common denominator.
local function below(problem, wanted, shift)
  local scale = {}
  for i, factor in ipairs(wanted) do
    scale[i] = shift == 0 and math.type(factor) and (1 / core.rational(1 / factor)):plain() or factor
  end
  run.spend(WHOLE_WORK * problem.A.size)
  local T, weight = core.higher.whole(problem.A, scale, shift, problem.pattern)
  return { T = T, weight = weight, wanted = wanted, scale = scale, shift = shift }
end

---With t at most the scaled form plus shift g^m, the slack is the shift.
local function certificate_of(tree, whole)
  tree.weight = whole.weight ~= 1 and whole.weight or nil
  if whole.shift == 0 then
    local own, is_needed = {}, false
    for k, i in ipairs(tree.variables) do
      own[k] = (1 / core.rational(whole.scale[i])):plain()
      is_needed = is_needed or own[k] ~= 1
    end
    tree.scale = is_needed and own or nil
    return { trees = { tree } }
  end
  local multiplier = internal.squares.multiplier(cpt.basis(#whole.scale, 1, 1):poly(), tree.order, -whole.shift)
  return { trees = { tree }, scale = whole.scale, multiplier = core.plain(multiplier) }
end

---Branches on a T that is at most that of `whole`.
local function decide(problem, whole, T, has_leaves)
  local A, units = problem.A, core.exact.rounded({ whole.scale }, T.dim)
  local tree, x = internal.tensor_tree(T, has_leaves, function(variables, starts)
    local B = whole.T:sub(variables)
    B = B / math.max(select(2, diagonal_of(B)), -B:min(), 1.0)
    local point = internal.witness.downhill(A:sub(variables), B, units:sub(nil, variables), starts)
    return point and cpt.matrix({ point }):spread(variables, A.dim):row(1)
  end)
  return (tree or x) and { certificate = tree and certificate_of(tree, whole), witness = x, step = "branch" }
end

local function by_levels(problem, plain, ratio)
  local whole, T = plain, levelled(plain.T, ratio)
  if levelled(plain.T) ~= plain.T then
    run.spend(ROUNDS * ROUND_WORK * plain.T.size)
    local units = core.exact.rounded({ plain.scale }, plain.T.dim)
    whole = below(problem, units:hadamard({ core.higher.balance(plain.T, T, ROUNDS) }):row(1), 0)
    T = levelled(whole.T, ratio)
  end
  local found = T and T ~= plain.T and decide(problem, whole, T, false)
  if found or not T or problem.shift == 0 then
    return found
  end
  whole = below(problem, whole.wanted, problem.shift)
  local raised = levelled(whole.T, ratio)
  return raised and capacity_of(raised) > capacity_of(T) and decide(problem, whole, raised, false)
end

---A power of 2, so that the multiplier's coefficients are exact.
local function shift_for(tol, plain)
  local diagonal = (core.rational(plain.weight) * diagonal_of(plain.T)):number()
  local most = math.min(tol / 2, internal.thresholds.MOST_SHIFT) * diagonal
  return tol > internal.thresholds.ROUNDING_SHARE and most > 0 and 2.0 ^ math.floor(math.log(most, 2)) or 0
end

---@param A cpt.tensor
---@param settings table `tol`; perhaps a `pattern`, whose zeros mark entries that need no proof
---@return table? found a `certificate` for A's own form, or a `witness`
---@return string? reason
return function(A, settings)
  if not core.higher.fits(A) then
    return nil, "a tree's tensor has an order from 3 to 8, and at most 5e6 entries"
  end
  A = settings.tol > 0 and core.branch.cautious(A) or A
  local problem = { A = A, pattern = settings.pattern }
  local plain = below(problem, core.higher.unit_scale(A), 0)
  local found = decide(problem, plain, plain.T, false)
  problem.shift = shift_for(settings.tol, plain)
  for _, ratio in ipairs(not found and high_level(plain.T) and ratios_of(A.order) or {}) do
    found = found or by_levels(problem, plain, ratio)
  end
  found = found or decide(problem, plain, capped(plain.T), true)
  if not found and problem.shift > 0 then
    local whole = below(problem, plain.wanted, problem.shift)
    found = decide(problem, whole, capped(whole.T), true)
  end
  return found, not found and "no tensor below it has a tree whose leaves colours or squares close" or nil
end
