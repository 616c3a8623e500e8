-- If a graph with the adjacency matrix E has no clique above k, then B = k (J - E) - J is copositive (Motzkin and
-- Straus, 1965), and proves the distance -<B, A> / |B|. The graphs join the variables whose entries are large. This
-- needs no fit, so it serves a matrix whose fit may take all the time. A higher order has the forms of methods/sizes.
local cpt = require "cpt"
local internal = require "cpt.internal"
local nearest = require "cpt.internal.nearest"
local pace = require "cpt.internal.pace"

---In flops: the most that it spends, and the cost of a first level of the hierarchy up to which that does better.
local EFFORT, QUICK = 1e10, 1.3e10

local function is_affordable(work)
  return work < EFFORT
end

return nearest.method("graphs", function(best, options)
  local B, refusal = best.B, best:no_trees(options)
  local function offer(certificate)
    best:offer_certificate(certificate)
  end
  if refusal then
    return refusal
  elseif B.order > 2 then
    pace.wait(options.proof == "tree" and 0 or internal.thresholds.QUICK_SQUARES)
    if not best:is_close() then
      internal.between_turns(is_affordable, internal.tensor_forms, B, offer)
    end
    return nil
  elseif options.proof ~= "tree" and cpt.steps.hierarchy.cost(2, B.dim, 1, true) <= QUICK then
    return "the hierarchy does better on so small a matrix"
  end
  best:await "decompose"
  if best.claim.lower_bound > 0 or best:is_close() then
    return
  end
  local sizes = nearest.known(B):rescale(cpt.matrix({ B:diagonal() }):clamp(1e-150):power(-0.5))
  internal.between_turns(is_affordable, internal.graph_forms, B, sizes, cpt.random(options.seed), offer)
end)
