-- The default for cpt.copositive. On each group of variables that negative entries link, these methods take turns until
-- one decides. Take one out, move it, or put a strategy of your own among them; `source "auto"` explains the entries.
-- `source "methods/copositive/hierarchy"` shows a method.
local cpt = require "cpt"
local methods = cpt.methods.copositive

return cpt.interleave(
  { methods.factor, share = 1, adapts = true }, -- proves a large matrix by a Cholesky factor, or by diagonal dominance
  { methods.lanczos, share = 1, adapts = true }, -- refutes a large sparse matrix, from its lowest eigenvectors
  { methods.means, share = 1, adapts = true }, -- decides a higher order by the arithmetic and geometric means
  { methods.powers, share = 10, adapts = true }, -- decides a form in even powers as one of a lower order
  { methods.cliques, share = 3, adapts = true }, -- proves a sparse form by squares, clique by clique
  { methods.descent, share = 10, adapts = true }, -- refutes by a local search from many starts
  { methods.screen, share = 1, adapts = true }, -- proves by a semidefinite catalecticant
  { methods.hierarchy, share = 1, adapts = true }, -- proves by squares; it keeps its turn for up to 50 ms
  { methods.branch, share = 3, adapts = true } -- decides by a tree
)
