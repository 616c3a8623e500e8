-- Writes the inputs of one section of trees.py into the current folder, and lists their names.
package.path = arg[0]:gsub("[^/]*$", "../?.lua;", 1) .. package.path
local families = require "bench.tree_families"

local gallery = cpt.gallery
local sections = {}

local function clique_number(G)
  local level = 2
  while cpt.steps.branch(gallery.clique(G, level)).witness do
    level = level + 1
  end
  return level
end

local function save_graph(G, name)
  local file <close> = assert(io.open(name .. ".clq", "w"))
  file:write(("p edge %d %d\n"):format(G.dim, G.nonzeros))
  for _, edge in ipairs(G:greatest(G.nonzeros)) do
    file:write(("e %d %d\n"):format(edge[1], edge[2]))
  end
end

local function clique_matrix(G, name)
  local level = clique_number(G)
  local A = families.disguised(gallery.clique(G, level), 1)
  A:save(name .. ".tns")
  save_graph(G, name)
  return A, level
end

function sections.cliques()
  local graphs = { { "paley_61", gallery.paley(61) }, { "johnson_8_4_4", gallery.johnson(8, 4, 4) } }
  graphs[3] = { "paley_197", gallery.paley(197) }
  for n, density in ("60_0.9 100_0.75 100_0.9 150_0.75 200_0.5 200_0.65 200_0.75"):gmatch "(%d+)_(%S+)" do
    local G = families.random_graph(n + 0, density + 0, 1)
    graphs[#graphs + 1] = { ("random_%s_%s"):format(n, density), G }
  end
  for _, graph in ipairs(graphs) do
    print(graph[1], (select(2, clique_matrix(graph[2], graph[1]))))
  end
end

function sections.extremes()
  local function save(name, A)
    families.disguised(A, 1):save(name .. ".tns")
    cpt.load(name .. ".tns"):save(name .. ".npy")
    print(name)
  end
  for _, n in ipairs { 11, 15, 21, 31, 49 } do
    save("hildebrand_" .. n, gallery.hildebrand(n))
  end
  for _, n in ipairs { 20, 50 } do
    save("hoffman_pereira_" .. n, gallery.hoffman_pereira(n))
  end
  for _, n in ipairs { 10, 15, 25, 40, 50 } do
    save("simplex_program_" .. n, families.simplex_program(n, n // 2, 1))
  end
end

-- Each with the seconds of the search alone.
function sections.proofs()
  local function timed(name, A)
    A:save(name .. ".tns")
    A = cpt.load(name .. ".tns")
    local started = cpt.clock()
    assert(cpt.steps.branch(A, { tol = 1e-8 }).certificate)
    print(name, cpt.clock() - started)
  end
  for _, density in ipairs { 0.75, 0.85 } do
    timed("random_200_" .. density, (clique_matrix(families.random_graph(200, density, 1), "graph")))
  end
  timed("hildebrand_49", gallery.hildebrand(49))
  timed("simplex_program_50", families.simplex_program(50, 25, 1))
  local chances = cpt.random(1):uniform(100, 100)
  local Q = cpt.tensor((chances + chances:t()) / 2 + cpt.matrix.identity(100))
  timed("uniform_100", Q - 0.37 * cpt.tensor(cpt.matrix.ones(100, 100)))
end

sections[arg[1]]()
