-- Two tensors from Fan and Zhou's paper: one decomposed, one refuted, and both answers rechecked.
for _, name in ipairs { "example4_3", "example4_1" } do
  local A = cpt.gallery.paper(name)
  print(("\n== %s, by Algorithm 3.1"):format(name))
  local result = cpt.check(A, { strategy = "paper" })
  print(result)
  print("  rechecked with no solver:", assert(cpt.verify(A, result)) and "the evidence holds")
end
