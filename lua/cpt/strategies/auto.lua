-- The default. On each connected part of the tensor, these methods take turns until one decides. Take one out, move it,
-- or put a strategy of your own among them. `source "methods/fit"` shows one, and result.turns what each got.
--
-- An entry starts in its place, and gets work in proportion to its share. With `adapts`, one of our methods may depart
-- from that to suit the tensor: it may wait, keep its turn against the others that adapt, or take less as it fails.
local cpt = require "cpt"
local methods = cpt.methods

local on_each_part = cpt.interleave(
  { methods.screen, share = 1, adapts = true }, -- refutes by a negative entry, or an indefinite catalecticant
  { methods.lanczos, share = 1, adapts = true }, -- refutes a large sparse matrix, by its lowest eigenvector
  { methods.algebra, share = 1, adapts = true }, -- few terms, from two contractions
  { methods.rotate, share = 1, adapts = true }, -- a large positive matrix, from its factor
  { methods.sizes, share = 2, adapts = true }, -- refutes a tensor by the sizes that its terms would need
  { methods.lattice, share = 8, adapts = true }, -- a Gaussian kernel, from its integral
  { methods.orient, share = 2, adapts = true }, -- a matrix of low rank, from its factor
  { methods.columns, share = 8, adapts = true }, -- counts of sets, by column generation
  { methods.sample, share = 8, adapts = true }, -- counts of very many sets, from random ones
  { methods.inside, share = 4, adapts = true }, -- real data, with many more terms than needed
  { methods.cliques, share = 4, adapts = true }, -- a sparse tensor, from the cliques of its support
  { methods.fit, share = 1, adapts = true }, -- any number of terms, by Levenberg-Marquardt
  -- The next three adapt by waiting until a search stalls.
  { methods.reflect, share = 0.25, adapts = true }, -- a matrix, by Douglas-Rachford
  { methods.localize, share = 1, adapts = true }, -- refutes by the hierarchy, on the variables that the fit blames
  { methods.climb, share = 0.25, adapts = true }, -- terms from the hierarchy's flat moments
  { methods.branch, share = 0.125, adapts = true } -- refutes by forms that a tree proves copositive
)

-- The screen also gets the whole first, where it is quicker than on many small parts.
local search = cpt.by_parts(on_each_part, methods.screen)

-- Terms that it finds get up to as much work again, to make them fewer.
return cpt.steps.shortened(search)
