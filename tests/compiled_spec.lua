-- The bytecode that is built into the program stands for a file only while that is unchanged.
local core = require "cpt.core"
local support = require "tests.support"

describe("one of our Lua files", function()
  local source = support.read(support.root .. "/lua/cpt/internal/turns/thresholds.lua")

  it("loads as it would from its text, under any name", function()
    for _, name in ipairs { "short.lua", ("long"):rep(50) .. ".lua" } do
      local file = support.write(name, source)
      assert.equal(string.dump(assert(loadfile(file))), string.dump(core.load_lua(file)))
    end
  end)

  it("takes effect when one byte is changed", function()
    local edited = support.write("edited.lua", (source:gsub("1e%-11", "2e-11")))
    assert.equal(2e-11, core.load_lua(edited)().ROUNDING_SHARE)
    support.fails("broken.lua:", core.load_lua, support.write("broken.lua", (source:gsub("return {", "return ("))))
  end)
end)

describe("a build", function()
  it("goes on when an earlier one used a header that is gone", function()
    support.write("stale.mk", "stale: src/fit/gone.h\n\t@echo made again\n")
    support.contains(support.output "make -s -C $ROOT -f Makefile -f $PWD/stale.mk stale", "made again")
  end)
end)
