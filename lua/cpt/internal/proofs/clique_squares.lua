-- A sparse form's cliques, and one level of squares on them, at a cost that goes by their sizes.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local picked = require("cpt.internal.lists").picked
local run = require "cpt.engine.running"
local turns = require "cpt.engine.turns"

local clique_squares = {}

---A graph with more neighbours for each variable is not sparse, and may have too many cliques to list.
local MOST_MEAN_DEGREE = 24
---What an equation takes beside the factorizations, in flops and in bytes; and the most equations of one clique.
local EQUATION_WORK, EQUATION_BYTES, MOST_IN_CLIQUE = 1e6, 2e4, 2000
---The work of a solve for each flop of one factorization, and the most of those.
local SOLVE_WORK, MOST_STEP = 200, 1e10
---Up to so many equations, an exact proof in format 1 is sought before one in pieces.
local FEW_EQUATIONS = 700
---With coefficients of about 1: an error that leaves nothing to gain, one from which on no exact proof is sought, and
---the share of a coefficient that rounding may change.
local LEAST_ERROR, WORTH_ROUNDING, ROUNDING = 1e-14, 1e-6, 1e-14

---The maximal cliques of the variables that share an entry of A; nil unless they are several, and sparse.
local function cliques_of(A)
  local cliques = cpt.steps.cliques(A, math.min(MOST_MEAN_DEGREE * A.dim, A.dim * (A.dim - 1) - 1) / 2)
  return cliques and cliques[2] and cliques or nil
end

---@param A cpt.tensor
---@return integer[][][] covers the cliques of its negative terms, and those of all its terms if they are others
function clique_squares.covers(A)
  local covers, sizes = {}, {}
  for _, terms in ipairs { A:clamp(nil, 0), A } do
    local cliques = cliques_of(terms)
    local size = cliques and internal.gram_system.equations(A.order, A.dim, 0, cliques) or 0
    covers[#covers + 1], sizes[size] = not sizes[size] and cliques or nil, true
  end
  return covers
end

---A without its terms that are in no clique, which are positive.
local function within(A, cliques)
  local monomials, seen, entries = {}, {}, {}
  for _, clique in ipairs(cliques) do
    monomials[#clique] = monomials[#clique] or cpt.basis(#clique, A.order, A.order)
    for _, monomial in ipairs(monomials[#clique]) do
      local index = picked(clique, monomial)
      local key = table.concat(index, " ")
      if not seen[key] and A[index] ~= 0 then
        seen[key], index[#index + 1] = true, core.exact.entry(A, index):plain()
        entries[#entries + 1] = index
      end
    end
  end
  return cpt.tensor.from_entries(A.order, A.dim, entries)
end

---Where X has the margin for it, its squares leave each coefficient more than the equations' error.
local function squares_of(system, path)
  local squares, margin = {}, 100 * (path.error + ROUNDING)
  for k, X in ipairs(path.X) do
    local block = system.blocks[k]
    local factor = X.rows > 1 and ((X - margin * block.rows):cholesky() or X:cholesky())
    for _, root in ipairs(factor and factor:t():to_table() or {}) do
      squares[#squares + 1] = { block = block, root = root }
    end
  end
  return squares
end

---The cliques' forms add up to a little less than the target: the first with a monomial makes up for its residual.
local function forms_of(system, sdp, path)
  local forms = system:rounded_forms(path.X)
  for c, clique in ipairs(system.cliques) do
    for k, monomial in ipairs(clique.shape.monomials) do
      local equation, own = sdp:moment(picked(clique.variables, monomial)), forms[c][k]
      forms[c][k], path.residuals[equation] = own + path.residuals[equation] - ROUNDING * (1 + math.abs(own)), 0
    end
  end
  return forms
end

---@param group table
---@param level integer
---@param cliques integer[][]
---@return table? certificate that holds
function clique_squares.prove(group, level, cliques)
  local A, options = group.A, group.options
  local equations, largest, work = 0, 0, 0
  for _, clique in ipairs(cliques) do
    local own = internal.gram_system.equations(A.order, #clique, level)
    equations, largest, work =
      equations + own, math.max(largest, own), work + EQUATION_WORK * own + SOLVE_WORK * own ^ 3
  end
  if EQUATION_BYTES * equations > core.memory_limit() or largest > MOST_IN_CLIQUE then
    return nil
  end
  internal.ahead.take_turn(group, work)
  local started, F = cpt.clock(), within(A, cliques)
  -- A variable that is in many cliques has a large diagonal entry, so a unit diagonal would make it small in each.
  local scale = core.means.geometric(F)
  local system = internal.gram_system.new(F:rescale(scale):form(), A.dim, level, cliques)
  local sdp = system:relaxation(system.blocks).sdp
  local path = core.gram.follow(sdp, LEAST_ERROR, work / SOLVE_WORK)
  while not path.X and work < SOLVE_WORK * MOST_STEP do -- the factor fills in, so it waits for more work
    turns.count(path.flops)
    work = 8 * work
    internal.ahead.take_turn(group, work)
    path = core.gram.follow(sdp, LEAST_ERROR, work / SOLVE_WORK)
  end
  local is_solved = (path.error or math.huge) < WORTH_ROUNDING
  turns.count(path.flops + 3e5 * system.equations)
  local entry = { step = "cliques", level = level, unknowns = sdp.variables, iterations = path.steps }
  entry.status = is_solved and "solved" or "no answer"
  run.record(entry, started)
  if not is_solved then
    return nil
  end
  local function checked(certificate)
    certificate.scale = scale
    return core.verify.copositive(A, certificate, options.tol, nil, group.stand_in) and certificate
  end
  -- The slack of plain squares adds up over all cliques, and that of pieces only over those of one variable.
  local squares, wants_squares = squares_of(system, path), options.proof == "squares"
  local is_plain = not system.divides and (wants_squares or path.error * #cliques < 10 * options.tol + 1e-9)
  local is_quick = is_plain and system.equations <= FEW_EQUATIONS
  return is_plain and checked(system:as_squares(squares))
    or is_quick and internal.small_squares.prove(F, level, cliques)
    or not wants_squares and checked(system:as_pieces(squares, forms_of(system, sdp, path)))
    or not is_quick and internal.small_squares.prove(F, level, cliques)
    or nil
end

return clique_squares
