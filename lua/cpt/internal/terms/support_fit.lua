-- Moves on sparse terms that lie on cliques of a tensor's support. So its zeros need no thought, and the work goes by
-- its positive entries. src/cliques/entries.h describes each move, and its settings.
local core = require "cpt.core"
local cpt = require "cpt"
local run = require "cpt.engine.running"
local thresholds = require "cpt.internal.thresholds"
local turns = require "cpt.engine.turns"

local Fit = {}
Fit.__index = Fit

function Fit:counted(terms, work)
  self.work = self.work + work
  turns.count(work)
  return terms
end

function Fit:judged(terms, report)
  report.is_solved = report.distance <= self.tol
  run.offer_terms(self.A, terms, report.distance)
  return self:counted(terms, report.work), report
end

---@param settings table
---@return cpt.matrix terms on cliques that cover the entries
function Fit:covering(settings)
  return self:counted(self.entries:cover(self.random, settings))
end

---Adds terms where entries are short.
---@param terms cpt.matrix
---@param settings table
---@return cpt.matrix terms
function Fit:grown(terms, settings)
  return cpt.matrix.stack(terms, self:counted(self.entries:price(terms, self.random, settings)))
end

---Gauss-Newton steps that keep each component positive.
---@param terms cpt.matrix
---@param settings table
---@return cpt.matrix terms
---@return table report with the `misfit`, the `distance`, and whether it `is_solved`
function Fit:refined(terms, settings)
  settings.target = 0.95 * self.tol
  return self:judged(self.entries:refine(terms, settings))
end

---Nonnegative least squares for the terms' weights alone.
---@param terms cpt.matrix
---@param settings table
---@return cpt.matrix terms
---@return table report as for `refined`
function Fit:reweighed(terms, settings)
  settings.target = self.tol / 2
  return self:judged(self.entries:reweigh(terms, settings))
end

---@param A cpt.tensor with a unit diagonal
---@param options table
---@return table fit with the `entries`, which all methods share; a `random` of its own; the distance `tol` that will
---do; and its `work`
return function(A, options)
  local notes = turns.notes(A)
  notes.entries = notes.entries or core.sparse.entries(A, options.tol / 100)
  local self = { A = A, entries = notes.entries, random = cpt.random(options.seed or 1), work = 0 }
  self.tol = thresholds.fit_tolerance(options.tol)
  return setmetatable(self, Fit)
end
