-- Moves on the terms of a large matrix or a sparse tensor, by inner products alone: no residual is formed.
local algebra = require "cpt.internal.algebra"
local core = require "cpt.core"
local cpt = require "cpt"
local turns = require "cpt.engine.turns"

local Fit = {}
Fit.__index = Fit

---Inner products tell no distance below this share of the norm.
Fit.precision = 1e-7
---A stage of growth adds a term for every so many.
Fit.stride = 2

function Fit:count(passes, length)
  turns.count(passes * length * (2 * self.A.order * self.nonzeros + (4 * length + 200) * self.A.dim))
end

---A quasi-Newton descent, until ten steps gain less than a share of the distance. Meanwhile `latest` holds its terms.
---@param terms cpt.matrix
---@param progress number? that share. By default it goes by what the last such descent gained, since terms that
---are added to a rough fit only do the work of those that are there.
---@return cpt.matrix terms
---@return number distance
function Fit:refined(terms, progress)
  local share = progress or math.min(math.max(self.gain / 600, 5e-7), 5e-3)
  local settings = { progress = 2 * share, steps = 3000 } -- its objective is the distance squared
  turns.spend(0)
  local descended, distance, count = self.projector:descend(terms, settings, self)
  self:count(count, terms.rows)
  if not progress then
    self.gain, self.distance = 1 - distance / self.distance, math.max(distance, 1e-300)
  end
  return descended, distance
end

---Row t is the residual, contracted with point t in all modes but one.
function Fit:pulls(points, terms)
  return self.projector:contract(points) - (points * terms:t()):power(self.A.order - 1) * terms
end

---Adds terms at the highest peaks that a few power iterations find. They start from single variables, the
---likelier the larger their slices.
---@param terms cpt.matrix
---@param count integer at most
---@param idle integer rounds in a row: the more, the fewer of those are added
---@return cpt.matrix terms
function Fit:grown(terms, count, idle)
  local A, tries = self.A, count + 8
  count = math.ceil(count / (1 + 2 * idle) ^ 2)
  local points = self.random:uniform(tries, A.dim) * (1e-3 / A.dim)
  local ranking = algebra.ranking(self.random:uniform(1, A.dim):power(2):hadamard(self.sizes):row(1))
  for t = 1, tries do
    points[{ t, ranking[(t - 1) % A.dim + 1] }] = 1
  end
  local heights
  for _ = 1, 6 do
    local pulls = self:pulls(points, terms)
    heights = points:hadamard(pulls) * cpt.matrix.ones(A.dim, 1)
    points = (pulls:clamp(0):unit_rows() + 0.5 * points):unit_rows()
  end
  self:count(6, tries)
  local chosen, cosines = {}, points * points:t()
  for _, t in ipairs(algebra.ranking(heights:column(1))) do
    local is_new, row = #chosen < count, cosines:row(t)
    for _, s in ipairs(chosen) do
      is_new = is_new and row[s] < 0.8
    end
    chosen[#chosen + 1] = is_new and t or nil
  end
  -- A term of no weight is a saddle point. Where no peak was found, one of some weight lets the descent look.
  local least = self.distance < math.huge and 0.01 * self.distance / math.sqrt(A.dim) or 0
  local lengths = (heights:sub(chosen):clamp(math.max(least, 1e-9)) / 2):power(1 / A.order)
  return cpt.matrix.stack(terms, points:sub(chosen):scale(lengths))
end

---Takes away the terms that cost least once the others' weights make up for them.
---@param terms cpt.matrix
---@param length integer
---@param chance number from 0: how far it may stray from those
---@return cpt.matrix terms
function Fit:pruned(terms, length, chance)
  while terms.rows > length do
    local gram, identity = (terms * terms:t()):power(self.A.order), cpt.matrix.identity(terms.rows)
    local slack = cpt.matrix { (gram + identity * (1e-12 * gram:norm() + 1e-300)):solve(identity):diagonal() }
    local ranking = algebra.ranking(slack:hadamard(self.random:uniform(1, terms.rows):power(chance / 2)):row(1))
    terms = terms:sub(table.move(ranking, 2, terms.rows, 1, {}))
  end
  return terms
end

---@param A cpt.tensor with entries of size about 1, of order 2 or more
---@param random cpt.random
---@return table fit with the moves of a dense_fit
return function(A, random)
  local self = { A = A, random = random, nonzeros = A.nonzeros, gain = 1, distance = math.huge }
  self.projector, self.sizes = core.sparse.projector(A), cpt.matrix { A:slice_norms() }
  return setmetatable(self, Fit)
end
