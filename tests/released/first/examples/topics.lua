-- Topics from a corpus: topics.lua [PICTURE.svg|png]
--
-- If each document draws its words from one topic, the chance of seeing words i, j, k in three
-- places of a document is the sum over topics of share * topic_i topic_j topic_k: a CP tensor,
-- whose terms are the topics. Counted frequencies are noisy, so we ask for a loose fit.
local words = { "goal", "team", "match", "score", "vote", "party", "law", "tax", "gene", "cell", "trial", "dose" }
local planted = cpt.matrix {
  { 0.28, 0.27, 0.20, 0.17, 0.00, 0.04, 0.00, 0.00, 0.00, 0.00, 0.04, 0.00 },
  { 0.00, 0.04, 0.00, 0.00, 0.26, 0.22, 0.20, 0.18, 0.00, 0.00, 0.10, 0.00 },
  { 0.00, 0.03, 0.04, 0.05, 0.00, 0.00, 0.00, 0.00, 0.27, 0.26, 0.18, 0.17 },
}
local shares, random = { 0.45, 0.35, 0.20 }, cpt.random(1)

local function draw(chances)
  local left, i = random:uniform(), 0
  repeat
    i = i + 1
    left = left - chances[i]
  until left <= 0 or i == #chances
  return i
end

-- The raw data: documents as strings.
local corpus = {}
for d = 1, 4000 do
  local topic, document = planted:row(draw(shares)), {}
  for w = 1, 30 do
    document[w] = words[draw(topic)]
  end
  corpus[d] = table.concat(document, " ")
end
print(("%d documents, such as: %s ..."):format(#corpus, corpus[1]:sub(1, 50)))

-- Third moments: the frequency of each triple of words, in any of its orders.
local number, x, counts, total = {}, cpt.basis(#words, 3, 3), {}, 0
for i, word in ipairs(words) do
  number[word] = i
end
for k = 1, #x do
  counts[k] = 0
end
for _, document in ipairs(corpus) do
  for a, b, c in document:gmatch "(%a+) (%a+) (%a+)" do
    local k = x:find { number[a], number[b], number[c] }
    counts[k], total = counts[k] + 1, total + 1
  end
end
local A = cpt.tensor.from_form(x:poly(counts) / total, #words)

-- The number of topics shows in the singular values, and a fit of that length finds them.
local spectrum = A:catalecticant(1):singular_values()
local count = 1
while spectrum[count + 1] > 0.05 * spectrum[1] do
  count = count + 1
end
print(cpt.plot.spectrum(spectrum, { rank = count }))
local fitter, terms = cpt.fitter(A), cpt.matrix.zeros(0, #words)
for _ = 1, count do
  local peak, height = fitter:peaks(terms, random:uniform(20, #words), { count = 1 })
  terms = fitter:refine(cpt.matrix.stack(terms, peak * height[1] ^ (1 / 3)))
end
local sums = terms * cpt.matrix.ones(#words, 1)
local topics = terms:scale(sums:power(-1))

-- Each planted topic beside the nearest one found.
local pairs_of_rows, worst = {}, 0
for t = 1, planted.rows do
  local gaps, best = (topics - cpt.matrix.ones(topics.rows, 1) * planted:sub { t }):row_norms(), 1
  for s, gap in ipairs(gaps) do
    best = gap < gaps[best] and s or best
  end
  worst = math.max(worst, gaps[best])
  pairs_of_rows[2 * t - 1], pairs_of_rows[2 * t] = planted:row(t), topics:row(best)
  print(("topic %d: share %.2f, found %.2f; distance %.3f"):format(t, shares[t], sums[{ best, 1 }] ^ 3, gaps[best]))
end
local picture = cpt.plot.heatmap(pairs_of_rows, { title = "Topics: planted (odd rows) and found (even rows)" })
print(picture)
print("      columns: " .. table.concat(words, " "))
if ... then
  picture:save(...)
end

return count, worst
