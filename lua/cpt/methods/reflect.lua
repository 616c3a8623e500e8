-- Douglas-Rachford splitting between the orthant and the factors {V : V'V = A} of a matrix (Elser's method):
--
--   X <- X + P(2 X+ - X) - X+,   where X+ is X's nonnegative part and P the projection on the factors.
--
-- Unlike a descent it does not rest at a local minimum, which is what sparse factors of low rank need. Nor does it slow
-- down where the eigenvalues fade away, as a smooth kernel's do.
local cpt = require "cpt"
local internal = require "cpt.internal"
local method = require "cpt.internal.method"
local pace = require "cpt.internal.pace"
local turns = require "cpt.engine.turns"
local run = cpt.run

---The lengths of successive attempts, as multiples of the rank.
local SURPLUS = { 2, 3, 1, 5 }
---The steps of a round, and the rounds of the first attempt. Each later attempt has as many more.
local STEPS, ROUNDS = 50, 20
---Gauss-Newton steps are tried from the first gap, and whenever that has fallen by the factor. The last is rounding.
local FIRST_POLISH, POLISH_EVERY, LEAST_GAP = 1e-2, 1 / 30, 1e-12
---For its share on a matrix like data, if a search has stalled near it. Those searches have large shares.
local WEIGHT_ON_DATA = 4

---One round, which ends early at a gap below the goal.
local function reflected(X, B, goal)
  local Bt, gap = B:t(), nil
  for _ = 1, STEPS do
    run.spend((40 * B.rows + 6 * B.cols + 500) * B.rows * X.rows + 1e5)
    local positive = X:clamp(0)
    local left, _, right = ((2 * positive - X) * Bt):svd()
    local change = left * (right:t() * B) - positive
    X, gap = X + change, change:norm()
    if gap < goal then
      break
    end
  end
  return X, gap
end

local function attempt_with(A, B, X, search, tol)
  local goal = FIRST_POLISH
  for round in search:rounds() do
    local gap, terms
    X, gap = reflected(X, B, goal)
    if gap < goal then
      terms, goal = cpt.steps.polish.terms(A, X:clamp(0), tol), POLISH_EVERY * gap
    end
    search:record(X, { misfit = gap, is_solved = terms ~= nil })
    if terms or gap < LEAST_GAP or round == ROUNDS * search.attempt then
      return terms
    end
  end
end

return method.new(function(A, options)
  if A.order ~= 2 or A.unknowns > 0 or not method.fits_densely(A) then
    return nil, "it needs a matrix with every entry known"
  end
  pace.wait(method.dense_delay(A) / 2)
  method.await_stall(A)
  local is_near = (turns.notes(A).nearest or 1) <= internal.thresholds.FAR_OFF
  pace.weigh(is_near and internal.support.is_like_data(A) and WEIGHT_ON_DATA or 1)
  local values, U = internal.factor.eigenbasis(method.dense(A))
  if values.cols == 0 then
    return nil, "no eigenvalue is positive"
  end
  local B, random, search = U:t():scale(values:power(0.5)), cpt.random(options.seed or 1), internal.rounds("reflect", 0)
  for _, surplus in search:attempts(method.attempts(options), SURPLUS) do
    local start = internal.factor.even_frame(B, surplus * B.rows, random) * B
    local terms = attempt_with(method.dense(A), B, start, search, options.tol)
    if terms then
      return { vectors = terms, step = "reflect" }
    end
  end
  return nil, method.failure(options, "no nonnegative factor")
end)
