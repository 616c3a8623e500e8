-- cpt.verify: rechecks evidence, with no solver.
local claims = require "cpt.verify.claims"
local core = require "cpt.core"

---@param A cpt.tensor
---@param result table a result, or a strategy's evidence
---@param tol number? by default the result's own, or 1e-8
---@return boolean holds
---@return string|number outcome the residual, margin, slack, value or distance; or why the evidence
---does not hold
---@return number? measure when it does not hold: that figure, if there is one
return function(A, result, tol)
  A = core.as_tensor(A)
  if core.type(A) ~= "tensor" or type(result) ~= "table" then
    error("verify needs a tensor and a result", 2)
  end
  local claim = claims.copy(result)
  local holds, outcome, report = claims.judge(A, claim, tol or claim.tol or 1e-8, claims.gap_asked[result])
  if holds or not report.measure then
    return holds, outcome
  end
  return holds, outcome, report.measure
end
