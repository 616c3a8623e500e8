-- The classical families of copositive matrices, and the graphs of their benchmarks.
local core = require "cpt.core"
local cpt = require "cpt"

local families = {}

local function whole(value, what, low, high)
  value = math.tointeger(value)
  if not value or value < low or value > high then
    error(("%s must be a whole number from %d to %d"):format(what, low, high), 3)
  end
  return value
end

---The matrix whose entry depends on the distance round a cycle, and is 0 where that is not listed.
local function circulant(n, by_distance)
  return cpt.tensor.from_function(2, n, function(i, j)
    return by_distance[math.min(j - i, n - j + i)] or 0
  end)
end

---@param G cpt.tensor the adjacency matrix of a graph
---@param level number
---@return cpt.tensor
function families.clique(G, level)
  G = core.as_tensor(G)
  local E = cpt.type(G) == "tensor" and G.order == 2 and G.unknowns == 0 and G:catalecticant(1)
  if not E or E ~= E:hadamard(E) or E:inner(cpt.matrix.identity(G.dim)) ~= 0 then
    error("a clique matrix needs a graph: a tensor of order 2, with entries 0 and 1 and a diagonal of 0", 2)
  elseif not math.type(level) then
    error("a clique matrix needs its level, a number", 2)
  end
  local ones = cpt.tensor.from_terms(2, cpt.matrix.ones(1, G.dim))
  return level * (ones - G) - ones
end

---@param p integer a prime that is 1 modulo 4
---@return cpt.tensor
function families.paley(p)
  p = whole(p, "the size of a Paley graph", 5, 10000)
  local squares, count = {}, 0
  for x = 1, p // 2 do
    squares[x * x % p], count = 1, count + (p % x == 0 and 1 or 0)
  end
  if p % 4 ~= 1 or count > 1 then
    error("the size of a Paley graph must be a prime that is 1 modulo 4", 2)
  end
  return circulant(p, squares)
end

---@param n integer
---@param weight integer
---@param distance integer
---@return cpt.tensor
function families.johnson(n, weight, distance)
  n = whole(n, "the words' length", 1, 62)
  weight, distance = whole(weight, "the weight", 1, n), whole(distance, "the distance", 1, n)
  local count = 1
  for k = 1, weight do
    count = count * (n - k + 1) / k
  end
  if count > 10000 then
    error(("this Johnson graph has %.3g vertices, and the limit is 10,000"):format(count), 2)
  end
  local words, word = cpt.matrix.zeros(math.floor(count + 0.5), n), (1 << weight) - 1
  for t = 1, words.rows do
    for i = 1, n do
      words[{ t, i }] = word >> (i - 1) & 1
    end
    local lowest = word & -word -- the next greater number with as many ones
    word = (word + lowest) | ((word ~ (word + lowest)) // lowest) >> 2
  end
  local distances = 2 * (weight * cpt.matrix.ones(words.rows, words.rows) - words:t():gram())
  return cpt.tensor((distances - (distance - 1) * cpt.matrix.ones(words.rows, words.rows)):clamp(0, 1))
end

---@param n integer?
---@return cpt.tensor
function families.hoffman_pereira(n)
  return circulant(whole(n or 7, "the size", 5, 10000), { [0] = 1, -1, 1 })
end

---More than the error of a few cosines and products, and of writing the result as a decimal.
local UPWARD = 8e-15

local function of_angles(angles)
  local sum = 0
  for i = 1, 5 do
    sum = #angles == 5 and math.type(angles[i]) and angles[i] > 0 and sum + angles[i] or math.huge
  end
  if sum >= math.pi then
    error("Hildebrand's matrix needs five positive angles whose sum is below pi", 3)
  end
  return cpt.tensor.from_function(2, 5, function(i, j)
    local first, apart = j - i <= 2 and i or j, math.min(j - i, 5 - j + i)
    return apart == 0 and 1
      or apart == 1 and UPWARD - math.cos(angles[first])
      or UPWARD + math.cos(angles[first] + angles[first % 5 + 1])
  end)
end

---@param n integer|number[] a size; or five angles
---@return cpt.tensor
function families.hildebrand(n)
  if type(n) == "table" then
    return (of_angles(n))
  end
  n = whole(n, "the size", 5, 10000)
  local angle = math.pi / (n % 2 == 1 and n + 1 or n)
  local first, third = math.cos(angle), math.cos(3 * angle)
  return circulant(n, { [0] = 2 + 4 * first * third + UPWARD, UPWARD - 2 * (first + third), 1 })
end

return families
