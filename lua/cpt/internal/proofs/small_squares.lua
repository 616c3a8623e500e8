-- Squares in small whole numbers that leave no slack, also for a form with zeros.
--
-- Each zero puts a vector in the kernel of each Gram matrix X, so no rounded X stays semidefinite. The polynomials that
-- may be squared are the v for which v' X^-1 v is not huge, and lattice reduction finds the whole ones. With the blocks
-- cut down to those (facial reduction), X is definite. Then it can be rounded, and the equations solved exactly (after
-- Peyrl and Parrilo). No zero has to be known, and none has to be rational.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local picked = require("cpt.internal.lists").picked
local turns = require "cpt.engine.turns"

local product, rational = internal.gram_system.product, core.rational

local small_squares = {}

---As shares of the largest eigenvalue: a bound that is 0 but for the solver's accuracy, and the least that is inverted.
local NEARLY_ZERO, FLOOR = 1e-7, 1e-13
---A polynomial is dropped if its square can have only such a share as its weight. They are tried in turn.
local NEGLIGIBLE = { 1e-5, 1e-3, 1e-7 }
local MOST_REDUCTIONS = 6
---The most equations for which few squares are sought, and for which any are.
local FEW_EQUATIONS, MOST_EQUATIONS = 130, 3000
---The largest coefficients of the rounded factors that are offered, in turn; and the choices among them.
local HEIGHTS, PICKS = { 0, 1, 2, 4, 9, 30, 200 }, 8
---Where none of those will do, the multiples by which the factors are rounded.
local DENOMINATORS = { 1e2, 1e4, 1e6, 1e9 }

