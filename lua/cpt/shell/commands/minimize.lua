-- cpt minimize OBJECTIVE [FILE RELATION VALUE]...
local arguments = require "cpt.shell.commands.arguments"
local cpt = require "cpt"
local reply = require "cpt.shell.commands.reply"

local STATUS = { optimal = 0, unbounded = 0, infeasible = 1, error = 2 }
local UNDECIDED = 3

---@param words string[]
---@return integer status
return function(words)
  local own = arguments.flags("json", "from", "order", "variable", "symmetrize")
  local operands, options, settings = arguments.parse(words, own)
  if #operands % 3 ~= 1 then
    error("minimize needs an objective, and three words for each constraint: cpt minimize C.tns A.tns '<=' 1", 0)
  end
  local paths = { operands[1] }
  for k = 2, #operands, 3 do
    paths[#paths + 1] = operands[k]
  end
  local found = reply.print("minimize", paths, function(tensors)
    local constraints = {}
    for k = 1, #tensors - 1 do
      constraints[k] = { tensors[k + 1], operands[3 * k], operands[3 * k + 1] }
    end
    return cpt.minimize(tensors[1], constraints, options)
  end, options, settings)
  return STATUS[found.verdict] or UNDECIDED
end
