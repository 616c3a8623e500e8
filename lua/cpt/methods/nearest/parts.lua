-- If groups of variables share no entry, the nearest tensor is the sum of theirs. Each is fitted at its own size, so
-- that a large one hides no small one.
local cpt = require "cpt"
local nearest = require "cpt.internal.nearest"

return nearest.method("parts", function(best, options)
  local A, parts, methods = best.A, {}, cpt.methods.nearest
  local groups = not options.length and A:components() or {}
  if #groups < 2 then
    return "it needs variables that share no entry, and no length"
  end
  best.has_better_fit = true
  function best.join_parts()
    local weights, vectors = {}, {}
    for k, part in ipairs(parts) do
      table.move(part.claim.weights, 1, #part.claim.weights, #weights + 1, weights)
      for _, vector in ipairs(part.claim.vectors) do
        vectors[#vectors + 1] = cpt.matrix({ vector }):spread(groups[k], A.dim):row(1)
      end
    end
    best:offer_plain(weights, vectors)
  end
  local fit = cpt.interleave({ methods.grow, adapts = true }, { methods.decompose, share = 8, adapts = true })
  for k, variables in ipairs(groups) do
    local part = A:sub(variables)
    parts[k] = nearest.start(part, options, { strategy = best.state.strategy, tensor = part:copy() })
    if #variables == 1 then
      parts[k]:offer_plain({ nearest.known(part):vector()[1] }, { { 1.0 } })
    else
      fit(part, options)
    end
  end
  best.join_parts()
end)
