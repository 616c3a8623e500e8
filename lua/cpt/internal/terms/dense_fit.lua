-- Moves on the terms of a dense tensor, by Levenberg-Marquardt steps in a metric of the caller's choice.
local cpt = require "cpt"
local polish = require "cpt.steps.polish"

local Fit = {}
Fit.__index = Fit

---It tells no distance below this share of the norm.
Fit.precision = 1e-11
---A stage of growth adds a term for every so many.
Fit.stride = 3
---A term that explains less than this share of the misfit is surplus.
Fit.surplus_share = 1e-7

---For entries of about 1: the misfit at which a refinement ends, and the size of a component that is 0.
local REACHED, NEGLIGIBLE = 1e-13, 1e-15
---Two peaks are one if their cosine, to the power of the order, is above this.
local OVERLAP = 0.6

---For each row, the clique of the `pattern` that its largest components suggest; nil if terms are free.
function Fit:mask_for(rows)
  return self.pattern and self.pattern:cliques(rows + self.random:uniform(rows.rows, rows.cols) * 1e-12)
end

---Adds up to `count` terms where the residual peaks.
---@param terms cpt.matrix
---@param count integer
---@param idle integer rounds in a row: the more, the harder it looks
---@return cpt.matrix terms
function Fit:grown(terms, count, idle)
  local A, random = self.A, self.random
  local tries, steps = count + 10 + 30 * math.min(idle, 5), 15 * (1 + math.min(idle, 3))
  -- Half of the starts are spread out, and half lie near the entries that are furthest short.
  local short = polish.residual(A, terms):greatest(tries):exponents(A.dim)
  local spread = random:uniform(tries, A.dim):power(random:integer(1, 4))
  local starts = cpt.matrix.stack(spread, short + 0.2 * random:uniform(short.rows, A.dim):power(2))
  local settings = { count = count, mask = self:mask_for(starts), steps = steps, overlap = OVERLAP }
  local peaks, heights = self.fitter:peaks(terms, starts, settings)
  local work = steps * starts.rows * (2 * A.order * A.size + 300 * A.dim) + 2e6
  self.work = self.work + work
  cpt.run.spend(work)
  return cpt.matrix.stack(terms, peaks:scale((cpt.matrix { heights } / 2):power(1 / A.order)))
end

---Meanwhile `latest` holds its terms.
---@param terms cpt.matrix
---@param settings table as for fitter:refine
---@return cpt.matrix terms
---@return table report
function Fit:descended(terms, settings)
  settings.target, settings.mask = REACHED, settings.mask or self:mask_for(terms)
  local descended, report = self.fitter:refine(terms, settings, self)
  self.work = self.work + report.work
  return descended:chop(NEGLIGIBLE), report
end

---Merges and drops terms, where that changes their sum by less than the cost.
---@param terms cpt.matrix
---@param cost number
---@return cpt.matrix terms
function Fit:tidied(terms, cost)
  return terms.rows > 0 and self.fitter:tidy(terms, cost, { mask = self:mask_for(terms) }) or terms
end

---Descends until a few steps gain less than a share, and drops the surplus terms.
---@param terms cpt.matrix
---@param progress number that share
---@return cpt.matrix terms
---@return number misfit
function Fit:refined(terms, progress)
  local refined, report = self:descended(terms, { steps = 150, window = 6, progress = progress, direct = 600 })
  return self:tidied(refined, self.surplus_share * report.misfit + NEGLIGIBLE), report.misfit
end

---Merges and drops the terms that matter least, down to the length or a little below.
---@param terms cpt.matrix
---@param length integer
---@return cpt.matrix terms
function Fit:pruned(terms, length)
  local cost = 10 * REACHED
  while terms.rows > length do
    terms, cost = self:tidied(terms, cost), 1.15 * cost
  end
  return terms
end

---@param A cpt.tensor
---@param random cpt.random
---@param W cpt.matrix? the metric; see polish.whitening
---@param pattern cpt.tensor? on whose cliques the terms are kept
---@return table fit which counts its `work` in about flops
return function(A, random, W, pattern)
  return setmetatable({ A = A, fitter = cpt.fitter(A, W), random = random, W = W, pattern = pattern, work = 0 }, Fit)
end
