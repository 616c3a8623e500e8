-- A level of the hierarchy that is large enough for the first-order solver. A proof needs only squares that lie below
-- the form, and an iterate has those long before it is optimal.
local core = require "cpt.core"
local cpt = require "cpt"
local effort = require "cpt.primitives.effort"

local early = {}

---The fixed bound that is sought, as a share of the least value, and the iterations that it gets.
local SHARE_SOUGHT, FIXED_ITERATIONS = 0.5, 90
---For a largest entry of 1: a value below the first may be 0, and a bound above the second allows whole numbers.
local CLEARLY_POSITIVE, ROOM_TO_ROUND = 1e-5, 1e-6
---The error of an iterate from which its value means something, and the change by which that has settled.
local MEANINGFUL, SETTLED = 1e-3, 0.1

---@param relaxation cpt.relaxation
---@return boolean
function early.suits(relaxation)
  local area, volume = effort.area_and_volume(relaxation.sdp.blocks)
  return area > #relaxation.sdp.blocks and effort.is_first_order(relaxation.sdp.variables, area, volume)
end

---@param A cpt.tensor
---@param level integer
---@return number? work of that level of the simplex hierarchy, if it is one that ends early
function early.cost(A, level)
  local relax = cpt.steps.relax
  local unknowns = relax.simplex_size(0, A.dim, A.order + level)
  local _, area, volume = relax.simplex_size(A.order, A.dim, level)
  return effort.is_first_order(unknowns, area, volume) and effort.work(unknowns, area, volume) / 10 or nil
end

---First seeks squares for a fixed t well below the least value. Those have an interior, which the solver reaches in a
---few dozen steps. Failing that it seeks the greatest t, until that is enough or has settled below 0.
---@param relaxation cpt.relaxation with no objective
---@param A cpt.tensor
---@param unit cpt.poly the form that is 1 on the simplex
---@param level integer
---@param settings table the question's `tol`, and the `least` value that is known
---@return table solution
function early.solve(relaxation, A, unit, level, settings)
  local objective, label = relaxation:pairing(A), "simplex, level " .. level
  local mass, least, earlier = relaxation.gauge ^ relaxation.lift * unit, settings.least or 0, math.huge
  local function proves(iterate, bound)
    local surplus = core.iterate_surplus(iterate, objective, mass)
    return surplus > bound and surplus
  end
  if least > CLEARLY_POSITIVE then
    local solution = relaxation:minimize(objective - SHARE_SOUGHT * least * mass):solve {
      label = label,
      level = level,
      method = "first_order",
      max_iterations = FIXED_ITERATIONS,
      stop = function(iterate)
        return proves(iterate, ROOM_TO_ROUND)
      end,
    }
    if solution.stopped or solution.status == "optimal" then
      return solution
    end
  end
  local function stop(iterate)
    local value = iterate.moments and iterate.moments(objective) or math.huge
    local has_failed = value < 0 and iterate.gap < MEANINGFUL and math.abs(value / earlier - 1) < SETTLED
    local needed = value > CLEARLY_POSITIVE and ROOM_TO_ROUND or (iterate.gap - settings.tol) / 100
    earlier = value
    return has_failed or proves(iterate, needed)
  end
  relaxation.sdp:equal(mass, 1)
  return relaxation:minimize(objective):solve { label = label, level = level, tol = 1e-11, stop = stop }
end

---A block's squares in few and short terms: b' X b = w |R b|^2, where R is a triangular factor of X in whole numbers.
local function add_whole_squares(squares, block, X, grain)
  local values, vectors = X:eig()
  local rank, times = 0, block.weight:terms()[1]
  while (values[rank + 1] or 0) > grain do
    rank = rank + 1
  end
  if rank > 0 then
    local _, R, pivots = vectors:sub(nil, rank):scale(nil, cpt.matrix({ values }):sub(nil, rank):power(0.5)):t():qr()
    local step, basis = 2 ^ math.floor(math.log(grain / math.sqrt(values[1]), 2)), block.basis:sub(pivots)
    R = (R / step):round()
    for k = 1, rank do
      table.insert(squares, { weight = times[2] * step ^ 2, times = times[1], poly = basis:poly(R:row(k)) })
    end
  end
end

---The proof in whole numbers, which the verifier checks by Gram matrices, if the bound leaves room for the rounding.
---@param solution table
---@return table? certificate
---@return number? bound
function early.certificate(solution)
  local relaxation, squares, bound = solution.relaxation, {}, tonumber(solution.stopped) or 0
  if bound < ROOM_TO_ROUND or relaxation.symmetry or relaxation.weights then
    return nil
  end
  for number, X in ipairs(solution.X) do
    local block = rawget(relaxation.blocks, number) -- a sign has no label of its own
    if block and not cpt.type(block.basis) then
      return nil
    elseif X.rows > 1 then
      add_whole_squares(squares, block, X, bound / 100)
    end
  end
  return { domain = relaxation.domain, lift = relaxation.lift, squares = squares }, bound
end

return early
