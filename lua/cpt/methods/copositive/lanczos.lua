-- Refutes a large sparse matrix, at a cost that goes by its nonzeros. If v' A v < 0, the positive or the negative part
-- of v is a start for a projected descent to x >= 0 with x' A x < 0. Lanczos's method gives such v.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local turns = require "cpt.engine.turns"

return internal.by_groups.method(function(group, options)
  local A = group.A
  if A.order ~= 2 or not (turns.is_alone() or group:is_large()) then
    return nil, "it is for large matrices"
  elseif group:is_large() and A.nonzeros >= A.size / 4 then
    return nil, "it is for sparse matrices"
  end
  local x = internal.curvature.witness(A, cpt.random(options.seed))
  if x and core.verify.witness(A, x) then
    return { witness = x, step = "descent" }
  end
  return nil, "no eigenvector led to a negative point"
end, { goes_by_nonzeros = true })
