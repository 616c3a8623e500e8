-- cpt compare FILE... --strategy A,B
local arguments = require "cpt.shell.commands.arguments"
local cpt = require "cpt"
local show = require "cpt.shell.display.result"

local FLAGS = {
  { name = "json", flag = "--json" },
  { name = "csv", flag = "--csv" },
  { name = "strategy", value = "NAME,...", repeatable = true },
}

---@param words string[]
---@return integer status 2 if a run failed, and else 0
return function(words)
  local files, options, settings = arguments.parse(words, FLAGS)
  if #files == 0 then
    error("compare needs a file: cpt compare FILE... --strategy auto,paper", 0)
  elseif settings.json and settings.csv then
    io.stderr:write "cpt: note: --csv is not used beside --json\n"
  end
  local strategies = {}
  for name in (settings.strategy or "auto,paper,simplex,fit"):gmatch "[^,]+" do
    strategies[#strategies + 1] = name
  end
  local rows = cpt.compare(files, strategies, options)
  print(settings.json and rows:json() or settings.csv and rows:csv() or rows)
  local status = 0
  for _, row in ipairs(rows) do
    if row.unused and (settings.json or settings.csv) then
      io.stderr:write(("cpt: %s: note: with %s, %s\n"):format(row.file, row.strategy, show.unused(row)))
    end
    status = row.verdict == "error" and 2 or status
  end
  return status
end
