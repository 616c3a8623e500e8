-- cpt.boundary: the greatest t for which A + t B is CP. A copositive form F that falls along B bounds it by
-- -<F, A> / <F, B>. The hierarchy gives the best such form of each level, and the strategy then decides the
-- tensor just inside that bound: its terms close the gap, and its certificate lowers the bound.
local ask = require "cpt.engine.ask"
local asked = require "cpt.internal.asked"
local between_turns = require "cpt.internal.between_turns"
local core = require "cpt.core"
local cpt = require "cpt"
local decide = require "cpt.engine.cp_verdict"
local evidence = require "cpt.engine.evidence"
local option_rules = require "cpt.engine.options"
local run = require "cpt.engine.running"
local segment = require "cpt.verify.segment"
local sharpen = require "cpt.internal.sharpen"
local squares = require "cpt.internal.squares"
local stated = require "cpt.verify.stated"
local verifier = require "cpt.verify"

local steps = cpt.steps

local Search = {}
Search.__index = Search

local MOST_ROUNDS = 60
---A level of so many flops, about a second, is solved before the strategy has had a fair try.
local QUICK_LEVEL = 1.3e10
---The search ends after so many probes in a row that are within the tolerance, and cannot be decided more sharply.
local MOST_BLURRED = 4
---Whoever gives a cone and its last level is asking for the upper bound, so the lower gets only so many flops.
local SEARCH_BESIDE_LEVELS = 2e10
---The least tolerance at which a tensor is decided again; below it lies rounding.
local FINEST_TOL = 1e-13
---Where A has zeros, a level has no interior and its dual drifts off. A given cone's level is to prove its own value,
---so A is moved inside by each of these in turn, until the bound is within the share after them.
local SHIFTS, OWN_VALUE = { 0, 1e-10, 1e-9, 1e-8, 1e-7 }, 2e-7

---Under a cone, the strategy's certificates only steer the search.
function Search:decided(C, attempts, tol)
  local options = option_rules.merged(self.options, { attempts = self.options.attempts or attempts, tol = tol })
  options = options.cone and not rawequal(C, self.A) and options.cone:aside(options) or options
  return decide(C, options, { strategy = self.state.strategy, tensor = C:copy() })
end

function Search:offer(changes)
  local claim = option_rules.merged(self.state.answer or self.base, changes)
  claim.numerical, claim.exact_terms = nil, claim.exact_terms or nil
  claim.gap = claim.upper and (claim.upper > 0 and (claim.upper - claim.lower) / claim.upper or 0)
  return (self.state.offer(claim))
end

---Returns whether the form lowers the bound; or under a cone, if no level gave it, the `ceiling` of the search.
function Search:offer_form(certificate, level)
  certificate = evidence.plain_certificate(certificate)
  if not core.verify.certificate(self.B, certificate, 0) then
    return false
  end
  local F, best = evidence.form_of { certificate = certificate, dim = self.A.dim }, self.state.answer
  local root = (core.exact.inner(F, self.A) / -core.exact.inner(F, self.B)):number "up"
  -- A little beyond the root, so that the form can be printed in few digits.
  local upper = math.max(root * (1 + math.max(math.min(self.options.gap, 1e-6) / 50, 1e-15)), 1e-300)
  local is_lowest = upper < self.ceiling
  if self.options.cone and not level then
    self.ceiling = math.min(self.ceiling, upper)
    return is_lowest
  elseif upper >= (best.upper or math.huge) then
    return false
  end
  local _, report = core.verify.certificate(segment.at(self.A, self.B, upper), certificate, 0)
  local changes = { upper = upper, certificate = certificate, form_digits = report.digits }
  changes.k = self.options.cone and level
  -- A numerical lower bound rests on the last form's slope, and may fall with it.
  local holds = self:offer(changes) or self:offer(option_rules.merged(changes, self.proven))
  self.ceiling = holds and is_lowest and upper or self.ceiling
  return holds
end

---Returns whether these terms for A + t B raise the lower bound. Rounded ones may not, where exact ones would.
function Search:offer_terms(t, terms, exact)
  local changes = { lower = t, weights = terms.weights, vectors = terms.vectors, exact_terms = exact or false }
  changes.start_terms = self.start
  local holds = self:offer(changes)
  self.proven = holds and exact and changes or self.proven
  return holds
end

