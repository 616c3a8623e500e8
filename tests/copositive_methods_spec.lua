local cpt = require "cpt"
local families = require "bench.tree_families"
local support = require "tests.support"

local gallery, methods = cpt.gallery, cpt.methods.copositive

local function by(strategy, A, options)
  options = options or {}
  options.strategy = strategy
  return support.ask("copositive", A, options)
end

local function lowered(A, amount)
  return A - amount * cpt.tensor(cpt.matrix.identity(A.dim))
end

-- The matrices along the diagonal, each after a variable that has no entry.
local function apart(...)
  local terms, dim = {}, 0
  for _, A in ipairs { ... } do
    for _, term in ipairs(A:form():terms()) do
      terms[#terms + 1] = { { term[1][1] + dim + 1, term[1][2] + dim + 1 }, term[2] }
    end
    dim = dim + 1 + A.dim
  end
  return cpt.tensor.from_form(terms, dim)
end

local function band(dim, diagonal)
  return cpt.tensor.from_function(2, dim, function(i, j)
    return ({ diagonal, -1 })[j - i + 1] or 0
  end)
end

local function endless()
  while true do
    cpt.run.spend(1e6)
  end
end

describe("a method for copositivity", function()
  local horn, dented = gallery.horn(), lowered(gallery.horn(), 0.01)
  for name, case in pairs {
    factor = { band(8, 2.5), "copositive", "screen", horn },
    lanczos = { band(120, 1.5), "not_copositive", "descent", horn },
    descent = { dented, "not_copositive", "descent", horn },
    screen = { band(8, 2), "copositive", "screen", horn },
    hierarchy = { horn, "copositive", "hierarchy" },
    branch = { horn, "copositive", "branch" },
  } do
    it(name .. " runs alone, also on several groups", function()
      local A, verdict, step, beyond = table.unpack(case)
      for _, B in ipairs { A, apart(A), families.disguised(apart(band(3, 2.5), A), 1) } do
        local found = by(methods[name], B)
        assert.same({ verdict, step }, { found.verdict, found.step })
      end
      assert.equal(
        "undecided",
        by(methods[name], beyond or band(3, 2):form() ^ 2 - 1e-3 * cpt.variables(3)[1] ^ 4, {
          k_min = 1,
          k_max = 0,
        }).verdict
      )
    end)
  end

  it("lets a clearly negative point win over squares within the tolerance", function()
    local x, y = table.unpack(cpt.variables(2))
    for _, name in ipairs { "screen", "hierarchy" } do
      assert.equal("not_copositive", by(methods[name], (x - y) ^ 2 - 1e-10 * x * y).verdict)
    end
  end)

  it("keeps a slightly negative point, until another method's proof overrules it", function()
    local A = lowered(horn, 1e-13)
    assert.equal("not_copositive", by(methods.descent, A).verdict)
    assert.equal("copositive", by(cpt.interleave(methods.descent, methods.branch), A).verdict)
  end)

  it("comes in the order of the list", function()
    assert.equal(2, by(cpt.interleave(methods.branch, methods.hierarchy), horn).format)
    assert.equal(1, by(cpt.interleave(methods.hierarchy, methods.branch), horn).format)
  end)

  it("takes turns with a user's strategies, whose evidence is judged", function()
    local function gives(found)
      return function()
        return found
      end
    end
    local wrong = cpt.interleave(gives { witness = { 1, 1, 1, 1, 1 } }, gives { certificate = { lift = 0 } })
    assert.equal("undecided", by(wrong, horn).verdict)
    assert.equal("branch", by(cpt.interleave(endless, wrong, methods.branch), gallery.hildebrand(21)).step)
    local right = gives { witness = { 1, 1, 0, 0, 0 }, step = "mine" }
    assert.equal("mine", by(cpt.interleave(endless, wrong, right), dented).step)
  end)

  it("leaves a user's strategy its turns beside a tree that is too large", function()
    local A = gallery.clique(families.random_graph(300, 0.9, 1), 50)
    local has_had_turns = false
    local function late()
      cpt.run.spend(1e8)
      has_had_turns = true
      error("enough", 0)
    end
    assert.is_false(pcall(by, cpt.interleave(cpt.interleave(methods.branch), late), A))
    assert.is_true(has_had_turns)
  end)
end)

describe("the default for copositivity", function()
  it("starts no level that would outlast 50 ms before it branches", function()
    for dim, levels in pairs { [9] = 2, [11] = 0, [31] = 0 } do
      local found, solved = support.ask("copositive", families.disguised(gallery.hildebrand(dim), 1)), 0
      for _, entry in ipairs(found.trace) do
        solved = solved + (entry.step:find "^simplex" and 1 or 0)
      end
      assert.same({ "copositive", "branch" }, { found.verdict, found.step })
      assert.is_true(solved <= levels)
    end
  end)

  it("leaves out level 0 only where that fails", function()
    local minimum, left_out = require("cpt.internal").minimum, 0
    for seed = 1, 12 do
      local A = families.simplex_program(4 + seed, 3, seed) + seed % 3 * cpt.tensor(cpt.matrix.ones(4 + seed, 4 + seed))
      A = (
        seed % 2 == 0 and A
        or gallery.hoffman_pereira(7 + seed) + seed % 3 * 0.1 * cpt.tensor(cpt.matrix.identity(7 + seed))
      )
      A = A / A:norm "max"
      local bound = minimum.on_simplex(A, 0).bound
      assert.is_false(minimum.is_level_zero_below(A, bound - 1e-7))
      left_out = left_out + (minimum.is_level_zero_below(A, -1e-6) and 1 or 0)
    end
    assert.is_true(left_out >= 2 and left_out < 12)
  end)

  it("gives one proof of format 1 for a lifted group among other variables", function()
    for seed = 1, 4 do
      local A = families.disguised(apart(gallery.horn(), cpt.tensor { { 2, 1 }, { 1, 2 } }), seed)
      assert.equal(1, support.ask("copositive", A).format)
    end
  end)

  it("refutes an easy group beside one whose tree is too large", function()
    local hard = gallery.clique(families.random_graph(90, 0.9, 1), 40)
    local A = apart(hard, lowered(gallery.hildebrand(31), 1e-3))
    assert.equal("not_copositive", support.ask("copositive", A).verdict)
  end)

  it("is a list that a user's copy replaces", function()
    support.output [[mkdir -p own; cd own; cpt copy copositive/auto
      sed -i 's/{ methods.factor,[^}]*},/function(A) return cpt.steps.branch(A) end,/' strategies/copositive/auto.lua]]
    support.save("two.tns", apart(gallery.horn(), band(3, 2)))
    support.contains(support.output "CPT_PATH=own cpt copositive two.tns", "step branch")
    support.contains(support.output "cpt copositive two.tns", "step hierarchy")
  end)
end)
