-- Which methods look for terms on the positive entries of a tensor, and how they share the work with the
-- plain fit. Work is in about flops. A method is a table with
--   make   a function that returns its search, or nil if it does not apply
--   lead   the work that it does before any other has a turn; or, if negative, that the others do first
--   trusted  the attempts for which the lead holds, if not 1
--   share  its part of the work after that, which shrinks as its attempts fail
local core = require "cpt.core"
local cpt = require "cpt"

local steps = cpt.steps

local methods = {}

---On fewer entries than this the plain fit is quick, and its terms are fewer.
local SMALL = 300

---@param A cpt.tensor with a unit diagonal, of order 2 or more, with no unknown entry
---@param options table
---@return table[] methods
function methods.for_entries(A, options)
  local nonzeros, entries = A.nonzeros, nil
  local function method(constructor, lead, share)
    local function make()
      entries = entries or core.sparse.entries(A, options.tol / 100)
      return constructor()(A, entries, options)
    end
    return { make = make, lead = nonzeros < SMALL and -1e9 or lead, share = share }
  end
  local function step(name, field)
    return function()
      return field and steps[name][field] or steps[name]
    end
  end
  local density, is_matrix, scale = nonzeros / A.size, A.order == 2, 1e6 * nonzeros
  local is_scattered = density < (is_matrix and 0.15 or 0.6)
  local list = {}
  if density < 1 then
    list[#list + 1] = method(step("inside", "cliques"), is_scattered and scale / 4 or -scale, is_scattered and 2 or 0.5)
  end
  if is_matrix then
    list[#list + 1] = method(step "lattice", 100 * scale, 4)
    list[#list].trusted = 7 -- its attempts are ever finer lattices
    list[#list + 1] = method(step("inside", "crowded"), density > 0.03 and 2 * scale or -scale, 2)
  else
    list[#list + 1] = method(step "columns", 4 * scale, 4)
    list[#list + 1] = method(step("inside", "crowded"), -math.min(10 * scale, 3e10), is_scattered and 0.3 or 3)
  end
  return list
end

local function standing(method)
  local search = method.search or { work = 0, attempt = 1 }
  local beyond = search.work - method.lead
  -- A lead is for a search that is getting on.
  if beyond < 0 and search.attempt <= (method.trusted or 1) then
    return beyond
  end
  return (method.lead > 0 and search.work or beyond) / method.share * math.sqrt(math.max(search.attempt, 1))
end

---The method whose turn it is, with its `search` made.
---@param list table[] methods; those that do not apply are removed
---@return table? method
function methods.next(list)
  while list[1] do
    local best = 1
    for k = 2, #list do
      best = standing(list[k]) < standing(list[best]) and k or best
    end
    list[best].search = list[best].search or list[best].make()
    if list[best].search then
      return list[best]
    end
    table.remove(list, best)
  end
end

return methods
