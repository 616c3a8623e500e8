-- How far is Example 4.1 from the cone? And which terms lie under noisy data?
print(cpt.nearest(cpt.gallery.paper "4.1"))

local planted, random = cpt.gallery.random_terms(8, 4), cpt.random(7)
local noise = cpt.tensor.from_function(3, 8, function()
  return 1e-3 * random:normal()
end)
print(cpt.nearest(cpt.tensor.from_terms(3, planted) + noise, { length = 4 }))
print("the noise has norm", noise:norm())
print("the planted vectors:", planted:scale(cpt.matrix({ planted:row_norms() }):power(-1)))
