-- cpt.steps.portfolio: methods by name, with estimates of their work, as a list for cpt.interleave.
local cpt = require "cpt"
local path = require "cpt.engine.folders"
local spelling = require "cpt.engine.spelling"
local turns = require "cpt.engine.turns"

local NAMES = { "screen", "algebra", "rotate", "orient", "fit", "data", "reflect", "localize", "climb", "branch" }
local ESTIMATES = "least_dim_to_rotate reflect_share localize_share localize_per_stall climb_share last_level "
  .. "most_dim_to_refute fit_share_small fit_share_large"
---A share of 0 was allowed.
local LEAST_SHARE = 1e-12

---Each name's methods, with their shares and settings, in the order of `auto`.
local function entries(work)
  local fit = { most_dim_to_refute = work.most_dim_to_refute }
  fit.weight_small, fit.weight_large =
    math.max(work.fit_share_small, LEAST_SHARE), math.max(work.fit_share_large, LEAST_SHARE)
  return {
    { "screen", "screen", 1 },
    { "screen", "lanczos", 1 },
    { "algebra", "algebra", 1 },
    { "rotate", "rotate", 1, { least_dim = work.least_dim_to_rotate } },
    { "data", "lattice", 8 },
    { "orient", "orient", 2, { least_dim = work.least_dim_to_rotate } },
    { "data", "columns", 8 },
    { "data", "sample", 8 },
    { "data", "inside", 4 },
    { "data", "cliques", 4 },
    { "fit", "fit", 1, fit },
    { "reflect", "reflect", work.reflect_share / 2 },
    { "localize", "localize", work.localize_share, { per_stall = work.localize_per_stall } },
    { "climb", "climb", work.climb_share, { last_level = work.last_level } },
    { "branch", "branch", 0.125 },
  }
end

---A user's function is tried once, after the screen, on a copy.
local function once(own)
  return function(A, options)
    cpt.run.hold(math.huge)
    local started = cpt.clock()
    local found = own(A:copy(), options)
    cpt.run.record({ step = "custom", status = found and "decided" or "no answer" }, started)
    return type(found) == "table"
      and { weights = found.weights, vectors = found.vectors, certificate = found.certificate, step = "custom" }
  end
end

---@param A cpt.tensor
---@param options table
---@param methods (string|function)[]
---@param work table<string, number>
---@return table? evidence
---@return string? reason
return function(A, options, methods, work)
  local uses, list = {}, {}
  for _, name in ipairs(methods) do
    if
      type(name) ~= "function" and not (" " .. table.concat(NAMES, " ") .. " "):find((" %s "):format(name), 1, true)
    then
      error(("unknown method '%s'%s"):format(name, spelling.hint(tostring(name), NAMES)), 0)
    end
    uses[name], list[#list + 1] = true, type(name) == "function" and once(name) or nil
  end
  for name in ESTIMATES:gmatch "%S+" do
    if not math.type(work[name] or false) then
      error(("the estimate '%s' must be a number; help(cpt.steps.portfolio) shows them all"):format(name), 0)
    end
  end
  for _, entry in ipairs(entries(work)) do
    local name, method, share, settings = entry[1], entry[2], tonumber(entry[3]) or 1, entry[4]
    local function with_settings(part, own_options)
      return cpt.methods[method](part, own_options, settings)
    end
    path.is_shipped[with_settings], turns.gives_up_together[with_settings] = true, true
    path.name_of[with_settings] = method
    if uses[name] then
      local entrant = { with_settings, share = math.max(share, LEAST_SHARE), adapts = true }
      table.insert(list, method == "screen" and 1 or #list + 1, entrant)
    end
  end
  local found, reason = cpt.by_parts(cpt.interleave(list), uses.screen and cpt.methods.screen or nil)(A, options)
  return found, reason and (reason:find "attempts? found" and reason or "none of the methods decided: " .. reason)
end
