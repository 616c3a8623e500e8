-- A positive matrix well inside the cone: alternating projections, with momentum, between the orthant and the
-- factors {V : V'V = A} (after Groetzner and Dür). From Y, one Newton step to the factors is Y (I + L), where
-- L A + A L = A - Y'Y. That is a division in A's eigenbasis, so a round costs four products and no factorization.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local method = require "cpt.internal.method"
local turns = require "cpt.engine.turns"
local run = cpt.run

local SETTINGS = {
  least_dim = 30, -- below it the fit is as quick, and its terms are fewer
  surplus = 1.5, -- terms, as a multiple of the rank
  rounds = 40,
}

local function nonnegative_factor(A, random, settings)
  local values, U = internal.factor.eigenbasis(A)
  local rank, Ut = values.cols, U:t()
  local target, sums = cpt.matrix.identity(rank):scale(values), cpt.matrix.ones(rank, 1) * values
  local divisors = (sums + sums:t()):power(-1)
  local function newton_step(Y)
    local Z = Y * U
    local gap = target - Z:gram()
    turns.count((4 * A.dim + rank) * rank * Y.rows + 2 * A.dim * rank ^ 2)
    return Z * (Ut + gap:hadamard(divisors) * Ut), gap:norm()
  end

  local B = Ut:scale(values:power(0.5))
  local V = internal.factor.even_frame(B, math.ceil(settings.surplus * rank), random) * B
  local previous, margin, round = V, 0.05 / math.sqrt(V.rows), 0
  local gap
  while V:min() < 0 do
    round = round + 1
    run.update("rotate: %d terms, round %d, least entry %.1e", V.rows, round, V:min())
    local ahead = V + (V - previous) * math.min(0.9, (round - 1) / (round + 2))
    previous, V, gap = V, newton_step(ahead:clamp(margin))
    if round == settings.rounds or gap > 10 * A.dim then
      return nil
    end
  end
  for _ = 1, 5 do
    V, gap = newton_step(V)
    if gap < 1e-7 then
      break
    end
  end
  return V:clamp(0)
end

return method.new(function(A, options, settings)
  if A.order ~= 2 or A.unknowns > 0 or A.dim < settings.least_dim or core.sparse.suits(A) or A:min() <= 0 then
    return nil, ("it needs a positive matrix of size %d or more"):format(settings.least_dim)
  end
  local started = cpt.clock()
  local terms = nonnegative_factor(A, options.random, settings)
  terms = terms and cpt.steps.polish.suffices(A, terms, options.tol) and terms
  run.record({ step = "rotate", status = terms and "decided" or "no answer" }, started)
  return terms and { vectors = terms, step = "rotate" } or nil, "its factor did not become nonnegative"
end, SETTINGS)
