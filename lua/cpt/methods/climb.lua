-- Terms from the simplex hierarchy. A is CP exactly when its entries are moments of a measure on the simplex. A level
-- minimizes a generic objective over moments of a higher degree. Where those are flat (Curto and Fialkow), their atoms
-- are the terms. It is sure to succeed at some level, but levels are dear, so it waits until the fit has failed twice.
local cpt = require "cpt"
local method = require "cpt.internal.method"
local pace = require "cpt.internal.pace"
local hierarchy = cpt.steps.hierarchy

local SETTINGS = { last_level = 12, failed_attempts = 2 }

return method.new(function(A, options, settings)
  for level = 1, method.fits_densely(A) and settings.last_level or 0 do
    local cost = hierarchy.cost(A.order, A.dim, level, A.unknowns > 0)
    method.await_blame(A, function(stall)
      local is_early = pace.adapts() and stall and (stall.attempt or 0) <= settings.failed_attempts
      return not is_early and cost or nil
    end)
    local found = hierarchy.decompose(method.dense(A), level, options)
    if found then
      return found
    end
  end
  return nil, "no level within reach had flat moments"
end, SETTINGS)
