-- What the methods of `nearest` share: a record of the nearest terms and the best bound so far. They work on its
-- tensor B, which is A divided by the size of its entries.
--
--   claim           the nearest `weights`, `vectors` and their `distance`; the `certificate` and its `lower_bound`
--   size, unit      A = size B, and so A's terms are `unit` times B's
--   is_large        whether B is for a product_fit
--   fit             the one that is at work, whose latest terms count if the time runs out
--   grown           what `grow` ended with
--   has_better_fit  whether a method has said that `grow` may stop
local core = require "cpt.core"
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local internal = require "cpt.internal"
local option_rules = require "cpt.engine.options"
local path = require "cpt.engine.folders"
local run = require "cpt.engine.running"

local nearest = {}

---Up to this dimension a matrix is fitted as a dense tensor is, and so is a sparse tensor up to so many entries.
local SMALL_DIM, SMALL_SIZE = 20, 2e4

---Those of the running question: for its tensor, and for each part of that.
local function records()
  local state = run.state() or {}
  state.records = state.records or {}
  return state.records
end

local Best = {}
Best.__index = Best

---@param A cpt.tensor
---@return cpt.tensor known with 0 for the unknown entries
function nearest.known(A)
  return A.unknowns > 0 and A:fill(0) or A
end

---@param A cpt.tensor
---@return cpt.tensor scaled with entries of size about 1
---@return number size that it was divided by
function nearest.scaled(A)
  local size = internal.algebra.size_of(nearest.known(A))
  return A.unknowns > 0 and A:rescale(cpt.vector(A.dim, size ^ (-1 / A.order))) or A / size, size
end

---Changes the claim, if the verifier accepts that.
function Best:amend(changes)
  local claim = option_rules.merged(self.claim, changes)
  local holds = not self.state.offer or self.state.offer(claim)
  self.claim = holds and claim or self.claim
  return holds
end

---Keeps plain terms for A, if they are nearer.
---@return string? complaint
function Best:offer_plain(weights, vectors)
  local holds, fit = core.verify.distance(self.A, weights, vectors)
  if not holds then
    return fit.complaint
  elseif #weights > self.length then
    return ("%d terms are more than the length allows"):format(#weights)
  end
  local is_nearer = fit.frobenius < (self.claim.distance or math.huge)
  if is_nearer and self:amend { weights = weights, vectors = vectors, distance = fit.frobenius } then
    self.is_rounding = fit.least == 0
  end
end

---The terms, for B.
function Best:terms()
  return evidence.absorbed(self.claim, self.A.order, self.A.dim) / self.unit
end

---Keeps terms for B, if they are nearer.
function Best:offer_terms(terms)
  self:offer_plain(evidence.plain_terms({ vectors = terms * self.unit }, self.A.order))
end

---Keeps a copositive form, if it proves more.
---@param certificate table?
---@param is_of_level boolean? whether a level gave it. Under a cone, nothing else counts.
---@return string? complaint
function Best:offer_certificate(certificate, is_of_level)
  if not certificate or self.has_cone and not is_of_level then
    return nil
  end
  certificate = evidence.plain_certificate(certificate)
  local holds, proof = core.verify.certificate(self.A, certificate, 0)
  local bound = holds and proof.frobenius * (1 - proof.error) -- it is to hold once A's doubles are saved as decimals
  if holds and bound > self.claim.lower_bound then
    self:amend { certificate = certificate, lower_bound = bound }
  end
  return not holds and proof.complaint or nil
end

---Is there nothing left for a bound to prove?
function Best:is_close()
  return self.is_cp or self.is_rounding or self.claim.lower_bound >= (1 - self.gap) * self.claim.distance
end

function Best:is_fitting()
  return self.running.grow or self.running.parts or self.running.restart or self.running.exchange
end

---May all methods end? A fit goes on within the gap, since it gives many more digits for little work.
function Best:is_settled()
  return self.is_cp or self:is_close() and not self:is_fitting()
end

---Waits until a method has ended, if it is in the list.
---@param name string? by default, all the fits
function Best:await(name)
  internal.pace.pass() -- so that each has had its first turn
  run.wait(function()
    return not (self.running[name] or not name and self:is_fitting())
  end)
end

---@return string? reason why a bound by a tree is not wanted, or is out of reach
function Best:no_trees(options)
  local B, knows_diagonal = self.B, true
  for _, entry in ipairs(B.unknowns > 0 and B:diagonal(false) or {}) do
    knows_diagonal = knows_diagonal and entry ~= false
  end
  return internal.asked.no_trees(options)
    or options.length and "it is not for a given length"
    or not (knows_diagonal and B.dim >= 5) and "it needs 5 variables or more, with a known diagonal"
    or not (B.order == 2 or core.higher.fits(B) and not self.is_large) and "a tree cannot have this order and size"
    or nil
end

---@param A cpt.tensor
---@param options table
---@param state table the run's. For a part of the tensor it has no `offer`, since only the parts' sum is an answer.
---@return table best with the `claim`, B and its `norm`, and whether it `is_large`
function nearest.start(A, options, state)
  local B, size = nearest.scaled(A)
  local best = { A = A, B = B, size = size, unit = size ^ (1 / A.order), norm = nearest.known(A):norm(), state = state }
  best.claim = { verdict = "nearest", lower_bound = 0, unknown_entries = A.unknowns > 0 and A.unknowns or nil }
  best.running, best.has_cone = {}, options.cone ~= nil
  best.length, best.gap = options.length or math.maxinteger, options.gap or 0.01
  best.is_large = B.unknowns == 0
    and (B.order == 2 and B.dim > SMALL_DIM or B.order > 2 and B.size > SMALL_SIZE and B.nonzeros < B.size / 4)
  records()[A] = setmetatable(best, Best)
  best:offer_plain({}, {})
  return best
end

---Keeps what a method has returned, and tells cpt.interleave whether to end.
---@param A cpt.tensor
---@param found table with `vectors` and perhaps `weights`, or a `certificate`, or both
---@param options table
---@return boolean? is_settled nil for a tensor that is not being projected
---@return string? complaint
function nearest.accepts(A, found, options)
  local best, complaint = records()[A], nil
  if not best then
    return nil
  elseif type(found) ~= "table" or not (found.vectors or found.certificate) then
    complaint = "evidence for nearest must have vectors or a certificate"
  elseif found ~= best.claim then
    complaint = found.vectors and best:offer_plain(evidence.plain_terms(found, A.order))
    complaint = internal.asked.refusal(found, options) or best:offer_certificate(found.certificate) or complaint
  end
  if complaint then
    run.say("nearest: a method's evidence was refused: %s", complaint)
  end
  return best:is_settled() or false, complaint or "the gap is still open"
end

---Makes a method of a function that offers what it finds to the record.
---@param name string by which others may wait for it
---@param improve fun(best: table, options: table): string? which may say why it does not apply
---@return function method
function nearest.method(name, improve)
  local function method(A, options)
    local refusal
    local best = records()[A]
      or error(("nearest/%s is a method of nearest, for the tensor that it is given"):format(name), 2)
    do
      best.running[name] = true
      local _ <close> = setmetatable({}, {
        __close = function()
          best.running[name] = nil
        end,
      })
      refusal = improve(best, options)
    end
    best.refusal = refusal and ("%s: %s"):format(name, refusal) or best.refusal
    internal.pace.pass() -- so that each has its first turn, and reads its options
    return best.claim, refusal
  end
  path.question_of[method] = "nearest"
  return method
end

return nearest
