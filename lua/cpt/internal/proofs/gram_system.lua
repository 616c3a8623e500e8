-- The linear equations that the Gram matrices X of a proof by squares must meet, with no terms left over:
--
--   target = the sum over the blocks of  image(times (b' X b)).
--
-- For one form f, the target is g^lift f, and each polynomial is its own image. For a sum of forms h on cliques, each
-- with its own g, the target is f. A clique's squares are g^lift h, so their image is their quotient by g^lift, plus
-- the remainder in a copy of the clique's variables, which nothing else can cancel.
--
-- A block has the monomial `times`, the `monomials` of its squares, the whole matrix `rows` that makes b of those, and
-- the `clique` in whose numbering they are. A clique has its `number`, its `variables`, and the `names` of those and of
-- their copies.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"

local picked, range = internal.lists.picked, internal.lists.range

local gram_system = {}

local System = {}
System.__index = System

local function monomial_poly(monomial)
  return cpt.poly { { monomial, 1 } }
end

---What cliques of one size share: Parrilo's `blocks`, on whose diagonals each monomial is just once; the `monomials` of
---a form; and if squares are divided, the `lifted` monomials, their `images`, and the `division` from those to these.
local function shape_of(order, size, lift, divides)
  local shape =
    { blocks = internal.cone.blocks("parrilo", order, size, lift), monomials = cpt.basis(size, order, order) }
  shape.lifted = cpt.basis(size, order + lift, order + lift)
  for _, times in ipairs(shape.lifted:squarefree()) do
    table.insert(shape.blocks, 1, { times = times, basis = cpt.basis { {} } })
  end
  for _, block in ipairs(shape.blocks) do
    block.rows = cpt.matrix.identity(#block.basis)
  end
  local images, rows, power = {}, {}, cpt.basis(size, 1, 1):poly() ^ lift
  for k, monomial in ipairs(divides and shape.monomials or {}) do
    images[k], rows[k] = monomial, shape.lifted:coefficients(power * monomial_poly(monomial))
  end
  for _, monomial in ipairs(divides and shape.lifted:without(cpt.vector(lift, 1)) or {}) do
    images[#images + 1] = picked(range(size + 1, 2 * size), monomial)
    rows[#images] = shape.lifted:coefficients(monomial_poly(monomial))
  end
  shape.images, shape.division = divides and cpt.basis(images), divides and cpt.matrix(rows):t():inv():round()
  return shape
end

---@param order integer
---@param dim integer
---@param lift integer
---@param cliques integer[][]?
---@return number equations about as many as the system has
function gram_system.equations(order, dim, lift, cliques)
  local count = 0
  for _, clique in ipairs(cliques or { false }) do
    count = count + cpt.steps.relax.simplex_size(0, clique and #clique or dim, order + lift)
  end
  return count
end

---@param f cpt.poly a form
---@param dim integer
---@param lift integer
---@param cliques integer[][]? of ascending variables, which hold all its terms; by default all are one
---@return table system
function gram_system.new(f, dim, lift, cliques)
  local order, shapes, named = f.degree, {}, dim
  local self = setmetatable({ lift = lift, cliques = {}, blocks = {}, divides = cliques and lift > 0 }, System)
  self.equations = gram_system.equations(order, dim, lift, cliques)
  for c, variables in ipairs(cliques or { range(1, dim) }) do
    local size = #variables
    shapes[size] = shapes[size] or shape_of(order, size, lift, self.divides)
    local clique = { number = c, variables = variables, shape = shapes[size] }
    clique.names, named = table.move(variables, 1, size, 1, range(named + 1 - size, named + size)), named + size
    self.cliques[c] = clique
    for _, block in ipairs(clique.shape.blocks) do
      table.insert(self.blocks, { times = block.times, monomials = block.basis, rows = block.rows, clique = clique })
    end
  end
  self.target = self.divides and f or cpt.basis(dim, 1, 1):poly() ^ lift * f
  return self
end

---In the clique's own numbering.
local function image_of(block, left, right)
  local shape, monomials = block.clique.shape, block.monomials
  local p = monomial_poly(block.times) * monomials:poly(left) * monomials:poly(right or left)
  return shape.division and shape.images:poly(shape.division * shape.lifted:coefficients(p)) or p
end

---@param block table
---@param left number[] coefficients of its monomials
---@param right number[]? by default the same
---@return cpt.poly image of its `times` and those two polynomials
function gram_system.product(block, left, right)
  return image_of(block, left, right):rename(block.clique.names)
end

---The equations are those of this relaxation's dual.
---@param blocks table[] the system's own, or some that have fewer `rows`
---@return cpt.relaxation
function System:relaxation(blocks)
  local relaxation, known = cpt.relaxation(cpt.tensor.from_entries(1, 1, { { 1, "?" } })), {}
  for _, block in ipairs(blocks) do
    local rows, entries = block.rows, known[block.rows] or {}
    for i = 1, known[rows] and 0 or rows.rows do
      for j = 1, i do
        entries[#entries + 1] = { i, j, image_of(block, rows:row(i), rows:row(j)) }
      end
    end
    known[rows] = entries -- cliques of one size share their rows
    local number = relaxation.sdp:block(rows.rows)
    for _, entry in ipairs(entries) do
      relaxation.sdp:entry(number, entry[1], entry[2], entry[3]:rename(block.clique.names))
    end
  end
  return relaxation:minimize(self.target)
end

---Finds the greatest t for which the equations hold with each X - t I semidefinite. Both that program and its dual have
---an interior. If t is 0, the solver's X have the greatest ranks that a solution can have.
---@param blocks table[] as above
---@param label string
---@return table? solution with the `bound` t, and each block's X among the `grams`
function System:solve(blocks, label)
  local relaxation, trace, size = self:relaxation(blocks), {}, 0
  for _, block in ipairs(blocks) do
    for i = 1, block.rows.rows do
      local terms = gram_system.product(block, block.rows:row(i)):terms()
      table.move(terms, 1, #terms, #trace + 1, trace)
    end
    size = size + block.rows.rows
  end
  relaxation.sdp:equal(cpt.poly(trace), size)
  local solved = relaxation:solve { label = label, level = self.lift, tol = 1e-12, method = "interior" }
  if not (solved.objective and solved.X) then
    return nil
  end
  local solution = { bound = solved.multipliers[1], grams = {} }
  for k, X in ipairs(solved.X) do
    solution.grams[k] = X + solution.bound * cpt.matrix.identity(X.rows)
  end
  return solution
end

---The plain squares of each clique, but for those of a monomial; with the cliques' own numbering, or the form's.
local function listed(self, squares, in_whole)
  local lists = {}
  for c in ipairs(self.cliques) do
    lists[c] = in_whole and lists[1] or {}
  end
  for _, square in ipairs(squares) do
    local block, terms = square.block, {}
    local function named(monomial)
      return in_whole and picked(block.clique.variables, monomial) or monomial
    end
    for k, coefficient in ipairs(square.root) do
      terms[#terms + 1] = coefficient ~= 0 and { named(block.monomials[k]), coefficient } or nil
    end
    if terms[2] then
      table.insert(lists[block.clique.number], { weight = square.weight, times = named(block.times), poly = terms })
    end
  end
  return lists
end

---@param squares table[] each with its `block`, its `weight`, and the `root`'s coefficients of the block's monomials
---@return table certificate of format 1, for a system that does not divide
function System:as_squares(squares)
  return { lift = self.lift, squares = listed(self, squares, true)[1] }
end

---@param squares table[] as above
---@param forms any[][] for each clique, the coefficients of its form
---@return table certificate
function System:as_pieces(squares, forms)
  local pieces = {}
  for c, own in ipairs(listed(self, squares)) do
    local clique, form = self.cliques[c], {}
    for k, monomial in ipairs(clique.shape.monomials) do
      form[#form + 1] = forms[c][k] ~= 0 and { monomial, forms[c][k] } or nil
    end
    pieces[#pieces + 1] = form[1] and { variables = clique.variables, form = form, lift = self.lift, squares = own }
      or nil
  end
  return { pieces = pieces }
end

---@param squares table[] as above, with rational weights
---@return any[][] forms that they add up to, exactly
function System:exact_forms(squares)
  local forms = {}
  for c, clique in ipairs(self.cliques) do
    forms[c] = cpt.vector(#clique.shape.monomials, 0)
  end
  for _, square in ipairs(squares) do
    local clique = square.block.clique
    for _, term in ipairs(image_of(square.block, square.root):terms()) do
      local form, k = forms[clique.number], clique.shape.monomials:find(term[1])
      if k then
        form[k] = (core.rational(square.weight) * term[2] + form[k]):plain()
      end
    end
  end
  return forms
end

---@param grams cpt.matrix[] for the system's own blocks
---@return number[][] forms that they add up to
function System:rounded_forms(grams)
  local sums, forms = {}, {}
  for k, block in ipairs(self.blocks) do
    local c = block.clique.number
    sums[c] = block.monomials:quadratic(grams[k], monomial_poly(block.times)) + (sums[c] or 0)
  end
  for c, clique in ipairs(self.cliques) do
    local shape = clique.shape
    forms[c] = shape.division and shape.division * shape.lifted:coefficients(sums[c])
      or shape.lifted:coefficients(sums[c])
  end
  return forms
end

return gram_system
