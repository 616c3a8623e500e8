-- What is saved comes back, the user hears of what does not, and both directions stop on time.
local core = require "cpt.core"
local lfs = require "lfs"
local support = require "tests.support"

local EXTENSIONS = { frostt = "tns", ["mtx-array"] = "mtx" }
local FORMATS = { "tns", "frostt", "tensor", "sptensor", "npy", "mat", "json", "mtx", "mtx-array", "csv", "txt" }

local function errors_of(code)
  local status, _, errors = support.shell(code)
  assert.equal(0, status, errors)
  return errors
end

describe("a saved tensor", function()
  it("comes back in every shape that its format agrees to write", function()
    local random = cpt.random(5)
    for trial = 1, 60 do
      local order, dim, last = 1 + trial % 3, 1 + trial // 3 % 4, random:integer(0, 6)
      local A = cpt.tensor.from_function(order, dim, function(...)
        return math.max(...) <= last and random:integer(0, 3) or 0
      end)
      for _, format in ipairs(FORMATS) do
        local path = support.path("saved." .. (EXTENSIONS[format] or format))
        local saved, cause = pcall(A.save, A, path, { format = format })
        assert(saved or cause:find "only matrices" or cause:find "a vector of one entry", cause)
        if saved then
          assert.equal(A, cpt.load(path, { quiet = true }), format)
          assert.equal(A, cpt.load(path, { quiet = true, format = format }), format)
          assert(os.rename(path, support.path "nameless"))
          local loaded, B = pcall(cpt.load, support.path "nameless", { quiet = true })
          assert(loaded and A == B or not loaded and B:find "reads both as a matrix", format)
        end
      end
    end
  end)

  it("comes back from a file with no extension, even if its lines make a symmetric table", function()
    for _, A in ipairs {
      cpt.tensor.from_vector(1, 2, { 2, 1 }),
      cpt.tensor.from_vector(1, 1, { 5 }),
      cpt.tensor { { 2, 2 }, { 2, 3 } },
      cpt.tensor { { 0, 0 }, { 0, 0 } },
    } do
      assert.equal(A, cpt.load(support.save("nameless", A), { quiet = true }))
    end
  end)

  it("comes back from its terms, however few", function()
    for _, A in ipairs { cpt.tensor.zeros(3, 2), cpt.tensor.from_vector(1, 2, { 1, 2 }), cpt.tensor { { 4 } } } do
      assert.near(0, (cpt.load(support.save("a.ktensor", support.check(A))) - A):norm(), 1e-12)
    end
  end)

  it("gets a note if exact entries are rounded, and only then", function()
    for _, case in ipairs {
      { "1/3", "csv npy json mat" },
      { "1/10", "npy json mat" },
      { "0.12345678901234567890123", "npy json mat" },
      { "9007199254740993", "npy json mat" },
      { "1/4", "" },
      { "0.1", "" },
      { "1.000000000000000056e-01", "" },
    } do
      support.write("a.tns", "1 1 " .. case[1])
      for extension in ("tns csv npy json mat"):gmatch "%S+" do
        local is_noted = errors_of("cpt convert a.tns b." .. extension):find "1 exact entry is rounded" ~= nil
        assert.equal(case[2]:find(extension) ~= nil, is_noted, case[1] .. " to " .. extension)
      end
    end
    assert.equal("", errors_of [[cpt -e 'cpt.tensor {{"1/3"}}:save("b.npy", {quiet = true})']])
  end)

  it("gets a note for a variable's name that its format has no use for", function()
    support.contains(errors_of [[cpt -e 'cpt.tensor {{1}}:save("a.csv", {variable = "X"})']], "'X' is not used")
    support.contains(errors_of [[cpt -e 'cpt.load("a.csv", {variable = "X"})']], "'X' is not used")
    assert.equal("", errors_of [[cpt -e 'local o = {variable = "X"} cpt.load "a.csv":save("a.mat", o)
      cpt.load("a.mat", o)']])
    local A = cpt.tensor { { 1 } }
    support.fails("a variable's name", A.save, A, support.path "a.mat", { variable = "2 x" })
  end)
end)

describe("the time limit", function()
  it("ends a save with the old file kept, and a load with no tensor", function()
    local A, folder = cpt.gallery.lehmer(2, 600), support.path "stopped"
    assert(lfs.mkdir(folder))
    for _, format in ipairs(FORMATS) do
      local path = support.write("stopped/a", "old")
      local saved = core.limit(1e-4, A.save, A, path, { format = format })
      assert.equal(not saved, support.read(path) == "old", format)
      assert.equal("a\n", support.output "ls stopped")
    end
    for _, name in ipairs { "a.tns", "a.csv", "a.json", "a.mtx", "a.npy", "a.mat" } do
      local path = support.save(name, A)
      for _, seconds in ipairs { 0, 0.002, 0.03 } do
        local loaded, B = core.limit(seconds, cpt.load, path)
        assert(not loaded or (A - B):norm "max" < 1e-15, name)
      end
    end
  end)

  it("ends the wait for a pipe that nobody opens, writes or reads", function()
    support.write(
      "wait.lua",
      [[local A = cpt.gallery.lehmer(2, 200)
      local function stops(...) assert(not require "cpt.core".limit(0.05, ...)) end
      stops(cpt.load, "pipe") stops(A.save, A, "pipe")
      local held = assert(io.open("pipe", "r+"))
      stops(cpt.load, "pipe") stops(A.save, A, "pipe")
      held:close()]]
    )
    support.output "mkfifo pipe; timeout 100 cpt wait.lua"
  end)
end)

describe("standard input", function()
  it("is read on from where a script left it", function()
    local code = [[printf 'skip\n1 1 5\n' | cpt -e 'io.read() cpt.load "-":save "-"']]
    assert.equal("1 1 5\n", support.output(code))
  end)
end)
