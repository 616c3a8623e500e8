-- The driver of the searches for terms, and the descents that they share.
local core = require "cpt.core"
local internal = require "cpt.internal"
local support = require "tests.support"

describe("a search", function()
  it("is idle until its small gains add up, and keeps its best terms", function()
    local search, idle = internal.rounds("test", 0.5), {}
    local misfits = { 8, 6, 5, 3.9, 7, 3, 2 }
    for round in search:rounds(3) do
      search:record(cpt.matrix { { round } }, { misfit = misfits[round] })
      idle[round] = search.idle
    end
    assert.same({ 0, 1, 2, 0, 1, 2, 3 }, idle)
    assert.same({ 7, 2 }, { search.best[{ 1, 1 }], search.least })
  end)

  it("goes through its plans in turn, each afresh", function()
    local search, seen = internal.rounds("test", 0.5), {}
    for attempt, plan in search:attempts(3, { "a", "b" }) do
      for _ in search:rounds(1) do
        search:record(cpt.matrix { { 1 } }, { misfit = attempt })
        seen[#seen + 1] = plan .. search.idle
      end
    end
    assert.equal("a0 a1 b0 b1 a0 a1", table.concat(seen, " "))
  end)
end)

describe("an exchange", function()
  it("recovers planted terms at their length, with either fit", function()
    for seed = 1, 4 do
      local random = cpt.random(seed)
      local planted = (random:uniform(4, 12) - 0.4 * cpt.matrix.ones(4, 12)):clamp(0)
      local A = cpt.tensor.from_terms(3, planted)
      for _, make in ipairs { internal.dense_fit, internal.product_fit } do
        local settings = { length = 4, progress = 1e-4, patience = 5 }
        local terms, misfit = internal.project.exchange(make(A, random), random:uniform(seed * 2, 12), settings)
        assert.near((A - cpt.tensor.from_terms(3, terms)):norm(), misfit, 1e-6)
        assert.is_true(terms.rows <= 4 and support.mismatch(planted, terms) < 1e-3)
      end
    end
  end)
end)

describe("the descent over a factor's rotations", function()
  it("keeps the columns orthonormal, and reports the misfit that it has lowered", function()
    for seed = 1, 12 do
      local random = cpt.random(seed)
      local rank = random:integer(3, 6)
      local values, U = internal.factor.eigenbasis(cpt.tensor.from_terms(2, random:uniform(rank, 15):power(3)))
      local B, start = U:t():scale(values:power(0.5)), random:normal(rank + seed % 3, rank):qr()
      local Q, misfit = core.orient(start, B, { steps = seed * 5 })
      assert.is_true((Q:gram() - cpt.matrix.identity(rank)):norm() < 1e-13)
      assert.near((Q * B):clamp(nil, 0):norm() ^ 2 / 2, misfit, 1e-13)
      assert.is_true(misfit < (start * B):clamp(nil, 0):norm() ^ 2 / 20)
    end
  end)
end)
