-- The scales in which a form is put to the hierarchy. Its strength depends on the scale, and is mostly
-- at its best with a unit diagonal. A view has:
--
--   B      the rescaled form, with a largest entry of 1
--   scale  from the form's own variables to B's
--   firm   whether a proof within the tolerance also rules out a clearly negative point
--
-- and says whether it `is_lowered`, at its largest entries.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local run = require "cpt.engine.running"

---A positive entry so far above the diagonal and the negative entries is lowered: what proves the
---lower form proves the form, and the solver keeps its accuracy.
local CEILING = 30

local function spread(scale, other)
  local least, greatest = scale:hadamard(other:power(-1)):range()
  return greatest / least
end

local function view_of(A, scale, firm, ceiling)
  local B = A:rescale(scale)
  local highest = ceiling and ceiling * math.max(1, -B:min()) or math.huge
  local is_lowered = B:norm "max" > highest
  B = ceiling and core.units.clamp(B, -math.huge, highest) or B
  local size = B:norm "max"
  local view = { B = B / size, scale = (scale / size ^ (1 / A.order)):row(1), firm = firm, is_lowered = is_lowered }
  run.relate(view.B, A, { scale = cpt.matrix({ view.scale }):power(-1) })
  return view
end

---@param A cpt.tensor in which every variable has an entry
---@param stand_in number what takes the place of a zero on the diagonal when a proof is judged
---@return table[] views the first is balanced
return function(A, stand_in)
  local diagonal = cpt.matrix { core.units.diagonal(A) }
  local has_zeros, balanced = diagonal:min() <= 0, cpt.matrix({ internal.balance.zeros(A) }):power(-1)
  local views, scales = { view_of(A, balanced, true, CEILING) }, { balanced }
  local function add(scale, firm, is_new)
    for _, known in ipairs(is_new and {} or scales) do
      if spread(scale, known) < 1.01 then
        return
      end
    end
    scales[#scales + 1], views[#views + 1] = scale, view_of(A, scale, firm)
  end
  if A:rescale(balanced):norm "max" > CEILING then
    add(cpt.matrix({ internal.balance.all(A) }):power(-1), true, true)
  end
  local own = cpt.matrix.ones(1, A.dim)
  if spread(own, balanced) < 1e3 then
    add(own, not has_zeros)
  end
  for i, size in ipairs(has_zeros and core.verify.stand_ins(A, stand_in) or {}) do
    diagonal[{ 1, i }] = diagonal[{ 1, i }] > 0 and diagonal[{ 1, i }] or size
  end
  add(diagonal:power(-1 / A.order), false)
  return views
end
