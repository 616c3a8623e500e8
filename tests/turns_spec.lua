-- Strategies in turns, and auto as a list of them.
local support = require "tests.support"

local gallery, methods, run = cpt.gallery, cpt.methods, cpt.run
local CP, NOT_CP = gallery.lehmer(2, 4), support.beyond_screen()

-- A strategy that counts its steps in a table, and gives up after so many.
local function counter(counts, name, steps, cost)
  return function()
    for _ = 1, steps do
      counts[name], counts[#counts + 1] = (counts[name] or 0) + 1, name
      run.spend(cost or 1e6)
    end
    return nil, name .. " is done"
  end
end

local function endless()
  while true do
    run.spend(1e6)
  end
end

local function after(steps, strategy)
  return function(A, options)
    counter({}, "", steps)()
    return strategy(A, options)
  end
end

describe("interleave", function()
  it("gives work in proportion to the shares, however it is cut up", function()
    for seed = 1, 5 do
      local random, counts = cpt.random(seed), {}
      local share, cost = random:integer(1, 6), random:integer(1, 4)
      local strategy = cpt.interleave(
        { counter(counts, "a", 1e6), share = share },
        counter(counts, "b", 1e6, cost * 1e6),
        after(240, methods.screen)
      )
      assert.equal("not_cp", support.check(cpt.tensor { { -1 } }, { strategy = strategy }).verdict)
      assert.near(240 * share, counts.a, share + 1)
      assert.near(240 / cost, counts.b, 2)
    end
  end)

  it("starts them in their order, and says why each gave up", function()
    local counts = {}
    local found =
      support.check(CP, { strategy = cpt.interleave(counter(counts, "a", 2), counter(counts, "b", 2), "screen") })
    assert.equal("abab", table.concat(counts))
    assert.equal("strategy 1: a is done; strategy 2: b is done; screen: no catalecticant is indefinite", found.reason)
  end)

  it("passes over false evidence, and takes a list too", function()
    local function wrong()
      return { vectors = { { 1, 0, 0, 0, 0 } } }
    end
    assert.equal("not_cp", support.check(NOT_CP, { strategy = cpt.interleave { wrong, endless, "simplex" } }).verdict)
  end)

  it("goes on when one has used up its own attempts", function()
    for _, fit in ipairs { "fit", methods.fit } do
      local strategy = cpt.interleave(cpt.with(fit, { attempts = 1 }), after(5000, methods.localize))
      assert.equal("not_cp", support.check(NOT_CP, { strategy = strategy }).verdict)
    end
  end)

  it("joins the evidence of any strategy on parts", function()
    local A = cpt.tensor { { 7, 0, 0 }, { 0, 1, 30 }, { 0, 30, 100 } }
    assert.equal("not_cp", support.check(A, { strategy = cpt.by_parts "paper" }).verdict)
    local B = cpt.tensor { { 0, 0, 0 }, { 0, 0, 30 }, { 0, 30, 0 } }
    assert.near(1 / 3, cpt.boundary(A - B, B, { strategy = cpt.by_parts "simplex", quiet = true }).upper, 1e-6)
  end)

  it("lets a strategy of solves or of fits give way with no more said", function()
    local function solves()
      while true do
        cpt.steps.relax.simplex(CP, 0):solve()
      end
    end
    local function fits(A, options)
      while true do
        cpt.fitter(A):refine(options.random:uniform(1, A.dim))
      end
    end
    assert.equal("cp", support.check(CP, { strategy = cpt.interleave(solves, fits, "fit") }).verdict)
  end)

  it("nests, and goes through the other combinators", function()
    local counts = {}
    local inner = cpt.interleave(counter(counts, "a", 1e6), cpt.with(counter(counts, "b", 1e6), { seed = 3 }))
    local strategy = cpt.interleave(inner, cpt.budget(counter(counts, "c", 1e6), 100), after(200, methods.fit))
    assert.equal("cp", support.check(CP, { strategy = strategy }).verdict)
    assert.near(counts.c, counts.a + counts.b, 3)
    assert.near(counts.a, counts.b, 1)
  end)

  it("keeps each strategy's solver to itself, and closes those that lose", function()
    local calls, is_closed = 0, false
    local function counting(P, options)
      calls = calls + 1
      return P:solve(options)
    end
    local function loser()
      local _ <close> = setmetatable({}, {
        __close = function()
          is_closed = true
        end,
      })
      endless()
    end
    local found =
      support.check(NOT_CP, { strategy = cpt.interleave(cpt.with(loser, { solver = counting }), "simplex") })
    assert.same({ "not_cp", 0, true }, { found.verdict, calls, is_closed })
  end)

  it("lets one wait, hold its turn and weigh its share", function()
    local counts = {}
    local function waiting()
      run.wait(function()
        return counts.b == 3
      end)
      run.hold(3e6)
      counter(counts, "a", 3)()
    end
    support.check(CP, { strategy = cpt.interleave(waiting, counter(counts, "b", 5)) })
    assert.equal("bbbaaabb", table.concat(counts))
    counts = {}
    local function weighing()
      run.weigh(3)
      counter(counts, "a", 6)()
    end
    support.check(CP, { strategy = cpt.interleave(weighing, counter(counts, "b", 2)) })
    assert.equal("abaaabaa", table.concat(counts))
  end)

  it("leaves a strategy's own coroutines alone, and only counts outside", function()
    local function generating()
      local next_one = coroutine.wrap(function()
        run.spend(1e9)
        coroutine.yield { vectors = { { 2 } } }
      end)
      return next_one()
    end
    for _, strategy in ipairs { generating, cpt.interleave(generating, endless) } do
      assert.equal("cp", support.check(cpt.tensor { { 4 } }, { strategy = strategy }).verdict)
    end
    run.spend(1e9)
  end)

  it("stops at the time limit, and reports an error at the user's line", function()
    local found = support.check(CP, { strategy = cpt.interleave(endless, endless), time_limit = 0.05 })
    support.contains(found.reason, "time limit")
    support.write("broken.lua", 'return cpt.interleave("screen", function(A)\n  return A:sub{99}\nend)\n')
    support.contains(
      select(3, support.shell("cpt check " .. support.save("a.tns", CP) .. " --strategy broken.lua")),
      "broken.lua:2:"
    )
    support.fails("share", cpt.interleave, { "fit", share = 0 }, "screen")
    support.fails("share", cpt.interleave, "screen", { "fit", shares = 2 })
    support.fails("not negative", run.spend, -1)
  end)
end)

describe("a method", function()
  it("runs alone on a rescaled tensor, decides what it is for, and nothing wrongly", function()
    local random = cpt.random(1)
    local points = random:normal(30, 1)
    local kernel = cpt.tensor.from_function(2, 30, function(i, j)
      return math.exp(-(points[{ i, 1 }] - points[{ j, 1 }]) ^ 2 / 2)
    end)
    local function avoiding_even_triples(i, j, k)
      return i == k and 1 or i < j and j < k and (i + j + k) % 2 == 0 and 0 or 0.8
    end
    local cases = {
      screen = { cpt.tensor { { 1, 2 }, { 2, 1 } }, "not_cp" },
      lanczos = { gallery.graph("cycle", 900) + 1.9 * cpt.tensor(cpt.matrix.identity(900)), "not_cp" },
      algebra = { gallery.random(3, 6, 3) },
      rotate = { gallery.random(2, 30, 90) },
      lattice = { kernel },
      orient = { gallery.random(2, 30, 4) },
      columns = { gallery.hypergraph(3, "cycle", 6) },
      sample = { gallery.hypergraph(3, "cycle", 6) },
      cliques = { gallery.hypergraph(2, "petersen") },
      inside = { gallery.random(2, 8, 30) },
      fit = { CP },
      reflect = { CP },
      localize = { NOT_CP, "not_cp" },
      climb = { gallery.random(3, 3, 2) },
      branch = { NOT_CP, "not_cp" },
      sizes = { cpt.tensor.from_function(3, 6, avoiding_even_triples), "not_cp" },
    }
    for name, method in pairs(methods) do
      local A, verdict = table.unpack(cases[name] or error("there is no case for " .. name))
      local scale = (cpt.random(2):uniform(1, A.dim) + cpt.matrix.ones(1, A.dim)):power(20)
      assert.equal(verdict or "cp", support.check(A:rescale(scale), { strategy = method }).verdict, name)
      local small = verdict and cpt.tensor { { 2, 1 }, { 1, 2 } } or cpt.tensor { { 1, 2 }, { 2, 1 } }
      assert.equal("undecided", support.check(small, { strategy = method, attempts = 1 }).verdict, name)
    end
  end)

  it("that refutes needs no fit beside it", function()
    for _, name in ipairs { "branch", "localize" } do
      assert.equal("not_cp", support.check(NOT_CP, { strategy = cpt.interleave("screen", name) }).verdict)
    end
  end)
end)

describe("auto's list", function()
  local ALGEBRA = "{ methods.algebra,.-},"
  local function edited(from, to)
    support.output "rm -f mine.lua; cpt copy auto mine.lua"
    local source, count = support.read("mine.lua"):gsub(from, to)
    assert.equal(1, count)
    return { strategy = support.write("mine.lua", source), attempts = 2 }
  end

  it("means its order", function()
    local A = gallery.random(3, 6, 3)
    assert.equal("algebra", support.check(A).step)
    assert.equal("fit", support.check(A, edited(ALGEBRA, "")).step)
    assert.equal("fit", support.check(A, edited(ALGEBRA, "{ methods.fit, adapts = true }, %0")).step)
  end)

  it("means its shares", function()
    assert.equal("hierarchy", support.check(NOT_CP).step)
    assert.equal(
      "branch",
      support.check(NOT_CP, edited("methods.branch, share = [%d.]+", "methods.branch, share = 1e6")).step
    )
  end)

  it("takes a strategy of the user's, on each part", function()
    local own =
      edited(ALGEBRA, 'function() return { weights = { 0.25 }, vectors = { { 2, 2 } }, step = "mine" } end,')
    local found = support.check(cpt.tensor { { 1, 0, 3 }, { 0, 5, 0 }, { 3, 0, 9 } }, own)
    assert.same({ "cp", "mine" }, { found.verdict, found.step })
  end)

  it("uses a copy of a method that is on CPT_PATH, and checks what that finds", function()
    support.save("a.tns", gallery.random(3, 6, 3))
    local output = support.output [[cpt copy methods/algebra lab/methods/algebra.lua
      sed -i 's/vectors = terms, step = "algebra"/vectors = terms, step = "bold"/' lab/methods/algebra.lua
      CPT_PATH=lab cpt check a.tns
      sed -i 's/vectors = terms,/vectors = 2 * terms,/' lab/methods/algebra.lua
      CPT_PATH=lab cpt check a.tns]]
    assert.matches("step bold.*step fit", output)
  end)

  it("gives the same answer for the same seed", function()
    local A = gallery.random(3, 5, 9, { density = 0.6 })
    assert.equal(support.check(A, { seed = 5 }):json(), support.check(A, { seed = 5 }):json())
  end)
end)

describe("the helpers that are loaded on first use", function()
  it("all exist, with the functions that are called", function()
    local internal, count = require "cpt.internal", 0
    local uses = support.output [[cd $ROOT/lua/cpt; grep -rhoP '(?<![.\w])internal\.[a-z]\w*(\.\w+)?' . | sort -u]]
    for name, member in uses:gmatch "internal%.([%w_]+)%.?([%w_]*)" do
      assert(internal[name] and (member == "" or internal[name][member] ~= nil), name .. "." .. member)
      count = count + 1
    end
    assert.is_true(count > 50)
  end)

  it("give exact terms for a dense matrix that is large enough to be rotated", function()
    local result = support.check(gallery.random(2, 40, 80), { tol = 0 })
    assert.same({ "cp", 0 }, { result.verdict, result.residual })
  end)
end)
