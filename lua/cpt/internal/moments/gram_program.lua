-- The solve of a model: the greatest sum of d_v u_v, where each constraint c has Gram matrices with
--
--   p_c0 + sum of u_v p_cv = sum of weight (b' X b).
--
-- The solver gets its dual, in which each constraint has moments L_c of its own:
--
--   the least sum of L_c(p_c0),  where each L_c(weight b b') is semidefinite and  sum of L_c(p_cv) + d_v = 0.
--
-- So the X are the solver's own dual blocks, and the u_v are the multipliers, negated. One SDP holds all the L_c:
-- L_c(p) is the moment of p times a further variable, the constraint's tag.
local core = require "cpt.core"
local cpt = require "cpt"
local expression = require "cpt.primitives.expression"
local internal = require "cpt.internal"
local merged = require("cpt.engine.options").merged

local ZERO = cpt.poly(0)
---The statuses that settle nothing, the better first.
local RANKS = { inaccurate = 1, stalled = 2 }
---Gram matrices that miss a coefficient by this share of its terms are no solution, not even an inaccurate one.
local FAR = 1e-3

local function dim_of(constraints)
  local dim = 0
  for _, c in ipairs(constraints) do
    dim = math.max(dim, c.support.dim)
    for _, block in ipairs(c.blocks) do
      dim = math.max(dim, block.weight.dim, internal.bases.span(block.basis).dim)
    end
  end
  return dim
end

local function in_units(p, units)
  local basis = units and #p > 0 and core.support { p }
  return basis and basis:poly(basis:evaluate({ units }):hadamard { basis:coefficients(p) }) or p
end

---All constraints as one, in variables with these units: its `rows`, the tagged p_v from v = 0; its tagged `blocks`;
---and each constraint's tagged multiplier, in `tags`.
local function joined(constraints, unknowns, units)
  local program, dim = { rows = {}, blocks = {}, tags = {}, units = units }, dim_of(constraints)
  for v = 0, unknowns do
    program.rows[v] = ZERO
  end
  for k, c in ipairs(constraints) do
    local tag = cpt.poly { { { dim + k }, 1 } }
    program.tags[c] = tag * in_units(c.multiplier, units)
    for _, v in ipairs(expression.keys(c.p)) do
      program.rows[v] = program.rows[v] + program.tags[c] * in_units(c.p.parts[v], units)
    end
    for _, block in ipairs(c.blocks) do
      local weight = tag * in_units(block.weight, units)
      table.insert(program.blocks, { constraint = c, weight = weight, basis = block.basis, own = block })
    end
  end
  return program
end

local function solve(program, gain, options)
  local P = cpt.sdp()
  for _, block in ipairs(program.blocks) do
    local basis = cpt.type(block.basis) and block.basis or {}
    for i, b in ipairs(cpt.type(block.basis) and {} or block.basis) do
      basis[i] = in_units(b, program.units)
    end
    block.number = #basis > 0 and P:localize(block.weight, basis)
  end
  for v, row in ipairs(program.rows) do
    P:equal(row, -(gain.parts[v] or ZERO)[{}])
  end
  P:minimize(program.rows[0])
  return P:solve(options)
end

---The model's status, and the solution that shows it. A ray of moments refutes the model. If there are no moments, then
---the objective rises along a ray of the model's, and so it has no bound if the model has any point.
local function decide(program, gain, options)
  local dual = solve(program, gain, options)
  if dual.status == "infeasible" then
    dual = solve(program, expression.of(0), options)
    if dual.status ~= "unbounded" then
      return dual.status == "optimal" and "unbounded" or "stalled", { iterations = dual.iterations }
    end
  end
  local is_far = dual.status == "inaccurate" and dual.dual_residual > FAR
  return dual.status == "unbounded" and "infeasible" or is_far and "stalled" or dual.status, dual
end

local function units_for(constraints)
  local parts = {}
  for _, c in ipairs(constraints) do
    for _, v in ipairs(expression.keys(c.p)) do
      parts[#parts + 1] = c.p.parts[v]
    end
  end
  return internal.variable_units(parts, math.max(dim_of(constraints), 1))
end

---A model that is not settled as it stands is solved again in better units, on its face. Its rays then tend to lie on
---the boundary of the cone, where they cannot be sharpened.
local function settled(constraints, gain, unknowns, options)
  local program = joined(constraints, unknowns)
  local status, dual = decide(program, gain, options)
  if RANKS[status] and not (options.scaling or options.max_iterations) then
    local reduced = joined(constraints, unknowns, units_for(constraints))
    internal.gram_face(reduced)
    local second, its_dual = decide(reduced, gain, options)
    if second == "stalled" then
      second, its_dual = decide(reduced, gain, merged(options, { scaling = "once" }))
    end
    if not RANKS[second] or RANKS[second] + (its_dual.gap or 1) <= RANKS[status] + (dual.gap or 1) then
      return reduced, second, its_dual
    end
  end
  return program, status, dual
end

local function blocks_of(c, program, dual)
  local list = {}
  for _, block in ipairs(program.blocks) do
    if block.constraint == c and block.number then
      local X, basis = dual.X[block.number], block.basis
      local scale = program.units and cpt.type(basis) and basis:evaluate({ program.units }):power(-1)
      if not cpt.type(basis) then -- with the methods of a label's list
        basis = setmetatable(table.move(basis, 1, #basis, 1, {}), getmetatable(dual.blocks[block.number].basis))
      end
      list[#list + 1] = { weight = block.own.weight, basis = basis, X = scale and X:scale(scale, scale) or X }
    end
  end
  return list
end

---Those of p's monomials and, for a sum of squares, of the products of its basis.
local function moments_of(c, program, dual)
  local products = { 0, c.support:poly() }
  for _, block in ipairs(c.kind == "sos" and program.blocks or {}) do
    if block.constraint == c then
      products[1] = internal.bases.span(block.basis):poly() ^ 2
    end
  end
  local monomials = core.support(products)
  local values = #monomials > 0 and dual.moments:localizing(program.tags[c], { 1 }, monomials)
  values = values and program.units and values:hadamard(monomials:evaluate { program.units }) or values
  return cpt.moments.from_vector(monomials, values or {})
end

---@param constraints cpt.constraint[]
---@param gain cpt.expression to maximize
---@param unknowns integer
---@param options table as for P:solve
---@return table found its `status`; what there is of the unknowns' `values`; and functions for the `blocks` and the
---`moments` of each constraint that is in `places`
return function(constraints, gain, unknowns, options)
  local program, status, dual = settled(constraints, gain, unknowns, options)
  local found = { status = status, iterations = dual.iterations, places = program.tags }
  if dual.multipliers then
    found.values, found.residual = { [0] = 1 }, dual.dual_residual
    for v, multiplier in ipairs(dual.multipliers) do
      found.values[v] = 0.0 - multiplier
    end
  end
  function found.blocks(c)
    return blocks_of(c, program, dual)
  end
  found.moments = dual.y and function(c)
    return moments_of(c, program, dual)
  end
  return found
end
