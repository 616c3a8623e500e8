-- A principal subtensor of a CP tensor is CP, so it is enough to refute a small one. The candidates are the whole
-- tensor and the variables that a stalled fit blames most. For each, a level of the simplex hierarchy finds the least t
-- for which A + t U passes, with U inside the cone. If t > 0, the dual is a certificate. That is
-- steps/hierarchy.lua, and internal/proofs/culprits.lua picks the next candidate.
local internal = require "cpt.internal"
local method = require "cpt.internal.method"

local SETTINGS = {
  -- The longer a fit is stalled, the likelier it is that there are no terms. Each such round adds so many flops.
  per_stall = 4e7,
}

return method.new(function(A, options, settings)
  local candidates
  -- The work of the next candidate, and a factor for this method's share.
  local function price(stall)
    candidates = candidates or internal.culprits(A, options)
    candidates:suspect(stall and stall.blame)
    local candidate, cost = candidates:next()
    return candidate and cost, stall and 1 + settings.per_stall * (stall.idle - 1) / math.max(stall.work, 1)
  end
  while method.await_blame(A, price) do
    local found = candidates:advance()
    if found then
      return found
    end
  end
  return nil, "no level within reach refutes it"
end, SETTINGS)
