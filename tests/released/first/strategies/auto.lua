-- The default: the cheap steps first, and then the searches for terms and for a certificate in
-- turns. Turns go by counted work, not by the clock, so a seed fixes the answer.
local cpt = require "cpt"
local run, steps = cpt.run, cpt.steps

local function traced(step, attempt, ...)
  local started = cpt.clock()
  local found = attempt(...)
  run.record({ step = step, status = found and "decided" or "no answer" }, started)
  return found
end

local function by_algebra(A, options)
  local atoms, weights = steps.algebra.atoms(A, options.random)
  local terms = atoms and steps.polish.absorb(atoms, weights, A.order)
  -- Where there are too many terms for the pencil, its answer is far off and not worth polishing.
  return terms and steps.polish.suffices(A, terms, 1e-3) and steps.polish.terms(A, terms, options.tol)
end

local function shortcut(A, options)
  if A.unknowns > 0 then
    return nil
  elseif A.order > 2 then
    return traced("algebra", by_algebra, A, options), "algebra"
  elseif A.order == 2 and A.dim >= 30 and A:min() > 0 then
    return traced("rotate", steps.rotate.inward, A, options), "rotate"
  end
end

---The rivals of the fit. Each catches up with its share of the fit's work, and may return evidence.
local function refuting(A, options)
  local refuter = steps.localize(A, options)
  return function(search)
    refuter:suspect(search:blame())
    -- The longer the fit is stuck, the likelier it is that there are no terms.
    while refuter.work + select(2, refuter:next()) <= search.work + 4e7 * (search.idle - 1) do
      local found = refuter:advance()
      if found then
        return found
      end
    end
  end
end

local function reflecting(A, options)
  local reflections
  return function(search)
    reflections = reflections or A.order == 2 and A.unknowns == 0 and steps.rotate.reflections(A, options)
    while reflections and reflections.work < search.work / 2 do
      local terms = reflections:advance()
      if terms then
        return { vectors = terms, step = "reflect" }
      end
    end
  end
end

local function climbing(A, options)
  local level, work = 1, 0
  return function(search)
    local cost = level <= 12 and steps.hierarchy.cost(A.order, A.dim, level, A.unknowns > 0)
    if cost and search.attempt > 2 and work + cost < search.work / 4 then
      level, work = level + 1, work + cost
      return steps.hierarchy.decompose(A, level - 1, options)
    end
  end
end

---A function that works on one connected part for a while at each call.
local function start(A, options)
  local search, rivals
  return function()
    if not search then
      local terms, step = shortcut(A, options)
      if terms then
        return { vectors = terms, step = step }
      end
      search = steps.search(A, options)
    end
    local terms = search:advance()
    if terms then
      return { vectors = terms, step = "fit" }
    elseif search.attempt > (options.attempts or math.huge) then
      return false, ("%d attempts found neither terms nor a certificate"):format(options.attempts)
    elseif search.idle > 0 then
      rivals = rivals or { reflecting(A, options), refuting(A, options), climbing(A, options) }
      for _, rival in ipairs(rivals) do
        local found = rival(search)
        if found then
          return found
        end
      end
    end
  end
end

---@param A cpt.tensor
---@param options table
---@return table? evidence
---@return string? reason
return function(A, options)
  local B, restore = steps.equilibrate(A)
  local certificate = traced("screen", steps.screen, B, options.tol)
  if certificate then
    return restore { certificate = certificate, step = "screen" }
  end
  local found, reason = steps.split.decide(B, options.tol, function(part)
    return start(part, options)
  end)
  return restore(found), reason
end
