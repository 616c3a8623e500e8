-- cpt.minimize: the least <C, X> over CP tensors X under linear constraints.
--
-- The program is split into blocks that share nothing (internal.blocks). Each has one record for its problem, and one
-- for its best evidence (internal.problem, internal.incumbent). The methods of strategies/minimize/auto take turns on
-- it: terms that they find become an exact point, and multipliers with a certificate an exact bound. The blocks take
-- turns too, until the sums of their points and of their bounds meet.
local ask = require "cpt.engine.ask"
local core = require "cpt.core"
local cpt = require "cpt"
local incumbent = require "cpt.internal.incumbent"
local internal = require "cpt.internal"
local option_rules = require "cpt.engine.options"
local run = require "cpt.engine.running"
local turns = require "cpt.engine.turns"

local function plain_constraint(C, constraint)
  local A, name = core.aligned(constraint.left, C), constraint.name
  if A.order ~= C.order or A.dim ~= C.dim then
    error(("constraint %s must have the objective's order and dimension"):format(name), 0)
  elseif A.unknowns > 0 or core.rational(constraint.right):number() * 0 ~= 0 then
    error(("constraint %s has an unknown entry, or a right side that is too large"):format(name), 0)
  end
  return { form = core.exact.form(A), relation = constraint.relation, value = core.plain(constraint.right) }
end

local function plain_constraints(C, constraints)
  if type(constraints) ~= "table" or type(constraints[1]) == "userdata" then
    error('minimize needs a list of constraints, such as {{A, "=", 1}}', 0)
  end
  local list = {}
  for i, constraint in ipairs(internal.constraints.read(constraints, "tensor")) do
    list[i] = plain_constraint(C, constraint)
  end
  return list
end

---Adds what a method found to its block's record. Returns whether the block is then settled, and else why not.
local function accepts(C, found)
  local best = incumbent.of[C]
  if not best then
    return nil
  elseif best:is_settled() then
    return true
  end
  local started = cpt.clock()
  local complaint = internal.contribution(best, found)
  run.record({ step = "minimize, a method's evidence", status = complaint and "refused" or "taken" }, started)
  if complaint then
    run.say("a method's evidence was refused: %s", complaint)
  end
  if best:is_settled() then
    return true
  end
  return false, complaint or "its evidence left a gap"
end

---Runs the list on one block. Returns a reason if that leaves it open.
local function solve_block(whole, block)
  local C, constraints = block.problem.C, {}
  for k, constraint in ipairs(block.problem.constraints) do
    constraints[k] = { constraint.tensor, whole.plain[block.numbers[k]].relation, constraint.value:number() }
  end
  local options = option_rules.merged(whole.options, { constraints = constraints })
  function options.offer(found)
    return accepts(C, found)
  end
  if block.best:is_settled() then
    return nil
  end
  run.hold(internal.thresholds.QUICK_SQUARES) -- its ray or its contradiction may spare the other blocks
  local task = turns.task(whole.state.methods or cpt.strategies.minimize.auto, C, options)
  turns.run({ task }, function() end)
  local found, reason = task.results[1], task.results[2]
  if found then
    return select(2, accepts(C, found))
  end
  return type(reason) == "string" and reason or "the methods returned no evidence"
end

local function solve(C, constraints, options, state)
  options.gap = options.gap or 1e-6
  local plain = plain_constraints(C, constraints)
  require("cpt.verify").pose("constraints", plain)
  local whole, tasks, reason = internal.blocks(C, plain, options, state), {}, nil
  if options.cone then
    options.cone:must_permute(whole.constraints)
  end
  state.accepts, state.keeps_best = accepts, true
  function state.at_limit()
    whole:offer()
  end
  run.reached { k = options.k_min or 0 }
  for k, block in ipairs(whole.blocks) do
    tasks[k] = turns.task(solve_block, whole, block)
    tasks[k].best = block.best
  end
  turns.run(tasks, function(task)
    reason, whole.open = reason or task.results[1], whole.open - 1
    whole:hear(task.best)
    return whole.is_settled
  end)
  return not whole.is_settled and (reason or "each block's own gap is closed, but not that of the whole") or nil
end

---An objective without labels takes those of the first constraint that has any, so that the others meet them.
local function labelled(C, constraints)
  C = core.as_tensor(C)
  local is_posed = cpt.type(C) == "tensor" and type(constraints) == "table"
  for _, key in ipairs(is_posed and internal.constraints.keys(constraints) or {}) do
    local A = type(constraints[key]) == "table" and constraints[key][1]
    if not C.labels and cpt.type(A) == "tensor" and A.labels and A.dim == C.dim then
      C = C:copy()
      C.labels = A.labels
    end
  end
  return C
end

---@param C cpt.tensor
---@param constraints table each {tensor, "=" or "<=" or ">=", number}, in a list or by name
---@param options table?
---@return cpt.result
return function(C, constraints, options)
  return ask("minimize", labelled(C, constraints), options, function(own, complete, state)
    return solve(own, constraints, complete, state)
  end)
end
