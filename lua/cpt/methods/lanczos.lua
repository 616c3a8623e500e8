-- A large sparse matrix that is indefinite only as a whole. Lanczos's method gives its lowest eigenvector v at a cost
-- that goes by the nonzeros. If v'Av < 0, then (v'x)^2 is a copositive form that is negative on A.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local method = require "cpt.internal.method"

---So many steps show an eigenvalue of about -1e-4. One that is nearer to 0 is looked for once a search has stalled.
local FIRST_STEPS = 300

return method.new(function(A, options)
  if A.order ~= 2 or A.unknowns > 0 or not core.sparse.suits(A) then
    return nil, "it needs a large sparse matrix, with every entry known"
  elseif not select(2, core.rows.lowest(A, cpt.random(1):normal(1, A.dim), FIRST_STEPS)) then
    method.await_stall(A)
  end
  local started = cpt.clock()
  local certificate = internal.curvature.square(A, options.tol)
  cpt.run.record({ step = "lanczos", status = certificate and "decided" or "no answer" }, started)
  return certificate and { certificate = certificate, step = "lanczos" }, "no eigenvalue is clearly negative"
end)
