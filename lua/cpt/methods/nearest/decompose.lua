-- Asks the option `strategy` whether A is CP. That is far better than a plain fit at finding terms that exist, and its
-- certificate B, if it finds one, proves the distance -<B, A> / |B|.
local decide = require "cpt.engine.cp_verdict"
local evidence = require "cpt.engine.evidence"
local internal = require "cpt.internal"
local nearest = require "cpt.internal.nearest"
local option_rules = require "cpt.engine.options"
local pace = require "cpt.internal.pace"
local turns = require "cpt.engine.turns"

---The least tolerance that the strategy is given, and its attempts unless the user says.
local FINE_TOL, ATTEMPTS = 1e-12, 3
---Its terms are the answer if they are within this share of the norm.
local REACHED = 1e-6
---Another strategy than ours may never give up its turn, so it lets the fit go first, for up to so many flops.
local DELAY = 8e10

---It runs as it does for `check`: alone, so that giving up ends no other method, and with no notes from before.
local function decided(best, options, tol)
  local own = option_rules.merged(options, { tol = tol, attempts = options.attempts or ATTEMPTS })
  local task = turns.task(decide, best.A, own.cone and own.cone:aside(own) or own, best.state)
  task.notes = {}
  return (turns.run({ task }, function()
    return task.results[1]
  end))
end

return nearest.method("decompose", function(best, options)
  local A = best.A
  if best.state.strategy.name ~= "auto" and not options.length then
    pace.pass()
    pace.wait(function(credit)
      return credit >= DELAY or not best.running.grow
    end)
  end
  local claim = not options.length and decided(best, options, math.max(options.tol, FINE_TOL))
  if claim and claim.verdict == "cp" and claim.residual > FINE_TOL then
    best:offer_terms(evidence.absorbed(claim, A.order, A.dim) / best.unit)
    local nearer = decided(best, options, FINE_TOL)
    claim = nearer and nearer.verdict == "cp" and nearer or claim
  end
  if claim and claim.certificate then
    best:offer_certificate(claim.certificate)
  elseif claim then
    local polished = internal.sharpen.polished(A, claim)
    best:offer_plain(polished.weights, polished.vectors)
    best.is_cp = best.claim.distance <= REACHED * best.norm
  end
end)
