-- The two sides of a linear program over the CP cone. A constraint has a `tensor`, a `relation`
-- and a `value`.
local algebra = require "cpt.steps.algebra"
local certify = require "cpt.steps.certify"
local cpt = require "cpt"
local evidence = require "cpt.evidence"
local project = require "cpt.steps.project"
local relax = require "cpt.steps.relax"

local program = {}

local SIGNS = { [">="] = 1, ["<="] = -1 }

local size_of = algebra.size_of

---The sum of X's entries that the constraints suggest.
---@param constraints table[]
---@return number
function program.mass(constraints)
  local mass = 0
  for _, constraint in ipairs(constraints) do
    mass = math.max(mass, math.abs(constraint.value) / size_of(constraint.tensor))
  end
  return mass > 0 and mass or 1
end

---Returns a function from the solution to the constraint's multiplier.
local function impose(relaxation, constraint, mass)
  local sdp, size, sign = relaxation.sdp, size_of(constraint.tensor), SIGNS[constraint.relation]
  local left, right = relaxation:pairing(constraint.tensor / size), constraint.value / size / mass
  local number = sign and sdp:block(1) or sdp:equal(left, right)
  if sign then
    sdp:entry(number, 1, 1, sign * left)
    sdp:entry(number, 1, 1, { [0] = -sign * right })
  end
  return function(solution)
    return (sign and sign * math.max(0, solution.X[number][{ 1, 1 }]) or solution.multipliers[number]) / size
  end
end

---Solves one level. The dual says that C less the multiples of the constraints is copositive; for
---an infeasible level, the same without C.
---@param C cpt.tensor
---@param constraints table[]
---@param level integer
---@return table? relaxed with `status`, and what there is of `multipliers`, `certificate`, `bound`
---and the relaxation's `optimum`
---@return string? reason if the level does not fit in memory
function program.relax(C, constraints, level)
  local relaxation, reason = relax.cone(C.order, C.dim, level)
  if not relaxation then
    return nil, reason
  end
  local mass, size, readers = program.mass(constraints), size_of(C), {}
  for i, constraint in ipairs(constraints) do
    readers[i] = impose(relaxation, constraint, mass)
  end
  relaxation:minimize(relaxation:pairing(C / size))
  local solution = relaxation:solve { label = "minimize, level " .. level, level = level, tol = 1e-10 }
  local relaxed = { status = solution.status, multipliers = {}, bound = 0 }
  if solution.status ~= "unbounded" then
    relaxed.certificate = evidence.plain_certificate((certify.from_dual(solution)))
    relaxed.certificate.form = nil
    for _, square in ipairs(relaxed.certificate.squares) do
      square.weight = square.weight * size
    end
    for i, read in ipairs(readers) do
      relaxed.multipliers[i] = read(solution) * size
      relaxed.bound = relaxed.bound + relaxed.multipliers[i] * constraints[i].value
    end
  end
  relaxed.optimum = solution.objective and relaxation:tensor(solution) * mass
  return relaxed
end

---Unit vectors: these, and each moved by the radius along each axis.
local function around(atoms, radius)
  local n, pieces = atoms.cols, { atoms }
  local moves = cpt.matrix.stack(cpt.matrix.identity(n), -cpt.matrix.identity(n)) * radius
  for t = 1, atoms.rows do
    pieces[t + 1] = (cpt.matrix.ones(2 * n, 1) * atoms:sub { t } + moves):clamp(0)
  end
  return project.unit_rows(cpt.matrix.stack(table.unpack(pieces)))
end

---The program as a nonnegative least-squares problem over given atoms: constraints weigh far more
---than the objective's distance from a value below its bound. Inequalities get slack columns.
local function weigher(C, constraints, bound)
  local basis, mass, count = cpt.basis(C.dim, C.order, C.order), program.mass(constraints), #constraints
  local rows, targets, slacks = {}, {}, cpt.matrix.zeros(count, count + 1)
  for i, constraint in ipairs(constraints) do
    local size = size_of(constraint.tensor)
    rows[i], targets[i] = basis:coefficients(constraint.tensor:form() / size), constraint.value / size / mass
    slacks[{ i, i }] = -(SIGNS[constraint.relation] or 0)
  end
  local weight = 1e-6 / size_of(C)
  rows[count + 1], targets[count + 1] = basis:coefficients(C:form() * weight), weight * bound / mass - 1e-9
  local pairings = cpt.matrix(rows):t()
  return function(atoms)
    local columns = cpt.matrix.stack(basis:evaluate(atoms) * pairings, slacks)
    local weights, used, lengths = columns:t():nnls(targets), {}, {}
    for t = 1, atoms.rows do
      if weights[t] > 0 then
        used[#used + 1], lengths[#lengths + 1] = t, (weights[t] * mass) ^ (1 / C.order)
      end
    end
    return atoms:sub(used), lengths
  end
end

---Terms that should be feasible and near the bound. From the terms of the relaxation's optimum, it
---solves the program over ever nearer neighbours of the atoms in use.
---@param C cpt.tensor
---@param constraints table[]
---@param relaxed table from program.relax
---@param options table
---@return cpt.matrix terms
function program.feasible(C, constraints, relaxed, options)
  local weigh = weigher(C, constraints, relaxed.bound)
  local suggested = project.onto_cone(relaxed.optimum / size_of(relaxed.optimum), nil, options)
  local pool = project.unit_rows(cpt.matrix.stack(suggested, cpt.matrix.identity(C.dim)))
  local atoms, lengths = weigh(pool)
  for round = 0, 70 do
    atoms, lengths = weigh(cpt.matrix.stack(pool, around(atoms, 0.3 * 0.8 ^ round)))
  end
  return atoms:scale(lengths)
end

return program
