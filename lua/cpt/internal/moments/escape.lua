-- What a relaxation cannot see: a solver's errors hide whatever lies far out, and no level shows a program unbounded.
-- So points far out are tried, and curves x_i = start_i + slope_i t^power_i that stay feasible for all large t while
-- the objective falls without bound. Signs are taken in rationals, at a t so large that the leading terms decide.
local core = require "cpt.core"
local cpt = require "cpt"

local escape = {}

local RANDOM_CURVES, RANDOM_POINTS = 300, 200
local ROOT = core.rational(2.0 ^ 300)
local T = ROOT * ROOT
local POWERS = { [-1] = 1 / T, T, T * T, T * T * T, T * T * T * T }

local function value_at(terms, x)
  local sum = core.rational(0)
  for _, term in ipairs(terms) do
    local product = core.rational(term[2])
    for _, i in ipairs(term[1]) do
      product = product * x[i]
    end
    sum = sum + product
  end
  return sum
end

local function escapes(program, curve)
  local x = {}
  for i, start in ipairs(curve.start) do
    x[i] = core.rational(start) + core.rational(curve.slope[i]) * POWERS[curve.power[i]]
  end
  for _, c in ipairs(program.set.constraints) do
    local sign = value_at(c.p:terms "exact", x):sign()
    if sign < 0 or c.is_equality and sign > 0 then
      return false
    end
  end
  local value, sizes = value_at(program.f:terms "exact", x), {}
  for i, component in ipairs(x) do
    sizes[i] = component:abs()
  end
  return value < -ROOT and value + value_at(program.parted[1].errors:terms(), sizes) < -ROOT -- not by rounding alone
end

---The axes, and the direction in which the highest moments lie, as it is and rounded.
local function directions(frame, z)
  local list, linear = cpt.matrix.identity(frame.dim):to_table(), cpt.basis(frame.dim, 1, 1)
  if z then
    local radius = linear:quadratic(cpt.matrix.identity(frame.dim))
    local leading = select(2, z:localizing(radius ^ (z.degree // 2 - 1), linear):eig()):sub(nil, 1):t()
    leading = leading / leading:abs():max()
    list[#list + 1], list[#list + 2] = (12 * leading):round():row(1), leading:row(1)
  end
  return list
end

---Offers the program random points of many sizes that are lower than its best, moved onto its constraints.
---@param program table
function escape.try_points(program)
  local frame, random = program.first_frame, program.random
  local most_digits = 8 / math.max(frame.set.degree, 2) -- beyond that, rounding hides a constraint's low terms
  for _ = 1, RANDOM_POINTS do
    local u, sizes, digits = {}, {}, most_digits * random:uniform()
    for j = 1, frame.dim do
      u[j] = random:normal() * 10 ^ (digits * random:uniform())
      sizes[j] = 1 + math.abs(u[j])
    end
    local level = program.best and (program.best.value - frame.offset) / frame.size or math.huge
    local points = frame.f(u) < level and frame.set:projected(cpt.matrix { u }, sizes)
    if points and frame.f(points:row(1)) < level then
      program:offer(frame:point(points:row(1)))
    end
  end
end

---@param program table
---@param z cpt.moments? of a relaxation that has no bound
---@return table? curve its lists `start`, `slope` and `power`
function escape.curve(program, z)
  local frame, random, point, curves = program.first_frame, program.random, program.best and program.best.point, {}
  local starts = { cpt.vector(program.dim, 0), frame:point(cpt.vector(frame.dim, 0)), point }
  local function add(start, slope_of, power_of)
    local curve = { start = start, slope = cpt.vector(program.dim, 0), power = cpt.vector(program.dim, 1) }
    for j, i in ipairs(program.variables) do
      curve.slope[i], curve.power[i] = slope_of(j), power_of and power_of() or 1
    end
    curves[#curves + 1] = curve
  end
  for _, start in ipairs(starts) do
    for _, direction in ipairs(directions(frame, z)) do
      for sign = 1, -1, -2 do
        add(start, function(j)
          return sign * direction[j] * frame.units[j]
        end)
      end
    end
  end
  for k = 1, RANDOM_CURVES do
    add(starts[k % #starts + 1], function()
      return random:integer(-1, 1) * (k % 4 == 0 and 4 * random:uniform() or 1)
    end, k > RANDOM_CURVES // 4 and function()
      return ({ -1, 1, 1, 1, 2, 2, 3, 4 })[random:integer(1, 8)]
    end)
  end
  for _, curve in ipairs(curves) do
    if escapes(program, curve) then
      return curve
    end
  end
end

return escape
