-- The measures that a moment sequence may have come from.
--
-- Far from 0 the monomials are nearly dependent, and every moment matrix looks flat. So flatness is judged
-- in a frame: the variables less their means, in units of their deviations.
local cpt = require "cpt"
local internal = require "cpt.internal"

local steps = cpt.steps

---A variance below this share of L(x_i^2) is rounding.
local ROUNDING = 1e-14

local function spectrum(z, t, floor)
  local M = z:matrix(t)
  local scale = cpt.matrix({ M:diagonal() }):clamp(floor * z[{}]):power(-0.5)
  return M:scale(scale, scale):singular_values()
end

---Each variable's centre and unit. They have few binary digits, so that whole moments stay exact. A
---variable whose variance may be noise has the unit 0: it stays at its mean.
local function placement(z, degree, noise, floor)
  local centre, units = {}, {}
  for i, x in ipairs(cpt.variables(z.dim)) do
    local mean = z(x) / z[{}]
    local square = degree > 1 and z(x ^ 2) / z[{}] or 0
    local variance = square - mean ^ 2
    centre[i], units[i] = mean, 0
    if variance > noise * math.max(square, floor) then
      units[i] = 2.0 ^ (math.log(variance, 4) // 1)
      centre[i] = (16 * mean / units[i] + 0.5) // 1 * units[i] / 16
    end
  end
  return { centre = cpt.matrix { centre }, units = cpt.matrix { units } }
end

local function with_moments(frame, z, degree)
  local basis, images, values = cpt.basis(z.dim, 0, degree), {}, {}
  for i, x in ipairs(cpt.variables(z.dim)) do
    local unit = frame.units[{ 1, i }]
    images[i] = unit > 0 and (x - frame.centre[{ 1, i }]) / unit or 0
  end
  for k, monomial in ipairs(basis) do
    values[k] = z(cpt.poly({ { monomial, 1 } }):subs(images))
  end
  frame.z = cpt.moments.from_vector(basis, values)
  return frame
end

---For sharp moments; for noisy ones, if that differs; and the given variables, which tell small atoms
---apart beside a large one.
local function frames_of(z, degree, tol, floor)
  local sharp, noisy = placement(z, degree, ROUNDING, 0), placement(z, degree, tol, floor)
  local frames = { with_moments(sharp, z, degree) }
  frames[2] = noisy.units ~= sharp.units and with_moments(noisy, z, degree) or nil
  frames[#frames + 1] = { z = z }
  return frames
end

---The ranks that M_s may have, each with whether M_(s+1) seems to have it too.
local function ranks_in(frame, s, degree, floor)
  local ranks, own = {}, spectrum(frame.z, s, frame.centre and floor or 1e-250)
  for _, threshold in ipairs { 1e-12, 1e-14, 1e-16 } do
    ranks[internal.algebra.numerical_rank(own, threshold)] = false
  end
  for _, rank in ipairs(steps.flatness.plausible(own, own)) do
    ranks[rank] = false
  end
  if 2 * s + 2 <= degree then
    local lower, upper = spectrum(frame.z, s, floor), spectrum(frame.z, s + 1, floor)
    for _, rank in ipairs(steps.flatness.plausible(lower, upper)) do
      ranks[rank] = frame.centre ~= nil and lower[rank] > 30 * upper[rank + 1]
    end
  end
  ranks[1] = s == 0 or nil
  return ranks
end

local function extracted(frame, s, rank, is_flat, degree, tol, floor)
  local dim = frame.z.dim
  local atoms, weights = steps.extract(frame.z, cpt.basis(dim, 0, s), rank, dim, cpt.random(1))
  if cpt.matrix({ weights }):min() <= 0 then
    return nil
  elseif frame.centre and 2 * s + 1 == degree and not is_flat then -- there is no M_(s+1) to go by
    local matching = internal.matching(frame.z, degree)
    is_flat = matching:misses(atoms, weights, matching:sizes(floor))[degree] <= tol
  end
  atoms = frame.centre and atoms:scale(nil, frame.units) + cpt.matrix.ones(rank, 1) * frame.centre or atoms
  return { atoms = atoms, weights = weights, s = s, is_flat = is_flat }
end

---@param z cpt.moments
---@param degree integer up to which it has all moments
---@param tol number the share of a moment that may be noise
---@param floor number the share of the mass below which a moment may be noise altogether
---@return function iterator over candidates: `atoms` and positive `weights` from M_`s`, and whether the moments
---look flat there, in `is_flat`. They come by ascending s, and then by their number of atoms.
return function(z, degree, tol, floor)
  return coroutine.wrap(function()
    local frames = frames_of(z, degree, tol, floor)
    for s = 0, (degree - 1) // 2 do
      local ranks, is_flat = {}, {}
      for k, frame in ipairs(frames) do
        ranks[k] = ranks_in(frame, s, degree, floor)
        for rank, seems_flat in pairs(ranks[k]) do
          is_flat[rank] = is_flat[rank] or seems_flat
        end
      end
      for rank = 1, #cpt.basis(z.dim, 0, s) do
        for k, frame in ipairs(frames) do
          local is_tried = is_flat[rank] or ranks[k][rank] ~= nil
          local found = is_tried and extracted(frame, s, rank, is_flat[rank], degree, tol, floor)
          if found then
            coroutine.yield(found)
          end
        end
      end
    end
  end)
end
