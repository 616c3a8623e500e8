-- Minimizes |A - sum of v_t^m| over v_t >= 0 by Levenberg-Marquardt, with no length given. Each round adds terms
-- where the residual peaks, drops surplus ones, and refines them all: that is steps/search.lua. At the nearest CP
-- tensor the residual is a copositive form that separates A from the cone, so a stalled fit says where to look for one.
local cpt = require "cpt"
local internal = require "cpt.internal"
local method = require "cpt.internal.method"
local pace = require "cpt.internal.pace"
local turns = require "cpt.engine.turns"
local run = cpt.run

local SETTINGS = {
  -- On data and on sparse tensors, other methods find terms sooner. The fit then serves to guide a refutation, which
  -- is within reach up to this size.
  most_dim_to_refute = 50,
  weight_small = 4,
  weight_large = 0.3,
}
---It keeps its turn for so many flops, unless it stalls sooner.
local FIRST_TURN = 1e8
---It is stuck if it stays far off, for three times the work that it took to get there and so many flops more.
local STUCK_AFTER = 3e9

---Lets the methods for data go first. Returns the weight for its share.
local function wait_for_others(A, settings)
  local delay = math.max(method.dense_delay(A), internal.support.is_like_data(A) and 10.0 * A.dim ^ 4 or 0)
  local weight = delay == 0 and 1
    or A.dim <= settings.most_dim_to_refute and settings.weight_small
    or settings.weight_large
  pace.weigh(weight)
  if delay > 0 then
    pace.wait(delay)
  end
  return weight
end

---Returns a function that tells the other methods, after each round, whether the search has stalled or is stuck.
local function reporter(search, notes, weight)
  local nearest, gained_at = math.huge, 0
  return function()
    local distance, work = search.distance or 1, turns.spent()
    if distance < nearest / 2 then
      nearest, gained_at = distance, work
    end
    notes.nearest = math.min(notes.nearest or 1, distance)
    notes.is_stuck = notes.nearest > internal.thresholds.FAR_OFF and work > 3 * gained_at + STUCK_AFTER
    notes.stall = nil
    if search.idle > 0 and not turns.is_alone() then -- from now on, half of its weight goes to those that wait for this
      pace.hold(0)
      pace.weigh(weight / 2)
      notes.has_stalled = true
      notes.stall =
        { attempt = search.attempt, idle = search.idle, work = work, weight = weight / 2, blame = search:blame() }
    end
  end
end

return method.new(function(A, options, settings)
  local notes = turns.notes(A)
  notes.has_search = true
  if not method.fits_densely(A) then
    return nil, "the tensor is too large to be dense"
  end
  local weight = pace.adapts() and not turns.is_alone() and wait_for_others(A, settings) or 1
  local search = cpt.steps.search(method.dense(A), options)
  local report = reporter(search, notes, weight)
  pace.hold(FIRST_TURN)
  while true do
    local terms = search:advance()
    if terms then
      return { vectors = terms, step = "fit" }
    elseif search.attempt > method.attempts(options) then
      notes.has_search = false
      return method.give_up(options)
    end
    report()
    run.spend(0)
  end
end, SETTINGS)
