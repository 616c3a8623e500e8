-- Is it CP? Strategy, then evidence, then verifier. No other path gives that verdict.
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local internal = require "cpt.internal"
local option_rules = require "cpt.engine.options"
local run = require "cpt.engine.running"
local strategy = require "cpt.engine.find_strategy"
local verifier = require "cpt.verify"

---What a strategy works to when the answer is to be exact.
local ROUGH_TOL = 1e-9
local SMALL_SIZE = 60

local function judge(A, found, tol, state)
  if type(found) ~= "table" or not (found.certificate or found.vectors) then
    return nil, "the strategy returned neither vectors nor a certificate"
  end
  local claim = {}
  if found.certificate then
    claim.verdict, claim.certificate = "not_cp", evidence.plain_certificate(found.certificate)
  else
    claim.verdict, claim.weights, claim.vectors = "cp", evidence.plain_terms(found, A.order, tol == 0)
  end
  claim.step = type(found.step) == "string" and found.step or nil
  claim.k, claim.t = math.tointeger(found.k or false), math.tointeger(found.t or false)
  local holds, outcome, report
  if state.decides then
    holds, outcome, report = state.offer(claim)
  else
    holds, outcome, report = verifier.judge(A, claim, tol)
  end
  local measure = report.measure
  if holds then
    return option_rules.merged(claim, report.figures)
  elseif measure and found.certificate then
    run.offer_margin(measure)
  elseif measure then
    state.refused_fit = { weights = claim.weights, vectors = claim.vectors, residual = measure }
  end
  return nil, "the verifier refused the strategy's evidence: " .. outcome
end

local function by_strategy(A, options, tol, state)
  local found, reason = strategy.call(state.strategy.decide, state.tensor, options)
  local unwanted = type(found) == "table" and internal.asked.refusal(found, options)
  if not found or unwanted then
    return nil, unwanted or reason
  end
  local claim, refusal = judge(A, found, tol, state)
  if claim and claim.vectors and state.decides and tol > 0 and math.type(found.effort) then
    -- The first terms are the answer by now, so the time limit cannot lose it.
    local fewer = internal.trim(A, claim, tol, found.effort)
    claim = fewer and judge(A, { vectors = fewer, step = claim.step, k = claim.k, t = claim.t }, tol, state) or claim
  end
  return claim, refusal
end

---What the screen finds below the strategy's tolerance.
local function narrowly_refuted(A, state)
  local least, index = A:min()
  local B, restore = cpt.steps.equilibrate(A)
  local certificate = least < 0 and { form = cpt.poly { { index, 1 } } } or cpt.steps.screen(B, 0)
  return certificate and judge(A, restore { certificate = certificate, step = "screen" }, 0, state)
end

local function exactly(A, options, state)
  options = option_rules.merged(options, { tol = ROUGH_TOL })
  local claim, reason = by_strategy(A, options, 0, state)
  claim = claim or not options.cone and narrowly_refuted(A, state) or nil
  local rough = state.refused_fit
  if claim or not rough or rough.residual > 1e-3 then
    return claim, not claim and reason or nil
  end
  local found
  found, reason = internal.exact(A, evidence.absorbed(rough, A.order, A.dim), options)
  if not found then
    return nil, reason
  end
  return judge(A, found, 0, state)
end

---Exact terms, or one square, with fewer digits; for a tensor so small that a look costs little.
local function in_small_numbers(A, claim, options, state)
  if A.size > SMALL_SIZE then
    return claim
  end
  local square = claim.certificate and not options.cone and internal.small_forms.square(A, 0)
  if square then
    return judge(A, { certificate = square, step = claim.step, k = claim.k }, 0, state) or claim
  end
  local digits = claim.vectors and internal.longest.digits { claim.weights, claim.vectors } or 0
  local found = digits > 3 and internal.small_terms(A, evidence.absorbed(claim, A.order, A.dim), options.random, 15)
  if found and found.digits < digits then
    found.step = claim.step
    return judge(A, found, 0, state) or claim
  end
  return claim
end

---@param A cpt.tensor
---@param options table
---@param state table of the run. If it has `decides`, this is its very question, and each claim is offered.
---@return table? claim the verdict and its evidence
---@return string? reason why there is none
return function(A, options, state)
  if options.tol == 0 then
    local claim, reason = exactly(A, options, state)
    return claim and in_small_numbers(A, claim, options, state), reason
  end
  -- It gets a copy of the options, since the question goes on using them.
  return by_strategy(A, option_rules.merged(options, {}), options.tol, state)
end
