-- cpt boundary FILE DIRECTION
local arguments = require "cpt.shell.commands.arguments"
local cpt = require "cpt"
local reply = require "cpt.shell.commands.reply"

local STATUS = { boundary = 0, unbounded = 0, not_cp = 1, error = 2, undecided = 3 }

---@param words string[]
---@return integer status
return function(words)
  local own = arguments.flags("json", "from", "order", "variable", "symmetrize")
  local paths, options, settings = arguments.parse(words, own)
  if #paths ~= 2 then
    error("boundary needs a CP tensor and a direction: cpt boundary A B", 0)
  end
  local found = reply.print("boundary", paths, function(tensors)
    return cpt.boundary(tensors[1], tensors[2], options)
  end, options, settings)
  return found.reason and found.verdict ~= "error" and STATUS.undecided or STATUS[found.verdict]
end
