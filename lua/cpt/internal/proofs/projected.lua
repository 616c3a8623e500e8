-- Round and project: from a solver's squares to a proof with no slack at all.
--
-- An interior-point method ends with Gram matrices that are definite by more than their error. So the
-- error can be moved into them (after Peyrl and Parrilo), with a little more that leaves a margin in each
-- coefficient for the rounding of the new factors. Rows that the form forces to 0 are dropped first.
local core = require "cpt.core"
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local internal = require "cpt.internal"

local rational = core.rational

local projected = {}

---Rows whose diagonal entry is below each of these shares of the largest are dropped in turn.
local NEGLIGIBLE = { 0, 1e-10, 1e-7, 1e-4 }
local ROUNDING = 1e-15
---The most rows of a catalecticant that is factored in rationals.
local MOST_ROWS = 40

---The squares as one Gram matrix for each monomial `times`.
local function blocks_of(certificate)
  local blocks, by_times, largest = {}, {}, 0
  for _, square in ipairs(certificate.squares or {}) do
    local times, root = square.times or {}, cpt.poly(square.poly)
    local key = table.concat(times, " ")
    if not by_times[key] then
      by_times[key] = { times = times, roots = {}, weights = {} }
      blocks[#blocks + 1] = by_times[key]
    end
    local block = by_times[key]
    table.insert(block.roots, root)
    table.insert(block.weights, math.sqrt(square.weight or 1))
  end
  for _, block in ipairs(blocks) do
    block.basis = core.support(block.roots)
    block.gram = internal.cone.rows(block.roots, block.basis):scale(block.weights):gram()
    largest = math.max(largest, block.gram:max())
  end
  return blocks, largest
end

local function pruned(blocks, floor)
  local kept, rows = {}, 0
  for _, block in ipairs(blocks) do
    local places = internal.lists.above(block.gram:diagonal(), floor)
    if #places > 0 then
      local gram, factor = block.gram:sub(places, places), cpt.poly { { block.times, 1 } }
      local sizes = cpt.matrix({ gram:diagonal() }):power(0.5):gram()
      kept[#kept + 1] =
        { times = block.times, factor = factor, basis = block.basis:sub(places), gram = gram, sizes = sizes }
    end
    rows = rows + #places
  end
  return kept, rows
end

---Each coefficient's shortfall is shared among its cells, the larger cells taking more.
local function refactored(blocks, target)
  local monomials = target.monomials
  local function sum(matrix_of)
    local total = cpt.matrix.zeros(1, #monomials)
    for _, block in ipairs(blocks) do
      total = total + { monomials:coefficients(block.factor * block.basis:quadratic(matrix_of(block))) }
    end
    return total
  end
  local margin = ROUNDING
    * (target.sizes + sum(function(block)
      return block.sizes * (1 + math.sqrt(block.sizes.rows))
    end))
  local rest = (target.coefficients - margin - sum(function(block)
    return block.gram
  end)):hadamard(target.counts)
  local cells = sum(function(block)
    return block.sizes
  end)
  local shortfall = rest:clamp(nil, 0):hadamard((cells + ROUNDING * margin):clamp(1e-290):power(-1))
  local shares, surplus =
    cpt.moments.from_vector(monomials, shortfall), cpt.moments.from_vector(monomials, rest:clamp(0))
  local squares = {}
  for _, block in ipairs(blocks) do
    local spare = cpt.matrix.identity(#block.basis):hadamard(surplus:localizing(block.factor, block.basis))
    local factor = (block.gram + spare + block.sizes:hadamard(shares:localizing(block.factor, block.basis))):cholesky()
    for j = 1, factor and factor.cols or 0 do
      squares[#squares + 1] = { times = block.times, poly = block.basis:poly(factor:column(j)) }
    end
    if not factor then
      return nil
    end
  end
  return squares
end

---The lifted form's coefficients, the sizes of their terms, and 0 for those that do not count.
local function target_of(B, lift, pattern)
  local degree, power = B.order + lift, cpt.basis(B.dim, 1, 1):poly() ^ lift
  local monomials = cpt.basis(B.dim, degree, degree)
  local function row(poly)
    return cpt.matrix { monomials:coefficients(poly) }
  end
  local sizes = B:abs()
  local counts = row((pattern and pattern:support(degree):degrees(degree, degree) or monomials):poly())
  return {
    monomials = monomials,
    coefficients = row(power * B:form()),
    sizes = B.order * row(power * sizes:form()),
    counts = counts,
  }
end

local function holds(A, certificate, pattern)
  certificate = certificate and evidence.plain_certificate(certificate)
  return certificate and core.verify.copositive(A, certificate, 0, pattern) and certificate or nil
end

---The squares of the middle catalecticant in rationals, if it is semidefinite: they stay exact where
---the form has zeros.
---@param A cpt.tensor
---@return table? certificate
function projected.exactly(A)
  local half = A.order // 2
  if A.order % 2 == 1 or A.size > MOST_ROWS ^ 2 or #cpt.basis(A.dim, half, half) > MOST_ROWS then
    return nil
  end
  local basis, rows, squares = cpt.basis(A.dim, half, half), {}, {}
  local multiplicities = basis:coefficients(cpt.basis(A.dim, 1, 1):poly() ^ half)
  for i, left in ipairs(basis) do
    rows[i] = {}
    for j = i, #basis do
      rows[i][j] = core.exact.entry(A, table.move(left, 1, half, half + 1, basis[j]))
    end
  end
  for k, row in ipairs(rows) do
    local sign, poly = row[k]:sign(), {}
    for i = k, #basis do
      if sign < 0 or sign == 0 and row[i]:sign() ~= 0 then
        return nil
      elseif row[i]:sign() ~= 0 then
        local ratio = row[i] / row[k]
        poly[#poly + 1] = { basis[i], (ratio * rational(multiplicities[i])):plain() }
        for j = i, i > k and #basis or 0 do
          rows[i][j] = rows[i][j] - ratio * row[j]
        end
      end
    end
    squares[#squares + 1] = sign > 0 and { weight = row[k]:plain(), poly = poly } or nil
  end
  return holds(A, { lift = 0, squares = squares })
end

---@param A cpt.tensor with its exact entries
---@param certificate table on the simplex, about A's own form, that is true but for rounding
---@param pattern cpt.tensor? whose zeros mark monomials that do not count
---@return table? certificate that the verifier accepts with no slack
function projected.squares(A, certificate, pattern)
  local scale, lift = certificate.scale, certificate.lift or 0
  local plain = holds(A, { lift = 0, scale = scale }, pattern)
  local blocks, largest = blocks_of(certificate)
  local target, tried = not plain and target_of(scale and A:rescale(scale) or A, lift, pattern), nil
  for _, share in ipairs(plain and {} or NEGLIGIBLE) do
    local kept, rows = pruned(blocks, share * largest)
    local squares = rows ~= tried and refactored(kept, target)
    local proof = squares and holds(A, { lift = lift, scale = scale, squares = squares }, pattern)
    if proof then
      return proof
    end
    tried = rows
  end
  return plain
end

---For each form, the lifts at which small squares have been sought.
local sought = setmetatable({}, { __mode = "k" })

---Any of those. A small form of a higher order gets small numbers, even where a long proof would come sooner. A
---larger one gets their solves only if no tolerance can help it.
---@param A cpt.tensor with its exact entries
---@param certificate table as for projected.squares
---@param options table the question's. Small squares are Parrilo's, so a cone must admit them. A matrix has its trees.
---@return table? certificate that the verifier accepts with no slack
function projected.without_slack(A, certificate, options)
  local lift, cone = certificate.lift or 0, options.cone
  sought[A] = sought[A] or {}
  local function in_small_numbers()
    local is_due = not sought[A][lift] and (A.order > 2 or options.proof == "squares" or cone)
    sought[A][lift] = true
    local found = is_due and internal.small_squares.prove(A, lift, nil, cone ~= nil) or nil
    return not cone and found or cone and cone:admitted(found)
  end
  return A.order > 2 and not cone and internal.small_squares.is_small(A, lift) and in_small_numbers()
    or projected.squares(A, certificate)
    or projected.exactly(A)
    or options.tol <= internal.thresholds.ROUNDING_SHARE and in_small_numbers()
    or nil
end

return projected
