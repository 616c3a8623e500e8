-- Separating forms from the nearest fit X. Its residual X - A is copositive, and negative on A. A fit
-- is never quite the nearest, so a multiple of the all-ones form is added, which may take a share of
-- that depth. Branching then proves the sum copositive, or finds a term that the fit lacks.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"

local steps = cpt.steps

---A variable whose residual is below this share of the largest is left out of the form.
local NEGLIGIBLE = 1e-4
---A fit has stalled if new terms gain less than this share. It has reached A below the second.
local LEAST_GAIN, REACHED = 0.01, 1e-10
---The share of the depth that a refutation may give up.
local MOST_LOSS = 0.8

---The form to prove, or nil unless it is negative on A.
local function candidate(A, terms, loss)
  local residual, filled = steps.polish.residual(A, terms), A:fill(0)
  local norms = cpt.matrix { residual:slice_norms() }
  local used = norms:above(NEGLIGIBLE * norms:max())
  local ones = (filled:clamp(1, 1) - (A:fill(1) - filled)):rescale(used)
  residual = residual:rescale(used)
  local depth, mass = residual:inner(filled), ones:inner(filled)
  if not (depth > 0 and mass > 0) then
    return nil
  end
  local form = ((loss or MOST_LOSS) * depth / mass * ones - residual) / residual:norm "max"
  -- Where A is 0, the form may be as large as it likes. Its norm matters only to a distance.
  return loss and form or core.branch.parted(form, A:fill(1))
end

---@param A cpt.tensor with entries of size about 1 and its diagonal known; of order 2, unless a `loss` is given
---@param random cpt.random
---@param settings table `on_stall`, which is given the terms when they stop gaining; perhaps the `terms` to start from;
---for a distance, the share of the depth that may be given up, as `loss`
---@return table? certificate of a form that is negative on A
return function(A, random, settings)
  local fit, misfit = internal.dense_fit(A, random), math.huge
  local terms, has_stalled = settings.terms or cpt.matrix.zeros(0, A.dim), settings.terms ~= nil
  local function refit(start)
    local before = misfit
    terms, misfit = fit:refined(start, internal.project.LEAST_GAIN)
    has_stalled = misfit >= (1 - LEAST_GAIN) * before
  end
  while misfit >= REACHED do
    local form = has_stalled and candidate(A, terms, settings.loss)
    if form then
      settings.on_stall(terms)
      local found = internal.prove(form, { tol = 0 })
      if not found then
        return nil
      elseif found.certificate then
        found.certificate.form = form:form()
        return found.certificate
      end
      local x = core.exact.rounded({ found.witness }, A.dim):unit_rows()
      local height = steps.polish.residual(A, terms):inner(cpt.tensor.from_terms(A.order, x))
      refit(cpt.matrix.stack(terms, x * math.max(height, 0) ^ (1 / A.order)))
    else
      refit(fit:grown(terms, 2 + terms.rows // fit.stride, 1))
    end
  end
  settings.on_stall(terms)
end
