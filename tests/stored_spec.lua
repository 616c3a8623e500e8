-- What a release stored must open, whole, and still hold. The files are never regenerated.
local support = require "tests.support"

describe("a stored result", function()
  for path in support.output("ls $ROOT/tests/stored/format*/*.json"):gmatch "([^\n]*)%.json\n" do
    it("loads whole, prints and holds: " .. path:match "stored/(.*)", function()
      local found = cpt.load_result(path .. ".json")
      assert.same(found, cpt.load_result(support.write("again.json", found:json())))
      assert.is_true(#tostring(found) > 0 and #found:latex() > 0)
      assert(cpt.verify(cpt.load(path .. ".tns"), found))
    end)
  end
end)

describe("a false result that a release stored", function()
  for path in support.output("ls $ROOT/tests/stored/false/*.json"):gmatch "([^\n]*)%.json\n" do
    it("loads, and is refused: " .. path:match "false/(.*)", function()
      assert.is_false((cpt.verify(cpt.load(path .. ".tns"), cpt.load_result(path .. ".json"))))
    end)
  end
end)
