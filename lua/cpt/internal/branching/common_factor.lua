-- Where one monomial divides every negative term, the form is that monomial times one of a lower order, plus
-- nonnegative terms. It is copositive if that one is. The converse is false, so this gives no witness.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local option_rules = require "cpt.engine.options"

---The first monomial less the second, and what they share. Both are ascending.
local function divided(monomial, divisor)
  local rest, shared, k = {}, {}, 1
  for _, i in ipairs(monomial) do
    while divisor[k] and divisor[k] < i do
      k = k + 1
    end
    table.insert(divisor[k] == i and shared or rest, i)
    k = divisor[k] == i and k + 1 or k
  end
  return rest, shared
end

local function common_factor(A)
  local common
  for _, term in ipairs(core.units.clamp(A, -math.huge, 0):form():terms()) do
    common = select(2, divided(term[1], common or term[1]))
    if not common[1] then
      return nil
    end
  end
  return common and internal.lists.first(common, A.order - 2)
end

---@param A cpt.tensor of order 3 or more, with a negative entry
---@param settings table as for internal.prove
---@return table? found with a `certificate`
return function(A, settings)
  local times, terms = common_factor(A), {}
  if not times then
    return nil
  end
  for _, term in ipairs(core.exact.form(A)) do
    local rest = divided(term[1], times)
    terms[#terms + 1] = #rest == A.order - #times and { rest, term[2] } or nil
  end
  local quotient = cpt.tensor.from_form(terms, A.dim)
  local used = internal.lists.above(core.units.negative_links(quotient), 0)
  local found = internal.prove(quotient:sub(used), option_rules.merged(settings, { tol = 0, on_slight = false }))
  if not (found and found.certificate) then
    return nil
  end
  found.certificate = cpt.steps.certify.embed(found.certificate, used)
  found.certificate.trees[1].times = times
  return found
end
