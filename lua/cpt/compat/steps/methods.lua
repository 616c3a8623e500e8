-- How a copy of steps.portfolio takes turns. Each of its entries has a function that will `make` a search, a `share`,
-- and a `lead`: the work that it does before the others, or if negative that they do first.
local cpt = require "cpt"
local stepwise = require "cpt.compat.stepwise"
local support = require "cpt.internal.support"

local methods = {}

---The methods for data, as one search.
---@param A cpt.tensor
---@param options table
---@return table[] entries
---@return number lead of the plain fit
function methods.for_entries(A, options)
  local list = {}
  for k, name in ipairs { "lattice", "columns", "inside", "cliques" } do
    list[k] = { name, adapts = true }
  end
  local all = cpt.interleave(list)
  local function make()
    return stepwise(all, A, options)
  end
  local has_few = support.has_few(A)
  local entry = { make = make, lead = has_few and -1e9 or 0, share = has_few and 0.1 or 2 }
  return { entry }, support.is_like_data(A) and -20.0 * A.dim ^ 4 or 0
end

local function standing(entry)
  return ((entry.search and entry.search.work or 0) - entry.lead) / entry.share
end

---@param list table[] entries
---@param entry table gets no more turns
function methods.drop(list, entry)
  for k = #list, 1, -1 do
    if list[k] == entry then
      table.remove(list, k)
    end
  end
end

---@param list table[] entries
---@return table? entry whose turn it is, with its `search` made
function methods.next(list)
  while list[1] do
    local best = list[1]
    for _, entry in ipairs(list) do
      if entry.search and entry.search.is_done or standing(entry) < standing(best) then
        best = best.search and best.search.is_done and best or entry
      end
    end
    best.search = best.search or best.make()
    if best.search and not best.search.is_done then
      return best
    end
    methods.drop(list, best)
  end
end

return methods
