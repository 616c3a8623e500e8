-- What the methods for complete positivity share: a unit diagonal, attempts, and reports to one another. Those go
-- through the tensor's notes:
--
--   has_search   whether the fit is among the methods
--   nearest      the least distance that any search has reached
--   has_stalled  whether any search ever has
--   stall        while one has, and knows which variables are to blame: see method.await_blame
--   is_stuck     whether all have long stayed far off, so that A is unlikely to be CP
local core = require "cpt.core"
local cpt = require "cpt"
local pace = require "cpt.internal.pace"
local rounds = require "cpt.internal.rounds"
local run = require "cpt.engine.running"
local turns = require "cpt.engine.turns"

local method = {}

---The attempts of a search that has no other beside it, unless the user says.
local ATTEMPTS_ALONE = 8
---A search that is far from the nearest one's distance keeps at least this part of its share.
local LEAST_WEIGHT = 1 / 8
---After so many idle rounds, a search has stalled.
local STALLED_ROUNDS = 3

---The tensors that cpt.by_parts has made, which need no rescaling. Each has the notes on its whole.
method.wholes = setmetatable({}, { __mode = "k" })

---Makes a strategy for any tensor from one for tensors with a unit diagonal.
---@param decide fun(A: cpt.tensor, options: table, settings: table): table?, string?
---@param defaults table? the settings, which a third argument may change
---@return function strategy
function method.new(decide, defaults)
  local function strategy(A, options, changes)
    local settings = changes and setmetatable(changes, { __index = defaults }) or defaults
    if method.wholes[A] then
      return decide(A, options, settings)
    end
    local notes = turns.notes(A)
    if not notes.equilibrated then
      notes.equilibrated, notes.restore = cpt.steps.equilibrate(A)
    end
    local found, reason = decide(notes.equilibrated, options, settings)
    return notes.restore(found), reason
  end
  turns.gives_up_together[strategy] = true
  return strategy
end

---@param A cpt.tensor
---@return cpt.tensor? dense the same in dense storage, shared by all methods; nil if there is no memory for a fit to it
function method.dense(A)
  local notes = turns.notes(A)
  notes.dense = notes.dense or method.fits_densely(A) and core.sparse.dense(A) or nil
  return notes.dense
end

---@param A cpt.tensor
---@return boolean
function method.fits_densely(A)
  return not core.sparse.is_sparse(A)
    or A.size <= core.most_dense_entries and 8 * A.size * (4 + A.order) < core.memory_limit()
end

---Dense work goes through every zero of a sparse tensor, so other methods are to have this long first.
---@param A cpt.tensor
---@return number flops
function method.dense_delay(A)
  return core.sparse.suits(A) and (500 + 5.0 * A.dim) * A.size or 0
end

---@param options table
---@return number attempts that a search may make
function method.attempts(options)
  return options.attempts or turns.is_alone() and ATTEMPTS_ALONE or math.huge
end

---@param options table
---@param sought string
---@return string reason that the attempts are used up
function method.failure(options, sought)
  local count = method.attempts(options)
  return ("%d attempt%s found %s"):format(count, count == 1 and "" or "s", sought)
end

---Ends a search whose attempts are used up, and with it the other methods: the option `attempts` bounds the whole.
---@param options table
---@return nil
---@return string reason
function method.give_up(options)
  local reason = method.failure(options, "neither terms nor a certificate")
  turns.give_up(reason)
  return nil, reason
end

---Starts a search that competes with the other methods. Its share falls with each attempt, and as others come nearer.
---@param step string
---@param A cpt.tensor
---@param least_gain number as for internal.rounds
---@param turn table a `weight` for its share; the `attempts` for which it may hold its turn, if not 1; and perhaps
---`on_stall(terms)`
---@return cpt.internal.search
function method.search(step, A, least_gain, turn)
  local notes, search, nearest = turns.notes(A), rounds(step, least_gain), 1
  function search.on_round(terms, residual)
    nearest = math.max(math.min(nearest, residual), 1e-15)
    notes.nearest = math.min(notes.nearest or 1, nearest)
    pace.weigh((turn.weight or 1) * math.max(LEAST_WEIGHT, (notes.nearest / nearest) ^ 0.3) / search.attempt)
    if search.attempt > (turn.attempts or 1) then
      pace.hold(0)
    end
    if search.idle >= STALLED_ROUNDS then
      notes.has_stalled = true
      if turn.on_stall then
        turn.on_stall(terms)
      end
    end
  end
  return search
end

---Waits until some search has stalled, unless the fit is not among the methods.
---@param A cpt.tensor
function method.await_stall(A)
  local notes = turns.notes(A)
  pace.wait(function()
    return notes.has_stalled or not notes.has_search
  end)
end

---Waits until a search is stalled on certain variables, and this method can pay for its next step out of that search's
---share. Beside no search, or where it does not adapt, it only has to pay.
---A stall has the search's `attempt`, its `idle` rounds, its `work` and `weight`, and each variable's `blame`.
---@param A cpt.tensor
---@param price fun(stall: table?): number?, number? the work of the next step, or nil if there is none yet;
---and a factor for its share
---@return boolean may_go_on false if there is no step, and no other method is left to wait for
function method.await_blame(A, price)
  local notes = turns.notes(A)
  while true do
    local stall, has_search, cost, factor = notes.stall, notes.has_search, nil, nil
    if stall or not (has_search and pace.adapts()) then
      cost, factor = price(stall)
    end
    local function has_changed()
      return notes.stall ~= stall or notes.has_search ~= has_search
    end
    pace.weigh((stall and stall.weight or 1) * (factor or 1))
    if cost or has_search then
      run.wait(function(credit)
        return cost and cost <= credit or has_changed()
      end)
    end
    if not has_changed() then
      return cost ~= nil
    end
  end
end

return method
