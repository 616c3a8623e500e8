-- What a list's order and shares mean for our own methods, and how a user sees and names them in each question.
local data = require "tests.data_families"
local support = require "tests.support"

local gallery, methods, run = cpt.gallery, cpt.methods, cpt.run
local NOT_CP = support.beyond_screen()

local function work_of(result)
  local work = {}
  for _, account in ipairs(result.turns) do
    work[account.method] = account.work
  end
  return work
end

local function outcome_of(result, name)
  for _, account in ipairs(result.turns) do
    if account.method == name then
      return account.outcome
    end
  end
end

local function counting(flops, last)
  return function(A, options)
    for _ = 1, flops / 1e6 do
      run.spend(1e6)
    end
    return last and last(A, options)
  end
end

describe("a plain entry", function()
  it("starts in its place, where one that adapts would wait", function()
    local small = support.check(gallery.lehmer(2, 8), { strategy = cpt.interleave("inside", methods.fit) })
    assert.same({ "inside", 0 }, { small.step, work_of(small).fit })
    local like_data = support.check(gallery.random(2, 40, 120), { strategy = cpt.interleave(methods.fit, "inside") })
    assert.is_true(work_of(like_data).fit > 0)
  end)

  it("gets work in proportion to its share, however badly it fares", function()
    for _, name in ipairs { "fit", "inside", "cliques", "reflect" } do
      for _, share in ipairs { 0.5, 2 } do
        local list = cpt.interleave({ methods[name], share = share }, counting(2e8, methods.branch))
        local work = work_of(support.check(NOT_CP, { strategy = list }))
        assert.near(share, work[name] / work["strategy 2"], 0.2 * share, name)
      end
    end
  end)

  it("gets its share while one that adapts keeps its turn from the others", function()
    local order = {}
    local function noting(name, steps, holds)
      return function()
        run.hold(holds and math.huge or 0)
        for _ = 1, steps do
          order[#order + 1] = name
          run.spend(1e6)
        end
      end
    end
    local holder, rival = { noting("h", 4, true), adapts = true }, { noting("a", 2), adapts = true }
    support.check(NOT_CP, { strategy = cpt.interleave(holder, rival, { noting("p", 4), share = 2 }) })
    assert.equal("hpphpphhaa", table.concat(order))
  end)

  it("is told from a misspelt one", function()
    support.fails("strategy 2 is nil", cpt.interleave, methods.fit, methods.insid)
    support.fails("strategy 1 is nil", cpt.interleave, { methods.insid, share = 2 }, "fit")
    support.fails("adapts = true", cpt.interleave, { "fit", adapts = 1 }, "screen")
  end)
end)

describe("an entry that adapts", function()
  it("leaves a small tensor to the fit, whose terms are fewer", function()
    local list = cpt.interleave({ "inside", adapts = true }, { methods.fit, adapts = true })
    local found = support.check(gallery.lehmer(2, 8), { strategy = list })
    assert.same({ "fit", 0 }, { found.step, work_of(found).inside })
  end)

  it("counts on no early end of a level, where a matrix's tree would have to wait for it", function()
    for _, p in ipairs { 53, 61, 73 } do
      local found = support.ask("copositive", gallery.clique(gallery.paley(p), 5))
      assert.same({ "branch", 0 }, { found.step, work_of(found)["copositive/hierarchy"] })
    end
  end)

  it("lets reflect in when any search stalls, as on a smooth kernel", function()
    local found = support.check(data.instance(3, 11), { attempts = 2 })
    assert.same({ "cp", "reflect" }, { found.verdict, found.step })
    local list = cpt.interleave(
      { "inside", share = 4, adapts = true },
      { methods.fit, share = 1e-9, adapts = true },
      { "reflect", adapts = true }
    )
    found = support.check(data.instance(3, 11), { strategy = list, attempts = 2 })
    assert.equal("reflect", found.step)
    assert.is_true(work_of(found).fit < work_of(found).reflect / 10)
  end)
end)

describe("a result's turns", function()
  it("add up each method's work over the parts, and say how it ended", function()
    local A = cpt.tensor { { 2, 1, 0, 0 }, { 1, 2, 0, 0 }, { 0, 0, 2, 1 }, { 0, 0, 1, 3 } }
    local found =
      support.check(A, { strategy = cpt.by_parts(cpt.interleave(counting(3e6), counting(5e6, methods.fit))) })
    assert.same(
      { "strategy 1", 6e6, "no evidence" },
      { found.turns[1].method, found.turns[1].work, found.turns[1].outcome }
    )
    assert.same({ 2, "decided" }, { #found.turns, found.turns[2].outcome })
    assert.matches("strategy 1 +6.0e%+06 +[%d.]+  no evidence", tostring(found.turns))
    assert.is_nil(found:json():find "turns")
  end)

  it("keep each reason when the attempts end all", function()
    local found = support.check(NOT_CP, { strategy = cpt.interleave("screen", methods.fit), attempts = 1 })
    assert.equal("1 attempt found neither terms nor a certificate", found.reason)
    assert.equal("no catalecticant is indefinite", outcome_of(found, "screen"))
  end)

  it("leave out a solve that was paid for and never made", function()
    local list = cpt.interleave("copositive/hierarchy", "copositive/branch")
    local found = support.ask("copositive", gallery.hoffman_pereira(20), { strategy = list })
    assert.same({ "branch", 0 }, { found.step, work_of(found)["copositive/hierarchy"] })
    local function nested(A, options)
      return list(A, options)
    end
    local work = work_of(support.ask("copositive", gallery.hoffman_pereira(20), { strategy = cpt.interleave(nested) }))
    assert.near(work["copositive/branch"], work["strategy 1"], 1)
  end)

  it("name a strategy that took all the time, and counted no work", function()
    local function greedy()
      repeat
      until false
    end
    local found = support.check(NOT_CP, { strategy = cpt.interleave(greedy, "localize"), time_limit = 0.4 })
    assert.matches("The time went to: strategy 1 [%d.]+ s without giving way", tostring(found))
  end)

  it("are no stored field, whatever a file says", function()
    local forged = '{"format":1,"verdict":"undecided","reason":"none","turns":["fit",{"seconds":9}]}'
    assert.is_nil(tostring(cpt.load_result(support.write("forged.json", forged))):find "time went")
  end)
end)

describe("refused evidence", function()
  it("is said once, though another method then decides", function()
    support.save("a.tns", gallery.lehmer(2, 4))
    support.write("typo.lua", 'return cpt.interleave(function() return { vector = { { 1 } } } end, "fit")')
    local status, _, errors = support.shell "cpt check a.tns --strategy typo.lua"
    assert.equal(0, status)
    assert.equal("the evidence of strategy 1 was refused: it returned neither vectors nor a certificate\n", errors)
  end)
end)

describe("the option strategy", function()
  local horn, indefinite = gallery.horn(), cpt.tensor { { 1, 3 }, { 3, 1 } }

  it("takes copositive's methods by name", function()
    for _, name in ipairs { "branch", "copositive/branch" } do
      assert.equal("branch", support.ask("copositive", horn, { strategy = name }).step)
    end
    assert.equal("not_copositive", support.ask("copositive", -indefinite, { strategy = "descent" }).verdict)
    support.fails("did you mean 'descent'", support.ask, "copositive", horn, { strategy = "desent" })
  end)

  it("runs a list of those as it does ours: on each group, and in sparse storage", function()
    local entries = { { 40000, 40000, 1 } }
    for k = 0, 1 do
      for _, term in ipairs(horn:form():terms()) do
        local i, j = table.unpack(term[1])
        entries[#entries + 1] = { i + 5 * k, j + 5 * k, horn[term[1]] }
      end
    end
    local A = cpt.tensor.from_entries(2, 40000, entries)
    local usual, named = support.ask("copositive", A), support.ask("copositive", A, { strategy = "copositive/auto" })
    assert.same({ "copositive", usual.certificate }, { named.verdict, named.certificate })
    local found = support.ask("copositive", A, { strategy = cpt.interleave("copositive/descent", "branch") })
    assert.same({ "copositive", "copositive/branch" }, { found.verdict, found.turns[2].method })
  end)

  it("knows a method's question through the combinators, and from a copy", function()
    support.output "rm -f grow.lua; cpt copy methods/nearest/grow grow.lua"
    for _, strategy in ipairs {
      cpt.budget("nearest/grow", 100),
      cpt.interleave(cpt.with("nearest/grow", { seed = 2 }), "negative"),
      support.path "grow.lua",
    } do
      assert.near(2, support.ask("nearest", indefinite, { strategy = strategy }).distance, 1e-9)
    end
    support.contains(
      support.ask("nearest", indefinite, { strategy = "exchange" }).reason,
      "exchange: it needs a length"
    )
  end)

  it("takes nearest's methods, or else one that decides for them", function()
    local alone = support.ask("nearest", indefinite, { strategy = "grow" })
    assert.near(2, alone.distance, 1e-9)
    assert.same({ 0, "the methods did not close the gap" }, { alone.lower_bound, alone.reason })
    local both = support.ask("nearest", indefinite, { strategy = cpt.interleave("nearest/grow", "nearest/hierarchy") })
    assert.same({ 2, nil }, { #both.turns, both.reason })
    assert.near(2, both.lower_bound, 0.02)
    assert.is_nil(support.ask("nearest", gallery.lehmer(2, 3), { strategy = "fit" }).unused)
  end)

  it("lets a method of nearest offer terms and go on", function()
    local function offering(_, options)
      options.offer { vectors = { { 1, 1 } } }
      options.offer { vectors = { { 1, 1 } }, weights = { 2 } }
      options.offer { vectors = { { 1, 0 } } }
    end
    local found = support.ask("nearest", indefinite, { strategy = cpt.interleave(offering, "nearest/negative") })
    assert.near(2, found.distance, 1e-12)
  end)

  it("leaves a strategy its own option of that name", function()
    local seen
    local function strategy(_, options)
      seen = options.offer
    end
    support.ask("nearest", indefinite, { strategy = strategy, offer = 3 })
    assert.equal(3, seen)
  end)

  it("takes minimize's methods", function()
    local constraints = { { cpt.tensor(cpt.matrix.identity(2)), "=", 1 } }
    for _, name in ipairs { "columns", "hierarchy" } do
      local found =
        cpt.minimize(-indefinite, constraints, { strategy = cpt.interleave("minimize/" .. name), quiet = true })
      assert.same({ "optimal", 1 }, { found.verdict, #found.turns })
      assert.near(-4, cpt.minimize(-indefinite, constraints, { strategy = name, quiet = true }).value, 1e-5)
    end
    support.fails("decides complete positivity", cpt.minimize, indefinite, constraints, { strategy = "paper" })
  end)

  it("refuses another question's methods", function()
    local list = cpt.interleave("screen", "branch")
    support.fails("decides complete positivity, not copositivity", support.ask, "copositive", horn, { strategy = list })
    support.fails("the method 'copositive/descent'", cpt.interleave, "descent", "fit")
    support.fails("did you mean 'descent'", support.check, horn, { strategy = "copositive/desent" })
    support.fails("decides copositivity, not complete", support.check, horn, { strategy = "copositive/branch" })
  end)
end)
