-- Rows of a model's Gram matrices that must be 0, by linear programming (Permenter and Parrilo, 2018).
--
-- Let L(p_0) <= 0 and each L(p_v) = 0, and let each matrix L(weight b b') be diagonal and not negative. Then
-- 0 >= L(p) = sum of X_ii L(weight b_i^2), so X_ii = 0 wherever L(weight b_i^2) > 0. Without those rows, a model that
-- was only weakly feasible or infeasible is most often strictly so.
local bases = require "cpt.internal.bases"
local core = require "cpt.core"
local cpt = require "cpt"

local function off_diagonal(block)
  local n = #block.basis
  if cpt.type(block.basis) then
    return block.weight * block.basis:quadratic(cpt.matrix.ones(n, n) - cpt.matrix.identity(n))
  end
  return n > 1 and block.weight * core.support(block.basis):poly() ^ 2 or 0
end

---@return table marks for each block and row, a variable that is 1 if L can be positive there, and else 0
---@return number[] values of the variables, if the linear program was solved
local function marked(program)
  local P, entries, marks, objective = cpt.sdp(), {}, {}, {}
  local function require_positive(...)
    local number = P:block(1)
    for _, form in ipairs { ... } do
      P:entry(number, 1, 1, form)
    end
  end
  for k, block in ipairs(program.blocks) do
    entries[k] = off_diagonal(block)
  end
  local zeros = core.support(entries)
  P:equate(1, zeros)
  for _, row in ipairs(program.rows) do
    P:equal(row)
  end
  require_positive(-program.rows[0])
  for k, block in ipairs(program.blocks) do
    marks[k] = {}
    for i, b in ipairs(block.basis) do
      local diagonal = block.weight * bases.square(b)
      if #core.support({ diagonal }):within(zeros) < #diagonal then
        local mark = P:variable()
        require_positive(diagonal, { [mark] = -1 })
        require_positive { [mark] = 1 }
        require_positive { [0] = 1, [mark] = -1 }
        marks[k][i], objective[mark] = mark, -1
      end
    end
  end
  P:minimize(objective)
  local solution = P:solve()
  return marks, solution.status == "optimal" and solution.y or {}
end

---Takes such rows out of each block's `basis`, until there is none.
---@param program table its `rows` p_v, from v = 0, and its `blocks`
return function(program)
  repeat
    local marks, values = marked(program)
    local has_shrunk = false
    for k, block in ipairs(program.blocks) do
      has_shrunk = bases.narrow(block, function(_, i)
        return (values[marks[k][i] or 0] or 0) < 0.5
      end) or has_shrunk
    end
  until not has_shrunk
end
