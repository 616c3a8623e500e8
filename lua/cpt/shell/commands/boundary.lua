-- cpt boundary FILE DIRECTION
local arguments = require "cpt.shell.commands.arguments"
local cpt = require "cpt"
local files = require "cpt.engine.files"

local STATUS = { boundary = 0, unbounded = 0, not_cp = 1, undecided = 3 }

---@param words string[]
---@return integer status
return function(words)
  local own = arguments.flags("json", "from", "order", "variable", "symmetrize")
  local paths, options, settings = arguments.parse(words, own)
  if #paths ~= 2 then
    error("boundary needs a CP tensor and a direction: cpt boundary A B", 0)
  end
  local A, B = files.load(paths[1], arguments.reading(settings)), files.load(paths[2], arguments.reading(settings))
  local found = cpt.boundary(A, B, options)
  found.file = paths[1]
  print(settings.json and found:json() or paths[1] .. ": " .. tostring(found))
  return found.reason and STATUS.undecided or STATUS[found.verdict]
end
