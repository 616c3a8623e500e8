-- Decision rates on the generated families: families.lua [INSTANCES_PER_FAMILY [SECONDS [FIRST [GROUP]]]]
-- The group is "small" or "data". The families like data are larger, and get a fifth of the instances.
package.path = arg[0]:gsub("[^/]*$", "../?.lua;", 1) .. package.path

local most, limit, first = tonumber(arg[1] or 200), tonumber(arg[2] or 20), tonumber(arg[3] or 1)
local all_decided, all_wrong, total, missed = 0, 0, 0, {}

local chosen = {}
for _, group in ipairs { { "small", "tests.families", most }, { "data", "tests.data_families", (most + 4) // 5 } } do
  local name, module, count = table.unpack(group)
  for number = 1, (arg[4] or name) == name and #require(module) or 0 do
    chosen[#chosen + 1] = { require(module), number, count }
  end
end

print "| Family | Answer | Decided | Wrong | Median | 99th percentile | Deciding steps |"
print "| --- | --- | --- | --- | --- | --- | --- |"
for _, choice in ipairs(chosen) do
  local families, number, count = table.unpack(choice)
  local family = families[number]
  local decided, wrong, times, by_step = 0, 0, {}, {}
  for i = first, first + count - 1 do
    local A = families.instance(number, i)
    local started = cpt.clock()
    local result = cpt.check(A, { time_limit = limit, quiet = true })
    times[#times + 1] = cpt.clock() - started
    if result.verdict == family.verdict then
      decided, by_step[result.step] = decided + 1, (by_step[result.step] or 0) + 1
    else
      wrong = wrong + (result.verdict == "undecided" and 0 or 1)
      local residual = result.best_fit and result.best_fit.residual or math.huge
      local line = "%s %d (order %d, dimension %d): %s, best residual %.0e"
      missed[#missed + 1] = line:format(family.name, i, A.order, A.dim, result.verdict, residual)
    end
  end
  local steps = {}
  for step, share in pairs(by_step) do
    steps[#steps + 1] = ("%s %d"):format(step, share)
  end
  table.sort(steps)
  table.sort(times)
  local median, slow = times[(count + 1) // 2], times[math.ceil(0.99 * count)]
  local row = "| %s | `%s` | %d of %d | %d | %.1f ms | %.2f s | %s |"
  print(row:format(family.name, family.verdict, decided, count, wrong, 1e3 * median, slow, table.concat(steps, ", ")))
  io.stdout:flush()
  all_decided, all_wrong, total = all_decided + decided, all_wrong + wrong, total + count
end
print(("\n%d of %d decided (%.2f%%), %d wrongly"):format(all_decided, total, 100 * all_decided / total, all_wrong))
print(table.concat(missed, "\n"))
os.exit(all_wrong == 0 and all_decided >= 0.99 * total)
