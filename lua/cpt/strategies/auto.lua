-- The default. On each connected part of the tensor, these methods take turns until one decides. They start in this
-- order, and then get work in proportion to their shares. Take one out, move it, or put a strategy of your own among
-- them. `source "methods/fit"` shows one, and says when it waits for the others or keeps its turn.
local cpt = require "cpt"
local methods = cpt.methods

local on_each_part = cpt.interleave(
  methods.screen, -- refutes by a negative entry, or an indefinite catalecticant
  methods.lanczos, -- refutes a large sparse matrix, by its lowest eigenvector
  methods.algebra, -- few terms, from two contractions
  methods.rotate, -- a large positive matrix, from its factor
  { methods.sizes, share = 2 }, -- refutes a tensor by how many variables its terms would need
  { methods.lattice, share = 8 }, -- a Gaussian kernel, from its integral
  { methods.orient, share = 2 }, -- a matrix of low rank, from its factor
  { methods.columns, share = 8 }, -- counts of sets, by column generation
  { methods.sample, share = 8 }, -- counts of very many sets, from random ones
  { methods.inside, share = 4 }, -- real data, with many more terms than needed
  { methods.cliques, share = 4 }, -- a sparse tensor, from the cliques of its support
  { methods.fit, share = 1 }, -- any number of terms, by Levenberg-Marquardt
  -- These wait until a search stalls.
  { methods.reflect, share = 0.25 }, -- a matrix, by Douglas-Rachford
  { methods.localize, share = 1 }, -- refutes by the hierarchy, on the variables that the fit blames
  { methods.climb, share = 0.25 }, -- terms from the hierarchy's flat moments
  { methods.branch, share = 0.125 } -- refutes by forms that a tree proves copositive
)

-- The screen also gets the whole first, where it is quicker than on many small parts.
local search = cpt.by_parts(on_each_part, methods.screen)

-- Terms that it finds get up to as much work again, to make them fewer.
return cpt.steps.shortened(search)
