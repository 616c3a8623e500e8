-- Horn's matrix is copositive, and only just.
local horn = cpt.gallery.horn()
print(cpt.copositive(horn))
horn[{ 5, 5 }] = 0.99
print(cpt.copositive(horn))

-- The form that refutes a tensor is copositive too.
print(cpt.copositive(cpt.check(cpt.tensor { { 1, 2 }, { 2, 1 } })))
