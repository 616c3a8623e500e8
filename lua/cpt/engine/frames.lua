-- How the tensors that the steps work on lie in the question's own variables, so that the trace can
-- give moments in those. A frame takes a point y of the derived tensor to a point of its parent:
--
--   scale      y_i is multiplied by it, or
--   variables  y_i goes to that variable, or
--   map        the row y is multiplied by this matrix; and
--   mass       multiplies the measure
local core = require "cpt.core"

local frames = {}

---@param frame table with its parent's `dim`, and the parent's own frame as `outer`
---@param rows cpt.matrix
---@return cpt.matrix rows in the question's variables
---@return number mass
local function carried(frame, rows)
  local mass = 1
  while frame.outer do
    rows = frame.scale and rows:scale(nil, frame.scale)
      or frame.variables and rows:spread(frame.variables, frame.dim)
      or frame.map and rows * frame.map
      or rows
    frame, mass = frame.outer, mass * (frame.mass or 1)
  end
  return rows, mass
end

---Gives a trace's entry its `moments`, which are worked out when they are first asked for.
---@param entry table
---@param moments cpt.moments in the variables of a derived tensor
---@param frame table of that tensor
---@param dim integer of that tensor
function frames.trace_moments(entry, moments, frame, dim)
  local function own_moments()
    entry.moments = core.push_moments(moments, carried(frame, core.matrix.identity(dim)))
    return setmetatable(entry, nil).moments
  end
  entry.moments = nil
  setmetatable(entry, {
    __index = function(_, key)
      return key == "moments" and own_moments() or nil
    end,
    __pairs = function()
      own_moments()
      return next, entry
    end,
  })
end

return frames
