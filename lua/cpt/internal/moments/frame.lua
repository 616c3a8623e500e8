-- A polynomial program in the variables u = (x - centre) / unit, where its moments are of moderate size. Each
-- polynomial is divided by its greatest coefficient, and the objective loses its constant.
local core = require "cpt.core"
local cpt = require "cpt"
local in_order = require("cpt.shell.display.algebra").in_order
local internal = require "cpt.internal"

local Frame = {}
Frame.__index = Frame

---The constraints say where the points are. The objective decides only what they leave open.
local OBJECTIVE_WEIGHT = 0.05
---A centre is fitted in units that are so much larger, so that the terms next to the highest count the most.
local STEEPNESS = 16
---Of a coefficient that is not exact.
local ROUNDING = 2 ^ -51

local function largest(p)
  return #p > 0 and cpt.matrix({ core.support({ p }):coefficients(p) }):abs():max() or 1
end

local function spelled(number)
  return tostring(core.rational(number))
end

---The polynomial in rationals; and that of its coefficients' rounding errors, which is 0 if they are exact.
local function parted(p)
  local exact, errors, is_rounded = p:terms "exact", p:terms(), false
  for k, term in ipairs(exact) do
    is_rounded = is_rounded or type(term[2]) == "number" and (term[2] * 1024 % 1 ~= 0 or math.abs(term[2]) > 2 ^ 53)
    term[2], errors[k][2] = spelled(term[2]), ROUNDING * math.abs(errors[k][2])
  end
  return { exact = cpt.poly(exact), errors = cpt.poly(is_rounded and errors or 0) }
end

local function power_of_2(x)
  return 2.0 ^ math.floor(math.log(x, 2) + 0.5)
end

