-- Minimizes |A - X| over the tensors X that pass a level of the simplex hierarchy, as all CP tensors do (Fan and Zhou,
-- 2016, for matrices). The dual is a copositive form B, which proves the distance -<B, A> / |B|. A principal subtensor
-- is no further from the cone than the whole, so a level that is too large takes the variables of largest residual.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local nearest = require "cpt.internal.nearest"
local project = require "cpt.internal.project"
local run = require "cpt.engine.running"

local steps = cpt.steps

---The most flops for one level. Under a length the bound cannot be expected to meet the distance, so it gets less.
local EFFORT, EFFORT_UNDER_LENGTH = 1e13, 5e9
---No level is expected to do more flops than this in a second of the time limit.
local FLOPS_PER_SECOND = 3e10
---From this level on, one that adds nothing to the bound is the last.
local LAST_FRUITLESS = 4

---The variables whose residual is more than the rounding of their own entries. No square of a proof can have one
---whose diagonal entry is unknown.
local function unexplained(B, residual)
  local variables, sizes, diagonal = {}, B:slice_norms(), B:diagonal(false)
  for i, norm in ipairs(residual:slice_norms()) do
    variables[#variables + 1] = norm > internal.thresholds.ROUNDING_SHARE * sizes[i] and diagonal[i] and i or nil
  end
  return variables
end

---The variables to put to a level. A given cone is about them all.
local function variables_for(B, residual, level, options)
  if options.cone then
    return options.cone.variables
  end
  local suspects, effort = unexplained(B, residual), options.length and EFFORT_UNDER_LENGTH or EFFORT
  local variables = suspects[1] and internal.distance.affordable(residual:sub(suspects), level, effort)
  for k, place in ipairs(variables or {}) do
    variables[k] = suspects[place]
  end
  return variables, variables and #variables < #suspects
end

---Returns whether a higher level may prove more.
local function solve(best, level, options)
  local B, cone = best.B, options.cone
  local residual = steps.polish.residual(B, best:terms())
  local variables, are_too_few = variables_for(B, residual, level, options)
  if not variables then
    return false
  end
  local cost = internal.squares.cost(B.order, #variables, level, cone)
  local goes_last = options.proof == "tree" or cost > FLOPS_PER_SECOND * options.time_limit
  run.wait(function(credit)
    return cost <= credit and not goes_last
  end)
  if best:is_close() then
    return false
  end
  local before = best.claim.lower_bound
  local part, size = nearest.scaled(B:sub(variables))
  run.relate(part, best.state.tensor, { variables = variables, mass = size * best.size })
  local certificate, optimum, refusal =
    internal.distance.bound(part, level, residual:sub(variables):norm() / size, cone)
  best:offer_certificate(certificate and steps.certify.embed(certificate, variables), true)
  best:amend { k = level }
  local has_gained = best.claim.lower_bound > before
  if optimum and #variables == B.dim and not options.length and not best:is_close() then
    -- The level's own optimum may lead to a better fit.
    best:offer_terms(project.onto_cone(B, project.onto_cone(optimum, nil, options), options))
    return true
  elseif cone then
    return not refusal
  end
  return has_gained or not are_too_few and level < LAST_FRUITLESS -- else higher levels get still fewer
end

return nearest.method("hierarchy", function(best, options)
  -- Beside a short fit to a large tensor, a bound from a few variables would say nothing.
  local length = options.length
  if length and best.is_large and not options.cone and (length <= 2 * best.B.dim or core.sparse.is_sparse(best.B)) then
    return "it is not for a short fit to a large tensor"
  end
  local levels = internal.asked.levels(options)
  best:await()
  for level in levels do
    if best:is_close() or not solve(best, level, options) then
      break
    end
  end
  best.levels_have_ended = true
end)
