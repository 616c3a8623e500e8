-- cpt.copositive: is A x^m >= 0 for all x >= 0? strategies/copositive/auto.lua lists the methods.
local ask = require "cpt.engine.ask"
local core = require "cpt.core"
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local internal = require "cpt.internal"
local option_rules = require "cpt.engine.options"
local strategy = require "cpt.engine.find_strategy"

local NO_EVIDENCE = "the strategy returned neither a witness nor a certificate"

---Hands evidence to the verifier. Returns whether it is now the answer, or else why not.
local function submit(found, options, state)
  local refusal = not found.witness and internal.asked.refusal(found, options)
  if refusal then
    return false, refusal
  end
  local claim = { verdict = "not_copositive", witness = core.plain(found.witness) }
  claim.witness = claim.witness and state.place and state.place(claim.witness) or claim.witness
  claim.step, claim.k = type(found.step) == "string" and found.step or nil, math.tointeger(found.k or false)
  if not found.witness then
    claim.verdict, claim.certificate = "copositive", internal.by_groups.certificate_of(found)
  end
  local holds, outcome = state.offer(claim)
  return holds, not holds and "the verifier refused the evidence: " .. outcome or nil
end

local function takes_sparse(_, _, chosen)
  return chosen.name == "auto" or chosen.is_list
end

---@param place function? moves a witness before it is judged
local function decide(subject, options, place)
  local form, proof = evidence.form_of(subject)
  return ask("copositive", form, options, function(_, complete, state)
    -- A user's copy of `auto` decides complete positivity, as ours does.
    local A, is_default, answer = state.tensor, state.strategy.name == "auto", nil
    local is_given = is_default and not state.methods and proof and not complete.cone
    if is_given and submit({ certificate = proof, step = "given" }, complete, state) then
      return nil
    end
    -- Evidence about the question's own form goes to the verifier, once.
    function state.accepts(B, found, given)
      if not (found.witness or found.certificate) then
        return false, NO_EVIDENCE
      elseif not rawequal(B, A) then
        return internal.by_groups.holds(B, found, given)
      elseif found == answer then
        return true
      end
      local holds, complaint = submit(found, complete, state)
      answer = holds and found or answer
      return holds, complaint
    end
    state.form, state.place = A, place
    local function default(B, given)
      return internal.by_groups.decide(state.methods or cpt.strategies.copositive.auto, B, given)
    end
    local own = is_default and (complete.cone and internal.by_cone(default, true) or default)
    local found, reason = strategy.call(own or state.strategy.decide, A, option_rules.merged(complete, {}))
    if type(found) == "table" then
      reason = select(2, state.accepts(A, found, complete))
    else
      reason = reason or NO_EVIDENCE
    end
    return not state.answer and reason or nil
  end, { sparse = takes_sparse })
end

---Is the form copositive?
---@param subject cpt.tensor|cpt.poly|cpt.result|table a tensor or a polynomial; or a not_cp result or its
---certificate, whose own proof is then tried first
---@param options table?
---@return cpt.result
return function(subject, options)
  local p = (type(subject) == "table" or cpt.type(subject) == "poly") and internal.orthant.inhomogeneous(subject)
  return p and internal.orthant.decide(p, options, decide) or decide(subject, options)
end
