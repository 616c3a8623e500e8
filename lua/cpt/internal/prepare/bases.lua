-- The basis of a block of squares is a cpt.basis of monomials, or a list of polynomials. These take either.
local core = require "cpt.core"
local cpt = require "cpt"
local lists = require "cpt.internal.lists"

local bases = {}

---@param basis cpt.basis|cpt.poly[]
---@return cpt.basis monomials of its members
function bases.span(basis)
  return cpt.type(basis) and basis or core.support(basis)
end

---@param member integer[]|cpt.poly
---@return cpt.poly
function bases.square(member)
  return (cpt.type(member) and member or cpt.poly { { member, 1 } }) ^ 2
end

---Takes members out of a block's basis.
---@param block table
---@param keeps fun(member: integer[]|cpt.poly, place: integer): boolean
---@return boolean has_shrunk
function bases.narrow(block, keeps)
  local basis, places = block.basis, {}
  for k, member in ipairs(basis) do
    places[#places + 1] = keeps(member, k) and k or nil
  end
  block.basis = cpt.type(basis) and basis:sub(places) or lists.picked(basis, places)
  return #places < #basis
end

return bases
