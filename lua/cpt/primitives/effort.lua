-- What an SDP of a given size takes, by the solver that the question would use for it. The size is its `unknowns`, its
-- `area`, which is the sum of the blocks' squared sides, and its `volume`, the sum of their cubes.
local core = require "cpt.core"
local run = require "cpt.engine.running"

local effort = {}

---Of any solve, for its process and its set-up, in flops.
effort.OVERHEAD = 6e7
---To full accuracy. A first-order solve that is stopped early takes a tenth of them.
local USUAL_ITERATIONS = { interior = 20, first_order = 1000 }

---@return "interior"|"first_order" method that is tried first
---@return table costs of it: its `bytes`, and the `work` of an iteration
local function first_choice(unknowns, area, volume)
  local costs = core.sdp_effort(unknowns, area, volume or area ^ 1.5)
  local method = run.solver and run.method_of[run.solver] or costs.is_first_order and "first_order" or "interior"
  return method, costs[method]
end

---@param unknowns number
---@param area number
---@param volume number? by default that of one block
---@return boolean
function effort.is_first_order(unknowns, area, volume)
  return first_choice(unknowns, area, volume) == "first_order"
end

---@param unknowns number
---@param area number
---@param volume number
---@return number work of a solve, in about flops
function effort.work(unknowns, area, volume)
  local method, costs = first_choice(unknowns, area, volume)
  return effort.OVERHEAD + USUAL_ITERATIONS[method] * costs.work
end

---@param sides integer[] of an SDP's blocks
---@return number area the sum of their squares
---@return number volume the sum of their cubes
function effort.area_and_volume(sides)
  local area, volume = 0, 0
  for _, side in ipairs(sides) do
    area, volume = area + side ^ 2, volume + side ^ 3
  end
  return area, volume
end

---@param name string of the problem
---@param unknowns number
---@param area number
---@param volume number?
---@return string? reason if it does not fit in memory
function effort.refusal(name, unknowns, area, volume)
  local bytes, limit = select(2, first_choice(unknowns, area, volume)).bytes, core.memory_limit()
  if bytes > limit then
    local reason = "%s is too large for memory: its %.0f unknowns need %.3g GB, and %.3g GB are available"
    return reason:format(name, unknowns, bytes / 1e9, limit / 1e9)
  end
end

return effort
