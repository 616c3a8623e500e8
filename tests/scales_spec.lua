-- Numbers of very different sizes side by side. Each right answer can be seen by hand.
local support = require "tests.support"

local ask = support.ask

local function diagonal(...)
  return cpt.tensor.from_terms(2, cpt.matrix.identity(select("#", ...)), { ... })
end

local function listed(entries)
  return cpt.load(support.write("listed.tns", entries:gsub("; *", "\n") .. "\n"), { format = "tns" })
end

local function minimum(C, ...)
  local found = cpt.minimize(C, { ... }, { quiet = true, time_limit = 200 })
  assert(found.verdict == "undecided" or cpt.verify(C, found))
  return found
end

local product = cpt.tensor { { 0, 0.5 }, { 0.5, 0 } }
local x, y, z = table.unpack(cpt.variables(3))

describe("an unrelated number hides nothing from", function()
  for entries, question in pairs {
    ["1 1 1; 1 2 -2; 2 2 1; 3 4 1; 3 3 1e-12; 4 4 1e-12"] = "copositive",
    ["1 1 1; 1 2 -2; 2 2 1; 1 3 1e12; 3 3 1"] = "copositive",
    ["1 2 -1; 2 2 1e6"] = "copositive",
    ["1 1 -1; 2 2 1e12"] = "copositive",
    ["1 1 2 -1e-30; 2 2 2 1"] = "copositive",
    ["1 2 1; 2 2 1e5"] = "check",
    ["1 1 1e9; 2 2 -1"] = "check",
  } do
    it(question .. " in " .. entries, function()
      local A = listed(entries)
      local found = ask(question, A)
      assert.equal(question == "check" and "not_cp" or "not_copositive", found.verdict)
      assert.is_true((cpt.verify(A, found)))
    end)
  end

  it("nearest", function()
    local found = ask("nearest", cpt.tensor { { 1, 2, 0 }, { 2, 1, 0 }, { 0, 0, 1e14 } })
    assert.near(1, found.distance, 1e-6)
    assert.near(1, found.lower_bound, 0.011)
  end)

  it("complete, whose filling is CP", function()
    local A = listed "1 1 1e6; 1 2 1; 1 3 1; 2 3 0.001; 2 2 ?; 3 3 ?"
    assert.equal("cp", ask("check", A:fill(ask("complete", A):tensor())).verdict)
  end)
end)

describe("a polynomial", function()
  it("shows a narrow valley at any seed", function()
    local p = z ^ 2 * (z - x) ^ 2 + 100 * (y * z - x ^ 2) ^ 2 - 1e-5 * z ^ 4
    for seed = 1, 3 do
      assert.equal("not_copositive", ask("copositive", p, { seed = seed }).verdict)
    end
  end)

  it("is judged as written, though its tensor has thirds", function()
    local means = x ^ 2 * y + y ^ 2 * z + z ^ 2 * x - 3 * x * y * z
    assert.equal("copositive", ask("copositive", means, { tol = 1e-6 }).verdict)
    assert.are_not.equal("not_copositive", ask("copositive", means, { tol = 0, k_max = 1 }).verdict)
  end)
end)

