-- Decides by branching on the support S of a least point of A x^m on the simplex. Each variable is in S or not, and a
-- node is closed by a colouring, a direction of descent, or squares; docs/trees.md has the rules. A form whose negative
-- terms have a common factor is first tried without it.
local internal = require "cpt.internal"
local turns = require "cpt.engine.turns"

return internal.by_groups.method(function(group, options)
  local A, refusal = group:dense()
  local unwanted = internal.asked.no_trees(options)
  if not A then
    return nil, refusal
  elseif unwanted and (options.proof == "squares" or not turns.is_alone()) then
    return nil, unwanted
  end
  local settings = {
    tol = options.tol,
    is_unrivalled = group.is_unrivalled,
    on_slight = function(found)
      group:keep_slight(found)
    end,
  }
  local found = A.order > 2 and internal.common_factor(A, settings)
  if found then
    return found
  end
  return internal.prove(A, settings)
end)
