-- cpt.nearest: a fit bounds the distance from above, and copositive forms bound it from below.
local ask = require "cpt.engine.ask"
local cpt = require "cpt"
local merged = require("cpt.engine.options").merged
local nearest = require "cpt.internal.nearest"
local strategy = require "cpt.engine.find_strategy"

local function answer(A, options, state)
  local best = nearest.start(A, options, state)
  state.accepts, state.keeps_best = nearest.accepts, true
  function state.at_limit()
    if best.join_parts then
      best.join_parts()
    end
    if best.fit and best.fit.latest then
      best:offer_terms(best.fit.latest)
    end
    if state.best and not options.length then -- the strategy's own fit
      best:offer_terms(cpt.matrix(state.best.lift(state.best.terms)) / best.unit)
    end
  end
  local function offer(found)
    return nearest.accepts(A, found, options)
  end
  local own = merged(options, { offer = options.offer == nil and offer or nil }) -- a user's own option keeps the name
  local found = strategy.call(state.methods or cpt.strategies.nearest.auto, A, own)
  if type(found) == "table" then
    nearest.accepts(A, found, options)
  end
  if not options.length and not best:is_close() then
    return best.levels_have_ended and "the relaxations within reach did not close the gap"
      or "the methods did not close the gap" .. (state.methods and best.refusal and "; " .. best.refusal or "")
  end
end

local function takes_sparse(A, options)
  return options.length ~= nil and A.unknowns == 0
end

---The nearest completely positive tensor in the Frobenius norm, over the known entries.
---@param A cpt.tensor
---@param options table?
---@return cpt.result
return function(A, options)
  return ask("nearest", A, options, answer, { sparse = takes_sparse, unknown = true })
end
