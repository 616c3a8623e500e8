-- result:simplify(A): the same verdict, with evidence in small whole numbers or fractions.
local core = require "cpt.core"
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local internal = require "cpt.internal"
local option_rules = require "cpt.engine.options"
local result = require "cpt.engine.result"
local verifier = require "cpt.verify"

local TRIES = 150

-- Each returns the fields that change.
local simpler = {}

function simpler.cp(A, given, random)
  local found = internal.small_terms(A, evidence.absorbed(given, A.order, A.dim), random, TRIES)
  if not found or given.upper and #found.weights ~= given.upper then
    return nil
  end
  local changes = { weights = found.weights, vectors = found.vectors, tol = 0, residual = 0 }
  changes.filled = given.filled and evidence.filling(found, A)
  return changes
end

function simpler.not_cp(A, given, random, may_branch)
  local certificate = internal.small_forms.square(A, given.tol)
    or may_branch and internal.small_forms.tree(A, given.certificate, given.tol, random)
    or internal.small_forms.rounded(A, given.certificate, given.tol, random)
  local report = certificate and select(2, core.verify.certificate(A, certificate, given.tol))
  return report and { certificate = certificate, margin = report.measure, form_digits = report.digits }
end

function simpler.copositive(A, given, _, may_branch)
  local certificate = A:min() >= 0 and { lift = 0 } or internal.projected.exactly(A)
  local digits = certificate and internal.longest.digits(certificate) or math.huge
  local function prefer(other)
    if other and internal.longest.digits(other) < digits then
      certificate, digits = other, internal.longest.digits(other)
    end
  end
  local last_lift = math.max(given.certificate.lift or 0, 1)
  prefer(digits > 3 and (A.order > 2 or not may_branch) and internal.small_forms.squares(A, last_lift))
  prefer(digits > 3 and may_branch and (internal.small_forms.proof(A) or {}).certificate)
  return certificate and { certificate = certificate, slack = 0, tol = 0 }
end

function simpler.not_copositive(A, given)
  local witness = not given.homogenized and internal.small_forms.witness(A, given.witness)
  return witness and { witness = witness, value = select(2, core.verify.witness(A, witness)).measure }
end

local function digits_of(fields)
  return internal.longest.digits {
    fields.weights or 0,
    fields.vectors or 0,
    fields.certificate or 0,
    fields.witness or 0,
  }
end

local function simplified(A, given, options)
  local find = simpler[given.verdict]
  local changes = find and find(A, given, cpt.random(given.seed or 1), options.proof ~= "squares")
  if not changes or digits_of(changes) >= digits_of(given) then
    return nil
  end
  local fields = core.plain(option_rules.merged(given, changes))
  fields.format = fields.bounds and given.format == 3 and 3 or evidence.format_of(fields.certificate)
  fields.step, fields.k, fields.t, fields.hint = "simplify", nil, nil, nil
  fields.absolute_margin = nil
  local holds, _, report = verifier.judge(A, fields, fields.tol)
  return holds and option_rules.merged(fields, report.figures) or nil
end

---@param given cpt.result
---@param A any what it is about
---@param options table? `time_limit`, `proof`
---@return cpt.result simplified or else a copy whose `hint` says why not
return function(given, A, options)
  options = option_rules.complete(option_rules.only(options, { "time_limit", "proof" })) or {}
  A = core.as_tensor(cpt.type(A) == "poly" and internal.orthant.form(A) or (evidence.form_of(A)))
  if cpt.type(A) ~= "tensor" then
    error("simplify needs the tensor that the result is about: write r:simplify(A)", 2)
  end
  local fields = core.plain(given)
  local holds, complaint = cpt.verify(A, given)
  if not holds and simpler[given.verdict] then
    error("the result does not hold for this tensor: " .. complaint, 2)
  end
  fields.tol = fields.tol or 1e-8
  local in_time, found = core.limit(options.time_limit or 600, simplified, A, fields, options)
  if not found and (not simpler[given.verdict] or digits_of(fields) > 3) then
    fields.hint = not simpler[given.verdict] and ("not simplified: that does not apply to %s"):format(given.verdict)
      or in_time and "not simplified: no evidence in smaller numbers was found"
      or "not simplified: the time limit was reached"
  end
  fields.constraints = given.constraints -- by which the verifier knows the gap that was asked for
  return result.new(found or fields, given)
end
