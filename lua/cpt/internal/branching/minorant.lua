-- One matrix T below A, with its tree, and the way back from that tree's end to evidence about A. T has A's variables
-- that negative entries link, scaled and reordered.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local picked = require("cpt.internal.lists").picked

local Minorant = {}
Minorant.__index = Minorant

---The user's function, which knows A's variables, as one that knows the tree's.
local function translated(choose, variables)
  return function(inside, free)
    local wanted = choose(picked(variables, inside), picked(variables, free))
    for _, i in ipairs(wanted and free or {}) do
      if variables[i] == wanted then
        return i
      end
    end
    return wanted and error(("the variable to split on must be a free one, not %s"):format(wanted), 0)
  end
end

---With T at most the scaled A plus t g^2, and t g^2 = t + (g - 1) t (g + 1), the slack is t.
function Minorant:with_slack(tree)
  local certificate = { trees = { tree }, scale = {}, multiplier = { { {}, -self.shift } } }
  tree.variables = self.order
  for k, i in ipairs(self.order) do
    certificate.scale[i], certificate.multiplier[k + 1] = self.scale[k], { { k }, -self.shift }
  end
  return #self.used == self.whole.dim and certificate
    or internal.gather.apart { { variables = self.used, certificate = certificate } }
end

---@return table found the closed tree as a `certificate` for A
function Minorant:certificate()
  local tree, nodes = self.tree:written()
  local scale = cpt.matrix({ self.scale }):power(-1)
  if self.shift == 0 then
    tree.variables, tree.scale = self.variables, scale ~= cpt.matrix.ones(1, scale.cols) and scale:row(1) or nil
  end
  local certificate = self.shift == 0 and { trees = { tree } } or self:with_slack(tree)
  return { certificate = certificate, step = "branch", nodes = nodes }
end

---The tree's negative point in A's variables: exactly, and as a row of doubles.
function Minorant:point()
  local exact, largest, k = {}, core.rational(0), 0
  for word in self.tree.point:gmatch "%S+" do
    k = k + 1
    local component = core.rational(word) * self.scale[k]
    exact[self.variables[k]], largest = component, component > largest and component or largest
  end
  local rounded = cpt.matrix.zeros(1, self.whole.dim)
  for i = 1, self.whole.dim do
    rounded[{ 1, i }] = exact[i] and (exact[i] / largest):number() or 0
    exact[i] = exact[i] and exact[i]:plain() or 0
  end
  return exact, rounded
end

---A clearly negative point of A, with few digits, if one lies downhill of this one.
function Minorant:deepened(rounded)
  local scale = cpt.matrix({ core.units.diagonal(self.A) }):power(-0.5)
  local B = core.units.clamp(self.A:rescale(scale), -math.huge, 1e6)
  local x = internal.witness.downhill(self.A, B, scale, rounded:sub(nil, self.used):scale(nil, scale:power(-1)))
  return x and cpt.matrix({ x }):spread(self.used, self.whole.dim):row(1)
end

---@return table? found a `witness`, if the tree's negative point gives one
---@return boolean? is_clear whether it is negative by more than rounding
function Minorant:witness()
  local exact, rounded = self:point()
  local clear = self:deepened(rounded)
  local witness = clear or core.verify.witness(self.whole, exact) and exact
  return witness and { witness = witness, step = "branch" } or nil, clear and true
end

---@param problem table the `whole` matrix, its variables that are `used`, `A` on those, and internal.prove's `settings`
---@param name string
---@param shift number? the share of the all-ones matrix that T may exceed A by; nil for A itself
---@param floor number? as for core.branch.shaped
---@return table minorant with its `tree`
return function(problem, name, shift, floor)
  local T, scale = core.branch.shaped(problem.A, shift, floor)
  local order, choose = core.branch.order(T), problem.settings.variable
  local self = { whole = problem.whole, A = problem.A, used = problem.used, name = name, shift = shift or 0 }
  self.order, self.variables, self.scale = order, picked(problem.used, order), picked(scale, order)
  self.tree = internal.tree(T:sub(order), problem.settings.rules, choose and translated(choose, self.variables))
  return setmetatable(self, Minorant)
end
