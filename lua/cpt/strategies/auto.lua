-- The default: the cheap steps first, and then the searches for terms and for a certificate in
-- turns. Turns go by counted work, not by the clock, so a seed fixes the answer.
local core = require "cpt.core"
local cpt = require "cpt"
local evidence = require "cpt.evidence"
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

local function catch_up(refuter, work)
  while refuter.work + select(2, refuter:next()) <= work do
    local found = refuter:advance()
    if found then
      return found
    end
  end
end

---The rivals of the fit. Each catches up with its share of the fit's work, and may return evidence.
local function refuting(A, options)
  local refuter = steps.localize(A, options)
  return function(search)
    refuter:suspect(search:blame())
    -- The longer the fit is stuck, the likelier it is that there are no terms.
    return catch_up(refuter, search.work + 4e7 * (search.idle - 1))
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

---The plain fit and its rivals, as one search.
local function fitting(A, options, screens)
  local self, search, rivals = { work = 0, attempt = 1 }, nil, nil
  function self.advance()
    if not search then
      local certificate = screens and traced("screen", steps.screen, A, options.tol)
      if certificate then
        return { certificate = certificate, step = "screen" }
      end
      search = steps.search(A, options)
    end
    local terms = search:advance()
    self.work, self.attempt = search.work * (rivals and 4 or 2), search.attempt
    self.least = math.min(self.least or 1, search.distance or 1)
    if terms then
      return { vectors = terms, step = "fit" }
    elseif search.idle > 0 and search.attempt <= (options.attempts or math.huge) then
      rivals = rivals or { reflecting(A, options), refuting(A, options), climbing(A, options) }
      for _, rival in ipairs(rivals) do
        local found = rival(search)
        if found then
          return found
        end
      end
    end
  end
  return self
end

---All methods for one part. Where it is sparse, the plain fit would go through every zero, so it comes late.
local function methods_for(A, options, is_sparse)
  local list, lead = {}, 0
  if A.order > 1 and A.unknowns == 0 then
    list, lead = steps.methods.for_entries(A, options)
  end
  local function make()
    return fitting(core.sparse.dense(A), options, is_sparse)
  end
  if not is_sparse or A.size <= 2.5e8 and 8 * A.size * (4 + A.order) < core.memory_limit() then
    lead = is_sparse and math.min(lead, -(1e3 + 10.0 * A.dim) * A.size) or lead
    -- It alone can refute a dense tensor, so it never loses heart; and it can do so up to this size.
    local share = lead == 0 and 1 or A.dim <= 50 and 4 or 0.3
    table.insert(list, 1, { make = make, lead = lead, share = share, is_patient = true })
  end
  return list
end

---Asks the hierarchy about the variables that a stalled search on the positive entries blames.
local function localizing(A, options)
  local refuter
  return function(search)
    refuter = refuter or steps.localize(A, options)
    refuter:suspect(steps.suspects(search.entries:residual(search.terms)))
    return catch_up(refuter, search.work / 2 + 4e7 * search.idle)
  end
end

---Refutes by branching, with a share of the methods' work once squares have had their time.
local function branching(A, options)
  local schedule, refuter = steps.schedule(options), nil
  return function(methods)
    local work, distance = 0, 1
    for _, method in ipairs(options.proof ~= "squares" and A.order > 1 and methods or {}) do
      local search = method.search or {}
      work, distance = work + (search.work or 0), math.min(distance, search.least or 1)
    end
    local allowance = schedule:beside(work, distance)
    refuter = refuter or allowance > 0 and steps.refute(A, options) or nil
    while refuter and not refuter.is_done and refuter.work < allowance do
      local found = refuter:advance(allowance - refuter.work)
      if found then
        return found
      end
    end
  end
end

---A function that works on one connected part for a while at each call.
local function start(A, options, was_sparse)
  local methods, is_sparse, rival = nil, core.sparse.suits(A), localizing(A, options)
  local brancher = branching(A, options)
  return function()
    if not methods then
      local certificate = was_sparse and not is_sparse and steps.screen(A, options.tol)
      if certificate then
        return { certificate = certificate, step = "screen" }
      elseif not is_sparse then
        local terms, step = shortcut(A, options)
        if terms then
          return { vectors = terms, step = step }
        end
      end
      methods = methods_for(A, options, is_sparse)
    end
    local method = steps.methods.next(methods)
    local search, found = method.search, method.search:advance()
    if found then
      return type(found) == "table" and found or { vectors = found, step = search.name }
    elseif search.attempt > (options.attempts or math.huge) then
      return false, ("%d attempts found neither terms nor a certificate"):format(options.attempts)
    end
    return is_sparse and search.entries and search.idle > 2 and rival(search) or brancher(methods)
  end
end

---@param A cpt.tensor
---@param options table
---@return table? evidence
---@return string? reason
return function(A, options)
  local is_sparse = A.unknowns == 0 and core.sparse.suits(A)
  local B, restore = steps.equilibrate(A)
  local certificate = traced("screen", is_sparse and steps.slices or steps.screen, B, options.tol)
  if certificate then
    return restore { certificate = certificate, step = "screen" }
  end
  local decide = is_sparse and steps.scatter or steps.split.decide
  local found, reason = decide(B, options.tol, function(part)
    return start(part, options, is_sparse)
  end)
  if found and found.vectors and not evidence.suits_sparse(A, found.vectors.rows) and not options.sparse then
    found.vectors = cpt.matrix(found.vectors)
  end
  return restore(found), reason
end
