-- What each method got in a run, and how it ended.
local text = require "cpt.shell.display.text"

local show = {}

---A summary names so many methods, of those that took so many seconds.
local MOST_NAMED, NOTICEABLE = 4, 0.25

---@param turns table[]
---@return string
function show.table(turns)
  local rows, lines = { { "method", "flops", "ms" } }, {}
  for k, account in ipairs(turns) do
    local work = account.work > 0 and ("%.1e"):format(account.work) or "0"
    rows[k + 1] = { text.harmless(account.method), work, ("%.1f"):format(1e3 * account.seconds) }
  end
  for line in text.align(rows, 1):gmatch "[^\n]+" do
    local outcome = not lines[1] and "outcome" or turns[#lines].outcome
    lines[#lines + 1] = outcome and line .. "  " .. text.harmless(outcome) or line
  end
  return table.concat(lines, "\n")
end

---@param turns any those of a run. A stored result has none, or anything at all.
---@return string? line that says where the time went
function show.summary(turns)
  local longest, parts = {}, {}
  for _, account in ipairs((getmetatable(turns) or {}).__name == "cpt.turns" and turns or {}) do
    longest[#longest + 1] = account.seconds >= NOTICEABLE and account or nil
  end
  table.sort(longest, function(a, b)
    return a.seconds > b.seconds
  end)
  for k = 1, math.min(#longest, MOST_NAMED) do
    local remark = longest[k].work == 0 and " without giving way" or ""
    parts[k] = ("%s %.1f s%s"):format(text.harmless(longest[k].method), longest[k].seconds, remark)
  end
  return parts[1] and "  The time went to: " .. table.concat(parts, ", ")
end

return show
