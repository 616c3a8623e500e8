-- Linear equations on moments that say L(h p) = 0, for each equality h and all p up to a degree, and are independent.
-- The solver's sparse elimination cannot tell a dependent row from a small one, and might cut off a solution.
local cpt = require "cpt"
local internal = require "cpt.internal"

---A row of the triangular factor below this share of the first is dependent.
local DEPENDENT = 1e-11
---Of the matrix that is factored.
local MOST_ENTRIES = 4e6

local function triangular(multiples, basis)
  local list, _, R, pivots = {}, internal.cone.rows(multiples, basis):qr()
  local diagonal, pivoted = R:abs():diagonal(), basis:sub(pivots)
  for k, size in ipairs(diagonal) do
    list[k] = size > DEPENDENT * diagonal[1] and pivoted:poly((R:sub({ k }, nil) / size):chop(1e-15)) or nil
  end
  return list
end

---@param equalities cpt.poly[] each with its leading term first
---@param dim integer
---@param degree integer
---@return cpt.poly[] relations whose moments are to be 0
return function(equalities, dim, degree)
  local multiples, leading, owners, are_coprime = {}, {}, {}, true
  for k, h in ipairs(equalities) do
    local factors = cpt.basis(dim, 0, degree - h.degree)
    for _, earlier in ipairs(leading) do -- such multiples follow from h h' = h' h
      factors = factors:without(earlier)
    end
    for _, monomial in ipairs(factors) do
      multiples[#multiples + 1] = h * cpt.poly { { monomial, 1 } }
    end
    leading[k] = h:terms()[1][1]
    for _, i in ipairs(leading[k]) do
      are_coprime, owners[i] = are_coprime and (owners[i] or k) == k, k
    end
  end
  -- With coprime leading monomials they are a Groebner basis, and no other dependence is left.
  local basis = not are_coprime and cpt.basis(dim, 0, degree)
  return basis and #basis * #multiples <= MOST_ENTRIES and triangular(multiples, basis) or multiples
end
