-- Prints our result beside the paper's. Each of the paper's terms goes under the nearest of ours.

local function line(who, weight, vector)
  local cells = {}
  for i, value in ipairs(vector) do
    cells[i] = value < 5e-5 and "     ." or ("%.4f"):format(value)
  end
  print(("  %-5s %10.5g  %s"):format(who, weight, table.concat(cells, " ")))
end

local function nearest_row(rows, vector)
  local cosines, best = (rows * cpt.matrix({ vector }):t()):column(1), 1
  for t, cosine in ipairs(cosines) do
    best = cosine > cosines[best] and t or best
  end
  return best
end

local function compare_terms(A, ours, terms)
  local weights, vectors, under = {}, {}, {}
  for s, term in ipairs(terms) do
    weights[s], vectors[s] = term[1], { table.unpack(term, 2) }
    under[s] = nearest_row(cpt.matrix(ours.vectors), vectors[s])
  end
  local _, residual = cpt.verify(A, { weights = weights, vectors = vectors }, 1)
  print(("  paper: %d terms, residual %.1e as printed"):format(#terms, residual))
  print(("  ours:  %d terms, residual %.1e, flat at t = %d\n"):format(#ours.weights, ours.residual, ours.t))
  for t, weight in ipairs(ours.weights) do
    line("ours", weight, ours.vectors[t])
    for s = 1, #terms do
      if under[s] == t then
        line("paper", weights[s], vectors[s])
      end
    end
  end
end

---@param title string
---@param A cpt.tensor
---@param ours cpt.result
---@param paper table `k`, and `terms` if the tensor is CP
return function(title, A, ours, paper)
  print(("%s: order %d, dimension %d"):format(title, A.order, A.dim))
  print(("  paper: %s at k = %d"):format(paper.terms and "cp" or "not_cp", paper.k))
  print(("  ours:  %s at k = %s"):format(ours.verdict, ours.k))
  if paper.terms and ours.verdict == "cp" then
    compare_terms(A, ours, paper.terms)
  else
    print(ours)
  end
end
