-- Grows the tree of a tensor T of whole numbers, of order 3 or more. The search is in C. Where it has split until no
-- conflict is left, and colours do not close the node, the hierarchy gives squares for what the node allows.
local core = require "cpt.core"
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local internal = require "cpt.internal"
local merged = require("cpt.engine.options").merged
local picked = require("cpt.internal.lists").picked
local run = require "cpt.engine.running"

---In flops: a turn of the search, and what it takes to find the conflicts for each entry.
local TURN, FOR_EACH_ENTRY = 2e7, 1500
---A level that is not quick waits for this multiple of its cost, since squares for the whole may do as well as many
---such leaves.
local PATIENCE, LAST_LEVEL = 8, 3
---With a bound so near 0, a higher level is no better.
local NEARLY_ZERO = 1e-10

---Returns a certificate for T's own form with no slack; or else nil, and perhaps a witness.
local function squares_for(T, refute)
  local unit = 2.0 ^ -math.floor(math.log(math.max(T:norm "max", 1), 2) / T.order)
  local scale = cpt.vector(T.dim, unit)
  for level = 0, LAST_LEVEL do
    local cost = cpt.steps.hierarchy.cost(T.order, T.dim, level, true)
    if cost > internal.thresholds.QUICK_SQUARES then
      run.wait(PATIENCE * cost)
    end
    local least = internal.minimum.on_simplex(T:rescale(scale), level)
    if not (least and least.bound) then
      return nil
    end
    local witness = least.bound < 0 and refute(least.points)
    if witness then
      return nil, witness
    elseif least.bound > internal.thresholds.WORTH_ROUNDING then
      local proof = evidence.plain_certificate(least.certificate)
      proof.form, proof.scale = nil, core.plain(scale)
      proof = core.verify.copositive(T, proof, 0) and proof or internal.projected.without_slack(T, proof, { tol = 0 })
      if proof or math.abs(least.bound) < NEARLY_ZERO then
        return proof
      end
    end
  end
end

---Leaves that differ only in their variables' names mostly get one key, and so share a solve.
local function leaf_on(T, variables, solved, refute)
  variables = picked(variables, internal.algebra.ranking(T:sub(variables):slice_norms()))
  local part = T:sub(variables)
  local key, witness = table.concat(core.higher.listed(part), " "), nil
  run.spend(1e5 + 3000 * part.size)
  if not solved[key] then
    solved[key], witness = squares_for(part, function(starts)
      return refute(variables, starts)
    end)
  end
  return solved[key] and merged(solved[key], { variables = variables }), witness
end

---@param T cpt.tensor
---@param has_leaves boolean? whether it may use more than colours
---@param refute (fun(variables: integer[], starts: cpt.matrix): table?)? seeks a witness where T may be negative
---@return table? tree as a certificate lists it, but for its `weight` and `scale`
---@return table? witness from `refute`
return function(T, has_leaves, refute)
  local order, started = core.higher.search(T):order(), cpt.clock()
  T = T:sub(order)
  local search, capacity = core.higher.search(T, has_leaves)
  local leaves, solved = {}, {}
  local state, witness
  local function refute_within(variables, starts)
    return refute and refute(picked(order, variables), starts)
  end
  run.spend(2 * FOR_EACH_ENTRY * T.size)
  repeat
    state = search:grow(TURN)
    run.spend(state.work)
    run.update("branch: %.0f nodes, %d leaves with squares", state.nodes, #leaves)
    local leaf = nil
    witness = state.stuck and refute_within(state.stuck, cpt.matrix.ones(1, #state.stuck))
    if state.stuck and not witness and has_leaves and #state.stuck < T.dim then
      leaf, witness = leaf_on(T, state.stuck, solved, refute_within)
    end
    if leaf then
      leaves[#leaves + 1] = leaf
      search:cover()
    end
  until state.text or state.failure or state.stuck and not leaf
  local status = (state.text or witness) and "decided" or "no answer"
  run.record({ step = "branch", status = status, nodes = math.tointeger(state.nodes) }, started)
  return state.text and {
    variables = order,
    order = T.order,
    tensor = core.higher.listed(T),
    capacity = state.text:find("c", 1, true) and capacity,
    nodes = state.text,
    leaves = leaves[1] and leaves,
  },
    witness
end
