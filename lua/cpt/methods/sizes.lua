-- Refutes a tensor of order 3 or more by how many variables its terms would need: more than can avoid its small
-- entries, or a number between two whole ones. With H the pattern of those entries and of the diagonal, the forms are
--
--   q^(m-1) H - J   (Rota Bulo and Pelillo, 2009)   and   k (k + 1) p_3 - (2 k + 1) p_1 p_2 + p_1^3   (Schur's),
--
-- and a tree proves them copositive. It reaches tensors of which every small part is CP.
local cpt = require "cpt"
local internal = require "cpt.internal"
local method = require "cpt.internal.method"
local pace = require "cpt.internal.pace"

---On fewer entries than this, squares may come quickly. It then waits as long as so many flops would take it: at its
---usual share of 2, that gives the others 50 ms.
local FEW_ENTRIES, DELAY = 3000, 1e9
---On more, it keeps its turn for so many flops for each entry, which is a tenth of what a search for terms takes.
local HOLD = 1e5

return method.new(function(A, options)
  if A.order < 3 or options.proof == "squares" then
    return nil, A.order < 3 and "it needs an order of 3 or more" or internal.asked.no_trees(options)
  end
  local delay = method.dense_delay(A) + (A.size < FEW_ENTRIES and DELAY or 0)
  if delay > 0 and options.proof ~= "tree" then
    pace.wait(delay)
  end
  pace.hold(HOLD * A.size)
  local found = internal.tensor_forms(A, function(certificate)
    return cpt.steps.certify.checked(A, certificate, options.tol) and { certificate = certificate, step = "sizes" }
  end)
  return found, not found and "no form from its small entries or the sizes of its terms was proven" or nil
end)
