-- Hide a third of a tensor's entries, and get them back.
local whole, random = cpt.gallery.random(3, 8, 3), cpt.random(2)
local A = whole:copy()
for _, index in ipairs((A:known())) do
  A[index] = random:uniform() < 1 / 3 and "?" or A[index]
end
local completed = cpt.complete(A)
print(completed)
print("the largest error in a hidden entry:", (completed:tensor() - whole):norm "max")

-- Here the ones force the corner to be 1, but it is 0.
print(cpt.complete(cpt.tensor { { 1, 1, "?", 0 }, { 1, 1, 1, "?" }, { "?", 1, 1, 1 }, { 0, "?", 1, 1 } }))
