-- A tree for one matrix T; docs/trees.md has the rules. The search in C does whole subtrees. Above
-- them lie the nodes that are split here: where the user's function names a variable, and where
-- squares may close what the search finds too large.
--
-- A node has its `inside` and `free` variables, and then its `text` or its `children`. Work is in
-- about flops, and is counted in the turns too.
local core = require "cpt.core"
local internal = require "cpt.internal"
local run = require "cpt.engine.running"
local turns = require "cpt.engine.turns"

local Tree = {}
Tree.__index = Tree

local FLOPS_PER_NANOSECOND = internal.thresholds.FLOPS_PER_NANOSECOND
---In flops: squares that would take more are never sought, and a search that did not end counts for no more.
local MOST_FOR_SQUARES, MOST_FOR_SEARCH = 3e11, 1e12

local function joined(first, second)
  return internal.lists.append(internal.lists.first(first, #first), second)
end

local function place_of(list, value)
  for k, member in ipairs(list) do
    if member == value then
      return k
    end
  end
end

local function report(nodes, share)
  run.update("branching: %d nodes, %d%% of the branches", nodes, math.floor(100 * share))
end

function Tree:count(flops)
  self.work = self.work + flops
  turns.count(flops)
end

---Gives a node to the search in C. Returns whether that closed it.
function Tree:search(node, budget)
  if node.text or budget < 2 * (node.tried or 0) then
    return node.text ~= nil
  end
  local found = self.brancher:search(node.inside, node.free, self.rules, budget / FLOPS_PER_NANOSECOND, report)
  self:count(found.work and found.work * FLOPS_PER_NANOSECOND or math.min(budget, MOST_FOR_SEARCH))
  node.tried = found.status == "too large" and math.huge or budget
  node.text, node.count = found.status == "closed" and found.text or nil, found.nodes
  self.point = found.status == "negative" and found.text or nil
  return node.text ~= nil
end

function Tree:split(node, i)
  local others = joined(node.free, {})
  table.remove(others, place_of(others, i))
  node.variable = i
  node.children = {
    { inside = joined(node.inside, { i }), free = self.brancher:neighbours(i, others) },
    { inside = node.inside, free = others },
  }
end

---The work of seeking squares for so many variables, or nil if that is out of the question.
function Tree:price(count)
  local price = internal.leaf_squares.price(count)
  return self.rules.squares ~= false and not self.is_tight and price <= MOST_FOR_SQUARES and price or nil
end

---Seeks squares for all that the node allows. If there are none, the variable that varies most in the
---relaxation's optimum is the one that they cannot decide, and the node is split on it.
function Tree:by_squares(node, budget)
  local allowed = joined(node.inside, node.free)
  table.sort(allowed)
  local key = table.concat(allowed, " ")
  local solved = self.relaxed[key]
  if not solved or solved.entries then
    solved = internal.leaf_squares.find(self.T:sub(allowed), budget, solved)
    self.relaxed[key], self.work = solved, self.work + solved.work -- its solves count themselves in the turns
    if solved.entries then
      return
    end
    self.doubt = self.doubt + (solved.certificate and -2 or 1)
  end
  local best, highest = node.free[1], -math.huge
  for k, variance in ipairs(solved.variances) do
    if variance > highest and place_of(node.free, allowed[k]) then
      best, highest = allowed[k], variance
    end
  end
  node.leaf = solved.certificate
  if node.leaf then
    node.leaf.variables = allowed
  else
    self:split(node, best)
  end
end

function Tree:ask_user(node)
  local i = self.choose and not node.is_asked and node.free[1] and self.choose(node.inside, node.free)
  node.is_asked = true
  if i then
    self:split(node, i)
  end
end

---Works on a node until it is closed, or the work reaches `ends`. Returns whether it is closed.
function Tree:close(node, ends)
  self:ask_user(node)
  if node.text or node.leaf then
    return true
  elseif not node.children then
    local price = node.free[1] and self:price(#node.inside + #node.free)
    if self:search(node, math.min(ends - self.work, price and price / 2 or math.huge)) then
      return true
    elseif self.point or not price or self.work + price > ends then
      return false
    end
    self:by_squares(node, ends - self.work)
    if not node.children then
      return node.leaf ~= nil
    end
  end
  return self:close(node.children[1], ends) and self:close(node.children[2], ends)
end

---Works for about so long. Then there may be a `point` at which T is negative, as text.
---@param budget number
---@return boolean is_closed
function Tree:grow(budget)
  local root, ends = self.root, self.work + budget
  -- Squares do not always help, so the search alone keeps a share, and most once they seldom hold.
  local share = self.choose and 0 or self.doubt > 8 and 0.9 or next(self.relaxed) and 0.4 or 0
  return share > 0 and self:search(root, share * budget) or not self.point and self:close(root, ends)
end

---Is each call of `grow` a fresh start, of which one long is better than many short?
---@return boolean
function Tree:restarts()
  return not self.choose and not self:price(self.T.dim)
end

---@return boolean is_too_large whether no more work can close it
function Tree:is_too_large()
  return self:restarts() and self.root.tried == math.huge
end

local function write(node, words, leaves, numbers)
  local count = node.text and node.count or 1
  if node.text then
    words[#words + 1] = node.text
  elseif node.leaf then
    numbers[node.leaf] = numbers[node.leaf] or #leaves + 1
    leaves[numbers[node.leaf]], words[#words + 1] = node.leaf, "s" .. numbers[node.leaf]
  else
    words[#words + 1] = tostring(node.variable)
    count = count + write(node.children[1], words, leaves, numbers)
    count = count + write(node.children[2], words, leaves, numbers)
  end
  return count
end

---The closed tree as a certificate lists it, but for its `variables`.
---@return table tree
---@return integer? nodes
function Tree:written()
  local words, leaves = {}, {}
  local count = write(self.root, words, leaves, {})
  local tree = { matrix = core.branch.rows(self.T), nodes = table.concat(words, " "), leaves = leaves[1] and leaves }
  if tree.nodes:find("c", 1, true) then
    tree.loads, tree.capacity = self.brancher:loads()
  end
  return tree, math.tointeger(count)
end

---@param T cpt.tensor from core.branch.shaped
---@param rules table? those that are false are not used
---@param choose (fun(inside: integer[], free: integer[]): integer?)? names a free variable to split on
---@return table tree with its `work`, and how many `pairs` of variables can be in one support
return function(T, rules, choose)
  local self = { T = T, brancher = core.branch.new(T), rules = rules or {}, choose = choose, relaxed = {} }
  self.pairs, self.is_tight = self.brancher:facts()
  self.root, self.work, self.doubt = { inside = {}, free = internal.lists.range(1, T.dim) }, 0, 0
  setmetatable(self, Tree):count(3000 * T.size)
  return self
end
