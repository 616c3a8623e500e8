-- The two sides of a linear program over the CP cone, whose data and solution are of size about 1. A
-- constraint has a `tensor`, a `sign` and a `value`.
local algebra = require "cpt.internal.algebra"
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local project = require "cpt.internal.project"
local restricted = require "cpt.internal.restricted"
local squares = require "cpt.internal.squares"

local program = {}

local size_of = algebra.size_of

local function size_of_row(constraint)
  return math.max(size_of(constraint.tensor), math.abs(constraint.value))
end

---Adds sign (left - right) >= 0 to an SDP, or for a sign of 0 the equality.
---@param sdp cpt.sdp
---@param left cpt.poly
---@param sign integer
---@param right number
---@param miss integer? a variable, by which the constraint may be missed
---@return fun(solution: table): number multiplier
local function impose(sdp, left, sign, right, miss)
  local equality, blocks = sign == 0 and not miss and sdp:equal(left, right), {}
  for _, side in ipairs(equality and {} or sign == 0 and { 1, -1 } or { sign }) do
    blocks[side] = sdp:block(1)
    sdp:entry(blocks[side], 1, 1, side * left)
    sdp:entry(blocks[side], 1, 1, { [0] = -side * right })
    sdp:entry(blocks[side], 1, 1, miss and { [miss] = 1 } or {})
  end
  return function(solution)
    local multiplier = equality and solution.multipliers[equality] or 0
    for side, block in pairs(blocks) do
      multiplier = multiplier + side * math.max(0, solution.X[block][{ 1, 1 }])
    end
    return multiplier
  end
end

---Solves one level. The dual says that C less the multiples of the constraints is copositive; for
---an infeasible level, the same without C.
---@param C cpt.tensor
---@param constraints table[]
---@param level integer
---@param settings table for internal.squares.whole, and perhaps a `label`
---@param is_elastic boolean? to add to the objective the most by which a constraint is missed
---@return table? relaxed with `status`, and what there is of `multipliers`, `certificate`, `bound`, the blocks' `duals`
---and the relaxation's `optimum`, which for an unbounded level is a ray
---@return string? reason if the level does not fit in memory
function program.relax(C, constraints, level, settings, is_elastic)
  local relaxation, reason = squares.whole(C, level, settings)
  if not relaxation then
    return nil, reason
  end
  local sdp, readers = relaxation.sdp, {}
  local miss = is_elastic and sdp:variable()
  for i, constraint in ipairs(constraints) do
    local size = size_of_row(constraint)
    local left = relaxation:pairing(constraint.tensor / size)
    readers[i] = impose(sdp, left, constraint.sign, constraint.value / size, miss)
  end
  relaxation:minimize(relaxation:pairing(C))
  if miss then
    local cost = sdp:variable()
    sdp:psd { [miss] = 1 }
    sdp:equate(relaxation:pairing(C), { {} }, { 0 }, { [cost] = { 1 } })
    sdp:minimize { [miss] = 1, [cost] = 1 }
  end
  local label = settings.label or ("%s, level %d"):format(miss and "feasibility" or "minimize", level)
  local scaling = settings.cone and "again" or "never"
  local solution = relaxation:solve { label = label, level = level, tol = 1e-10, scaling = scaling }
  local relaxed = { status = solution.status, multipliers = {}, bound = 0, duals = solution.X }
  if solution.status ~= "unbounded" then
    relaxed.certificate = evidence.plain_certificate(squares.certificate(solution))
    relaxed.certificate.form = nil
    for i, read in ipairs(readers) do
      relaxed.multipliers[i] = read(solution) / size_of_row(constraints[i])
      relaxed.bound = relaxed.bound + relaxed.multipliers[i] * constraints[i].value
    end
  end
  relaxed.optimum = solution.moments and relaxation:tensor(solution)
  return relaxed
end

---These vectors, and each moved by the radius along each axis.
local function around(atoms, radius)
  local n, pieces = atoms.cols, { atoms }
  local moves = cpt.matrix.stack(cpt.matrix.identity(n), -cpt.matrix.identity(n)) * radius
  for t = 1, atoms.rows do
    pieces[t + 1] = (cpt.matrix.ones(2 * n, 1) * atoms:sub { t } + moves):clamp(0)
  end
  return cpt.matrix.stack(table.unpack(pieces))
end

---A function that solves the program over given atoms, for a value below its bound.
local function weigher(C, constraints, bound, pattern)
  local basis, forms, rows = cpt.basis(C.dim, C.order, C.order), {}, {}
  for i, constraint in ipairs(constraints) do
    local size = size_of_row(constraint)
    forms[i] = basis:coefficients(constraint.tensor:form() / size)
    rows[i] = { sign = constraint.sign, value = constraint.value / size }
  end
  forms[#rows + 1] = basis:coefficients(C:form())
  local pairings = cpt.matrix(forms):t()
  return function(atoms, emphasis)
    atoms = (pattern and atoms:hadamard(pattern:cliques(atoms)) or atoms):unit_rows()
    local used, weights = restricted.weigh(basis:evaluate(atoms) * pairings, rows, bound - 1e-4, emphasis, 0)
    return atoms:sub(used), cpt.matrix({ weights }):power(1 / C.order)
  end
end

---Terms that should be feasible and near the bound. From the terms of the relaxation's optimum, it
---solves the program over ever nearer neighbours of the atoms in use.
---@param C cpt.tensor
---@param constraints table[]
---@param relaxed table from program.relax
---@param options table
---@param pattern cpt.tensor? whose zeros X has too
---@return cpt.matrix terms
---@return fun(floor: number): cpt.matrix chopped the same, weighed anew without smaller components
function program.feasible(C, constraints, relaxed, options, pattern)
  local weigh = weigher(C, constraints, relaxed.bound, pattern)
  local suggested = project.onto_cone(relaxed.optimum / size_of(relaxed.optimum), nil, options)
  local pool = cpt.matrix.stack(suggested, cpt.matrix.identity(C.dim)):unit_rows()
  local atoms, lengths = weigh(pool, 1e-4)
  for round = 0, 70 do
    atoms, lengths = weigh(cpt.matrix.stack(pool, around(atoms, 0.3 * 0.8 ^ round)), 1e-4)
  end
  return atoms:scale(lengths),
    function(floor)
      local kept = atoms:scale(lengths):chop(floor):unit_rows()
      local nearby = around(kept, 1e-6)
      local ends, weights = weigh(cpt.matrix.stack(kept, nearby:chop(2e-6)), 1e-6)
      return ends:scale(weights)
    end
end

return program
