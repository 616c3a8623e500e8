-- Questions with known answers in disguise: invariance.lua [INSTANCES_PER_QUESTION [SECONDS [QUESTION...]]]
package.path = arg[0]:gsub("[^/]*$", "../?.lua;", 1) .. package.path
local invariance = require "tests.invariance"

local CHANGES = 10 -- of one field, for each result

local count, seconds = tonumber(arg[1] or 3334), tonumber(arg[2] or 10)
local missed, all_wrong = {}, 0

print "| Question | Instances | Right | Undecided | Wrong | Median |"
print "| --- | --- | --- | --- | --- | --- |"
for _, question in ipairs(arg[3] and { table.unpack(arg, 3) } or invariance.QUESTIONS) do
  local tally, times = { right = 0, undecided = 0, wrong = 0 }, {}
  for number = 1, count do
    local started = cpt.clock()
    local outcome, case, found = invariance.try(question, number, seconds)
    times[number] = cpt.clock() - started
    local falsehood = outcome == "right" and invariance.tamper(case, found, cpt.random(number), CHANGES)
    outcome = falsehood and "wrong" or outcome
    tally[outcome] = tally[outcome] + 1
    local line = ("%s %d: %s: %s; %s"):format(question, number, outcome, found.verdict, falsehood or found.reason)
    missed[#missed + 1] = outcome ~= "right" and line or nil
  end
  table.sort(times)
  local row = "| `%s` | %d | %d | %d | %d | %.1f ms |"
  print(row:format(question, count, tally.right, tally.undecided, tally.wrong, 1e3 * times[(count + 1) // 2]))
  io.stdout:flush()
  all_wrong = all_wrong + tally.wrong
end
print(table.concat(missed, "\n"))
os.exit(all_wrong == 0)
