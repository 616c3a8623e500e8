-- Units for the variables in which the terms of each polynomial are of one size, as nearly as may be. Their
-- logarithms u minimize the convex function
--
--   the sum over the polynomials of  log(sum of |c_alpha| exp(alpha u)) - the mean of alpha u.
--
-- Unlike in a least-squares fit of the logarithms, a term that is mere noise counts for no more than any other.
local core = require "cpt.core"
local cpt = require "cpt"

---The mean counts a term BIAS^degree times, so that the highest terms are never lost. That is undone at the end.
local BIAS = 4
local MOST_STEPS, FIRST_RADIUS, LAST_RADIUS = 60, 4, 0.05

local function summand(p, dim, weight)
  local basis, logarithms = core.support { p }, {}
  for k, c in ipairs(basis:coefficients(p)) do
    logarithms[k] = { math.log(math.abs(c)) }
  end
  local E = basis:exponents(dim)
  local shares = basis:evaluate { cpt.vector(dim, BIAS) }
  return { E = E, logarithms = cpt.matrix(logarithms), mean = shares * E / shares:row_sums()[1], weight = weight }
end

local function derivatives(term, u)
  local sizes = term.logarithms + term.E * u
  local shares, greatest, total = sizes:column(1), sizes:max(), 0
  for k, size in ipairs(shares) do
    shares[k] = math.exp(size - greatest)
    total = total + shares[k]
  end
  local weighted = term.E:scale(shares) / total
  local mean = cpt.matrix.ones(1, #shares) * weighted
  return term.weight * (mean - term.mean):t(), term.weight * (term.E:t() * weighted - mean:t() * mean)
end

---@param polynomials cpt.poly[]
---@param dim integer
---@param weights number[]? of the polynomials, by default 1
---@return number[] units powers of 2
return function(polynomials, dim, weights)
  local summands, u, radius, last = {}, math.log(BIAS) * cpt.matrix.ones(dim, 1), FIRST_RADIUS, nil
  for k, p in ipairs(polynomials) do
    summands[#summands + 1] = #p > 1 and summand(p, dim, weights and weights[k] or 1) or nil
  end
  for _ = 1, MOST_STEPS do
    local gradient, hessian = 0 * u, 1e-4 * cpt.matrix.identity(dim)
    for _, term in ipairs(summands) do
      local first, second = derivatives(term, u)
      gradient, hessian = gradient + first, hessian + second
    end
    local step = hessian:solve(gradient)
    radius = last and last:inner(gradient) < 0 and radius / 2 or radius
    if math.min(step:norm(), radius) < LAST_RADIUS then
      break
    end
    u, last = u - step * math.min(1, radius / step:norm()), step
  end
  local units = u:column(1)
  for i, logarithm in ipairs(units) do
    units[i] = 2.0 ^ math.floor(logarithm / math.log(2) + 0.5) / BIAS
  end
  return units
end
