-- A seeded slice of `make invariance`.
local invariance = require "tests.invariance"
local support = require "tests.support"

for _, question in ipairs(invariance.QUESTIONS) do
  describe(question .. " in disguise", function()
    it("gives the known answer", function()
      for number = 1, support.sanitized and 8 or 80 do
        local outcome, case, found = invariance.try(question, number, 200)
        assert.equal("right", outcome, ("instance %d: %s, not %s"):format(number, found.verdict, case.verdict))
      end
    end)

    it("is right or undecided, wherever the time limit falls", function()
      for number = 1, support.sanitized and 30 or 150 do
        assert.are_not.equal("wrong", (invariance.try(question, number, 1e-4 * 1.3 ^ (number % 20))), number)
      end
    end)

    it("lets no changed field carry a false claim past the verifier", function()
      local refused = 0
      for number = 1, support.sanitized and 3 or 25 do
        local _, case, found = invariance.try(question, number, 200)
        local falsehood, count = invariance.tamper(case, found, cpt.random(number), 60)
        assert.is_nil(falsehood, "instance " .. number)
        refused = refused + count
      end
      assert.is_true(refused > 20)
    end)
  end)
end
