-- The files that a released `cpt copy` gave out, once in place of ours: each alone, and all together.
local support = require "tests.support"

local QUESTIONS = [[
  local o, gallery = { quiet = true, time_limit = 20 }, cpt.gallery
  local cycle = cpt.tensor {
    { 1, 1, 0, 0, 1 }, { 1, 2, 1, 0, 0 }, { 0, 1, 2, 1, 0 }, { 0, 0, 1, 2, 1 }, { 1, 0, 0, 1, 6 } }
  local trace, swap = cpt.tensor(cpt.matrix.identity(5)), cpt.tensor { { 1, 2 }, { 2, 1 } }
  for _, strategy in ipairs { "auto", "paper", "simplex", "fit" } do
    assert(cpt.check(gallery.paper "section2", { strategy = strategy, quiet = true }).verdict == "cp", strategy)
  end
  assert(cpt.check(cycle, o).verdict == "not_cp")
  assert(cpt.check(gallery.random(2, 30, 40), o).verdict == "cp")
  assert(cpt.check(gallery.random(3, 5, 9, { density = 0.6 }), o).verdict == "cp")
  assert(cpt.check(gallery.lehmer(2, 3), { tol = 0, quiet = true }).verdict == "cp")
  assert(cpt.rank(gallery.paper "4.5", o).upper == 6)
  assert(math.abs(cpt.nearest(swap, o).lower_bound - 1) < 0.02)
  assert(cpt.nearest(gallery.lehmer(2, 4), { length = 2, quiet = true }).distance < 0.7)
  assert(cpt.copositive(gallery.horn(), o).verdict == "copositive")
  assert(cpt.complete(cpt.tensor { { 1, 2, "?" }, { 2, 4, 6 }, { "?", 6, 9 } }, o).verdict == "cp")
  local constraints = { { trace, "=", 1 }, { gallery.graph("cycle", 5), "=", 0 } }
  assert(math.abs(cpt.minimize(-cpt.tensor.from_terms(2, cpt.matrix.ones(1, 5)), constraints, o).value + 2) < 1e-5)]]

describe("a released copy", function()
  for release in support.output("ls $ROOT/tests/released"):gmatch "%S+" do
    local folder = support.root .. "/tests/released/" .. release
    local listing = ("cd %s; ls steps/*.lua strategies/*.lua; echo ."):format(support.quote(folder))
    for file in support.output(listing):gmatch "%S+" do
      it(
        ("of %s from the %s release still serves every question"):format(file == "." and "all" or file, release),
        function()
          support.write("questions.lua", QUESTIONS)
          local code =
            "rm -rf mine; mkdir mine; (cd %s; cp -r --parents %s $HOME/mine); CPT_PATH=mine cpt questions.lua"
          support.output(code:format(support.quote(folder), file))
        end
      )
    end
  end
end)

describe("what was written against the first release", function()
  local folder = support.root .. "/tests/released/first"

  it("runs: each example of its reference", function()
    local typed = {}
    for code in support.read(folder .. "/reference.md"):gmatch "\n```lua\n(.-)```" do
      typed[#typed + 1] = code
    end
    assert.is_true(#typed > 50)
    support.write("typed.txt", table.concat(typed))
    support.output "cpt < typed.txt"
  end)

  it("runs: its scripts and its strategies", function()
    for script, expected in pairs {
      ["demo"] = "not completely positive",
      ["paper/section2"] = "ours:  3 terms",
      ["paper/example4_5"] = "ours:  6 terms",
      ["questions/complete"] = "not completely positive",
      ["questions/copositive"] = "not copositive",
      ["questions/exact"] = "terms, exact",
      ["questions/minimize"] = "stability number: 4.000000",
      ["questions/nearest"] = "nearest CP tensor: 4 terms",
    } do
      support.contains(support.output(("cpt %s/examples/%s.lua"):format(support.quote(folder), script)), expected)
    end
    for name, A in pairs {
      cliques = cpt.gallery.hypergraph(2, "cycle", 5) + cpt.tensor(cpt.matrix.identity(5)),
      reweighted_trace = cpt.gallery.paper "section2",
      cutting_planes = cpt.tensor { { 1, 2 }, { 2, 1 } },
    } do
      local found = support.check(A, { strategy = ("%s/examples/strategies/%s.lua"):format(folder, name) })
      assert.equal(name == "cutting_planes" and "not_cp" or "cp", found.verdict, name)
    end
  end)
end)
