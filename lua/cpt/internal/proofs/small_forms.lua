-- A separating form in small whole numbers, in A's own variables, whose proof has no slack. It is a
-- monomial, a monomial times one square, or a rounded form that branching proves for a matrix, and squares for a higher
-- order.
local core = require "cpt.core"
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local internal = require "cpt.internal"
local option_rules = require "cpt.engine.options"

local steps = cpt.steps

local small_forms = {}

local HEIGHTS = { 1, 2, 3, 4, 5, 6, 7, 9, 12, 15, 19, 24, 31, 40, 55, 75, 99, 140, 200, 300, 420, 560, 700, 850, 999 }
local MOST_DIM, MOST_REPAIRS = 60, 30
---For squares: the equations of a level, and the coefficients of all the forms that are put to the levels.
local MOST_EQUATIONS, MOST_COEFFICIENTS = 500, 120

local function refutes(A, certificate, tol)
  certificate = evidence.plain_certificate(certificate)
  return core.verify.certificate(A, certificate, tol) and certificate or nil
end

local function with_height(M, height)
  local least, greatest = M:range()
  return M * (height / math.max(-least, greatest))
end

---@param A cpt.tensor
---@param tol number
---@return table? certificate
function small_forms.square(A, tol)
  local least, index = A:min()
  local monomial = least < 0 and refutes(A, { form = { { index, 1 } } }, tol)
  local B, restore = steps.equilibrate(A)
  local screened = not monomial and steps.screen(B, tol)
  local rough = screened and restore({ certificate = screened }).certificate
  local square = rough and rough.squares and rough.squares[1]
  if not rough or not square then
    return monomial or nil
  end
  local basis = cpt.basis(A.dim, square.poly.degree, square.poly.degree)
  local scaled = cpt.matrix { basis:coefficients(square.poly) }
  -- The direction that is most negative in A's own variables may round better than the screen's.
  local directions = { scaled:hadamard(basis:evaluate { rough.scale }) }
  if A.unknowns == 0 then
    local _, vectors = A:catalecticant(square.poly.degree, square.times):eig()
    directions[2] = vectors:sub(nil, { vectors.cols }):t()
  end
  for _, height in ipairs(HEIGHTS) do
    for _, direction in ipairs(directions) do
      local root = basis:poly(with_height(direction, height):round():row(1))
      local times = square.times[1] and square.times or nil
      local form = cpt.poly { { square.times, 1 } } * root * root
      local found = refutes(A, { form = form, squares = { { times = times, poly = root } } }, tol)
      if found then
        return found
      end
    end
  end
end

---The proof of a matrix whose numbers are the smallest, or a point at which it is negative.
---@param F cpt.tensor of any order that branching takes
---@return table? found
function small_forms.proof(F)
  local best
  for _, rules in ipairs { {}, { colours = false }, { colours = false, gradients = false } } do
    rules.squares = false
    local prove = F.order == 2 and internal.prove or internal.common_factor
    local found = prove(F, { tol = 0, rules = rules, most_work = 1e9 })
    if not found or found.witness then
      return best or found or nil
    end
    found.digits = internal.longest.digits(found.certificate)
    best = (not best or found.digits < best.digits) and found or best
    if best.digits <= 3 then
      break
    end
  end
  return best
end

---Raises the entries that a negative point leans on, those first that cost the least on A. Returns the
---form and its proof, if it stays negative on A.
local function repaired(F, M, is_known)
  for _ = 1, MOST_REPAIRS do
    local found = F:inner(M) < 0 and small_forms.proof(cpt.tensor(F))
    if not found or found.certificate then
      return found and F, found and found.certificate
    end
    local x = with_height(core.exact.rounded({ found.witness }, F.rows), 1)
    local gains = x:gram():hadamard(is_known):hadamard(M:clamp(1e-9):power(-1))
    local index = cpt.tensor((gains + gains:t()) / 2):greatest(1)[1]
    F = F:copy()
    F[index] = F[index] + (index[1] == index[2] and 1 or 0.5)
    F[{ index[2], index[1] }] = F[index]
  end
end

---Entries above the geometric mean of their diagonal add nothing, and those where A is 0 cost nothing.
local function levelled(F, M, is_known)
  local roots = cpt.matrix({ F:diagonal() }):clamp(0):power(0.5)
  local level = (2 * roots:gram() + 0.499999 * cpt.matrix.ones(F.rows, F.rows)):round() / 2
  local is_free = is_known - (M * 1e200):clamp(0, 1)
  return level - (level - F):clamp(0):hadamard(cpt.matrix.ones(F.rows, F.rows) - is_free)
end

