-- For the methods that prove a higher order at a cost that goes by its nonzeros. The dense methods cannot be stopped
-- in mid-step, so where those are dear, these go first.
local core = require "cpt.core"
local internal = require "cpt.internal"
local pace = require "cpt.internal.pace"
local turns = require "cpt.engine.turns"

local ahead = {}

---@param group table
---@param options table
---@return string? reason why such a method is not to run among others
function ahead.refusal(group, options)
  local is_chosen = options.proof == "tree" or options.cone or internal.asked.for_levels(options)
  return group.A.order < 3 and "it is for higher orders"
    or is_chosen and not turns.is_alone() and "another kind of proof was asked for"
    or nil
end

---Keeps the turn for as long as a dense descent would take. If that is quick, it lets the others go first, for their
---plain squares.
---@param group table
---@param work number the flops of the next step
function ahead.take_turn(group, work)
  local left = internal.thresholds.DESCENT_WORK * group.A.dim * group.A.size - turns.spent()
  if left > math.max(work, internal.thresholds.QUICK_SQUARES) then
    pace.hold(left)
  else
    pace.wait(work)
  end
end

---@param group table
---@param found table
---@return table found the descent's witness, if the form is dense and has one; or else the same
function ahead.unless_refuted(group, found)
  return not core.sparse.is_sparse(group.A) and group:descend_once() or found
end

return ahead