describe("a program", function()
  local all = cpt.tensor.from_terms(2, cpt.matrix.ones(1, 5))
  for name, case in pairs {
    ["a large bound"] = { -1e5, -product, { diagonal(1, 0), "=", 1 }, { diagonal(0, 1), "<=", 1e10 } },
    ["a large coefficient"] = { -1, diagonal(0, -1), { diagonal(1e8, 1), "<=", 1 } },
    ["a large negative coefficient"] = { 1, diagonal(1, 1), { diagonal(-1e9, 1), "=", 1 } },
    ["a large cost"] = { 1, diagonal(1e9, 1, 2), { diagonal(1, 1, 1), "=", 1 } },
    ["a loose constraint"] = {
      -2,
      -all,
      { diagonal(1, 1, 1, 1, 1), "=", 1 },
      { cpt.gallery.graph("cycle", 5), "=", 0 },
      { all, "<=", 1e6 },
    },
  } do
    it("keeps its optimum with " .. name, function()
      local found = minimum(table.unpack(case, 2))
      assert.equal("optimal", found.verdict)
      assert.near(case[1], found.value, 2e-6 * math.abs(case[1]))
      assert.near(case[1], found.lower_bound, 2e-6 * math.abs(case[1]))
      assert.is_true(found.lower_bound <= case[1])
    end)
  end

  it("is infeasible beside a large constraint", function()
    local first, second = diagonal(1, 0), diagonal(0, 1)
    assert.equal("infeasible", minimum(second, { first, ">=", 2 }, { first, "<=", 1 }, { second, "=", 1e8 }).verdict)
  end)

  it("obeys the zeros that a zero forces", function()
    assert.equal(0, minimum(listed "1 2 2 -1; 2 2 2 0", { listed "1 1 1 1; 2 2 2 0", "=", 0 }).value)
    assert.is_nil(minimum(diagonal(0, 0), { diagonal(1, 0), "=", 0 }, { product, "=", 1 }).weights)
  end)

  it("drops no constraint that has a name, or follows a nil", function()
    local trace = { diagonal(1, 1), "=", 1 }
    assert.near(1, cpt.minimize(diagonal(1, 2), { trace = trace }, { quiet = true }).value, 1e-6)
    local ran, found = pcall(cpt.minimize, diagonal(1, 2), { nil, trace }, { quiet = true })
    assert.is_true(not ran or math.abs(found.value - 1) < 1e-6)
  end)
end)

describe("the verifier", function()
  local swap, trace = cpt.tensor { { 1, 2 }, { 2, 1 } }, { { { 1, 1 }, 1 }, { { 2, 2 }, 1 } }
  local function separator()
    return {
      form = { { { 1, 1 }, 1 }, { { 1, 2 }, -2 }, { { 2, 2 }, 1 } },
      squares = { { poly = { { { 1 }, 1 }, { { 2 }, -1 } } } },
    }
  end

  it("keeps its own tolerance", function()
    local function careless(_, options)
      options.tol = 1e9 * options.tol
      return { certificate = {} }
    end
    assert.equal("undecided", cpt.copositive(cpt.tensor { { 1, -2 }, { -2, 1 } }, { strategy = careless }).verdict)
  end)

  it("keeps its own copy of the evidence", function()
    local mine = separator()
    local found = ask("check", swap, {
      strategy = function()
        return { certificate = mine }
      end,
    })
    mine.form[2][2], mine.squares[1] = -50, nil
    assert.is_true((cpt.verify(swap, found)))
  end)

  local misspelt = separator()
  misspelt.sqaures = {}
  for name, case in pairs {
    ["terms that overflow"] = {
      swap,
      { verdict = "nearest", weights = { 1e300 }, vectors = { { 1e10, 1e10 } }, distance = 0, lower_bound = 0 },
    },
    ["a false distance beside a large block"] = {
      cpt.tensor { { 1, 2, 0 }, { 2, 1, 0 }, { 0, 0, 1e14 } },
      { verdict = "nearest", weights = { 1e14 }, vectors = { { 0, 0, 1 } }, distance = 0, lower_bound = 0 },
    },
    ["a product of integers that would wrap around"] = {
      diagonal(1, 1),
      {
        verdict = "infeasible",
        multipliers = { -3 },
        certificate = {},
        constraints = { { form = trace, relation = "=", value = 1 << 62 } },
      },
    },
    ["a rank claim with fields left out"] = {
      cpt.tensor { { 1, 1 }, { 1, 1 } },
      {
        verdict = "cp",
        weights = { 0.5, 0.5 },
        vectors = { { 1, 1 }, { 1, 1 } },
        lower_exact = 2,
        optimal = true,
        bounds = { { name = "catalecticant", value = 2, exact = true } },
      },
    },
    ["a gap that the result allows itself"] = {
      diagonal(1, 100),
      {
        verdict = "optimal",
        constraints = { { form = trace, relation = "=", value = 1 } },
        weights = { 0.5, 0.5 },
        vectors = { { 1, 0 }, { 0, 1 } },
        value = 50.5,
        lower_bound = 1,
        gap = 49.5,
        gap_tol = 0.5,
        multipliers = { 1 },
        certificate = {},
      },
    },
    ["a field that it does not know"] = { swap, { verdict = "not_cp", certificate = misspelt } },
  } do
    it("refuses " .. name, function()
      assert.is_false((cpt.verify(case[1], case[2])))
    end)
  end
end)

