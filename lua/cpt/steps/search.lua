-- The search for terms, with no length given. Each round drops surplus terms, adds new ones where
-- the residual peaks, and refines them all. When rounds stop paying, it starts again under another
-- plan. Since the cone is convex, a fit that no peak can improve is the nearest CP tensor.
local algebra = require "cpt.internal.algebra"
local cpt = require "cpt"
local dense_fit = require "cpt.internal.dense_fit"
local polish = require "cpt.steps.polish"
local rounds = require "cpt.internal.rounds"

local Search = {}
Search.__index = Search

-- gain     how far to whiten; see polish.whitening
-- cliques  whether each term is kept on a clique of the support
-- growth   the share of new terms in a round
-- gradual  whether to begin with one term, not with the lower bound on the length
-- tidy     terms are merged and dropped where that costs this share of the misfit
-- window   a refinement has stalled when so many steps gain less than `progress`
local PLANS = {
  { gain = 1e4, cliques = true, growth = 0.25, tidy = 0.3, window = 4, progress = 0.15 },
  { gain = 1e3, cliques = true, growth = 0.1, tidy = 0.3, window = 8, progress = 0.1 },
  { gain = 1, cliques = true, growth = 0.2, tidy = 0.03, window = 8, progress = 0.1 },
  { gain = 1e5, cliques = false, growth = 0.05, tidy = 0.1, window = 10, progress = 0.05, gradual = true },
  { gain = 1e2, cliques = false, growth = 0.5, tidy = 0.01, window = 10, progress = 0.1 },
}

---A round is idle unless it removes this share of the misfit. An attempt ends after its own number and so many more.
local LEAST_GAIN, PATIENCE = 0.3, 4
---Within this distance the terms are about right, and the fit is only slow to converge.
local NEAR = 1e-3
---With fewer entries, terms are kept on cliques however few the zeros are.
local SMALL_SIZE = 2000
---The most unknowns for which a step comes from a Cholesky factor: in the first attempt, in later ones, and where
---conjugate gradients are slow.
local FIRST_DIRECT, LATER_DIRECT, MOST_DIRECT = 250, 600, 2000

function Search:restart()
  local A, attempt = self.A, self.attempt + 1
  local plan = PLANS[(attempt - 1) % #PLANS + 1]
  local whitened = plan.gain > 1 and not (self.scattered and plan.cliques)
  -- Among the many cliques of a tensor with few zeros, a term that is kept on one cannot find its own.
  local on_cliques = plan.cliques and self.sparse and not (attempt == 1 and self.has_many_cliques)
  self.progress:start(attempt)
  self.attempt, self.plan, self.earlier_work = attempt, plan, self.work
  self.fit =
    dense_fit(A, self.random, whitened and polish.whitening(A, plan.gain) or nil, on_cliques and self.pattern or nil)
  self.terms, self.misfit, self.stalled, self.damping = cpt.matrix.zeros(0, A.dim), math.huge, true, 1
  self.direct = self.scattered and MOST_DIRECT or attempt == 1 and FIRST_DIRECT or LATER_DIRECT
end

function Search:tidied(cost)
  local terms = self.terms
  repeat
    local before = terms.rows
    terms = self.fit:tidied(terms, cost)
  until terms.rows == before
  return terms
end

function Search:refined(terms, mask)
  local settings = { steps = 60, damping = self.damping, direct = self.direct, mask = mask }
  settings.window, settings.progress = self.plan.window, self.plan.progress
  return self.fit:descended(terms, settings)
end

---Goes on from these terms, if they refine to a clearly better fit.
function Search:tried(start, mask)
  local terms, report = self:refined(start, mask)
  if report.misfit < (1 - LEAST_GAIN) * self.misfit then
    self.terms = terms
    return report
  end
end

---Surplus terms make the fit crawl, so try without those that explain little more than the misfit. Near the end, so do
---components that should be 0. They are about the root of the distance at most, and are then held at 0.
function Search:shrink()
  if self.terms.rows == 0 then
    return nil
  end
  local fewer = self:tidied(2 * self.misfit)
  if fewer.rows < self.terms.rows / 2 then
    return nil
  end
  local clean = self.A.order > 2 and self.distance < NEAR and fewer:chop(math.sqrt(self.distance))
  local report = clean and clean:above(0):norm() < 0.95 * fewer:above(0):norm() and self:tried(clean, clean)
  return report or fewer.rows < self.terms.rows and self:tried(fewer) or nil
end

function Search:improve()
  local report = self.stalled and self:shrink()
  if not report then
    -- A rough fit has no surplus yet: there the misfit dwarfs every term.
    self.terms = self:tidied(self.plan.tidy * self.misfit * math.min(1, NEAR / (self.distance or 1)))
    if self.stalled then
      local missing = self.plan.gradual and 0 or self.least_length - self.terms.rows
      local count = math.max(missing, math.ceil(self.plan.growth * self.terms.rows), 1)
      self.terms = self.fit:grown(self.terms, count, self.progress.idle)
    end
    self.terms, report = self:refined(self.terms)
  end
  self.misfit, self.stalled, self.damping = report.misfit, report.stalled, math.min(1, 10 * report.damping)
  return report
end

---One round. Returns the terms once they are within the tolerance.
---@return cpt.matrix? terms
function Search:advance()
  self.progress.started = cpt.clock()
  if not self.fit or self.idle >= PATIENCE + self.attempt then
    self:restart()
  end
  local report, earlier = self:improve(), self.distance
  report.is_solved, report.distance = polish.suffices(self.A, self.terms, self.tol)
  self.progress:record(self.terms, report)
  self.idle, self.distance, self.work = self.progress.idle, report.distance, self.earlier_work + self.fit.work
  if self.idle >= 2 and (self.A.order == 2 or earlier < 10 * NEAR) then
    self.direct = MOST_DIRECT -- further off, a tensor only lacks terms
  end
  return report.is_solved and self.terms or nil
end

---How much each variable takes part in what the fit cannot explain. At the nearest CP tensor the
---residual, as a form, is copositive and separates A from the cone.
---@return number[]
function Search:blame()
  local residual, W = polish.residual(self.A, self.terms), self.fit.W
  return (W and residual:transform(W:gram()) or residual):slice_norms()
end

---@param A cpt.tensor with a unit diagonal
---@param options table
---@return table search with `advance`, `blame`, its `idle` rounds, and its `work` in about flops
return function(A, options)
  local pattern = A.unknowns > 0 and A:fill(1) or A
  -- Finding cliques costs a pass over the entries for each term, which a few zeros do not repay.
  local sparse = pattern:min() <= 0 and (A.size < SMALL_SIZE or pattern.nonzeros < 0.98 * A.size)
  local self = { A = A, tol = options.tol, random = options.random, sparse = sparse, attempt = 0, work = 0 }
  -- Terms that barely overlap are spread evenly as they are, and whitening would make them dense.
  self.scattered = pattern.nonzeros < 0.4 * A.size
  self.has_many_cliques = A.order > 2 and A.size >= SMALL_SIZE and not self.scattered
  self.pattern, self.least_length = pattern, A.unknowns > 0 and 1 or algebra.least_length(A)
  self.progress = rounds("fit", LEAST_GAIN)
  return setmetatable(self, Search)
end
