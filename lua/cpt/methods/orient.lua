-- A matrix of low rank r is B'B, with B of r rows, and its terms are the rows of Q B for some Q with orthonormal
-- columns. So minimize |min(Q B, 0)|^2 / 2 over those Q, by L-BFGS on the Stiefel manifold. A step costs O(n r^2),
-- where one of the fit costs O(n^2 r).
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local method = require "cpt.internal.method"
local pace = require "cpt.internal.pace"
local turns = require "cpt.engine.turns"

local SETTINGS = {
  least_dim = 30, -- below it the fit is as quick
  most_sparse_dim = 3000, -- above it the eigenvalues of a sparse matrix are out of reach
}
---The lengths of successive attempts, as multiples of the rank. Sparse factors are found at the rank itself, and the
---others need more terms. It keeps its turn for these.
local SURPLUS = { 1, 2, 4 }
---The steps of a round, and the rounds of the first attempt. Each later attempt has as many more. Rounds are long,
---since L-BFGS starts each with no memory.
local STEPS, ROUNDS = 200, 5
---An attempt ends when a round removes less than this share of the misfit.
local LEAST_GAIN = 0.1
---The misfit that rounding explains; and the factor by which it has to fall between two tries with fewer terms.
local ROUNDING, NARROW_EVERY = 1e-30, 1e-3
---Eigenvalues that fade away below this share of the largest, as a smooth kernel's do, show no rank.
local CLEAR = 1e-9

---B, whose rows are eigenvectors; nil if the rank is unclear, or above half the size.
local function low_rank_factor(A, tol)
  local values, U = A:catalecticant(1):eig()
  -- Rounding in A gives eigenvalues of both signs, and the negative ones show its size.
  local noise = math.max(1e-14 * values[1], tol / 100, -3 * values[#values])
  local rank = internal.algebra.numerical_rank(values, noise / values[1])
  if rank > 0 and rank <= A.dim / 2 and values[rank] >= CLEAR * values[1] then
    return U:sub(nil, rank):t():scale(cpt.matrix({ values }):sub(1, rank):power(0.5))
  end
end

local function descended(Q, B)
  local lower, misfit, evaluations = core.orient(Q, B, { steps = STEPS, target = ROUNDING })
  turns.count(evaluations * (2 * B.cols + 20 * Q.cols + 100) * Q.rows * Q.cols)
  return lower, misfit
end

---Surplus terms end as copies of the others, and then converge slowly. So try the most distinct ones alone.
local function narrowed(Q, B, misfit)
  local _, _, pivots = Q:t():qr()
  local narrow, own = descended(internal.factor.nearest_frame(Q:sub(internal.lists.first(pivots, Q.cols))), B)
  if own <= math.max(misfit / 100, 1e4 * ROUNDING) then
    return narrow, own
  end
  return Q, misfit
end

local function attempt_with(A, B, Q, search, tol)
  local narrow_below = NARROW_EVERY
  for round in search:rounds(1) do
    local misfit
    Q, misfit = descended(Q, B)
    if Q.rows > B.rows and misfit < narrow_below then
      narrow_below = NARROW_EVERY * misfit
      Q, misfit = narrowed(Q, B, misfit)
    end
    -- With a unit diagonal, clamping moves no entry by much more than twice this.
    local gap = cpt.matrix({ (Q * B):clamp(nil, 0):t():row_norms() }):max()
    -- Near the end, a further round is likely to take the components that should be 0 down to rounding.
    local terms = ((gap < 10 * tol and descended(Q, B) or Q) * B):clamp(0):chop(internal.thresholds.FIT_ROUNDING)
    local is_solved = gap < 10 * tol and cpt.steps.polish.suffices(A, terms, tol)
    search:record(terms, { misfit = misfit, distance = gap, is_solved = is_solved })
    if is_solved or round == ROUNDS * search.attempt then
      return is_solved and terms
    end
  end
end

return method.new(function(A, options, settings)
  local is_sparse = core.sparse.suits(A)
  if A.order ~= 2 or A.unknowns > 0 or A.dim < settings.least_dim or is_sparse and A.dim > settings.most_sparse_dim then
    return nil, ("it needs a matrix of size %d or more, with every entry known"):format(settings.least_dim)
  elseif is_sparse then
    pace.wait(100.0 * A.dim ^ 3)
  else
    pace.hold(3e6 * A.size)
  end
  local dense = core.sparse.dense(A)
  local B, random = low_rank_factor(dense, options.tol), cpt.random(options.seed or 1)
  if not B then
    return nil, "the rank is not clear, or is above half the size"
  end
  local search = method.search("orient", A, LEAST_GAIN, { attempts = #SURPLUS })
  for _, surplus in search:attempts(method.attempts(options), SURPLUS) do
    local terms = attempt_with(dense, B, internal.factor.even_frame(B, surplus * B.rows, random), search, options.tol)
    if terms then
      return { vectors = terms, step = "orient" }
    end
  end
  return nil, method.failure(options, "no nonnegative factor")
end, SETTINGS)
