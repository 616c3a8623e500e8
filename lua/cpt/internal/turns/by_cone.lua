-- Under a cone, a strategy still finds the terms or the witness, and takes turns with the cone's levels. Those alone
-- give the proof.
local cpt = require "cpt"
local internal = require "cpt.internal"
local run = require "cpt.engine.running"
local turns = require "cpt.engine.turns"

---Each level finds the least t for which A + t U passes it. If t > 0, the dual is a certificate.
local function refute(A, options, where)
  local cone = options.cone
  local scale = cone:evened(cpt.matrix({ internal.balance.unknown(A) }):power(-1):row(1))
  local B = A:rescale(scale)
  run.relate(B, A, { scale = cpt.matrix({ scale }):power(-1) })
  for level in internal.asked.levels(options) do
    run.wait(cone:cost(level, A.size - A.unknowns))
    where.k = level
    run.reached(where)
    local certificate, reason =
      internal.refute(B, level, options, "cone, level " .. level, { cone = cone, scale = scale })
    if certificate then
      return { certificate = internal.squares.rescaled(certificate, scale), step = "hierarchy", k = level }
    elseif reason then
      return nil, reason
    end
  end
  return nil, "no level of the cone up to the last refutes it"
end

local function prove(A, options, where)
  local found, reason = cpt.methods.copositive.hierarchy(A, options)
  where.k, where.bound = run.state().where.k, run.state().where.bound
  run.wait(found and 0 or internal.thresholds.LAST_WORD)
  return found, reason
end

---@param decide function a strategy
---@param is_copositivity boolean? whether it is one for that question
---@return function strategy which is the same where the options have no cone
return function(decide, is_copositivity)
  return function(A, options)
    if not options.cone then
      return decide(A, options)
    end
    local where, own = {}, options.cone:aside(options)
    local search = turns.task(decide, is_copositivity and A:copy() or A, own)
    local levels = turns.task(is_copositivity and prove or refute, A, options, where)
    search.adapts, levels.adapts = true, true
    local ended = turns.each({ search, levels }, function(task)
      local found = task.results[1]
      if task == search then
        return type(found) == "table" and not found.certificate and task
      end
      return (found or is_copositivity) and task
    end)
    run.reached(where)
    return (ended or levels).results[1], (ended or levels).results[2]
  end
end
