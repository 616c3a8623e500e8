-- The methods rotate and reflect, as the functions that they were.
local cpt = require "cpt"
local stepwise = require "cpt.compat.stepwise"

local rotate = {}

---@param A cpt.tensor
---@param options table
---@return cpt.matrix? terms
function rotate.inward(A, options)
  return (cpt.methods.rotate(A, options, { least_dim = 1 }) or {}).vectors
end

---@param A cpt.tensor
---@param options table
---@return table search whose `advance` returns any terms
function rotate.reflections(A, options)
  local search = stepwise(cpt.methods.reflect, A, options)
  local advance = search.advance
  function search.advance()
    local found = advance()
    search.work = search.is_done and math.huge or search.work -- it is advanced until its work has caught up
    return found and found.vectors
  end
  return search
end

return rotate
