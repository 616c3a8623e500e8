-- Tensors, polynomials, moments and matrices, against their definitions.
local support = require "tests.support"

local function near(expected, actual, tol)
  assert.near(expected, actual, (tol or 1e-11) * (1 + math.abs(expected)))
end

local function each_shape(action)
  local random = cpt.random(1)
  for order = 1, 6 do
    for dim = 1, 4 do
      action(order, dim, random)
    end
  end
end

describe("a tensor", function()
  it("from terms has the sums of products as entries, in any index order", function()
    each_shape(function(order, dim, random)
      local V, weights = random:normal(3, dim), { 2, -1, 0.5 }
      local A, index, sum = cpt.tensor.from_terms(order, V, weights), {}, 0
      for k = 1, order do
        index[k] = random:integer(1, dim)
      end
      for t, product in ipairs(weights) do
        for _, i in ipairs(index) do
          product = product * V[{ t, i }]
        end
        sum = sum + product
      end
      near(sum, A[index])
    end)
  end)

  it("has <u^m, v^m> = <u, v>^m, which is also its value and its form's", function()
    each_shape(function(order, dim, random)
      local u, v = random:normal(1, dim), random:normal(1, dim)
      local U = cpt.tensor.from_terms(order, u)
      near(u:inner(v) ^ order, U:inner(cpt.tensor.from_terms(order, v)))
      near(u:inner(v) ^ order, U(v))
      near(U(v), U:form()(v:row(1)))
      near(u:norm() ^ order, U:norm())
    end)
  end)

  it("changes variables as its terms do", function()
    each_shape(function(order, dim, random)
      local V, M, s = random:normal(4, dim), random:normal(3, dim), random:uniform(1, dim)
      local A = cpt.tensor.from_terms(order, V)
      local function same(B, terms)
        assert.is_true((B - cpt.tensor.from_terms(order, terms)):norm() <= 1e-11 * (1 + B:norm()))
      end
      same(A:transform(M), V * M:t())
      same(A:rescale(s), V:scale(nil, s))
      same(A:sub { dim, 1 }, V:sub(nil, { dim, 1 }))
      same(cpt.tensor.from_vector(order, dim, A:vector()), V)
      if order > 1 then
        near(A(s), A:contract(s)(s))
      end
    end)
  end)

  it("has catalecticants whose rank is a short length", function()
    assert.equal(7, cpt.gallery.random(4, 5, 7):catalecticant():rank(1e-9))
  end)

  it("is never made from entries that conflict, or are not finite", function()
    support.fails("not symmetric", cpt.tensor, { { 1, 2 }, { 3, 1 } })
    support.fails("NaN", cpt.tensor, { { 0 / 0 } })
    support.fails("entry (1,2)", cpt.tensor.from_function, 2, 2, function(i, j)
      return 1 / (j - i - 1)
    end)
    support.fails("too large", cpt.tensor.from_function, 10, 1000, math.min)
  end)
end)

describe("polynomials", function()
  it("multiply as their values do", function()
    local random, basis = cpt.random(2), cpt.basis(3, 0, 2)
    for _ = 1, 20 do
      local p, q, x = basis:poly(random:normal(1, 10)), basis:poly(random:normal(1, 10)), random:normal(1, 3):row(1)
      near((p(x) - 2) * q(x) ^ 2, ((p - 2) * q ^ 2)(x), 1e-9)
    end
  end)
end)

describe("the moments of an atomic measure", function()
  it("give back its atoms and weights", function()
    for seed = 1, 20 do
      local random, dim, count = cpt.random(seed), 2 + seed % 3, 1 + seed % 5
      local atoms, weights = random:normal(count, dim), random:uniform(1, count):clamp(0.2):row(1)
      local z = cpt.moments.from_atoms(atoms, weights, 6)
      assert.equal(count, z:matrix(2):rank(1e-9))
      local found, masses = cpt.steps.extract(z, cpt.basis(dim, 0, 2), count, dim, random)
      assert.is_true(support.mismatch(atoms, found) < 1e-6)
      table.sort(masses)
      table.sort(weights)
      assert.is_true((cpt.matrix { masses } - { weights }):norm() < 1e-6)
    end
  end)

  it("have localizing matrices that are weighted Gram matrices", function()
    local z, x = cpt.moments.from_atoms({ { 2, 3 } }, { 5 }, 3), cpt.variables(2)
    local b = cpt.matrix { { 1, 2, 3 } }
    near(0, (z:localizing(x[2] - 1, 1) - 10 * b:gram()):norm())
  end)
end)

describe("factorizations", function()
  it("reproduce the matrix", function()
    local random = cpt.random(3)
    for _ = 1, 15 do
      local M = random:normal(random:integer(1, 8), random:integer(1, 8))
      local U, s, V = M:svd()
      near(0, (U:scale(nil, s) * V:t() - M):norm())
      local Q, R, pivots = M:qr()
      near(0, (Q * R - M:sub(nil, pivots)):norm())
      local values, vectors = M:gram():eig()
      near(0, (vectors:scale(nil, values) * vectors:t() - M:gram()):norm())
      local S = random:normal(M.rows, M.rows)
      local Z, T = S:schur()
      near(0, (Z * T * Z:t() - S):norm())
      near(0, (M:t() * (M * M:solve(S) - S)):norm(), 1e-9)
      assert.equal(math.min(M.rows, M.cols), M:rank())
    end
  end)
end)
