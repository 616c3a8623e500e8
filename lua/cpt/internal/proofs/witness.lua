-- The search for a point x >= 0 at which a form is negative.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"

local witness = {}

local STEPS = 60
---The work that one descent may spend on Newton's method, and the most for its first start, in flops.
local EFFORT, MOST_WORK = 2e7, 1e10

---A vertex at which A is negative, or a point beside one where it is 0 and falls.
---@param A cpt.tensor
---@return any[]? x
function witness.at_vertex(A)
  local i, j = core.verify.negative_vertex(A)
  if not i then
    return nil
  end
  local x, edge = cpt.matrix.zeros(1, A.dim):row(1), A:sub { i, j }
  for exponent = 0, -700, -1 do
    local step = exponent > -300 and tonumber("1e" .. exponent) or "1e" .. exponent
    if i == j or core.verify.witness(edge, { 1, step }) then
      x[j], x[i] = step, 1
      return x
    end
  end
end

---The lowest point that is found, by gradient steps from many starts and then by Newton's method from
---as many as are cheap.
---@param B cpt.tensor with entries of size about 1, but for some that are far larger
---@param starts cpt.matrix
---@param random cpt.random
---@return cpt.matrix point one row
---@return number ratio B x^m / |B| x^m there
function witness.descend(B, starts, random)
  local n = B.dim
  local tamed = -core.units.clamp(B, -100, 100) --[[@as cpt.tensor]]
  local sparse, ones = random:uniform(math.min(40 + 4 * n, 1000), n):power(4), cpt.matrix.ones(1, n)
  local many = cpt.matrix.stack(starts, sparse, tamed:greatest(50):exponents(n), ones)
  local points = cpt.fitter(tamed):peaks({}, many, { steps = 150, count = 1 })
  local ratio = select(2, core.descend(B, points, 0))[1] or 1
  local work = STEPS * (B.nonzeros * B.order ^ 2 + n ^ 3 / 3 + 500)
  if ratio < -1e-6 or work > MOST_WORK then
    return points, ratio
  end
  local count = math.min(math.ceil(EFFORT / work), 24)
  local near = starts:sub(math.min(starts.rows, count // 2))
  local tried = cpt.matrix.stack(points, ones, near, random:uniform(count // 2, n), sparse:sub(count):chop(0.01))
  local ends, ratios = core.descend(B, tried:sub(math.min(tried.rows, 2 * count - 1)), STEPS)
  local best = internal.algebra.ranking(ratios)[#ratios]
  return ends:sub { best }, ratios[best]
end

---The point with as few digits as keep at least half of its depth.
---@param A cpt.tensor
---@param point cpt.matrix one row, for the rescaled tensor
---@param scale number[]
---@param ratio number its depth
---@return number[] x in A's own variables
function witness.shortened(A, point, scale, ratio)
  local x
  for _, digits in ipairs { 1, 2, 3, 4, 6, 9, 12, 17 } do
    local own = point:chop(digits < 17 and 0.1 ^ (digits + 1) * point:max() or 0):scale(nil, scale)
    x = (own / own:max()):row(1)
    for i, component in ipairs(x) do
      x[i] = tonumber(("%." .. digits .. "g"):format(component)) + 0.0
    end
    if select(2, core.descend(A, { x }, 0))[1] <= ratio / 2 then
      break
    end
  end
  return x
end

---A clearly negative point of A, with few digits, if one lies downhill of these.
---@param A cpt.tensor
---@param B cpt.tensor about a multiple of A in the scale, with entries of size about 1
---@param scale cpt.matrix one row
---@param starts cpt.matrix in that scale
---@return number[]? x in A's own variables
function witness.downhill(A, B, scale, starts)
  local points, ratios = core.descend(B, starts / starts:max(), A.dim <= 300 and STEPS // 2 or 0)
  local best = internal.algebra.ranking(ratios)[#ratios]
  if ratios[best] < -internal.thresholds.ROUNDING_SHARE then
    local x = witness.shortened(A, points:sub { best }, scale:row(1), ratios[best])
    return core.verify.witness(A, x) and x or nil
  end
end

return witness
