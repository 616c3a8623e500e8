-- From rounded terms to rational ones whose sum is the tensor exactly. In each of three ways the
-- vectors are chosen first, and the weights then solve a linear system exactly.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local run = require "cpt.engine.running"

local steps = cpt.steps

---The most entries of the matrix of candidates' powers, and of a tensor that gets the lattice.
local MOST_PRODUCTS, MOST_ENTRIES = 2e7, 20000

local NONE_FOUND = "a rounded decomposition exists, but no exact one was found near it: the tensor, as written, may "
  .. "lie just outside the cone, or on a face that its zeros and kernel do not show"

local Exact = {}
Exact.__index = Exact

function Exact:solved(vectors, fixed_weights)
  local weights, kept = core.exact.weights(self.A, vectors, fixed_weights or {})
  local found = weights and { weights = weights, vectors = kept, step = "exact" }
  return found and core.verify.terms(self.A, weights, kept, 0) and found or nil
end

---Looks among these whole vectors, and those that served before, for some whose cone holds A.
function Exact:choose(whole, most)
  local rounded = whole:scale(nil, self.grid)
  local vectors = rounded:to_table()
  if self.is_singular then
    vectors, rounded = core.exact.into_span(self.A, vectors)
  end
  internal.lists.append(vectors, self.pool)
  rounded = cpt.matrix.stack(rounded, core.exact.rounded(self.pool, self.A.dim))
  if rounded.rows * self.A.size > MOST_PRODUCTS then
    return nil
  end
  local used, is_reached = self.target:pick(self.target:powers(rounded), 1e-14)
  self.pool = internal.lists.picked(vectors, used)
  return is_reached and #used <= (most or #used) and self:solved(self.pool)
end

function Exact:on_grid(terms)
  return terms:scale(nil, self.target.units):scale(nil, self.grid:power(-1))
end

---Where the terms are unique, they are rational if any are: continued fractions find them.
function Exact:by_fractions(terms)
  local most = self.A.nonzeros > 60 and terms.rows or nil -- more would make a large dense system
  for _, accuracy in ipairs { 1e-3, 1e-5, 1e-7, 1e-9, 1e-11, 1e-13 } do
    local found = self:choose(core.exact.directions(self:on_grid(terms), accuracy), most)
    if found then
      return found
    end
  end
end

---Surrounds each term by whole vectors of growing height, within its clique and the exact span.
---Low ones also fall on faces that neither the zeros nor the kernel reveal.
function Exact:by_neighbours(terms)
  local random, copies = self.options.random, {}
  for k = 0, (2 * self.A.dim + 6) * terms.rows - 1 do
    copies[k + 1] = k % terms.rows + 1
  end
  if #copies * self.A.size > MOST_PRODUCTS then
    return nil
  end
  local directions = self:on_grid(terms):unit_rows():sub(copies)
  local cliques = self.target.pattern:cliques(terms):sub(copies)
  local function noise()
    return random:uniform(#copies, self.A.dim)
  end
  for round = 1, 26 do
    local height = round <= 20 and 1.25 ^ round or 100 * 4 ^ (round - 20)
    run.update("exact: height %.0f", height)
    local found = self:choose((directions * height + noise() - noise()):round():clamp(0):hadamard(cliques))
    if found then
      return found
    end
  end
end

---New terms for the tensor with a unit diagonal, or nil if a few rounds find none.
function Exact:refit(B)
  local options = { tol = 1e-11, random = self.options.random }
  local search = not steps.screen(B, options.tol) and steps.search(B, options)
  local rotated = search and cpt.methods.rotate(B, options)
  local terms = rotated and rotated.vectors
  while search and not terms and search.attempt <= 1 do
    terms = search:advance()
  end
  return terms or nil
end

---Inside the face that the zeros give: take a little of U, the sum of the powers of the exponent
---vectors, away; fit the rest; round those terms. The exponent vectors span the face, so small
---changes of their weights make up the rounding.
function Exact:by_lattice()
  local A, target = self.A, self.target
  local spacing = target.units:copy()
  for i = 1, A.dim do
    spacing[{ 1, i }] = 2 ^ math.floor(math.log(spacing[{ 1, i }], 2))
  end
  local lattice = target.pattern:support(A.order):degrees(A.order, A.order):exponents(A.dim):scale(nil, spacing)
  local U = cpt.tensor.from_terms(A.order, lattice:scale(nil, target.inverse_units))
  local function leaving(weight)
    local rest = target.B - U * weight
    local terms = self:refit(rest)
    for _, bits in ipairs(terms and { 10, 16, 24, 34, 46 } or {}) do
      local whole = (terms:scale(nil, target.units):scale(nil, spacing:power(-1)) * 2 ^ bits):round()
      local rounded = whole:scale(nil, spacing) / 2 ^ bits
      local found = steps.polish.suffices(rest, rounded:scale(nil, target.inverse_units), weight)
        and self:solved(cpt.matrix.stack(rounded, lattice):to_table(), cpt.vector(terms.rows, 1))
      if found then
        return found
      end
    end
  end
  local found
  for power = 1, 5 do
    found = found or leaving(30 ^ -power / U:norm "max")
  end
  return found
end

local function prepare(A, options)
  local self = setmetatable({ A = A, options = options, pool = {}, target = internal.target(A) }, Exact)
  self.is_singular = A.unknowns == 0 and self.target.B:catalecticant(1):rank(1e-11) < A.dim
  -- Whole vectors are whole in A's own variables, but for those whose unit is far smaller.
  local _, largest = self.target.units:range()
  self.grid = cpt.matrix.ones(1, A.dim)
  for i, unit in ipairs(self.target.units:row(1)) do
    self.grid[{ 1, i }] = unit < largest / 100 and 2 ^ math.floor(math.log(unit / largest, 2)) or 1
  end
  return self
end

---Neighbours give the shortest answers, but their system is dense: only a small one goes first.
local function attempts(self, terms)
  local is_small = self.A.nonzeros <= 30
  local found = is_small and self:by_neighbours(terms)
  local takes_lattice = not self.is_singular and self.A.unknowns == 0
  found = found or takes_lattice and self.A.nonzeros <= MOST_ENTRIES and self:by_lattice()
  found = found or not is_small and self:by_neighbours(terms)
  for _ = 2, self.options.attempts or is_small and 8 or 3 do
    terms = not found and self:refit(self.target.B)
    found = found or terms and (self:by_fractions(terms) or self:by_neighbours(terms))
  end
  return found
end

---@param A cpt.tensor with its exact entries
---@param terms cpt.matrix near A
---@param options table
---@param same_length boolean? try only what keeps the number of terms
---@return table? evidence
---@return string? reason
return function(A, terms, options, same_length)
  local started, self = cpt.clock(), prepare(A, options)
  terms = self.target:polished(terms)
  local found = self:by_fractions(terms) or not same_length and attempts(self, terms) or nil
  run.record({ step = "exact", status = found and "decided" or "no answer" }, started)
  return found, not found and NONE_FOUND or nil
end