---Units in which the coefficients have the fewest factors, so that a rescaled form is the plain one again. For each
---factor, its exponents in the units come from least squares. Nil if the form's own will do.
local function plain_units(terms, dim)
  local monomials, coefficients, units, is_changed = {}, {}, {}, false
  for t, term in ipairs(terms) do
    monomials[t], coefficients[t] = term[1], term[2]
  end
  local factors, valuations = core.identities.valuations(coefficients)
  local function centred(M)
    return M - cpt.matrix.ones(#terms, 1) * (cpt.matrix.ones(1, #terms) * M) / #terms
  end
  local exponents = centred(cpt.basis(monomials):exponents(dim))
  local independent = table.move(select(3, exponents:qr()), 1, exponents:rank(1e-9), 1, {})
  local fitted = factors[1] and independent[1] and exponents:sub(nil, independent):solve(valuations):round():t()
  for k, factor in ipairs(fitted and factors or {}) do
    local own, powers = centred(valuations:sub(nil, { k })), fitted:sub({ k }):spread(independent, dim)
    local is_plainer = (own - exponents * powers:t()):norm() < 0.7 * own:norm()
    for i, power in ipairs(is_plainer and powers:row(1) or {}) do
      for _ = powers:min() + 1, power do
        units[i], is_changed = (units[i] or rational(1)) / factor, true
      end
    end
  end
  for i = 1, dim do
    units[i] = (units[i] or rational(1)):plain()
  end
  return is_changed and units or nil
end

---The form in these units, over the power of 2 that brings it near 1; and that power.
local function normalized(terms, units)
  local scaled, largest = {}, 0
  for t, term in ipairs(terms) do
    scaled[t] = rational(term[2])
    for _, i in ipairs(units and term[1] or {}) do
      scaled[t] = scaled[t] * units[i]
    end
    largest = math.max(largest, scaled[t]:abs():number())
  end
  local size = 2.0 ^ math.min(math.max(math.floor(math.log(largest, 2)), -1000), 1000)
  for t, term in ipairs(terms) do
    scaled[t] = { term[1], tostring(scaled[t] / size) }
  end
  return cpt.poly(scaled), size
end

---The block with some rows of a unimodular change of its basis. Its X, which was root' root, is its `gram` in those.
local function rebased(block, root, change, places)
  local own = { times = block.times, monomials = block.monomials, clique = block.clique }
  own.rows = change:sub(places) * block.rows
  own.root = root * change:solve(cpt.matrix.identity(change.rows)):round():sub(nil, places)
  own.gram = own.root:gram()
  return own
end

---The blocks in bases that are short for X^-1, without the polynomials whose weight would be below `least`. Each has X
---in its basis as `gram`. The second result says whether any was dropped.
local function reduced(blocks, solution, least)
  local kept, is_narrowed = {}, false
  for k, block in ipairs(blocks) do
    local values, vectors = solution.grams[k]:eig()
    values = cpt.matrix({ values }):clamp(FLOOR * solution.largest)
    local whitened = vectors:scale(nil, values:power(-0.5))
    local change, places = core.identities.short_basis(whitened), {}
    for i, length in ipairs((change * whitened):row_norms()) do
      places[#places + 1] = length ^ -2 > least and i or nil
    end
    is_narrowed = is_narrowed or #places < values.cols
    kept[#kept + 1] = places[1] and rebased(block, vectors:scale(nil, values:power(0.5)):t(), change, places)
  end
  return kept, is_narrowed
end

local function solved(system, blocks)
  local solution = blocks[1] and system:solve(blocks, "exact squares, level " .. system.lift)
  for _, X in ipairs(solution and solution.grams or {}) do
    solution.largest = math.max(solution.largest or 0, X:norm())
  end
  return solution and solution.bound > -NEARLY_ZERO * solution.largest and solution or nil
end

---Blocks whose `gram` is definite; or nil.
local function least_face(system, solution, negligible)
  local blocks = system.blocks
  for _ = 1, MOST_REDUCTIONS do
    local is_inside = solution.bound > NEARLY_ZERO * solution.largest
    local narrowed, is_narrowed = reduced(blocks, solution, is_inside and 0 or negligible * solution.largest)
    if not is_narrowed then
      return narrowed
    end
    blocks, solution = narrowed, solved(system, narrowed)
    if not solution then
      return nil
    end
  end
end

local function exact_weights(columns, start, target)
  local monomials, coefficients = {}, {}
  for t, term in ipairs(core.plain(target)) do
    monomials[t], coefficients[t] = term[1], term[2]
  end
  turns.spend(3e3 * #columns + 1e3 * (#monomials) ^ 2)
  return core.identities.weights(columns, start, monomials, coefficients)
end

---Offers each row, and the sums and differences of two.
local function offer_pairs(offer, rows)
  for i = 1, rows.rows do
    offer(rows:sub { i })
    for j = 1, i - 1 do
      offer(rows:sub { i } - rows:sub { j })
      offer(rows:sub { i } + rows:sub { j })
    end
  end
end

---The roots that a block allows: those of one or two monomials; from height 1 on, those of one or two of its own
---polynomials; and X's eigenvectors, rounded to about this height.
local function offers(blocks, height)
  local squares, columns = {}, {}
  for _, block in ipairs(blocks) do
    local rows, vectors, seen = block.rows, select(2, block.gram:eig()):t(), {}
    local projection = rows:solve(rows)
    local function offer(root)
      local key = table.concat(root:row(1), " ")
      if not seen[key] and (root * projection - root):norm() < 1e-9 * root:norm() then
        squares[#squares + 1], seen[key] = { block = block, root = root:row(1) }, true
        columns[#squares] = product(block, root:row(1))
      end
    end
    offer_pairs(offer, cpt.matrix.identity(rows.cols))
    offer_pairs(offer, rows:sub(height > 0 and rows.rows or 0))
    for top = height // 2 + 1, height, height // 8 + 1 do
      for i = 1, rows.rows do
        local vector = vectors:sub { i }
        offer((vector * (top / vector:abs():max())):round() * rows)
      end
    end
  end
  return squares, columns
end

---The characters that a reader has to check.
local function length_of(squares)
  local length = 0
  for _, square in ipairs(squares) do
    local root = square.block.monomials:poly(square.root)
    length = length + #tostring(square.weight) + (#root > 1 and #tostring(root) or 0)
  end
  return length
end

---Nonnegative least squares picks few of the offers, and their weights are solved for exactly. The shortest pick wins.
local function few_squares(system, blocks, height, random)
  local offered, columns = offers(blocks, height)
  if not columns[1] then
    return nil
  end
  local monomials = core.support(internal.lists.append({ system.target }, columns))
  local directions = internal.cone.rows(columns, monomials):unit_rows():t()
  local target = monomials:coefficients(system.target)
  local best
  for pick = 1, PICKS do
    turns.spend(1e6 + 4 * (#monomials) ^ 2 * #columns)
    local leaning = directions:scale(nil, random:uniform(1, #columns):power(pick / PICKS):clamp(0.01))
    local weights, squares = leaning:nnls(target), {}
    if cpt.matrix({ leaning * weights }):norm() < (1 - 1e-14) * cpt.matrix({ target }):norm() - 1e-14 then
      break
    end
    local places = internal.lists.above(weights, 1e-11)
    local exact = exact_weights(picked(columns, places), cpt.vector(#places, 0), system.target)
    for k, weight in ipairs(exact or {}) do
      exact = weight:sign() >= 0 and exact
      local square = offered[places[k]]
      squares[#squares + 1] = weight:sign() > 0 and { block = square.block, root = square.root, weight = weight } or nil
    end
    best = exact and (not best or length_of(squares) < length_of(best)) and squares or best
  end
  return best
end

---Adds the squares of b' E b, if each diagonal entry of E covers the rest of its row.
local function add_dominant(squares, block, next_entry)
  local rows, diagonal = block.rows, {}
  for i = 1, rows.rows do
    diagonal[i] = next_entry()
    for j = 1, i - 1 do
      local entry = next_entry() / 2
      if entry:sign() ~= 0 then
        local root = (rows:sub { j } + entry:sign() * rows:sub { i }):row(1)
        squares[#squares + 1] = { block = block, root = root, weight = entry:abs() }
        diagonal[i], diagonal[j] = diagonal[i] - entry:abs(), diagonal[j] - entry:abs()
      end
    end
  end
  for i, weight in ipairs(diagonal) do
    if weight:sign() < 0 then
      return false
    end
    squares[#squares + 1] = weight:sign() > 0 and { block = block, root = rows:row(i), weight = weight } or nil
  end
  return true
end

---X = L L' + E, with L rounded and E near a multiple of the identity. The equations are solved for entries of E.
local function rounded_squares(system, blocks, denominator)
  local squares, columns, start, known = {}, {}, {}, {}
  local function rounded(x)
    return tostring(rational(math.floor(x * denominator + 0.5)) / denominator)
  end
  for _, block in ipairs(blocks) do
    local rows, values = block.rows, block.gram:eig()
    local spare = #values == 1 and values[1] or values[#values] / 2
    local factor = #values > 1 and (block.gram - spare * cpt.matrix.identity(#values)):cholesky()
    if spare * denominator < 1 or #values > 1 and not factor then
      return nil
    end
    local roots = factor and (factor * denominator):round():t() * rows
    for i = 1, rows.rows do
      if roots then
        squares[#squares + 1] = { block = block, root = roots:row(i), weight = 1 / rational(denominator) / denominator }
        for _, term in ipairs(core.plain(product(block, roots:row(i)))) do
          known[#known + 1] = { term[1], tostring(squares[#squares].weight * term[2]) }
        end
      end
      for j = 0, i - 1 do
        columns[#columns + 1] = product(block, rows:row(i), rows:row(j > 0 and j or i))
        start[#columns] = j == 0 and rounded(spare) or 0
      end
    end
  end
  local exact, place = exact_weights(columns, start, system.target - cpt.poly(known)), 0
  local function next_entry()
    place = place + 1
    return exact[place]
  end
  for _, block in ipairs(blocks) do
    exact = exact and add_dominant(squares, block, next_entry) and exact
  end
  return exact and squares
end

local function squares_on(system, blocks)
  local random, is_small = cpt.random(1), system.equations <= FEW_EQUATIONS
  for _, height in ipairs(is_small and HEIGHTS or {}) do
    local squares = few_squares(system, blocks, height, random)
    if squares then
      return squares
    end
  end
  for k, block in ipairs(blocks) do -- short polynomials keep the equations sparse
    blocks[k] = rebased(block, block.root, core.identities.short_basis(block.rows))
  end
  for _, denominator in ipairs(DENOMINATORS) do
    local squares = rounded_squares(system, blocks, denominator)
    if squares then
      return squares
    end
  end
end

local function proof_in(A, terms, units, lift, cliques)
  local f, size = normalized(terms, units)
  local system = internal.gram_system.new(f, A.dim, lift, cliques)
  local solution = solved(system, system.blocks)
  for _, negligible in ipairs(solution and NEGLIGIBLE or {}) do
    local blocks = least_face(system, solution, negligible)
    local squares = blocks and squares_on(system, blocks)
    if squares then
      for _, square in ipairs(squares) do
        square.weight = (square.weight * size):plain()
      end
      local certificate = system.divides and system:as_pieces(squares, system:exact_forms(squares))
        or system:as_squares(squares)
      certificate.scale = units
      return core.verify.copositive(A, certificate, 0) and certificate or nil
    end
  end
end

---@param A cpt.tensor
---@param lift integer
---@return boolean is_small whether its proof may have few enough squares to print
function small_squares.is_small(A, lift)
  return internal.gram_system.equations(A.order, A.dim, lift) <= FEW_EQUATIONS
end

---@param A cpt.tensor with its exact entries
---@param lift integer
---@param cliques integer[][]? as for internal.gram_system
---@param is_unscaled boolean? whether the certificate is to have no `scale`
---@return table? certificate that the verifier accepts with no slack
function small_squares.prove(A, lift, cliques, is_unscaled)
  if internal.gram_system.equations(A.order, A.dim, lift, cliques) > MOST_EQUATIONS then
    return nil
  end
  local terms = core.exact.form(A)
  local units = not is_unscaled and plain_units(terms, A.dim)
  return units and proof_in(A, terms, units, lift, cliques) or proof_in(A, terms, nil, lift, cliques)
end

return small_squares
