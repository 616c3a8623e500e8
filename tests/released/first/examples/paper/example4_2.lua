-- Fan and Zhou, Example 4.2: the sum of the powers of order 5 of 6 vectors with negative components.
local beside = dofile((arg[0]:gsub("[^/]*$", "beside.lua", 1)))

local U = cpt.matrix { -- one vector in each column
  { -0.2758, 1.0310, 0.6933, 1.3952, 0.8384, -0.5601 },
  { 0.1657, -0.1714, 0.3189, -0.4789, -0.6165, 1.4245 },
  { -1.7971, -1.2471, -0.0829, -0.7241, -0.7012, -1.3621 },
  { 0.1326, -1.0884, -1.6137, -0.0201, -1.0025, 0.0263 },
  { 0.0529, 0.2557, -0.5710, 1.8326, -0.8654, -0.6023 },
  { 0.2596, 0.0034, 0.5346, 1.0681, -2.0257, -0.0331 },
  { -0.8960, -0.8216, 0.0039, -1.1966, -0.7576, -0.2351 },
  { -1.5145, -0.2392, -0.4547, 0.3964, 0.6182, -0.8991 },
}
local A = cpt.tensor.from_terms(5, U:t())

local ours = cpt.check(A, { strategy = "paper", d = 6, k_min = 3 })

beside("Example 4.2", A, ours, { k = 3 })

return A, ours
