-- Decides by branching whether a matrix A is copositive, in turns with whatever runs beside it. A tree is about a
-- matrix T of our choosing, which only has to lie below A. Up to three are tried:
--
--   exact    A itself, whose proof has no slack and whose negative points are A's
--   lowered  with the diagonal down at the entries that nearly reach it, so that those part their
--            variables, as in a clique matrix with noise
--   shifted  A plus a share of the tolerance, which has no zeros that need exact arithmetic
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local run = require "cpt.engine.running"
local turns = require "cpt.engine.turns"

local MOST_VARIABLES, MOST_SHIFT = 2000, internal.thresholds.MOST_SHIFT
---The entries from this share of the diagonal up are those that nearly reach it.
local FLOOR = 0.8
---In flops: what any turn costs, the first turn among other tasks, and what the exact matrix has to itself.
local OVERHEAD, FIRST_TURN, EXACT_ALONE = 1e6, 1e7, 2e8
---Credit says nothing of the tasks further out, so a turn takes at most this multiple of its usual length.
local MOST_STRETCH = 2

---Returns a function that waits for the next turn, and says how much of the wanted work fits in it. The search in C
---starts afresh in each turn, so they double. Outside any turns, where nothing is counted, all work fits.
local function pacer(settings)
  turns.count(OVERHEAD)
  local turn, is_due = turns.spent() > 0 and FIRST_TURN or math.huge, true
  return function(wanted)
    local credit, least = 0, math.min(turn, wanted)
    if not is_due then
      run.wait(function(offered)
        credit = offered
        return offered >= least
      end)
    end
    local is_unrivalled = settings.is_unrivalled and settings.is_unrivalled()
    local granted = math.max(least, math.min(wanted, credit, is_unrivalled and math.huge or MOST_STRETCH * turn))
    turn, is_due = math.max(turn, 2 * granted), false
    turns.count(OVERHEAD)
    return granted
  end
end

---Grows a minorant's tree, until it has had one turn of so many flops, or has ended. Then it `is_spent`.
local function grow(problem, minorant, wanted)
  local tree, found, is_clear = minorant.tree, nil, nil
  repeat
    local budget = math.min(problem.next_turn(wanted), problem.left)
    local started, before = cpt.clock(), tree.work
    if tree:grow(budget) then
      found = minorant:certificate()
    elseif tree.point then
      found, is_clear = minorant:witness()
    end
    problem.left = budget == problem.left and budget < math.huge and 0 or problem.left - (tree.work - before)
    minorant.is_spent = tree.point or tree:is_too_large() or budget == math.huge
    local status = found and "decided" or "no answer"
    run.record({ step = "branch, " .. minorant.name, status = status, nodes = found and found.nodes }, started)
  until found or minorant.is_spent or budget == wanted or problem.left <= 0
  if found and found.witness and not is_clear and minorant.name == "exact" and problem.shift > 0 then
    problem.slight, found = found, nil
    local _ = problem.settings.on_slight and problem.settings.on_slight(problem.slight)
  end
  return found
end

---What to go on with, once the exact matrix has had its first turn.
local function rivals_of(exact, problem)
  local minorants, pairs_in_all = {}, problem.A.dim * (problem.A.dim - 1) / 2
  local lowered = not exact.is_spent and internal.minorant(problem, "lowered", problem.shift, FLOOR)
  if lowered and pairs_in_all - lowered.tree.pairs > 1.2 * (pairs_in_all - exact.tree.pairs) + 0.02 * pairs_in_all then
    minorants[1] = lowered
  end
  if problem.shift > 0 and (exact.is_spent or not exact.tree.is_tight) then
    minorants[#minorants + 1] = internal.minorant(problem, "shifted", problem.shift)
  elseif not exact.is_spent then
    minorants[#minorants + 1] = exact
  end
  return minorants
end

local function search(problem)
  local exact = internal.minorant(problem, "exact")
  local found = grow(problem, exact, EXACT_ALONE)
  local minorants, turn = not found and problem.left > 0 and rivals_of(exact, problem) or {}, EXACT_ALONE
  while minorants[1] and problem.left > 0 do
    local first = minorants[1]
    -- One long turn wastes less than many short ones, where only one matrix is likely to succeed.
    local is_alone = (#minorants == 1 or first.tree.is_tight) and first.tree:restarts()
    for _, minorant in ipairs(is_alone and { first } or minorants) do
      found = problem.left > 0 and grow(problem, minorant, is_alone and math.huge or turn)
      if found then
        return found
      end
    end
    for k = #minorants, 1, -1 do
      if minorants[k].is_spent then
        table.remove(minorants, k)
      end
    end
    turn = 3 * turn
  end
  return found
end

---@param A cpt.tensor of order 2; one of a higher order goes to internal.prove_tensor
---@param settings table `tol`; perhaps `rules` and `variable` as for cpt.steps.branch; `pattern`, whose zeros mark
---entries that need no proof; `most_work`, the flops after which it gives up; `on_slight(found)`, which is told of a
---witness that a proof may yet overrule; `is_unrivalled()`, whether no task waits but those that it takes turns with
---@return table? found a `certificate` for A's own form, or a `witness`
---@return string? reason
return function(A, settings)
  if A.order ~= 2 then
    return internal.prove_tensor(A, settings)
  end
  A = settings.pattern and core.branch.parted(A, settings.pattern) or A
  local next_turn, vertex = pacer(settings), internal.witness.at_vertex(A)
  local used = internal.lists.above(core.units.negative_links(A), 0)
  if vertex or #used == 0 then
    return { witness = vertex, certificate = not vertex and { lift = 0 } or nil, step = "branch" }
  elseif #used > MOST_VARIABLES then
    return nil, ("a tree may have at most %d variables"):format(MOST_VARIABLES)
  end
  local problem = { whole = A, used = used, settings = settings, next_turn = next_turn }
  problem.left = settings.most_work or math.huge
  problem.shift = settings.tol > internal.thresholds.ROUNDING_SHARE and math.min(settings.tol / 2, MOST_SHIFT) or 0
  problem.A = problem.shift > 0 and core.branch.cautious(A:sub(used)) or A:sub(used)
  local found = search(problem) or problem.slight
  if found then
    return found
  end
  return nil,
    problem.left > 0 and "the tree would be longer than its limit, or than the memory allows"
      or "the tree needs more work than it was given"
end
