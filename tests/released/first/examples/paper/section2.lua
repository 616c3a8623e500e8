-- Fan and Zhou, the example of Section 2: a tensor of order 3, and a flat extension of it.
local beside = dofile((arg[0]:gsub("[^/]*$", "beside.lua", 1)))

local A = cpt.tensor {
  { { 2, 1, 1 }, { 1, 1, 0 }, { 1, 0, 1 } },
  { { 1, 1, 0 }, { 1, 2, 0 }, { 0, 0, 0 } },
  { { 1, 0, 1 }, { 0, 0, 0 }, { 1, 0, 1 } },
}

-- The paper gives moments up to degree 4, to four decimals, in place of a decomposition.
local z = cpt.moments.from_vector(cpt.basis(3, 0, 4), {
  6.6569, 4, 3, 2, 2.8284, 1.4142, 1.4142, 2.4142, 0, 1.4142,
  2, 1, 1, 1, 0, 1, 2, 0, 0, 1,
  1.4142, 0.7071, 0.7071, 0.7071, 0, 0.7071, 0.7071, 0, 0, 0.7071, 1.7071, 0, 0, 0, 0.7071,
})
local rank = z:matrix(2):rank(1e-3)
print(("The paper's moments have rank M_1 = %d and rank M_2 = %d."):format(z:matrix(1):rank(1e-3), rank))
local atoms, weights = cpt.steps.extract(z, cpt.basis(3, 0, 1), rank, 3, cpt.random(1))

local ours = cpt.check(A, { strategy = "paper" })

beside("Section 2", A, ours, { k = 2, terms = cpt.matrix.stack({ weights }, atoms:clamp(0):t()):t():to_table() })

return A, ours
