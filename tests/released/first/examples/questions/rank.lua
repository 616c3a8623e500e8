-- Example 4.6 is built from 12 terms, and needs 9. The matrix of a graph without triangles needs a
-- term for each edge, far more than its rank.
print(cpt.rank(cpt.gallery.paper "4.6"))
print(cpt.rank(cpt.gallery.hypergraph(2, "petersen")))
