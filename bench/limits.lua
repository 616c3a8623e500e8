-- How long each question runs past its time limit, on inputs too large to answer: limits.lua [NAME...]
local LIMITS = { 0.2, 0.7, 1.5, 3, 6 }

local inputs = {
  matrix = function()
    return cpt.gallery.random(2, 3000, 4000)
  end,
  sparse_quartic = function()
    return cpt.gallery.random(4, 120, 400, { density = 0.04 })
  end,
  sparse_matrix = function()
    local random, edges = cpt.random(1), {}
    for e = 1, 6000 do
      edges[e] = { random:integer(1, 2500), random:integer(1, 2500), random:integer(1, 2500), random:integer(1, 50) }
    end
    return cpt.gallery.hypergraph(2, edges, 2500)
  end,
  cubic = function()
    return cpt.gallery.random(3, 200, 900)
  end,
  indefinite = function()
    return cpt.gallery.random(2, 1500, 1600) - 1.001 * cpt.gallery.random(2, 1500, 1600, { seed = 2 })
      + 50 * cpt.tensor(cpt.matrix.identity(1500))
  end,
}

print "| Input | Question | Longest overrun |"
print "| --- | --- | --- |"
for _, name in ipairs(arg[1] and arg or { "matrix", "indefinite", "cubic", "sparse_quartic", "sparse_matrix" }) do
  local A = inputs[name]()
  for _, question in ipairs { "check", "rank", "nearest", "copositive" } do
    local longest = 0
    for _, limit in ipairs(LIMITS) do
      local started = cpt.clock()
      cpt[question](A, { time_limit = limit, quiet = true })
      local overrun = cpt.clock() - started - limit
      longest = math.max(longest, overrun)
      if overrun < 0 then
        break
      end
    end
    print(("| %s, order %d, n = %d | `%s` | %.2f s |"):format(name, A.order, A.dim, question, longest))
    io.stdout:flush()
  end
end
