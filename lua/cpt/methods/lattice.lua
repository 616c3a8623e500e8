-- Gaussian kernels. If -2 log A[i,j] = |p_i - p_j|^2 for points p in a few dimensions, then A is the
-- integral of x x' over z, where x_i is a multiple of exp(-|p_i - z|^2). Such a matrix is too
-- ill-conditioned for a fit from a random start. A sum over a lattice of z starts the fit near the
-- end; each finer lattice starts it nearer, and has more terms. The fit is that of `inside`.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local method = require "cpt.internal.method"

local MOST_DIMENSIONS, MOST_COMPONENTS, MOST_POINTS = 6, 1e7, 1000
---In d dimensions the sum misses the integral by about 2 d (d - 1) exp(-(pi / spacing)^2). A term that adds
---less than the floor to every entry is left out; the fit makes up for that far more easily.
local LATTICES = {
  { spacing = 1.05, floor = 1e-4 },
  { spacing = 0.85, floor = 1e-6 },
  { spacing = 0.75, floor = 1e-6 },
  { spacing = 0.69, floor = 1e-7 },
  { spacing = 0.65, floor = 1e-9 },
  { spacing = 0.55, floor = 1e-13 },
}

---By classical scaling, from the inner products of the p_i - p_1. A few of them show most matrices to be
---no such kernel.
local function points_of(A)
  local logarithms, ones = core.sparse.logarithms(A:catalecticant(1)), cpt.matrix.ones(A.dim, 1)
  local first = ones * logarithms:sub(1)
  local products = logarithms - first - first:t()
  local few = math.min(A.dim, 4 * MOST_DIMENSIONS)
  if internal.algebra.numerical_rank(products:sub(few, few):singular_values(), 1e-7) > MOST_DIMENSIONS then
    return nil
  end
  local values, vectors = products:eig()
  local rank = internal.algebra.numerical_rank(values, 1e-7)
  if rank == 0 or rank > MOST_DIMENSIONS or values[A.dim] < -1e-7 * values[1] then
    return nil
  end
  return vectors:sub(nil, rank):scale(nil, cpt.matrix({ values }):sub(1, rank):power(0.5))
end

local function plans_for(A, points)
  local plans = {}
  for k, lattice in ipairs(LATTICES) do
    local function start(fit)
      local terms = core.sparse.lattice(points, lattice.spacing, lattice.floor, math.floor(MOST_COMPONENTS / A.dim))
      return fit:counted(terms, 2e3 * (terms.rows > 0 and terms.rows * A.dim or MOST_COMPONENTS))
    end
    plans[k] = { start = start, emphasis = 0.25, direct = 5e8, patience = 0, window = 1, progress = 0.5 }
    plans[k].iterations, plans[k].budget = 60, math.huge
  end
  return plans
end

return method.new(function(A, options)
  local usual_work, density = internal.support.usual_work(A)
  if not usual_work or A.order ~= 2 or A.dim > MOST_POINTS or density < 1 or A:min() <= 0 then
    return nil, ("it needs a positive matrix of size %d or less"):format(MOST_POINTS)
  end
  local search, fit = internal.support.start("lattice", A, options, { hold = 100 * usual_work, attempts = #LATTICES })
  -- A narrow kernel would take very many terms, but it is well-conditioned.
  local points = fit.entries.count > A.size / 3 and points_of(A)
  if not points then
    return nil, "it is no wide Gaussian kernel in few dimensions"
  end
  return internal.interior(search, fit, plans_for(A, points), options)
end)