---The objective without its constant and then the constraints, in u, without terms that are mere rounding. Also that
---constant. The change of variables is exact, since far from 0 it cancels most digits.
local function moved(program, centre, units)
  local images, sizes, list, constant = cpt.vector(program.dim, 0), cpt.vector(program.dim, 0), {}, nil
  for j, i in ipairs(program.variables) do
    images[i] = cpt.poly { { {}, spelled(centre[j]) }, { { j }, spelled(units[j]) } }
    sizes[i] = cpt.poly { { {}, math.abs(centre[j]) }, { { j }, units[j] } }
  end
  for k, p in ipairs(program.parted) do
    local image, errors, terms = p.exact:subs(images), p.errors:subs(sizes), {}
    constant = constant or image[{}]
    for _, term in ipairs(image:terms()) do
      terms[#terms + 1] = math.abs(term[2]) > errors[term[1]] and (k > 1 or #term[1] > 0) and term or nil
    end
    list[k] = cpt.poly(terms)
  end
  return list, constant
end

---Divided by its greatest coefficient, with its terms in a monomial order: by descending degree, then lexicographic.
local function scaled(p)
  local terms, size = in_order(p:terms()), largest(p)
  for _, term in ipairs(terms) do
    term[2] = term[2] / size
  end
  return cpt.poly(terms)
end

local function frame_at(program, centre, units)
  local self = setmetatable({ program = program, dim = #units, centre = {}, units = units }, Frame)
  for j, unit in ipairs(units) do -- with few binary digits, so that whole coefficients stay exact
    self.centre[j] = (16 * centre[j] / unit + 0.5) // 1 * unit / 16
  end
  local constraints, list, offset = {}, moved(program, self.centre, units)
  self.f, self.size, self.offset = scaled(list[1]), largest(list[1]), offset
  for k, c in ipairs(program.set.constraints) do
    local g = list[k + 1]
    constraints[#constraints + 1] = #g > 0 and { scaled(g), c.is_equality and "=" or ">=", 0 } or nil
  end
  self.set, self.equalities, self.inequalities = internal.semialgebraic(constraints, self.dim), {}, {}
  for _, c in ipairs(self.set.constraints) do
    table.insert(c.is_equality and self.equalities or self.inequalities, c.p)
  end
  return self
end

---One Gauss-Newton step for the shift of u that makes the coefficients least.
local function shift_of(list, weights, dim)
  local images, slopes, values = cpt.variables(dim), {}, {}
  for j, u in ipairs(images) do
    images[j] = STEEPNESS * u
  end
  for k, given in ipairs(list) do
    local p, derivatives = given:subs(images), {}
    p = p * (weights[k] / largest(p))
    for j = 1, dim do
      derivatives[j] = p:diff(j)
    end
    local basis = core.support(derivatives):degrees(k == 1 and 1 or 0, p.degree)
    local function column(q)
      local numbers = {}
      for row, monomial in ipairs(basis) do
        numbers[row] = q[monomial]
      end
      return numbers
    end
    for j, derivative in ipairs(derivatives) do
      derivatives[j] = column(derivative)
    end
    if #basis > 0 then
      slopes[#slopes + 1], values[#values + 1] = cpt.matrix(derivatives):t(), cpt.matrix({ column(p) }):t()
    end
  end
  if not slopes[1] then
    return cpt.vector(dim, 0)
  end
  return (-STEEPNESS * cpt.matrix.stack(table.unpack(slopes)):solve(cpt.matrix.stack(table.unpack(values)))):column(1)
end

---The monomials up to a degree, without those that an equality turns into earlier ones.
---@param degree integer
---@return cpt.basis
function Frame:basis(degree)
  local basis = cpt.basis(self.dim, 0, degree)
  for _, h in ipairs(self.equalities) do
    basis = h.degree > 0 and basis:without(h:terms()[1][1]) or basis
  end
  return basis
end

---@param u number[]
---@return number[] x in the user's variables; those that the program does not have are 0
function Frame:point(u)
  local x = cpt.vector(self.program.dim, 0.0)
  for j, i in ipairs(self.program.variables) do
    local sum = self.centre[j] + self.units[j] * u[j]
    x[i] = math.abs(sum) > 1e-15 * self.units[j] and sum or 0.0
  end
  return x
end

---@param x number[] in the user's variables
---@return number[] u
function Frame:coordinates(x)
  local u = {}
  for j, i in ipairs(self.program.variables) do
    u[j] = (x[i] - self.centre[j]) / self.units[j]
  end
  return u
end

---@param x number[] in the user's variables
---@return number value of the objective there, computed exactly
---@return number noise what the rounding of its coefficients may amount to
function Frame:value(x)
  local f, exact = self.program.parted[1], {}
  for i, component in ipairs(x) do
    exact[i] = cpt.poly { { {}, spelled(component) } }
  end
  local value = f.exact:subs(exact)[{}]
  return value, f.errors(cpt.matrix({ x }):abs()) + ROUNDING * math.abs(value)
end

---The mean of u, as a row, and its covariance.
---@param z cpt.moments
---@return cpt.matrix mean
---@return cpt.matrix covariance
function Frame:spread(z)
  local linear, mass = cpt.basis(self.dim, 1, 1), math.max(z[{}], 1e-30)
  local mean = z:matrix({ 1 }, linear) / mass
  return mean, z:matrix(linear) / mass - mean:t() * mean
end

---A frame about these moments, with units by their spread.
---@param z cpt.moments
---@param least number the least factor for a unit
---@return table frame
function Frame:fitted(z, least)
  local mean, covariance = self:spread(z)
  local centre, units = {}, {}
  for j, unit in ipairs(self.units) do
    local m, deviation = mean[{ 1, j }], math.max(covariance[{ j, j }], 0) ^ 0.5
    centre[j], units[j] =
      self.centre[j] + unit * m, unit * power_of_2(math.max(1.5 * deviation, least, least * math.abs(m) / 8))
  end
  return frame_at(self.program, centre, units)
end

---@param factor number for every unit
---@return table frame
function Frame:widened(factor)
  return frame_at(self.program, self.centre, (factor * cpt.matrix { self.units }):row(1))
end

---The frame that the coefficients suggest: units and a centre are fitted in turn.
---@param program table with its `polynomials`, the objective first, and the `variables` that they have
---@return table frame
return function(program)
  local dim, weights = #program.variables, cpt.vector(#program.polynomials, 1)
  local centre, units = cpt.vector(dim, 0), cpt.vector(dim, 1)
  weights[1], program.parted = OBJECTIVE_WEIGHT, {}
  for k, p in ipairs(program.polynomials) do
    program.parted[k] = parted(p)
  end
  for _ = 1, 12 do
    for j, factor in ipairs(internal.variable_units(moved(program, centre, units), dim, weights)) do
      units[j] = math.max(units[j] * factor, power_of_2(1e-6 * math.abs(centre[j])))
    end
    local shift = shift_of(moved(program, centre, units), weights, dim)
    if cpt.matrix({ shift }):norm() < 1 / 8 then
      break
    end
    for j, unit in ipairs(units) do
      centre[j] = centre[j] + (16 * shift[j] + 0.5) // 1 * unit / 16
    end
  end
  return frame_at(program, centre, units)
end
