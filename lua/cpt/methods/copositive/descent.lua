-- Refutes by a point x >= 0 with A x^m < 0. It minimizes the form on the simplex locally: by projected gradient steps
-- from the vertices and from many random starts, and then by Newton's method from the best of them. That is
-- internal/proofs/witness.lua. Other methods ask for the same descent before they give a proof, so it is made once.
local internal = require "cpt.internal"
local pace = require "cpt.internal.pace"

---From so many variables on, a small tree costs less than the descent.
local DEARER_THAN_TREE = 26

return internal.by_groups.method(function(group, options)
  local A, refusal = group:dense()
  if not A then
    return nil, refusal
  elseif A.order == 2 and (A.dim >= DEARER_THAN_TREE or options.proof == "tree") then
    pace.wait(internal.thresholds.DESCENT_WORK * A.dim ^ 3)
  end
  return group:descend_once(), "no clearly negative point was found"
end)
