-- Branching against an exact enumeration: cpt bench/soundness.lua [COUNT [FIRST_SEED]]
package.path = arg[0]:gsub("bench/[^/]*$", "") .. "?.lua;" .. package.path
local soundness = require "tests.soundness"

local count, first = math.tointeger(arg[1] or 20000), math.tointeger(arg[2] or 1)
local tallies, faults = {}, 0
for seed = first, first + count - 1 do
  local complaint, family, truth = soundness.try(seed)
  local tally = tallies[family] or { [true] = 0, [false] = 0, faults = 0 }
  tallies[family], tally[truth] = tally, tally[truth] + 1
  if complaint then
    tally.faults, faults = tally.faults + 1, faults + 1
    io.stderr:write(("seed %d, %s: %s\n"):format(seed, family, complaint))
  end
end
print "| Family | Copositive | Not copositive | Faults |\n| --- | --- | --- | --- |"
for _, family in ipairs(soundness.families) do
  local tally = tallies[family]
  if tally then
    print(("| %s | %d | %d | %d |"):format(family, tally[true], tally[false], tally.faults))
  end
end
os.exit(faults == 0)
