-- Every question replies alike at the command line: errors, notes and the time limit.
local support = require "tests.support"

local QUESTIONS = {
  boundary = { words = "a.txt %s", verdict = "boundary", field = "lower", value = 1 },
  minimize = { words = "a.txt %s = 2", verdict = "optimal", field = "value", value = 2 },
}

for question, case in pairs(QUESTIONS) do
  describe("the command " .. question, function()
    local function run(second, flags)
      support.write("a.txt", "1 0\n0 1\n")
      support.write("b.txt", "0 1\n1 0\n")
      local code = ("cpt %s %s --json --quiet %s > r.json"):format(question, case.words:format(second), flags or "")
      local status, _, errors = support.shell(code)
      return status, cpt.load_result(support.path "r.json"), errors
    end

    it("notes an option that it had no use for", function()
      local status, found, errors = run("b.txt", "--d 4")
      assert.same({ 0, case.verdict }, { status, found.verdict })
      assert.near(case.value, found[case.field], 1e-5)
      support.contains(errors, "the option 'd' was not used")
    end)

    it("gives an error as JSON, and names the file at fault", function()
      support.write("bad.tns", "1 1 1\n1 2 x\n")
      local status, found, errors = run "bad.tns"
      assert.same({ 2, "error", "a.txt" }, { status, found.verdict, found.file })
      assert.matches("^bad.tns:2", found.reason)
      assert.equal("cpt: " .. found.reason .. "\n", errors)
    end)

    it("stops reading at the time limit", function()
      support.output 'yes "1 1 1" | head -n 2000000 > long.tns'
      local status, found = run("long.tns", "--time-limit 0.001")
      assert.same({ 3, "undecided" }, { status, found.verdict })
      support.contains(found.reason, "while the file was read")
    end)
  end)
end

describe("simplifying a reply", function()
  it("gets only the time that the question left", function()
    local simplified, clock = require("cpt.shell.commands.reply").simplified, require("cpt.core").clock
    local given
    local found = { verdict = "cp" }
    function found.simplify(_, _, options)
      given = options.time_limit
    end
    simplified(found, nil, { time_limit = 1000 }, clock() - 900)
    assert.is_true(0 < given and given <= 100)
  end)
end)
