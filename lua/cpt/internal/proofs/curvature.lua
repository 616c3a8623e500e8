-- Directions in which a large matrix is negative, at a cost that goes by its nonzeros. Lanczos's method gives
-- the lowest eigenvector. Evidence in few variables is shorter and has the wider margin, so the variables
-- around that vector's peak are tried first.
local core = require "cpt.core"
local cpt = require "cpt"
local thresholds = require "cpt.internal.thresholds"

local curvature = {}

---Enough for an eigenvalue of about -1e-6 beside a singular part, and no more than a few seconds.
local MOST_STEPS, MOST_PRODUCTS = 3000, 1e9
---The most variables of a square that is written out as a form.
local MOST_EXPANDED = 1000

local function steps_for(B, most)
  return math.floor(math.min(most, 2 * B.dim, math.max(50, MOST_PRODUCTS / (B.nonzeros + 2 * B.dim))))
end

local function lowest(B, start)
  return select(2, core.rows.lowest(B, start, steps_for(B, MOST_STEPS)))
end

local function largest(x)
  return x:abs():max()
end

---Goes through ever larger sets of variables around the peak of x, up to all of them.
local function neighbourhoods(B, x)
  local order, size = core.rows.grow(B, x), 1
  return function()
    if size < B.dim then
      local next_size = math.min(size < MOST_EXPANDED and MOST_EXPANDED or B.dim, B.dim)
      size = math.min(size + 1 + size // 2, next_size)
      local variables = table.move(order, 1, size, 1, {})
      table.sort(variables)
      return variables
    end
  end
end

local function square_of(v, variables, dim)
  if #variables > MOST_EXPANDED then
    return { root = cpt.matrix({ v }):spread(variables, dim):row(1) }
  end
  local terms = {}
  for k, i in ipairs(variables) do
    terms[k] = { { i }, v[k] }
  end
  local root = cpt.poly(terms)
  return { form = root * root, squares = { { poly = root } } }
end

---The square of a linear form v that is negative on B. Its margin is -B(v) / (sum of |v_i|)^2.
---@param B cpt.tensor of order 2, with a unit diagonal
---@param tol number
---@return table? certificate
function curvature.square(B, tol)
  local random, least = cpt.random(1), 1.002 * tol + 1e-13 -- B is rounded
  local whole = lowest(B, random:normal(1, B.dim))
  if not whole then
    return nil
  end
  for variables in neighbourhoods(B, whole) do
    local part = B:sub(variables)
    local direction = #variables == B.dim and whole or lowest(part, random:normal(1, #variables))
    local function margin(v)
      return -part(v) / cpt.matrix({ v }):abs():row_sums()[1] ^ 2
    end
    local best = direction and margin(direction:row(1)) or 0
    for digits = 1, best > least and 7 or 0 do
      local v = (direction * (10 ^ digits / largest(direction))):round():row(1)
      if margin(v) > math.max(least, best / 2) then
        return square_of(v, variables, B.dim)
      end
    end
  end
end

local function is_clearly_negative(B, x)
  local value, negative = B(x), -core.units.clamp(B, -math.huge, 0)(x)
  return value < -thresholds.ROUNDING_SHARE * (value + 2 * negative)
end

local function with_digits(x, digits)
  local short = (x / largest(x)):row(1)
  for i, component in ipairs(short) do
    short[i] = component > 0 and tonumber(("%." .. digits .. "g"):format(component)) + 0.0 or 0.0
  end
  return short
end

---A clearly negative point in few variables and few digits, around the peak of one for the scaled matrix.
local function narrowed(A, scale, tamed, x)
  for variables in neighbourhoods(tamed, x) do
    local part = tamed:sub(variables)
    local count = #variables <= MOST_EXPANDED and steps_for(part, 300) or 0
    local near = core.rows.descend(part, x:sub(nil, variables), count)
    local own = part(near:row(1)) < 0 and A:sub(variables)
    for _, digits in ipairs(own and { 1, 2, 4, 8, 17 } or {}) do
      local short = with_digits(near:hadamard(scale:sub(nil, variables)), digits)
      if is_clearly_negative(own, short) then
        return cpt.matrix({ short }):spread(variables, A.dim):row(1)
      end
    end
  end
end

---A point x >= 0 at which A is clearly negative, by descents from the signed parts of eigenvectors.
---@param A cpt.tensor of order 2, with a positive diagonal
---@param random cpt.random
---@return number[]? x
function curvature.witness(A, random)
  local scale = cpt.matrix({ core.units.diagonal(A) }):power(-0.5)
  local B = A:rescale(scale)
  local tamed = core.units.clamp(B, -100, 1) -- a least negative support has no larger entry
  local perron = lowest(core.units.clamp(tamed, -math.huge, 0), random:uniform(1, A.dim))
  local own = perron and lowest(tamed, random:normal(1, A.dim))
  if not own then
    return nil
  end
  local _, steepest = B:min()
  local edge = cpt.matrix.ones(1, 2):spread(steepest, A.dim)
  for _, start in ipairs { edge, perron:abs(), own:clamp(0), own:abs() - own } do
    local x = largest(start) > 0 and core.rows.descend(tamed, start / largest(start), steps_for(B, 300))
    x = x and tamed(x:row(1)) < 0 and narrowed(A, scale, tamed, x)
    if x then
      return x
    end
  end
end

return curvature
