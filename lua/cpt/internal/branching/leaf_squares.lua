-- Squares for a leaf of a tree: T = S + N, with S semidefinite and N nonnegative. That is level 0 of
-- the hierarchy, but here N has only the entries that the dual X asks for, by being negative. So it is
-- posed with those as its unknowns, and not with the moments as internal.squares would. Where they are few, as in a
-- quadratic program whose optimum has a large support, that is several times as quick.
local core = require "cpt.core"
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local run = require "cpt.engine.running"

local leaf = {}

local MOST_ROUNDS = 30
---An entry of N that is this small in so many solutions is given up.
local UNUSED, PATIENCE = 1e-6, 2

---@param dim integer
---@return number work in about flops, where N has few entries
function leaf.price(dim)
  return 5e7 + 15000 * dim ^ 3
end

---The greatest t for which M - N - t I is semidefinite, with N; and the dual X.
local function solve(M, entries)
  local P, N = cpt.sdp(), cpt.tensor.zeros(2, M.rows)
  local t = P:variable()
  local block = P:psd { [0] = M, [t] = -cpt.matrix.identity(M.rows) }
  for _, entry in ipairs(entries) do
    entry.variable = P:variable()
    P:entry(block, entry.index[1], entry.index[2], { [entry.variable] = -1 })
    P:psd { [entry.variable] = 1 }
  end
  P:minimize { [t] = -1 }
  local solution = (run.solver or P.solve)(P, { tol = 1e-10, scaling = "never", interior = true })
  if not (solution.y and solution.X) then
    return nil
  end
  for _, entry in ipairs(entries) do
    N[entry.index] = math.max(solution.y[entry.variable], 0)
  end
  return solution.y[t], N, solution.X[block]
end

local function revised(entries, N, X)
  local kept, wanted = {}, cpt.tensor((-X - X:t()):clamp(0))
  for _, entry in ipairs(entries) do
    entry.idle, wanted[entry.index] = N[entry.index] < UNUSED and entry.idle + 1 or 0, 0
    kept[#kept + 1] = entry.idle <= PATIENCE and entry or nil
  end
  local count = #kept
  for _, index in ipairs(wanted:greatest(math.max(2 * X.rows, count // 2))) do
    kept[#kept + 1] = wanted[index] > 1e-9 and { index = index, idle = 0 } or nil
  end
  return #kept > count and kept
end

---Half of t goes to every entry of N, as a margin for the rounding of the factor.
local function squares_of(M, N, t)
  local n, squares = M.rows, {}
  local factor = (M - N:catalecticant(1) - t / (2 * n) * cpt.matrix.ones(n, n)):cholesky()
  for j = 1, factor and n or 0 do
    squares[j] = { poly = cpt.basis(n, 1, 1):poly(factor:column(j)) }
  end
  return squares
end

---Does the rounds that fit in the budget. Their cost grows as the cube of N's entries, so the rest must wait.
---@param T cpt.tensor a matrix with a positive diagonal
---@param budget number flops
---@param solved table? what an earlier call returned, to go on from there
---@return table solved with this call's `work`. Once no `entries` are left to try, it has a `certificate` with no
---slack; or else the `variances` of the variables in the relaxation's optimum
function leaf.find(T, budget, solved)
  local scale = cpt.matrix({ core.units.diagonal(T) }):power(-0.5):row(1)
  local M = core.units.clamp(T:rescale(scale), -math.huge, 4):catalecticant(1)
  local ones = cpt.matrix.ones(M.rows, M.rows)
  solved = solved or { entries = {}, rounds = 0, variances = {} }
  solved.work = 0
  while solved.entries do
    local entries = solved.entries
    local cost = 1e7 + 1200 * M.rows ^ 3 + 5 * (#entries) ^ 3 + 6000 * (#entries) ^ 2
    if solved.work + cost > budget then
      break
    end
    solved.work, solved.rounds, solved.entries = solved.work + cost, solved.rounds + 1, nil
    local t, N, X = solve(M, entries)
    if not X then
      break
    end
    local certificate = t > 0 and evidence.plain_certificate { scale = scale, squares = squares_of(M, N, t) }
    if certificate and core.verify.copositive(T, certificate, 0) then
      solved.certificate = certificate
      break
    end
    local optimum = X:clamp(0) / X:clamp(0):inner(ones)
    solved.variances = (cpt.matrix { optimum:diagonal() } - (ones:sub(1) * optimum):power(2)):row(1)
    -- X plus enough of the all-ones matrix is nonnegative too. If M is negative there, no N will do.
    local has_hope = t - math.min(X:min(), 0) * M:inner(ones) > -1e-9
    solved.entries = has_hope and solved.rounds <= MOST_ROUNDS and revised(entries, N, X) or nil
  end
  return solved
end

return leaf
