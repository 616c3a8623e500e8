-- The master program of column generation: the `atoms` in hand, the `solution` of the program over them, and the local
-- search for atoms on which S = C - sum of y_i A_i is negative. Its points go to the record `best`. The forms are held
-- as matrices at order 2, and else as tensors.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local run = require "cpt.engine.running"
local thresholds = require "cpt.internal.thresholds"
local verifier = require "cpt.verify.program"

local pricing = {}

local Master = {}
Master.__index = Master

---Of the gap that is allowed, this share is taken off the objective, to leave a margin in the proof.
pricing.MARGIN = 0.4
---With this margin, S stays copositive without the objective, as a refutation needs.
local WHOLE_OBJECTIVE = 2
---The range of the penalty at which a row may be missed.
local LEAST_PENALTY, MOST_PENALTY = 1e2, 1e6
---The greatest t in S + t W, which makes S copositive off a face.
local MOST_WEIGHT = 1e6
local MOST_ATOMS, MOST_ROUNDS = 400, 30

---At a higher order, Newton's method takes so many steps from so many starts.
local NEWTON_STEPS, NEWTON_STARTS = 20, 4

local function held(A)
  return A.order == 2 and A:catalecticant(1) or A:rounded()
end

---Local minima of S on the simplex, and its values there.
local function local_minima(S, forbidden, starts)
  if cpt.type(S) == "matrix" then
    local walled = S + 4 * math.max(S:max(), -S:min()) * forbidden
    return core.local_minima(walled, starts)
  end
  local walled, values = S + 4 * S:norm "max" * forbidden, {}
  local lowest = cpt.fitter(-walled):peaks({}, starts, { steps = 50, count = NEWTON_STARTS, overlap = 0.9 })
  local tried = cpt.matrix.stack(starts:sub(math.min(starts.rows, NEWTON_STARTS)), lowest)
  local points = core.descend(walled, tried, NEWTON_STEPS)
  for t = 1, points.rows do
    values[t] = walled(points:row(t))
  end
  run.spend(S.size * S.order * (50 * starts.rows + 10 * NEWTON_STEPS * S.order * points.rows))
  return points, values
end

local function on_simplex(points)
  return points:scale((points * cpt.matrix.ones(points.cols, 1)):clamp(1e-150):power(-1))
end

---@param C cpt.tensor the objective
---@param y number[] multipliers of the rows
---@return table dual the `multipliers` of the problem's own constraints, and their `bound`
---@return cpt.tensor S
function Master:lagrangian(C, y)
  local multipliers = self.problem:multipliers(self.scaled, y, self.scaled.size)
  local S, bound = verifier.lagrangian(C, self.problem.constraints, multipliers)
  return { multipliers = multipliers, bound = bound }, S
end

---Adds those of the points that are feasible directions, new, and negative for S. Returns their number.
function Master:admit(points, S, floor)
  local count, pattern = 0, self.problem.pattern
  points = on_simplex(pattern and points:hadamard(pattern:cliques(points)) or points)
  for t = 1, points.rows do
    local x = points:sub { t }
    local key = table.concat((x * 1e6):round():row(1), " ")
    x = not self.seen[key] and (not self.face and x or internal.exposed_face.onto(self.face, x)) or nil
    if x and x:norm() > 0 and (not S or (self.order == 2 and (x * S):inner(x) or S(x:row(1))) < floor) then
      self.atoms, count, self.seen[key] = cpt.matrix.stack(self.atoms, on_simplex(x)), count + 1, true
    end
  end
  run.spend(points.rows * (self.face and 300 * points.cols ^ 3 or 1e5))
  return count
end