---@param A cpt.tensor a matrix
---@param certificate table that refutes it
---@param tol number
---@param random cpt.random
---@return table? certificate with a tree
function small_forms.tree(A, certificate, tol, random)
  if A.order ~= 2 or A.dim > MOST_DIM then
    return nil
  end
  local M, n = A:fill(0):matrix(), A.dim
  local is_known = cpt.matrix.ones(n, n) - (A:fill(1) - A:fill(0)):matrix()
  local proven = evidence.form_of { certificate = certificate, dim = n }
  local form, best, fewest = levelled(with_height(proven:matrix(), 1e6), M, is_known), nil, math.huge
  -- A coefficient off the diagonal is twice its entry.
  local twice = 2 * cpt.matrix.ones(n, n) - cpt.matrix.identity(n)
  local unrounded, halves = form:hadamard(twice), twice:power(-1)
  for _, height in ipairs(HEIGHTS) do
    for _ = 1, height < 10 and 2 or n <= 10 and 12 or 1 do
      local coefficients = with_height(unrounded, height * (1 - 0.15 * random:uniform())):round()
      local F, proof = repaired(levelled(coefficients:hadamard(halves), M, is_known), M, is_known)
      if F and proof then
        proof.form = cpt.tensor(F):form()
        local found = refutes(A, proof, tol)
        local digits = found and internal.longest.digits(found) or math.huge
        best, fewest = digits < fewest and found or best, math.min(digits, fewest)
        if fewest <= 3 then
          return best
        end
      end
    end
  end
  return best
end

---Squares in small numbers for a form of any order, at the lowest lift that has them.
---@param F cpt.tensor
---@param last_lift integer
---@param is_unscaled boolean? whether the certificate is to have no `scale`
---@return table? certificate
function small_forms.squares(F, last_lift, is_unscaled)
  for lift = 0, last_lift do
    local is_allowed = internal.gram_system.equations(F.order, F.dim, lift) <= MOST_EQUATIONS
    local certificate = is_allowed and internal.small_squares.prove(F, lift, nil, is_unscaled)
    if certificate or not is_allowed then
      return certificate or nil
    end
  end
end

---The shortest proof among the roundings of a form B, in B's variables. A solver's form is on the cone's boundary, so
---some of its depth on A is spent on a step inside.
local function rounded_form(A, B, last_lift, random)
  local monomials = cpt.basis(A.dim, A.order, A.order)
  local entries, form = cpt.matrix { A:fill(0):vector() }, cpt.matrix { monomials:coefficients(B:form()) }
  local is_known = cpt.matrix { monomials:coefficients(A:known():poly()) }
  local inward = monomials:evaluate(cpt.matrix({ A:units() }):power(-1)):hadamard(is_known)
  inward = inward * (-form:inner(entries) / inward:inner(entries:abs()))
  local seen, tries, best, fewest = {}, 0, nil, math.huge
  for _, height in ipairs(HEIGHTS) do
    for _, share in ipairs { 0, 0.3, 0.6, 0.9 } do
      local moved = form + share * inward --[[@as cpt.matrix]]
      local stretched = moved * (height / math.max(-moved:min(), 1e-9 * moved:norm())) --[[@as cpt.matrix]]
      local whole = stretched:round():clamp(nil, math.min(20 * height, 999))
      local f = monomials:poly(whole:row(1))
      local F = not seen[tostring(f)] and whole:inner(entries) < 0 and cpt.tensor.from_form(f, A.dim)
      seen[tostring(f)] = true
      if F and select(2, internal.witness.descend(F / height, cpt.matrix.identity(A.dim), random)) > -1e-12 then
        local proof = small_forms.squares(F, last_lift, true)
        local digits = proof and internal.longest.digits(proof) or math.huge
        if digits < fewest then
          best, fewest, proof.form = proof, digits, f
        end
        tries = tries + #monomials
      end
      if fewest <= 3 or tries >= MOST_COEFFICIENTS then
        return best
      end
    end
  end
  return best
end

---@param A cpt.tensor of order 3 or more
---@param certificate table that refutes it
---@param tol number
---@param random cpt.random
---@return table? certificate with a whole form; in A's own variables, or failing that in round units
function small_forms.rounded(A, certificate, tol, random)
  local B = A.order > 2 and evidence.form_of { certificate = certificate, dim = A.dim }
  local variables, lift = B and steps.split.used(B) or {}, math.max(certificate.lift or 0, 1)
  if not variables[1] or internal.gram_system.equations(A.order, #variables, 0) > MOST_EQUATIONS then
    return nil
  end
  table.sort(variables)
  local own = cpt.vector(A.dim, 1)
  local round = cpt.vector(A.dim, 1) --[[@as (number|string)[] ]]
  for k, unit in ipairs(A:sub(variables):units()) do
    round[variables[k]] = ("%.0e"):format(1 / unit)
  end
  for _, scale in ipairs { own, round } do
    local s = core.exact.rounded({ scale }, A.dim):sub(nil, variables)
    local proof = rounded_form(A:sub(variables):rescale(s), B:sub(variables):rescale(s:power(-1)), lift, random)
    for _, square in ipairs(proof and proof.squares or {}) do
      square.poly = cpt.poly(square.poly)
    end
    proof = proof and steps.certify.embed(proof, variables)
    proof = proof and refutes(A, option_rules.merged(proof, { scale = scale == round and round or nil }), tol)
    if proof then
      return proof
    end
  end
end

---@param A cpt.tensor
---@param witness any[]
---@return integer[]? witness in small whole numbers
function small_forms.witness(A, witness)
  local x = core.exact.rounded({ witness }, A.dim)
  for _, height in ipairs(HEIGHTS) do
    local whole = with_height(x, height):round():row(1)
    if core.verify.witness(A, whole) then
      return whole
    end
  end
end

return small_forms
