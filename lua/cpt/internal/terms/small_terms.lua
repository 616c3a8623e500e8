-- An exact decomposition in small numbers. The vectors are whole and low: all of the lowest, and those near
-- the terms in hand. Nonnegative least squares picks a few whose cone holds A, and their weights are solved
-- for exactly. Many such picks are made, and the one with the fewest digits and terms is kept.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"

local Search = {}
Search.__index = Search

local MOST_VECTORS, MOST_ENTRIES = 3000, 500
---Up to three digits, one more is worth this many terms fewer.
local DIGIT_IN_TERMS = 1.4
local HEIGHTS = { 1, 2, 3, 4, 6, 9, 14, 22, 40, 99, 300 }

---All whole vectors up to this height, or nil if they are too many.
local function lattice(dim, height)
  if (height + 1) ^ dim > MOST_VECTORS then
    return nil
  end
  local digits, base = {}, height + 1
  local numbers = cpt.matrix({ internal.lists.range(1, math.tointeger(base ^ dim) - 1) }):t()
  local half = cpt.matrix.ones(numbers.rows, 1) * (0.5 - 0.5 / base)
  for i = 1, dim do
    local rest = (numbers / base - half):round()
    digits[i], numbers = (numbers - base * rest):t(), rest
  end
  return cpt.matrix.stack(table.unpack(digits)):t()
end

---Whole vectors of about this height around each term.
function Search:neighbours(height)
  local terms, copies = self.terms, {}
  for k = 0, math.min(8 * terms.cols * terms.rows, MOST_VECTORS) - 1 do
    copies[k + 1] = k % terms.rows + 1
  end
  local sizes = self.random:uniform(#copies, 1) * (height / 2) + cpt.matrix.ones(#copies, 1) * (height / 2)
  local noise = self.random:uniform(#copies, terms.cols) - self.random:uniform(#copies, terms.cols)
  return (terms:sub(copies):scale(sizes) + noise):round():clamp(0):hadamard(self.cliques:sub(copies))
end

---Adds those that are new, and can be terms: on a clique, and in the span.
function Search:admit(whole)
  if self.completion then
    whole = cpt.matrix.stack(whole, (whole:sub(nil, self.pivots) * self.completion):chop(1e-9):clamp(0))
  end
  whole = core.exact.directions(whole:hadamard(self.target.pattern:cliques(whole)), 1e-9)
  local outside = (self.target:directions(whole) * self.kernel):row_norms()
  local lengths, kept = whole:row_norms(), {}
  for t = 1, whole.rows do
    local key = lengths[t] > 0 and lengths[t] < 1e4 and outside[t] < 1e-9 and table.concat(whole:row(t), " ")
    if key and not self.seen[key] then
      self.seen[key], kept[#kept + 1] = true, t
    end
  end
  self.vectors = cpt.matrix.stack(self.vectors, whole:sub(kept))
  self.powers = cpt.matrix.stack(self.powers, self.target:powers(whole:sub(kept)))
end

---Picks among these of the vectors. Returns those that it uses, if their cone holds A.
function Search:pick(among)
  local places, is_reached = self.target:pick(self.powers:sub(among), 1e-11)
  if not is_reached then
    return nil
  end
  local used = internal.lists.picked(among, places)
  local exact, vectors = core.exact.weights(self.A, self.vectors:sub(used):to_table(), {})
  local found = exact and { weights = exact, vectors = vectors }
  if found then
    found.digits = internal.longest.digits(found)
    found.score = 1000 * math.max(found.digits, 3) + #exact + DIGIT_IN_TERMS * found.digits
    self.best = (not self.best or found.score < self.best.score) and found or self.best
  end
  return found and used
end

---Each vector takes part with this chance, and those of a pick that served with a greater one.
function Search:sample(chance, served)
  local among, is_served = {}, {}
  for _, t in ipairs(served) do
    is_served[t] = true
  end
  for t, draw in ipairs(self.random:uniform(1, self.vectors.rows):row(1)) do
    among[#among + 1] = draw < (is_served[t] and 0.75 or chance) and t or nil
  end
  return among
end

function Search:is_content()
  return self.best and self.best.digits <= 2 and #self.best.weights <= self.fewest
end

---Returns whether the vectors so far serve.
function Search:explore(tries)
  local served, chance = self.vectors.rows > 0 and self:pick(self:sample(1, {})), 0.5
  for _ = 1, served and math.ceil(math.min(tries, 2e8 / (self.powers.rows * self.powers.cols ^ 2))) or 0 do
    local among = self:sample(chance, served)
    local used = among[1] and self:pick(among)
    served, chance = used or served, math.min(used and 0.8 * chance or 1.3 * chance, 0.8)
    if self:is_content() then
      break
    end
  end
  return served
end

local function prepare(A, terms, random)
  local target = internal.target(A)
  local self, B = { A = A, random = random, target = target, seen = {} }, target.B
  self.vectors, self.powers = cpt.matrix.zeros(0, A.dim), cpt.matrix.zeros(0, A.size)
  local unfolded = B:fill(0):catalecticant(1)
  local span = unfolded:svd():sub(nil, unfolded:rank(1e-11))
  self.kernel = (A.unknowns == 0 and 1 or 0) * (cpt.matrix.identity(A.dim) - span * span:t())
  if A.unknowns == 0 and span.cols < A.dim then -- in the span, a few of the variables fix the others
    local rows = span:t():scale(nil, target.units)
    self.pivots = table.move(select(3, span:t():qr()), 1, span.cols, 1, {})
    self.completion = rows:sub(nil, self.pivots):solve(rows)
  end
  self.fewest = A.unknowns == 0 and B:catalecticant():rank(1e-11) or 1
  terms = target:polished(terms)
  self.cliques, self.terms = target.pattern:cliques(terms), terms:scale(nil, target.units):unit_rows()
  return setmetatable(self, Search)
end

---@param A cpt.tensor with its exact entries
---@param terms cpt.matrix near A
---@param random cpt.random
---@param tries integer picks at each height
---@return table? found `weights`, `vectors` and their most `digits`
return function(A, terms, random, tries)
  if A.size > MOST_ENTRIES or terms.rows == 0 then
    return terms.rows == 0 and { weights = {}, vectors = {}, digits = 1 } or nil
  end
  local self, spare = prepare(A, terms, random), 3
  for _, accuracy in ipairs { 1e-3, 1e-5, 1e-8 } do
    self:admit(core.exact.directions(self.terms, accuracy))
  end
  for _, height in ipairs(HEIGHTS) do
    self:admit(lattice(A.dim, height) or self:neighbours(1.5 * height))
    spare = spare - (self:explore(tries) and 1 or 0)
    if spare < 0 or self:is_content() then
      break
    end
  end
  return self.best
end