---Solves for the greatest t that passes the next level, in the units of a tensor near the boundary.
function Search:relax()
  local t, cone, level = self.ceiling, self.options.cone, self.level
  local sizes = cpt.matrix { core.units.diagonal(self.A) } + t * cpt.matrix({ core.units.diagonal(self.B) }):clamp(0)
  local scale = sizes:clamp(1e-12 * sizes:max() + 1e-300):power(-1 / self.A.order):row(1)
  scale = cone and cone:evened(scale) or scale
  local along, U, relaxation = self.B:rescale(scale), steps.relax.interior(self.A.order, self.A.dim), nil
  local size = along:norm "max"
  for _, shift in ipairs(cone and SHIFTS or { 0 }) do
    local start = self.A:rescale(scale)
    local settings = { toward = along / -size, cone = cone, scale = scale }
    relaxation = squares.level(shift > 0 and start + shift * U or start, level, settings)
    local how = { label = "boundary, level " .. level, level = level, tol = 1e-11, scaling = cone and "again" }
    local solution = relaxation and relaxation:solve(how)
    local certificate = solution and squares.certificate(solution)
    if not certificate then
      break
    end
    self:offer_form(squares.rescaled(certificate, scale), level)
    if solution.objective and (self.state.answer.upper or math.huge) * size < -solution.objective * (1 + OWN_VALUE) then
      break
    end
  end
  run.reached { k = level }
  self.level = relaxation and level + 1 or math.huge
end

---A gap cannot be a share of 0. There, a step that the tolerance cannot tell from none will do.
function Search:reaches(upper)
  if not upper or (upper - self.state.answer.lower) / upper <= self.options.gap then
    return upper ~= nil
  end
  local step = self.B:rescale(cpt.matrix({ self.A:units() }):power(-1)):norm "max" * upper
  return step <= 10 * self.options.tol
end

---Decides C, and if its terms stall short of rounding, decides it again at the finest tolerance.
---Returns a certificate or terms, and else the reason.
function Search:decided_sharply(C, attempts)
  local found, reason = self:decided(C, attempts)
  if not found or found.certificate then
    return found, reason
  end
  local terms = sharpen.polished(C, found)
  if core.verify.terms(C, terms.weights, terms.vectors, stated.TERMS_ROUNDING) then
    return terms
  end
  return self.options.tol > FINEST_TOL and self:decided(C, 1, FINEST_TOL) or found
end

---Decides the tensor at this share of the way from the upper bound to the lower. Returns whether a bound moved.
function Search:probe(share, attempts)
  local t = self.ceiling - share * (self.ceiling - self.state.answer.lower)
  local T = segment.at(self.A, self.B, t)
  local found = self:decided_sharply(T, attempts)
  if not found or found.certificate then
    return found and self:offer_form(found.certificate)
  end
  local moved = self:offer_terms(t, found)
  local exact = not moved and sharpen.exact(T, found, self.options.seed)
  moved = moved or exact and self:offer_terms(t, found, exact)
  self.blurred = moved and 0 or self.blurred + 1
  return moved
end

---Proves a numerical lower bound, if that is cheap.
function Search:prove_lower()
  local best = self.state.answer
  local exact = best.numerical and sharpen.exact(segment.at(self.A, self.B, best.lower), best, self.options.seed)
  return exact and self:offer_terms(best.lower, best, exact)
end

