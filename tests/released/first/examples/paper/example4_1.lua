-- Fan and Zhou, Example 4.1: the sum of the powers of order 3 of 6 vectors with negative components.
local beside = dofile((arg[0]:gsub("[^/]*$", "beside.lua", 1)))

local U = cpt.matrix { -- one vector in each column
  { 1.6264, 1.5915, 0, -0.3974, 1.6823, 0 },
  { 0, 1.0873, -0.2827, -0.1396, 0.4450, 0 },
  { 1.1821, 0.9580, 0.5106, 0.0372, 0, 1.3210 },
  { 0.5190, -0.0254, -0.4710, 0, 0.5333, -0.4526 },
  { 0.1157, 0, -0.4448, -0.0253, 1.2527, 1.0004 },
  { -0.2380, -0.1910, 1.4544, 0, 1.1283, 0.4371 },
  { -0.1857, 0.7614, -0.1338, 0, 0.1025, 0 },
  { 0.8829, 0.6716, 0, -0.3942, 0, 0.0551 },
  { 0, 1.6044, 0, 0.2774, 0, 0.6739 },
  { 0, 1.2222, 0.2452, 0.2778, -0.3661, 0 },
  { 3.0903, 0.4538, -0.4791, 1.2668, 0.5206, 0 },
}
local A = cpt.tensor.from_terms(3, U:t())

local ours = cpt.check(A, { strategy = "paper", d = 4, k_min = 2 })

beside("Example 4.1", A, ours, { k = 2 })

return A, ours
