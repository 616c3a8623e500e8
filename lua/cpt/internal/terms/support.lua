-- Which tensors the methods with a support_fit are for, and when they take their turns.
local core = require "cpt.core"
local internal = require "cpt.internal"
local method = require "cpt.internal.method"
local pace = require "cpt.internal.pace"
local turns = require "cpt.engine.turns"

local support = {}

---On fewer entries than this, the plain fit is quick and its terms are fewer.
local FEW_ENTRIES = { matrix = 300, tensor = 600 }
---There these methods wait so long, and get this part of their shares.
local DELAY_IF_FEW, WEIGHT_IF_FEW = 1e9, 1 / 20
---A search that is going to succeed takes about so many flops for each entry.
local WORK_PER_ENTRY = 1e6
---A round is idle unless it removes this share of the misfit.
local LEAST_GAIN = 0.5

support.NEEDS = "it needs a tensor of order 2 or more, with every entry known"

---@param A cpt.tensor
---@return number? usual_work the work of a search that succeeds; nil if these methods do not apply
---@return number density
function support.usual_work(A)
  local notes = turns.notes(A)
  notes.nonzeros = notes.nonzeros or A.nonzeros
  return A.order > 1 and A.unknowns == 0 and WORK_PER_ENTRY * notes.nonzeros or nil, notes.nonzeros / A.size
end

---@param A cpt.tensor
---@return boolean has_few entries
function support.has_few(A)
  return (support.usual_work(A) or 0) < WORK_PER_ENTRY * (A.order == 2 and FEW_ENTRIES.matrix or FEW_ENTRIES.tensor)
end

---Is it a matrix like those of real data: large, not very sparse, and of a rank of half its size or more?
---@param A cpt.tensor
---@return boolean
function support.is_like_data(A)
  local notes = turns.notes(A)
  if notes.is_like_data == nil then
    notes.is_like_data = A.order == 2
      and not support.has_few(A)
      and select(2, support.usual_work(A)) > 0.03
      and (A.dim > 1000 or internal.algebra.numerical_rank(A:catalecticant(1):eig(), 1e-12) >= A.dim / 2)
  end
  return notes.is_like_data
end

---Takes its place in the turns, and starts a search. If that stalls on a sparse tensor, where the plain fit comes late,
---it gives up its turn and blames the variables around its worst entry.
---@param step string
---@param A cpt.tensor with a unit diagonal
---@param options table
---@param turn table the work for which it is to `hold` its turn or to `wait`; and what method.search takes, which may
---be changed later
---@return cpt.internal.search search
---@return table fit
function support.start(step, A, options, turn)
  local has_few = support.has_few(A)
  turn.weight = (turn.weight or 1) * (has_few and WEIGHT_IF_FEW or 1)
  pace.weigh(turn.weight)
  if has_few or turn.wait then
    pace.wait(has_few and DELAY_IF_FEW or turn.wait)
  else
    pace.hold(turn.hold)
  end
  local search, fit = method.search(step, A, LEAST_GAIN, turn), internal.support_fit(A, options)
  function turn.on_stall(terms)
    if core.sparse.suits(A) then
      pace.hold(0)
      local blame = internal.suspects(fit.entries:residual(terms))
      turns.notes(A).stall = { idle = search.idle + 1, work = turns.spent(), weight = 1, blame = blame }
    end
  end
  return search, fit
end

return support
