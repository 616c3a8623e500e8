-- cpt minimize OBJECTIVE [FILE RELATION VALUE]...
local arguments = require "cpt.shell.commands.arguments"
local cpt = require "cpt"
local files = require "cpt.engine.files"

local STATUS = { optimal = 0, unbounded = 0, infeasible = 1 }
local UNDECIDED = 3

---@param words string[]
---@return integer status
return function(words)
  local own = arguments.flags("json", "from", "order", "variable", "symmetrize")
  local operands, options, settings = arguments.parse(words, own)
  if #operands % 3 ~= 1 then
    error("minimize needs an objective, and three words for each constraint: cpt minimize C.tns A.tns '<=' 1", 0)
  end
  local C, constraints = files.load(operands[1], arguments.reading(settings)), {}
  for k = 2, #operands, 3 do
    constraints[k // 3 + 1] = { files.load(operands[k], arguments.reading(settings)), operands[k + 1], operands[k + 2] }
  end
  local found = cpt.minimize(C, constraints, options)
  found.file = operands[1]
  print(settings.json and found:json() or operands[1] .. ": " .. tostring(found))
  return STATUS[found.verdict] or UNDECIDED
end
