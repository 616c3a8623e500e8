-- What `nearest` runs. These methods take turns. The nearest terms and the best bound are kept, until the fits have
-- ended and the two are within `gap`. Take one out, move it, or put among them a function(A, options) that returns
-- `vectors` or a `certificate`; `source "auto"` explains the entries.
local cpt = require "cpt"
local methods = cpt.methods.nearest

return cpt.interleave(
  { methods.grow, share = 1, adapts = true }, -- a fit that adds terms where the residual peaks
  { methods.negative, share = 1, adapts = true }, -- the bound of the negative entries
  { methods.decompose, share = 8, adapts = true }, -- terms that exist, or a certificate, from the option `strategy`
  { methods.parts, share = 1, adapts = true }, -- variables that share no entry, fitted apart
  { methods.restart, share = 1, adapts = true }, -- under a length: fits from other starts
  { methods.exchange, share = 1, adapts = true }, -- under a length, for a large tensor: exchanges of terms
  { methods.graphs, share = 1, adapts = true }, -- bounds for a matrix, from the graphs of its entries
  -- These wait until the fits have ended.
  { methods.hierarchy, share = 1, adapts = true }, -- bounds from the simplex hierarchy
  { methods.residual, share = 0.07, adapts = true } -- bounds for a matrix, from the fit's residual and a tree
)