function Master:offer_point(solution)
  local terms = internal.restricted.terms(self.C, self.active, self.atoms, solution)
  local binding = {}
  solution.terms = terms
  if self.order > 2 then
    return self.best:offer_terms(terms, self.scaled.units)
  end
  for _, row in ipairs(self.active) do
    local is_binding = row.sign == 0 or math.abs((terms * row.matrix):inner(terms) - row.value) < 1e-7
    binding[#binding + 1] = is_binding and row or nil
  end
  -- On a face, a step that heeds these rows alone would leave it.
  local mask = not self.face and terms.rows > 0 and internal.exposed_face.support(terms)
  local restored = mask and internal.exposed_face.restore(binding, terms, mask)
  self.best:offer_terms(restored and restored:clamp(0) or terms, self.scaled.units)
end

function Master:forget_idle(solution)
  local kept = internal.lists.first(internal.algebra.ranking(solution.weights), MOST_ATOMS // 2 + 2 * #self.active)
  self.atoms, self.seen = self.atoms:sub(kept), {}
end

---Solves the program over the atoms, with the margin that its value allows.
function Master:solve()
  local best, problem, lowered = self.best, self.problem, self.C - self.margin * self.ones
  local solution = internal.restricted.solve(lowered, self.active, self.atoms, self.penalty)
  if solution and solution.ray and self.penalty < MOST_PENALTY then -- it may only pay to miss a row
    self.penalty = 100 * self.penalty
    return self:solve()
  elseif solution and solution.ray then
    local ray = self.atoms:scale(cpt.matrix({ solution.ray }):power(1 / self.order))
    best.ray = best.ray or internal.exact_point.ray(problem.C, problem.constraints, ray, problem.units)
  end
  self.solution = solution and not solution.ray and solution or nil
  if self.solution and solution.miss < 1e-7 then
    local mass = cpt.matrix({ solution.weights }):inner(cpt.matrix.ones(1, #solution.weights))
    solution.bound = solution.bound + self.margin * mass
    solution.is_feasible = true
    solution.margin = pricing.MARGIN * best.gap * math.abs(solution.bound) / math.max(mass, 1e-9)
    self:offer_point(solution)
  end
end

---The multipliers of all rows. On a face they add t W to S, for S + t W >= 0 off it.
function Master:multipliers()
  local y, k = {}, 0
  local weight = self.face and self.weight * math.max(cpt.matrix({ self.solution.multipliers }):norm(), 100)
  for number, row in ipairs(self.rows) do
    k = row == self.active[k + 1] and k + 1 or k
    y[number] = (row == self.active[k] and self.solution.multipliers[k] or 0)
      - (self.face and weight * self.face.multipliers[number] or 0)
  end
  local terms = self.face and self.solution.terms
  if terms and terms.rows > 0 then
    local S = self.C - internal.exposed_face.combination(self.matrices, y)
    local change =
      internal.exposed_face.levelled(self.face, self.matrices, S, terms, internal.exposed_face.support(terms))
    return (cpt.matrix { y } + change):row(1)
  end
  return y
end

---S, less the margin.
function Master:form()
  return self.C - self.margin * self.ones - internal.exposed_face.combination(self.matrices, self:multipliers())
end

---Adds the local minima of S that lie downhill of these points. Returns whether any is new.
function Master:descend(starts)
  local S, n = self:form(), self.dim
  local points, values = local_minima(S, self.forbidden, starts)
  local floor, lowest = -math.max(self.margin / 4, 1e-12), {}
  for _, t in ipairs(internal.algebra.ranking((cpt.matrix { values } * -1):row(1))) do
    lowest[#lowest + 1] = values[t] < floor and #lowest < 10 + 2 * #self.active and t or nil
  end
  local nanoseconds = 30 * n ^ 2 + (self.face and n ^ 4 / 20 or 2 * n ^ 3)
  run.spend(starts.rows * nanoseconds * thresholds.FLOPS_PER_NANOSECOND)
  return self:admit(points:sub(lowest), S, floor) > 0
end

---One solve and one local search. Returns whether there is more to do without branching.
function Master:price()
  self:solve()
  local solution, n = self.solution, self.dim
  if not solution then
    return false
  end
  local ranking = internal.algebra.ranking(solution.weights)
  local near = self.atoms:sub(internal.lists.first(ranking, 4 + #self.active))
  local starts = cpt.matrix.stack(near, self.random:uniform(12, n):power(4), self.starts)
  self.starts = cpt.matrix.zeros(0, n)
  if self.atoms.rows > MOST_ATOMS + 4 * #self.active then
    self:forget_idle(solution)
  end
  run.update("minimize: %d terms in hand, value %.8g", self.atoms.rows, solution.bound * self.scaled.size)
  if self:descend(starts) then
    return true
  elseif not solution.is_feasible and self.penalty < MOST_PENALTY then
    self.penalty = 100 * self.penalty
    return true
  end
  local margin = math.max(solution.margin or WHOLE_OBJECTIVE, 1e-11)
  local is_new = margin < self.margin / 1.2 or margin > 1.2 * self.margin
  self.margin = is_new and margin or self.margin
  return is_new
end

---Prices until the local search finds nothing more, or for some rounds.
function Master:price_out()
  for _ = 1, self.atoms.rows > 0 and MOST_ROUNDS or 0 do
    self.has_priced_out = not self:price()
    if self.has_priced_out then
      break
    end
  end
end

---Takes a point at which S is negative. If it gives no new atom it may lie off the face, which calls for more of W.
---@param witness table in the problem's variables
---@return boolean may_go_on
function Master:follow(witness)
  local x = core.exact.rounded({ witness }, self.dim):scale(nil, cpt.matrix({ self.scaled.units }):power(-1))
  if self:descend(x) or self:admit(x, self:form(), 0) > 0 then
    return true
  end
  self.weight = 10 * self.weight
  return self.face ~= nil and self.weight <= MOST_WEIGHT
end

---A master with no atoms. If the equalities expose a face, it keeps to that, and tells the record.
---@param problem table of order 2 or more
---@param best table
---@param seed integer
---@return table master
function pricing.master(problem, best, seed)
  local scaled, n = problem:scaled(problem.objective, problem.units), problem.C.dim
  local self = { problem = problem, best = best, scaled = scaled, rows = scaled.rows, matrices = {}, active = {} }
  self.order, self.dim = problem.C.order, n
  for k, row in ipairs(self.rows) do
    row.matrix = held(row.tensor)
    self.matrices[k] = row.matrix
  end
  if self.order == 2 then
    self.face = internal.exposed_face.find(self.rows)
  end
  best.face = self.face and self.face.basis:scale(problem.units) or best.face
  for number, row in ipairs(self.rows) do
    self.active[#self.active + 1] = (not self.face or self.face.independent[number]) and row or nil
  end
  self.C, self.ones = held(scaled.C), held(cpt.tensor.zeros(self.order, n):clamp(1, 1))
  self.forbidden = self.ones - (problem.pattern and held(problem.pattern) or self.ones)
  self.atoms, self.seen, self.starts = cpt.matrix.zeros(0, n), {}, cpt.matrix.identity(n)
  self.margin, self.penalty, self.weight, self.random = 1e-11, LEAST_PENALTY, 10 * n, cpt.random(seed)
  return setmetatable(self, Master)
end

return pricing
