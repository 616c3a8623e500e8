-- If A is CP, then for each monomial s the matrix of the entries A[s, p, q] is semidefinite: it is the sum of
-- v^s [v][v]' over the terms v. An eigenvector q with a negative eigenvalue gives the copositive form s q^2, which is
-- negative on A. These are the localizing matrices of the moment problem; steps/screen.lua goes through them.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local method = require "cpt.internal.method"
local pace = require "cpt.internal.pace"
local run = cpt.run

local function screened(screen, A, tol)
  local started = cpt.clock()
  local certificate = screen(A, tol)
  run.record({ step = "screen", status = certificate and "decided" or "no answer" }, started)
  return certificate and { certificate = certificate, step = "screen" }
end

local PASSES = "no catalecticant is indefinite"

-- cpt.by_parts may give it the whole before the parts. What the whole has passed, they need not.
return method.new(function(A, options)
  local whole = method.wholes[A] or { is_split = true }
  local is_whole = not whole.is_split
  if whole.has_passed then
    return nil, PASSES
  elseif A.unknowns == 0 and core.sparse.suits(A) then -- first the slices, whose cost goes by the nonzeros
    local found = not whole.slices_have_passed and screened(internal.slices, A, options.tol)
    whole.slices_have_passed = whole.slices_have_passed or is_whole
    if found or is_whole or not method.fits_densely(A) then
      return found or nil, "no slice is indefinite"
    end
    pace.wait(method.dense_delay(A))
  end
  whole.has_passed = is_whole
  return screened(cpt.steps.screen, method.dense(A), options.tol), PASSES
end)
