-- The best evidence so far for one problem. All methods add to it, and all of it holds exactly but the fit.
--
--   point       rational `weights` and `vectors`, their `value`, and the `size` of its terms
--   fit         like a point, but rounded, and it meets the constraints only nearly
--   dual        `multipliers`, `certificate` and their `bound`
--   refutation  the same without the objective, with a positive bound
--   ray         `weights` and `vectors`
--   face        columns whose span holds every term
--
-- Its `problem` is the `given` one, or that with more constraints which those imply. Multipliers may end before these.
local core = require "cpt.core"
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local exact_point = require "cpt.internal.exact_point"
local path = require "cpt.engine.folders"
local turns = require "cpt.engine.turns"
local verifier = require "cpt.verify.program"

local incumbent = {}

local Best = {}
Best.__index = Best

---Without a bound above it, a value below 0 by this many times the objective's size says only that the search has
---run away. A bound so low says nothing, unless a point is near it.
local FAR_BELOW = 1e15
---A fit misses no constraint by more than this share of its terms.
local NEARLY = 1e-8
---The most flops for an exact point: beside a fit that closes the gap, and beside all others together.
local CLOSING_WORK, PASSING_WORK = 3e11, 1e10

---The record for each objective that methods are given.
incumbent.of = setmetatable({}, { __mode = "k" })

---@param point table? or a fit
---@return boolean?
function Best:closes(point)
  local ends = point
    and self.dual
    and { value = point.value:number "up", bound = self.dual.bound:number "down", size = point.size:number() }
  return ends and verifier.is_closed(self.problem.C, self.problem.constraints, ends, self.gap, self.tol)
end

---@param fit table? which may lie below the bound, since it gains by what it misses
---@return boolean?
function Best:reaches_bound(fit)
  return self:closes(fit) or fit and self.dual and fit.value <= self.dual.bound
end

---A new bound may make a fit worth more work than it has had.
---@return boolean?
function Best:is_closed()
  if self.fit and not self:closes(self.point) and self:reaches_bound(self.fit) then
    self:make_exact(self.fit)
  end
  return self:closes(self.point)
end

---@return boolean? is_settled whether no more evidence is needed
function Best:is_settled()
  return self.whole.is_settled or self.refutation ~= nil or self.point and self:needs_point_only() or self:is_closed()
end

---@return boolean
function Best:needs_point_only()
  return self.ray ~= nil or self.whole.has_ray
end

---Has the verifier see the evidence now, since there is little time for that once the limit is reached.
function Best:announce()
  if self.whole.hear then
    self.whole:hear(self)
  end
end

---@param point table that meets the constraints exactly
function Best:offer_point(point)
  if not self.point or point.value < self.point.value and (self.dual or point.value > self.floor) then
    self.point = point
  end
end

---Looks for a point beside a fit, once with each allowance of work.
function Best:make_exact(fit)
  local is_closing = self:reaches_bound(fit) or false
  local account = is_closing and "closing_work" or "passing_work"
  if self[account] <= 0 or fit.was_closing == is_closing and fit.face == self.face then
    return
  end
  local value = fit.value:number()
  local allowed = 1e-3 * math.max(math.min(self.gap, 1e-6) * math.abs(value), self.tol * fit.size:number())
  local goal = (self.dual and math.max(value, self.dual.bound:number()) or value) + allowed
  local settings = { units = fit.units, goal = goal, work = self[account], face = self.face }
  local point, spent = exact_point.near(self.problem.C, self.problem.constraints, fit.terms, settings)
  self[account], fit.was_closing, fit.face = self[account] - spent, is_closing, self.face
  turns.count(spent)
  if point then
    self:offer_point(point)
  end
end

---@param terms cpt.matrix as rows, which should nearly meet the constraints
---@param units number[] that they are in
function Best:offer_terms(terms, units)
  local C, pattern = self.problem.C, self.problem.pattern
  terms = pattern and terms:hadamard(pattern:cliques(terms)) or terms
  local fit = { terms = terms:scale(nil, units), units = units, residual = 0 }
  fit.weights, fit.vectors = evidence.plain_terms({ vectors = fit.terms }, C.order)
  local X = core.exact.sum(C.order, C.dim, fit.weights, fit.vectors)
  for _, constraint in ipairs(self.problem.constraints) do
    local miss, size = verifier.miss(constraint, X)
    if miss:sign() > 0 and not constraint.root then
      fit.residual = math.max(fit.residual, (miss / size):number "up")
    end
  end
  fit.value, fit.size = core.exact.inner(C, X)
  if not self.dual and fit.value < self.floor then
    self.has_run_away = true
    return
  end
  -- Below the bound, a fit gains by what it misses.
  local function shortfall(candidate)
    return self.dual and (candidate.value - self.dual.bound):abs() or candidate.value
  end
  if fit.residual <= NEARLY and (not self.fit or shortfall(fit) < shortfall(self.fit)) then
    self.fit = fit
  end
  local gains = not self.point or self.point.value - fit.value > fit.value:abs() * (math.min(self.gap, 1e-6) / 10)
  if terms.rows > 0 and gains then
    self:make_exact(fit)
  elseif terms.rows == 0 and fit.residual == 0 and not self.point then
    self.point = { weights = {}, vectors = {}, value = fit.value, size = fit.size }
  end
end

---@param dual table whose certificate holds
function Best:offer_dual(dual)
  self.dual = (not self.dual or dual.bound > self.dual.bound) and dual or self.dual
end

---@param dual table whose certificate holds without the objective
---@return boolean is_contradiction
function Best:offer_refutation(dual)
  self.refutation = dual.bound:sign() > 0 and dual or self.refutation
  return self.refutation ~= nil
end

---Takes up a problem, with the evidence that needs no search: X = 0, and y = 0.
---@param problem table the first, or the same with more constraints that those imply
function Best:pose(problem)
  local C, constraints = problem.C, problem.constraints
  self.problem, self.closing_work, self.passing_work = problem, CLOSING_WORK, PASSING_WORK
  self.floor = -math.min(FAR_BELOW * problem.objective:rescale(problem.units):norm "max", 1e300)
  self.has_run_away = false
  self:offer_terms(cpt.matrix.zeros(0, C.dim), problem.units)
  local dual = { multipliers = cpt.vector(#constraints, 0), certificate = { lift = 0 } }
  if problem.absurd then
    dual.multipliers[problem.absurd], self.refutation = constraints[problem.absurd].value:sign(), dual
  elseif problem.objective:min() >= 0 then
    dual.bound = verifier.bound(C, constraints, dual)
    self.dual = self.dual or dual.bound and dual
  end
end

---@param problem table
---@param options table with the `gap` and `tol`
---@param whole table? the program of which it is a block; see internal.blocks
---@return table best
function incumbent.new(problem, options, whole)
  local self = setmetatable({ given = problem, gap = options.gap, tol = options.tol, whole = whole or {} }, Best)
  self:pose(problem)
  incumbent.of[problem.C] = self
  return self
end

---Makes a strategy from a search that adds to the record, and returns a reason when it ends.
---@param search fun(best: table, options: table, notes: table): string?
---@return function strategy whose evidence is the record, if that is then settled
function incumbent.method(search)
  local function method(C, options)
    local best = incumbent.of[C] or error("this is a method of cpt.minimize, for the list in minimize/auto", 0)
    local reason = search(best, options, turns.notes(C))
    if best:is_settled() then
      return best
    end
    return nil, reason
  end
  turns.gives_up_together[method] = true
  path.question_of[method] = "minimize"
  return method
end

return incumbent
