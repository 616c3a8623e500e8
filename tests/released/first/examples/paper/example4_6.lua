-- Fan and Zhou, Example 4.6: the sum of the powers of order 5 of 12 vectors that are nonnegative.
local beside = dofile((arg[0]:gsub("[^/]*$", "beside.lua", 1)))

local U = cpt.matrix { -- one vector in each column
  { 0, 0.9323, 0, 0.5363, 0, 0, 0, 0.6436, 1.2125, 0.2525, 0, 0.5494 },
  { 0, 2.4751, 0.9494, 0, 0, 0, 0.6237, 1.4777, 0, 0, 0.4431, 0.9135 },
  { 0, 0, 1.7464, 0.4275, 0, 0.0212, 1.1552, 0, 0, 1.1050, 0, 0 },
  { 0.0706, 1.0381, 1.0540, 0, 0.1086, 0, 0, 0, 0, 0.3298, 0, 0 },
}
local A = cpt.tensor.from_terms(5, U:t())

local ours = cpt.check(A, { strategy = "paper", d = 6, k_min = 3 })

beside("Example 4.6", A, ours, {
  k = 3,
  terms = { -- weight, then unit vector
    { 7.7107, 0.3820, 0.9242, 0, 0 },
    { 4.5500, 0.4619, 0.8869, 0, 0 },
    { 2.6233, 1.0000, 0.0004, 0, 0 },
    { 185.1917, 0.3281, 0.8711, 0, 0.3653 },
    { 3.9090, 0, 0.4751, 0.8799, 0 },
    { 0.1508, 0.7819, 0, 0.6233, 0 },
    { 57.6559, 0, 0.4220, 0.7761, 0.4685 },
    { 2.2945, 0.2139, 0, 0.9361, 0.2794 },
  },
})

return A, ours
