-- cpt.check
local ask = require "cpt.engine.ask"
local decide = require "cpt.engine.cp_verdict"

local function answer(A, options, state)
  local reason
  state.answer, reason = decide(A, options, state)
  return reason
end

---Is A completely positive?
---@param A cpt.tensor
---@param options table?
---@return cpt.result
return function(A, options)
  return ask("check", A, options, answer)
end
