-- How our methods choose their moment. To suit the tensor, one may wait for the others, keep its turn, or change its
-- share. It does so only where its list says `adapts = true`. The other functions here act in any list.
local turns = require "cpt.engine.turns"

local pace = { adapts = turns.adapts, prepay = turns.prepay }

local function where_adapting(action)
  return function(amount)
    if turns.adapts() then
      action(amount)
    end
  end
end

---These three are as in cpt.run.
pace.wait, pace.hold, pace.weigh = where_adapting(turns.wait), where_adapting(turns.hold), where_adapting(turns.weigh)

---Ends its turn.
function pace.pass()
  turns.wait(0)
end

---Waits until no other can go on.
function pace.go_last()
  turns.wait(function() end)
end

return pace
