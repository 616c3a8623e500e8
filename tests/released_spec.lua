-- The files that a released `cpt copy` gave out, once in place of ours: each alone, and all together.
local former = require "cpt.compat.former_steps"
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

local function with_copies(folder, files, code)
  local copying = "rm -rf mine; mkdir mine; (cd %s; cp -r --parents %s $HOME/mine)\n"
  return copying:format(support.quote(folder), files) .. "export CPT_PATH=mine; " .. code
end

describe("a released copy", function()
  support.write("questions.lua", QUESTIONS)
  local seen = {}
  for release in support.output("ls $ROOT/tests/released"):gmatch "%S+" do
    local folder, sets = support.root .. "/tests/released/" .. release, { "steps", "." }
    for file in support.output(("cd %s; ls steps/*.lua strategies/*.lua"):format(support.quote(folder))):gmatch "%S+" do
      local source = support.read(folder .. "/" .. file)
      sets[#sets + 1] = not (seen[source] or former.successors[file:match "^steps/(.*)%.lua"]) and file or nil
      seen[source] = true
    end
    for _, files in ipairs(sets) do
      it(
        ("of %s from the %s release still serves every question"):format(files == "." and "all" or files, release),
        function()
          support.output(with_copies(folder, files, "cpt questions.lua"))
        end
      )
    end
  end
end)

describe("a copy from the second release", function()
  local folder = support.root .. "/tests/released/second"
  support.save("a.tns", cpt.gallery.random(3, 5, 9))

  it("keeps its effect on auto, if it is of a documented step", function()
    for _, name in ipairs { "equilibrate", "screen", "split", "search", "polish", "portfolio" } do
      local file = ("steps/%s.lua"):format(name)
      local marking = "sed -i -E 's/^(return function|(local )?function [a-z.]+)\\(.*\\)$/& print \"mine\"/' mine/"
        .. file
      support.contains(support.output(with_copies(folder, file, marking .. "; cpt check a.tns")), "mine")
    end
  end)

  it("of portfolio goes on once a search has ended", function()
    support.save("path.tns", cpt.gallery.graph("cycle", 200) + 2.5 * cpt.tensor(cpt.matrix.identity(200)))
    local output = support.output(with_copies(folder, "steps/portfolio.lua", "cpt check path.tns --time-limit 100"))
    support.contains(output, "path.tns: completely positive")
  end)

  it("of auto keeps the effect of its list", function()
    local code =
      [[sed -i '/^  "fit"/d; /^  "data"/d; /^  "localize"/d; /^  "climb"/d' mine/strategies/auto.lua; cpt check a.tns]]
    local status, output = support.shell(with_copies(folder, "strategies/auto.lua", code))
    assert.equal(3, status, output)
  end)

  it("of any other step is skipped, with a note that names what cpt copy now gives", function()
    local code = "for f in mine/steps/*; do echo 'error()' > $f; done; cd mine/steps"
      .. "; rm -f $(cd $ROOT/lua/cpt/steps; ls); cd ../..; cpt questions.lua; for f in mine/steps/*; do"
      .. " name=$(basename $f .lua); rm -f $name.out; cpt copy steps/$name $name.out; done"
    local status, _, notes = support.shell("set -e\n" .. with_copies(folder, "steps", code))
    assert.equal(0, status, notes)
    local count = 0
    for name, successor in notes:gmatch "(%S+) is no longer a step; its successor is (%S+)" do
      local file = ("%s/lua/cpt/%s%s.lua"):format(
        support.root,
        successor:find "^[ms]%a+s/" and "" or "strategies/",
        successor
      )
      assert.equal(support.read(file), support.read(name .. ".out"))
      count = count + 1
    end
    assert.equal(47, count)
  end)
end)

describe("what was written against the second release", function()
  local folder = support.root .. "/tests/released/second"

  it("runs: each example of its reference, and its studies", function()
    local typed = {}
    for code in support.read(folder .. "/reference.md"):gmatch "\n```lua\n(.-)```" do
      typed[#typed + 1] = code
    end
    support.write("typed.txt", table.concat(typed))
    support.output "cpt < typed.txt"
    for script, expected in pairs { boundary = "CP up to 0.500000", hierarchy = "not_cp", lasserre = "-1.031628" } do
      support.contains(
        support.output(("cpt %s/examples/studies/%s.lua"):format(support.quote(folder), script)),
        expected
      )
    end
  end)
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
