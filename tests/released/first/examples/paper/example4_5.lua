-- Fan and Zhou, Example 4.5: the sum of the powers of order 4 of 8 vectors that are nonnegative.
local beside = dofile((arg[0]:gsub("[^/]*$", "beside.lua", 1)))

local U = cpt.matrix { -- one vector in each column
  { 0.9863, 0.8272, 0.5859, 0.0372, 0.7544, 0.1114, 0.8892, 0.2140 },
  { 0.0520, 0.2332, 0.6013, 0.4021, 0.4401, 0.0895, 0.1871, 0.1018 },
  { 0.9367, 0.6805, 0.2352, 0.8218, 0.2196, 0.1421, 0.5704, 0.1826 },
}
local A = cpt.tensor.from_terms(4, U:t())

local ours = cpt.check(A, { strategy = "paper", d = 6, k_min = 3 })

beside("Example 4.5", A, ours, {
  k = 4,
  terms = { -- weight, then unit vector
    { 0.5821, 0.6929, 0.6921, 0.2024 },
    { 1.5228, 0.8402, 0.3689, 0.3975 },
    { 5.1374, 0.7443, 0.0702, 0.6642 },
    { 0.1409, 0.5335, 0.1934, 0.8234 },
    { 0.1879, 0.3474, 0.5526, 0.7576 },
    { 0.5794, 0, 0.4263, 0.9046 },
  },
})

return A, ours
