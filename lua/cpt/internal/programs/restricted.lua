-- A program restricted to sums of given terms. That is a linear program in their weights. Rows have a `sign` and a
-- `value`, and for column generation a `matrix`, all of size about 1. Above order 2, each matrix here is a tensor.
local cpt = require "cpt"
local lists = require "cpt.internal.lists"

local restricted = {}

---M x^m for each row x, as a column.
local function values_at(M, atoms)
  if cpt.type(M) == "matrix" then
    return (atoms * M):hadamard(atoms) * cpt.matrix.ones(atoms.cols, 1)
  end
  local values = cpt.matrix.zeros(atoms.rows, 1)
  for t = 1, atoms.rows do
    values[{ t, 1 }] = M(atoms:row(t))
  end
  cpt.run.spend(20 * M.size * atoms.rows)
  return values
end

local function pairings(rows, atoms)
  local columns = { cpt.matrix.zeros(0, atoms.rows) }
  for i, row in ipairs(rows) do
    columns[i + 1] = values_at(row.matrix, atoms):t()
  end
  return cpt.matrix.stack(table.unpack(columns))
end

---A basic solution, by nonnegative least squares with a slack for each inequality. The objective's distance from the
---goal has so little emphasis that the rows are met all but exactly.
---@param values cpt.matrix for each term, those of the rows and last that of the objective
---@param rows table[]
---@param goal number a little below the least value
---@param emphasis number
---@param floor number weights up to this count as 0
---@return integer[] used the terms that have weight
---@return number[] weights
function restricted.weigh(values, rows, goal, emphasis, floor)
  local slacks, factors, targets = cpt.matrix.zeros(#rows, #rows + 1), {}, {}
  for i, row in ipairs(rows) do
    slacks[{ i, i }], factors[i], targets[i] = -row.sign, 1, row.value
  end
  factors[#rows + 1], targets[#rows + 1] = emphasis, emphasis * goal
  local all = cpt.matrix.stack(values, slacks):scale(nil, factors):t():nnls(targets)
  local used = lists.above(lists.first(all, values.rows), floor)
  return used, lists.picked(all, used)
end

---Solves it by its dual, in which each multiplier is at most `most` in size. That is the price at which a
---row may be missed, so there is a solution before the terms can meet the rows.
---@param C cpt.matrix|cpt.tensor
---@param rows table[]
---@param atoms cpt.matrix
---@param most number
---@return table? solution with the `multipliers`, their `bound`, the `weights`, and the rows' total `miss`;
---or, if the objective falls without end, only the weights of a `ray`
function restricted.solve(C, rows, atoms, most)
  local P, costs, table_of = cpt.sdp(), values_at(C, atoms), pairings(rows, atoms) * -1
  local objective, solution = {}, { multipliers = {}, weights = {}, bound = 0, miss = 0 }
  P:variable(math.max(#rows, 1)) -- a solver needs one, even where no row is left
  for t = 1, atoms.rows do
    local form = table_of:column(t)
    form[0] = costs[{ t, 1 }]
    P:entry(P:block(1), 1, 1, form)
  end
  for i, row in ipairs(rows) do
    objective[i] = -row.value
    for sign = -1, 1, 2 do
      P:psd { [0] = row.sign == sign and 0 or 1, [i] = sign / most }
    end
  end
  P:minimize(objective)
  local found = P:solve { tol = 1e-11, scaling = "never", interior = true }
  for t = 1, found.X and atoms.rows or 0 do
    solution.weights[t] = math.max(found.X[t][{ 1, 1 }], 0)
  end
  if not (found.y and found.X) then
    return found.X and { ray = solution.weights }
  end
  local sums = -table_of * cpt.matrix({ solution.weights }):t()
  for i, row in ipairs(rows) do
    local sign, excess = row.sign, sums[{ i, 1 }] - row.value
    solution.multipliers[i] = found.y[i] * sign < 0 and 0 or found.y[i]
    solution.bound = solution.bound + solution.multipliers[i] * row.value
    solution.miss = solution.miss + (sign ~= 0 and math.max(-sign * excess, 0) or math.abs(excess))
  end
  return solution
end

---As few of the terms as meet the rows, and reach the solution's value.
---@param C cpt.matrix|cpt.tensor
---@param rows table[]
---@param atoms cpt.matrix
---@param solution table
---@return cpt.matrix terms
function restricted.terms(C, rows, atoms, solution)
  local heaviest = cpt.matrix({ solution.weights }):max()
  atoms = atoms:sub(lists.above(solution.weights, 1e-7 * heaviest))
  local values = cpt.matrix.stack(pairings(rows, atoms), values_at(C, atoms):t()):t()
  local kept, weights = restricted.weigh(values, rows, solution.bound - 1e-7, 1e-4, 1e-13 * heaviest)
  return atoms:sub(kept):scale(cpt.matrix({ weights }):power(cpt.type(C) == "matrix" and 0.5 or 1 / C.order))
end

return restricted
