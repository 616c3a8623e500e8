-- Writes the inputs of bench/data.py in the current folder, and lists them: data_inputs.lua SECTION
package.path = arg[0]:gsub("[^/]*$", "../?.lua;", 1) .. package.path
local families = require "tests.data_families"

local random, sections = cpt.random(1), {}

---The first instances that a peer's full array can hold: a matrix, and a tensor if the family has any.
function sections.families()
  for number, family in ipairs(families) do
    local wanted = { [true] = true, [false] = true }
    for i = 1, 12 do
      local A = families.instance(number, i)
      if wanted[A.order == 2] and A.dim ^ A.order < 2e7 then
        wanted[A.order == 2] = false
        local name = ("%s_m%d_n%d"):format(family.name, A.order, A.dim)
        A:save(name .. ".npy")
        print(name)
      end
    end
  end
end

---Nine ends in ten stay in their edge's community, and degrees fall off.
local function graph(dim, communities)
  local A = cpt.tensor.zeros(2, dim)
  for _ = 1, 14 * dim do
    local community, ends = random:integer(0, communities - 1), {}
    for k = 1, 2 do
      local own = random:uniform() < 0.9 and community or random:integer(0, communities - 1)
      ends[k] = 1 + own + communities * math.floor(dim // communities * random:uniform() ^ 2)
    end
    A[ends] = ends[1] ~= ends[2] and 1 or 0
  end
  return A
end

function sections.lengths()
  families.instance(1, 1, 2, true):save "word_counts.npy"
  families.instance(3, 4, 3, true):save "kernel.npy"
  graph(1200, 6):save "graph.mtx"
  print "word_counts.npy 20\nkernel.npy 10\ngraph.mtx 6"
end

function sections.sparse()
  for _, dim in ipairs { 5000, 50000 } do
    local terms = {}
    for t = 1, 3 * dim do
      local vector = {}
      for _ = 1, 4 do
        vector[random:integer(1, dim)] = 0.2 + random:uniform()
      end
      terms[t] = { at = {}, values = {} }
      for i, value in pairs(vector) do
        table.insert(terms[t].at, i)
        table.insert(terms[t].values, value)
      end
    end
    local A = cpt.tensor.from_terms(3, require("cpt.core").sparse.terms(terms, dim))
    A:save(dim .. ".tns")
    print(dim .. ".tns " .. A.nonzeros)
  end
end

sections[arg[1]]()
