-- What Lua's tables lack as lists.
local lists = {}

---@param first integer
---@param last integer
---@return integer[]
function lists.range(first, last)
  local list = {}
  for i = first, last do
    list[#list + 1] = i
  end
  return list
end

---@param list any[]
---@param more any[]
---@return any[] list itself, now longer
function lists.append(list, more)
  return table.move(more, 1, #more, #list + 1, list)
end

---@generic T
---@param list T[]
---@param count integer
---@return T[] first so many of its members, or all if it has fewer
function lists.first(list, count)
  return table.move(list, 1, math.min(count, #list), 1, {})
end

---@generic T
---@param list T[]
---@param places integer[]
---@return T[] members at those places, in their order
function lists.picked(list, places)
  local members = {}
  for k, place in ipairs(places) do
    members[k] = list[place]
  end
  return members
end

---The places of the numbers that are above a threshold.
---@param numbers number[]
---@param threshold number
---@return integer[]
function lists.above(numbers, threshold)
  local places = {}
  for k, number in ipairs(numbers) do
    places[#places + 1] = number > threshold and k or nil
  end
  return places
end

return lists