---A certificate from one entry: a negative one, or one beside a zero on the diagonal. In units that give that
---entry the size 1, the few variables that it has are plainly not CP.
function Search:refute_entry(index)
  local B, variables, scale, zeros, size = self.B, {}, {}, 0, self.B[index]
  if size < 0 then
    return { certificate = { form = cpt.poly { { index, 1 } } } }
  end
  local units, diagonal = B:units(), core.units.diagonal(B)
  for _, i in ipairs(index) do
    variables[#variables + 1] = i ~= variables[#variables] and i or nil
    size, zeros = diagonal[i] > 0 and size / units[i] or size, zeros + (diagonal[i] > 0 and 0 or 1)
  end
  for k, i in ipairs(variables) do
    scale[k] = diagonal[i] > 0 and 1 / units[i] or size ^ (-1 / zeros)
  end
  local found, reason = self:decided(B:sub(variables):rescale(scale))
  if not (found and found.certificate) then
    return nil, reason
  end
  local whole, certificate = cpt.matrix.ones(1, B.dim):row(1), found.certificate
  for k, i in ipairs(variables) do
    whole[i] = scale[k] * (certificate.scale and core.rational(certificate.scale[k]):number() or 1)
  end
  certificate.scale = nil
  certificate = steps.certify.embed(evidence.map_certificate(certificate, cpt.poly), variables)
  certificate.scale = whole
  return { certificate = certificate }
end

function Search:cost(level)
  local cone = self.options.cone
  return cone and cone:cost(level, self.A.size) or steps.hierarchy.cost(self.A.order, self.A.dim, level)
end

---Raises the lower bound to the ceiling, which the levels lower as they become affordable.
function Search:narrow()
  local share, last = 0, self.last_level
  for round = 1, MOST_ROUNDS do
    local cost = self.level <= last and self:cost(self.level)
    if cost and (cost <= QUICK_LEVEL or share > 0 and cost < 1e9 * 2 ^ round) then
      self:relax()
    end
    if self:reaches(self.ceiling) then
      return
    end
    -- Just inside the bound, unless that was too close to call: then further in, until one side is known.
    local least = 0.8 * self.options.gap / ((self.ceiling - self.state.answer.lower) / self.ceiling)
    local is_quick = self.level <= math.min(last, 2) and self:cost(self.level) <= QUICK_LEVEL
    local moved = self:probe(math.min(math.max(least, share), 0.9), is_quick and 1 or 2 + round // 2)
    share = (moved or is_quick and self.blurred == 0) and 0 or math.min(math.max(30 * share, 100 * least), 0.5)
    if self:reaches(self.ceiling) or self.blurred == MOST_BLURRED then
      return
    end
    share = self.blurred > 0 and math.max(share, 10.0 ^ (self.blurred - MOST_BLURRED + 1) / 2) or share
    run.update("boundary: between %.9g and %.9g", self.state.answer.lower, self.ceiling)
  end
end

---A given cone's levels go on while its bound is not the end.
function Search:climb()
  while self.options.cone and self.level <= self.last_level and not self:reaches(self.state.answer.upper) do
    self:relax()
  end
end

local function answer(A, B, options, state)
  if options.tol == 0 then
    error("boundary needs a tolerance above 0, since the end need not be rational", 0)
  end
  options.gap = options.gap or 1e-6
  local self =
    setmetatable({ A = A, B = B, options = options, state = state, blurred = 0, ceiling = math.huge }, Search)
  self.level = options.cone and options.k_min or 0
  self.last_level = options.k_max or options.cone and asked.LAST_LEVEL or 12
  if options.cone then
    options.cone:must_keep(B, "the direction")
  end
  local start, reason = self:decided(A)
  if not start or start.certificate then
    return start and not state.offer(start) and "the verifier refused the certificate"
      or not start and "about the tensor itself: " .. reason
      or nil
  end
  self.base = { verdict = "boundary", direction = core.exact.form(B) }
  self.start = { weights = start.weights, vectors = start.vectors }
  self.proven = { lower = 0, weights = start.weights, vectors = start.vectors, exact_terms = false }
  self:offer(self.proven)

  local obstacle = segment.plain_obstacle(B)
  local ray, why
  if obstacle then
    ray, why = self:refute_entry(obstacle)
  else
    ray, why = self:decided_sharply(B)
  end
  if ray and ray.vectors then
    local claim = option_rules.merged(self.start, { verdict = "unbounded", direction = self.base.direction })
    claim.ray = { weights = ray.weights, vectors = ray.vectors }
    local holds = state.offer(claim)
    claim.exact_ray = sharpen.exact(B, ray, options.seed)
    holds = claim.exact_ray and state.offer(claim) or holds
    return not holds and "the direction is within the tolerance of the cone, but not proven to be in it" or nil
  elseif not (ray and self:offer_form(ray.certificate)) then
    return "about the direction: " .. (why or "its certificate gives no bound")
  end
  if options.cone and options.k_max then
    self:climb()
    between_turns(function(work)
      self.is_cut_short = work >= SEARCH_BESIDE_LEVELS
      return not self.is_cut_short
    end, self.narrow, self)
  else
    self:narrow()
    self:climb()
  end
  local is_closed = self:reaches(state.answer.upper)
  self:prove_lower()
  if is_closed then
    return nil
  end
  return self.is_cut_short and "the cone's last level is done, and a short search for terms did not close the gap"
    or self:reaches(self.ceiling) and "no level of the cone up to the last closed the gap"
    or self.blurred > 0 and "near the end, the family is within rounding of the cone, and no exact terms were found"
    or "near the end, neither terms nor a certificate were found"
end

---@param A cpt.tensor
---@param B cpt.tensor
---@param options table?
---@return cpt.result
return function(A, B, options)
  A, B = core.as_tensor(A), core.as_tensor(B)
  if cpt.type(A) == "tensor" then
    B = cpt.type(B) == "tensor" and core.aligned(B, A) or B
    if cpt.type(B) ~= "tensor" or B.order ~= A.order or B.dim ~= A.dim or B.unknowns > 0 then
      error("boundary needs a direction: a tensor of the same order and dimension, with no unknown entry", 0)
    end
    B = core.sparse.dense(B):copy()
    verifier.pose("direction", core.exact.form(B))
  end
  return ask("boundary", A, options, function(own, complete, state)
    return answer(own, B, complete, state)
  end)
end