describe("entries", function()
  it("are the nearest doubles of fractions", function()
    assert.equal(0.1, cpt.tensor { { "1/10" } }[{ 1, 1 }])
  end)

  it("are symmetric where only noise around 0 differs", function()
    assert.equal("cp", ask("check", cpt.tensor { { 2, 1e-16 }, { 3e-16, 1 } }).verdict)
  end)

  it("stay exact in a permutation, and in the gallery", function()
    local square = cpt.tensor { { "1/9", "1/15" }, { "1/15", "1/25" } }
    assert.equal("cp", ask("check", square:sub { 2, 1 }, { tol = 0 }).verdict)
    for A, rows in pairs {
      [cpt.gallery.hilbert(2, 2)] = { { 1, "1/2" }, { "1/2", "1/3" } },
      [cpt.gallery.cauchy(2, { 1, 2 })] = { { "1/2", "1/3" }, { "1/3", "1/4" } },
      [cpt.gallery.lehmer(2, 3):sub { 1, 3 }] = { { 1, "1/3" }, { "1/3", 1 } },
    } do
      assert.is_true((cpt.verify(cpt.tensor(rows), ask("check", A, { tol = 0 }), 0)))
    end
  end)
end)

describe("an SDP", function()
  it("finds the minima of convex quadratics", function()
    for k = 0, 63 do
      local a, b, c, P = 1 + k // 16, k // 4 % 4, 1 + k % 4, cpt.sdp()
      P:localize(1, cpt.basis(2, 0, 1))
      P:equate(1, { {} }, { 1 })
      P:minimize(c * (x ^ 2 + y ^ 2) + x * y + a * x + b * y + 9)
      local solution = P:solve()
      assert.equal("optimal", solution.status)
      assert.near(9 - (c * (a * a + b * b) - a * b) / (4 * c * c - 1), solution.objective, 1e-6)
    end
  end)

  it("meets each row in its own units", function()
    for power = 0, 15, 3 do
      local P = cpt.sdp()
      local t = P:variable()
      P:psd { [0] = -1, [t] = 1 }
      P:psd { [0] = 2 * 10.0 ^ power, [t] = -1 }
      P:minimize { [t] = 1 }
      local solution = P:solve()
      assert.equal("optimal", solution.status)
      assert.near(1, solution.objective, 1e-6)
    end
  end)

  it("does not call moments far from the origin infeasible", function()
    for _, left in ipairs { 4, 40, 400 } do
      local P = cpt.sdp()
      P:localize(1, cpt.basis(1, 0, 3))
      P:localize(x - left, cpt.basis(1, 0, 2))
      P:localize(2 * left - x, cpt.basis(1, 0, 2))
      P:equate(1, { {} }, { 1 })
      P:minimize(x)
      local solution = P:solve()
      assert.are_not.equal("infeasible", solution.status)
      assert.is_true(solution.status ~= "optimal" or math.abs(solution.objective / left - 1) < 1e-5)
    end
  end)

  it("is not optimal where no point is feasible, however near one comes", function()
    local P = cpt.sdp()
    P:psd { [0] = { { 0, 1 }, { 1, 0 } }, [P:variable()] = { { 1, 0 }, { 0, 0 } } }
    assert.are_not.equal("optimal", P:solve().status)
  end)

  it("keeps to max_iterations", function()
    for most = 1, 6 do
      local P = cpt.steps.relax.simplex(cpt.gallery.lehmer(2, 5), 1).sdp
      assert.is_true(P:solve({ max_iterations = most }).iterations <= most)
    end
  end)
end)

describe("extraction", function()
  it("finds atoms of any size", function()
    for _, unit in ipairs { 1e-6, 0.01, 1, 100, 1e6 } do
      local points = { { unit }, { 2 * unit }, { 3 * unit }, { 4 * unit } }
      local moments = cpt.moments.from_atoms(points, { 1, 1, 1, 1 }, 8)
      local atoms = cpt.steps.extract(moments, cpt.basis(1, 0, 3), 4, 1, cpt.random(1)):column(1)
      table.sort(atoms)
      for k = 1, 4 do
        assert.near(k, atoms[k] / unit, 1e-6)
      end
    end
  end)
end)
