-- cpt copy NAME [OUT]
local arguments = require "cpt.shell.commands.arguments"
local core = require "cpt.core"
local path = require "cpt.engine.folders"
local spelling = require "cpt.engine.spelling"

---@param words string[]
---@return integer status
return function(words)
  local operands = arguments.parse(words, {}, {})
  if #operands < 1 or #operands > 2 then
    error("copy needs a strategy or a step: cpt copy paper my.lua, or cpt copy steps/extract", 0)
  end
  local step = operands[1]:match "^steps[/.]([%w_]+)"
  local kind, name = step and "steps" or "strategies", step or operands[1]
  local source = path.ours(kind, name)
  if not source then
    local hint = spelling.hint(name, path.names(kind))
    error(("there is no %s '%s'%s"):format(step and "step" or "strategy", name, hint), 0)
  end
  local target = operands[2] or (step and "steps/%s.lua" or "my_%s.lua"):format(name)
  if path.exists(target) then
    error(("%s exists, and is left as it is"):format(target), 0)
  end
  path.make_parents(target)
  core.write_file(target, core.read_text(source))
  local use = step and "It takes effect when the folder above steps/ is on CPT_PATH."
    or ("Run it with: cpt check FILE --strategy %s"):format(target)
  print(("Wrote %s. %s"):format(target, use))
  return 0
end
