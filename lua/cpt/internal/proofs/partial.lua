-- A proof that no filling of the unknown entries is CP.
--
-- The form may not rest on an unknown entry, so the verifier cannot absorb any rounding into it:
-- every coefficient of the proof's remainder must be nonnegative as it stands. That takes a dual
-- solution that is strictly feasible.
local bases = require "cpt.internal.bases"
local certify = require "cpt.steps.certify"
local core = require "cpt.core"
local cpt = require "cpt"
local relax = require "cpt.steps.relax"
local squares = require "cpt.internal.squares"

local partial = {}

---The monomials that the lifted form has, or that a block can make negative.
local function partners_in(blocks, lifted_form)
  local parts = { lifted_form }
  for k, block in ipairs(blocks) do
    local span = bases.span(block.basis)
    local crossing = span:quadratic(cpt.matrix.ones(#span, #span) - cpt.matrix.identity(#span))
    parts[k + 1] = cpt.poly { { block.times, 1 } } * crossing
  end
  return core.support(parts)
end

---A square's diagonal terms are positive, so each needs a partner: a term of the lifted form, or a
---cross term. A member of a basis without them can be in no square, and would leave the dual no interior.
---@param blocks table[] whose bases it shrinks
---@param lifted_form cpt.poly with every term that the form, times g^lift, may have
---@return cpt.basis partners
function partial.prune(blocks, lifted_form)
  local partners, has_shrunk = partners_in(blocks, lifted_form), false
  for _, block in ipairs(blocks) do
    has_shrunk = bases.narrow(block, function(member)
      local square = core.support { bases.square(member) }
      return #square:within(partners, block.times) == #square
    end) or has_shrunk
  end
  return has_shrunk and partial.prune(blocks, lifted_form) or partners
end

---@param A cpt.tensor with unknown entries, and a unit diagonal where that is known
---@param level integer
---@param options table
---@param label string
---@param settings table? for internal.squares.level
---@return table? certificate
---@return string? reason if the level does not fit in memory
function partial.refute(A, level, options, label, settings)
  local every_moment
  settings = settings or {}
  settings.toward = relax.interior(A.order, A.dim)
  function settings.prune(blocks)
    local moments = partial.prune(blocks, cpt.basis(A.dim, 1, 1):poly() ^ (blocks.lift or level) * A:known():poly())
    every_moment = moments:poly()
    return moments
  end
  local relaxation, reason = squares.level(A, level, settings)
  if not relaxation or #relaxation.entries == 0 then
    return nil, reason
  end
  local sdp, t = relaxation.sdp, relaxation.shift
  local solution = relaxation:solve { label = label, level = level, tol = 1e-9 }
  if not solution.objective or solution.bound < options.tol / 2 then
    return nil
  end
  -- Rewarding every moment a little leaves that much margin in every coefficient.
  local total = sdp:variable()
  local block = sdp:block(1)
  sdp:entry(block, 1, 1, every_moment)
  sdp:entry(block, 1, 1, { [total] = -1 })
  local reward = 0.3 * solution.bound / math.max(solution.moments(every_moment), 1)
  for _ = 1, 3 do
    sdp:minimize { [t] = 1, [total] = -reward }
    local strict = relaxation:solve { label = label .. ", with margin", level = level, tol = 1e-10 }
    local certificate = strict.objective and certify.checked(A, squares.certificate(strict), options.tol)
    if certificate then
      return certificate
    end
    reward = reward / 30
  end
end

return partial
