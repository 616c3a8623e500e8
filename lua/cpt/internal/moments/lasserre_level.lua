-- One solve of a level of Lasserre's hierarchy, in one frame: its bound, the points that attain it, and the frame that
-- its moments ask for.
local cpt = require "cpt"
local internal = require "cpt.internal"

local Level = {}
Level.__index = Level

---The greatest gap with which an SDP's bound counts.
local MOST_GAP = 1e-5
---Values closer than this share of the objective's size are equal to the solver.
local TIE = 1e-9
---In a frame's units: moments beyond FAR are out of view; a spread below NARROW is not resolved; and one below
---POINT is the solver's noise. A new frame changes the units by up to ZOOM.
local FAR, NARROW, POINT, ZOOM = 8, 0.45, 1e-3, 64
---Each point is also polished from this far to either side, since an atom may stand for two that are close.
local NUDGE = 2e-3
local SAMPLES = 12

---Where the relaxation has no bound, the solver still stops: far out, or in a frame so wide that the falling terms
---are lost in the noise. So a frame that is wider than the first must be borne out by the value. A narrower one may
---lose sight of a minimizer, so its bound must agree with the last.
local function set_bound(self, solution, last)
  local frame, first = self.frame, self.program.first_frame
  local least = math.min(solution.bound, solution.objective)
  local doubt = frame.size * solution.gap * math.abs(least)
  local bound = frame.offset + frame.size * (least - 1) - doubt
  local is_accurate = not self.is_far and (solution.status == "optimal" or solution.gap <= MOST_GAP)
  local is_borne_out = frame.size <= ZOOM * math.max(first.size, math.abs(bound - first.offset))
  local agrees = not (last and last.bound) or bound <= last.bound + last.allowance + doubt
  if is_accurate and is_borne_out and agrees then
    self.bound, self.allowance = bound, self.program.options.tol * frame.size + doubt
  end
end

---Keeps the lower of two that are one. Returns its place.
local function add_minimizer(self, found)
  for k, other in ipairs(self.minimizers) do
    if internal.stationary.are_one(self.frame, found.u, other.u) then
      self.minimizers[k] = other.value <= found.value and other or found
      return k
    end
  end
  table.insert(self.minimizers, found)
  return #self.minimizers
end

---Polishes each point, and keeps those that are then feasible and attain the bound.
---@param points cpt.matrix one in each row
---@return integer count of the distinct minimizers that they led to
function Level:check(points)
  local offsets, places, count = NUDGE * self.program.random:normal(points.rows, points.cols):unit_rows(), {}, 0
  for _, start in ipairs(cpt.matrix.stack(points, points + offsets, points - offsets):to_table()) do
    local u = cpt.matrix({ start }):norm() < FAR * ZOOM and internal.stationary.polished(self.frame, start)
    local found = u and self.program:offer(self.frame:point(u))
    if found and self.bound and math.abs(found.value - self.bound) <= self.allowance + found.noise then
      found.u = u
      local place = add_minimizer(self, found)
      count = count + (places[place] and 0 or 1)
      places[place] = true
    end
  end
  return count
end

---The mean of the moments, random points with their covariance, and the minimizers that are known.
---@return cpt.matrix points
function Level:samples()
  local mean, covariance = self.frame:spread(self.z)
  local values, vectors = covariance:eig()
  local normal = self.program.random:normal(SAMPLES, mean.cols)
  local offsets = normal:scale(nil, cpt.matrix({ values }):clamp(0):power(0.5)) * vectors:t()
  local rows = cpt.matrix.stack(mean, cpt.matrix.ones(SAMPLES, 1) * mean + offsets):to_table()
  for _, x in ipairs((self.program.optimum or {}).minimizers or {}) do
    rows[#rows + 1] = self.frame:coordinates(x)
  end
  return cpt.matrix(rows)
end

local function insert_in_order(points, x)
  local function precedes(y)
    for i in ipairs(x) do
      if math.abs(x[i] - y[i]) > 1e-6 * (math.abs(x[i]) + math.abs(y[i])) then
        return x[i] < y[i]
      end
    end
  end
  local place = #points + 1
  while place > 1 and precedes(points[place - 1]) do
    place = place - 1
  end
  table.insert(points, place, x)
end

---The result that the minimizers make, if any. Polished values are far sharper than a bound, so among themselves they
---must agree more closely. Sets `is_sharp` if the bound is that close too.
---@param is_flat boolean? whether the moments are those of the minimizers
---@return table? optimum
function Level:optimum(is_flat)
  local best, tol = self.program.best, self.program.options.tol
  if not self.minimizers[1] or self.is_widened and not is_flat then -- far out, a mere infimum is nearly attained
    return nil
  end
  local sharp = tol * math.max(math.abs(best.value), math.min(self.frame.size, 1)) + best.noise
  local highest = best.value + math.max(sharp, is_flat and TIE * self.frame.size or 0)
  local found = { status = "optimal", minimizers = {}, bound = math.min(self.bound, best.value), gap = 0 }
  for _, minimizer in ipairs(self.minimizers) do
    if minimizer.value <= highest + minimizer.noise then
      insert_in_order(found.minimizers, minimizer.point)
      found.value = math.min(found.value or math.huge, minimizer.value)
      found.gap = math.max(found.gap, minimizer.value - found.bound)
    end
  end
  found.flat = is_flat and #found.minimizers == #self.minimizers or false
  self.is_sharp = found.value and found.gap <= math.max(sharp, tol)
  return found.value and found
end

---The frame in which to solve the level again, if there is a better one.
---@param may_widen boolean whether to look further out if there are no moments
---@return table? frame
function Level:next_frame(may_widen)
  if not self.z then -- the terms that bound it may be too small to see
    return may_widen and not self.is_zoomed and self.frame:widened(ZOOM) or nil
  elseif self.is_far then
    return not self.is_zoomed and self.frame:fitted(self.z, 1) or nil
  end
  local is_resolved = self.is_sharp and (self.is_zoomed or self.deviation < POINT)
  local is_inexact = self.bound and not self.minimizers[1]
  self.zooms = self.deviation < NARROW and not (is_resolved or is_inexact)
  return self.zooms and self.frame:fitted(self.z, 1 / ZOOM) or nil
end

---@param program table
---@param solution table of an SDP that minimizes the frame's f + 1, so that its gap is absolute where f is 0
---@param last table? the solve of the same level that asked for this frame
---@return table level with the moments `z`, whether they are far out, and the `bound`, as far as it has them
return function(program, solution, last)
  local frame = program.frame
  local self = setmetatable({ program = program, frame = frame, minimizers = {} }, Level)
  self.is_zoomed, self.is_widened = last and last.zooms, last and (last.is_widened or not last.zooms)
  self.z = solution.objective and solution.moments[{}] > 0 and solution.moments or nil
  if self.z then
    local mean, covariance = frame:spread(self.z)
    local has_run_off = solution.gap > MOST_GAP or math.abs(solution.objective) > FAR * #frame.f + 2
    self.deviation = math.max(covariance:max(), 0) ^ 0.5
    self.is_far = mean:abs():max() > FAR or self.deviation > FAR and has_run_off
    set_bound(self, solution, last)
  end
  return self
end
