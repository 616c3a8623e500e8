-- Progress on standard error: one live line on a terminal, and an occasional line elsewhere.
local core = require "cpt.core"

local progress = {}

local width = os.getenv "TERM" ~= "dumb" and core.terminal_width(2)
local interval = width and 0.1 or 5
local live, shown_at = false, -math.huge

---Removes the live line.
function progress.clear()
  if live then
    io.stderr:write "\r\27[K"
    live = false
  end
end

---Writes a line that stays.
---@param text string
function progress.say(text)
  progress.clear()
  io.stderr:write(text, "\n")
  shown_at = core.clock()
end

---Shows what is going on, unless something was shown a moment ago or the work has just begun.
---@param text string
---@param started number when the work began
function progress.update(text, started)
  local now = core.clock()
  if now - math.max(shown_at, started) < interval then
    return
  end
  text = ("%s  [%.1f s]"):format(text, now - started)
  if width then
    io.stderr:write("\r", text:sub(1, (core.terminal_width(2) or width) - 1), "\27[K")
    live, shown_at = true, now
  else
    progress.say(text)
  end
end

return progress
