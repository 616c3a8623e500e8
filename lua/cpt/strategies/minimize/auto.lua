-- The methods of cpt.minimize. On each block of the program they take turns, and add to one record of the best point
-- and the best bound, until the two meet. Take one out, move it, or put a function of your own among them: see
-- docs/minimize.md. `source "auto"` explains the entries.
local cpt = require "cpt"
local methods = cpt.methods.minimize

return cpt.interleave(
  -- On up to 15 variables, the first two adapt by giving the hierarchy about 50 ms first.
  { methods.facial, share = 1, adapts = true }, -- level 0 on the face, where the equalities leave no interior
  { methods.columns, share = 1 / 8, adapts = true }, -- terms by column generation, and a bound by a tree
  { methods.hierarchy, share = 1, adapts = true } -- bounds by sums of squares, and terms from the moments
)
