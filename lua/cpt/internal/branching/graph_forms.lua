-- Separating forms from graphs. If no clique of a graph with the adjacency matrix E has more than k
-- vertices, then k (J - E) - J is copositive (Motzkin and Straus), in any scale. An edge that lies only
-- in smaller cliques may weigh more. The graphs join the variables whose entries are large, and the scale
-- is the one that makes the form most negative on A.
local cpt = require "cpt"
local internal = require "cpt.internal"
local turns = require "cpt.engine.turns"

---Graphs of the entries of M above a few thresholds: 0, the one that best parts the entries in two
---kinds, and one on each side of that.
---@param M cpt.matrix symmetric
---@param counts cpt.matrix 1 at the entries that count, and else 0
---@return cpt.matrix[] adjacency matrices
local function graphs_of(M, counts)
  local total, number = M:inner(counts), counts:inner(counts)
  local middle, low, high = total / math.max(number, 1), 0, 0
  for _ = 1, 12 do
    local upper = M:above(middle):hadamard(counts)
    local sum, size = M:inner(upper), upper:inner(upper)
    low, high = (total - sum) / math.max(number - size, 1), sum / math.max(size, 1)
    middle = (low + high) / 2
  end
  local list, seen = {}, { [0] = true, [number] = true }
  for _, threshold in ipairs { middle, 1e-9 * high, (middle + high) / 2, (middle + low) / 2 } do
    local E = M:above(threshold):hadamard(counts)
    list[#list + 1] = not seen[E:inner(E)] and E or nil
    seen[E:inner(E)] = true
  end
  return list
end

---The s >= 0 at which Q is lowest, in as few bits as keep most of its depth; or nil unless Q is negative.
local function best_scale(Q, random)
  local n, values, vectors = Q.rows, Q:eig()
  if values[n] >= 0 then
    return nil
  end
  local least = vectors:sub(nil, { n }):t()
  local up, down = least:clamp(0), (least * -1):clamp(0)
  local starts = cpt.matrix.stack(cpt.matrix.ones(1, n), up, down, up + down, random:uniform(8, n):power(4))
  local s = cpt.fitter(cpt.tensor(-Q)):peaks({}, starts, { steps = 200, count = 1 })
  local function depth(x)
    return (x * Q):inner(x) / x:inner(x)
  end
  for _, bits in ipairs(s.rows > 0 and depth(s) < 0 and { 0, 3, 8, 16 } or {}) do
    local rounded = (s * (2 ^ bits / s:max())):round() / 2 ^ bits
    if depth(rounded) <= 0.99 * depth(s) then
      return rounded
    end
  end
end

---An edge with c common neighbours lies in no clique of more than c + 2 vertices. Its weight is rounded
---down to a few bits, so that a scale keeps it exact.
local function clique_form(E, level)
  local ones = cpt.matrix.ones(E.rows, E.rows)
  local weights = (level - 1) * (E * E + ones):clamp(nil, level - 1):power(-1)
  return (level - 1) * (ones - E) - E:hadamard((1024 * weights - 0.499999 * ones):round() / 1024)
end

---Tries each graph at the levels 2, 3, ..., while its form is negative on A, until one is copositive.
---@param A cpt.tensor of order 2, with its diagonal known
---@param sizes cpt.tensor whose large entries make the graphs
---@param random cpt.random
---@param accept fun(certificate: table): any is given each form that is negative on A, with its proof
---@return any accepted the first value that it returned
return function(A, sizes, random, accept)
  local n = A.dim
  local M, ones = A:fill(0):catalecticant(1), cpt.matrix.ones(n, n)
  local unknown = A:fill(1):catalecticant(1) - M
  local known = ones - unknown
  turns.spend(5000 * n ^ 2)
  for _, E in ipairs(graphs_of(sizes:fill(0):catalecticant(1), known - cpt.matrix.identity(n))) do
    for level = 2, n do
      -- On an unknown entry the form is 0. The proof is about an edge there, which is lower.
      local proven = clique_form(E + unknown, level)
      local K = proven:hadamard(known)
      local s = best_scale(K:hadamard(M), random)
      local found = s and internal.prove(cpt.tensor(proven):rescale(s), { tol = 0 })
      if found and found.certificate then
        found.certificate.form = cpt.tensor(K):rescale(s):form()
        local accepted = accept(found.certificate)
        if accepted then
          return accepted
        end
      end
      turns.spend(10 * n ^ 3 + 3e4 * n ^ 2)
      if not (found and found.witness) then
        break
      end
    end
  end
end
