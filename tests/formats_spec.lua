-- Files as people save them: each reads as the clean one does, or is refused with the cause.
local lfs = require "lfs"
local support = require "tests.support"

local contains = support.contains

local A = cpt.tensor { { 4, 1.5, 0 }, { 1.5, 3, -2 }, { 0, -2, 5 } }
local TABLE = "4 1.5 0\n1.5 3 -2\n0 -2 5\n"
local LIST = "1 1 4\n1 2 1.5\n2 2 3\n2 3 -2\n3 3 5\n"
local CSV = TABLE:gsub(" ", ",")

local function load(name, text, options)
  options = options or {}
  options.quiet = true
  return cpt.load(support.write(name, text), options)
end

local SAME = {
  ["a byte-order mark and CRLF"] = { "a.tns", "\u{FEFF}" .. LIST:gsub("\n", "\r\n") },
  ["UTF-16"] = { "a.csv", "\xff\xfe" .. CSV:gsub(".", "%0\0") },
  ["big-endian UTF-16 with no mark"] = { "a.tns", (LIST:gsub(".", "\0%0")) },
  ["tabs, blank lines and an upper-case extension"] = { "A.TNS", (LIST:gsub(" ", "\t"):gsub("\n", "\n\n")) },
  ["a title in a legacy code page"] = { "a.csv", "Matrix f\xfcr Test 2,,\n,,\n" .. CSV },
  ["a title that is a Toolbox word"] = { "a.txt", "matrix\n" .. TABLE },
  ["pandas' header and index"] = { "a.csv", ",0,1,2\n0,4,1.5,0\n1,1.5,3,-2\n2,0,-2,5\n" },
  ["a counting header alone"] = { "a.csv", "0,1,2\n" .. CSV },
  ["a counting index alone"] = { "a.csv", "1,4,1.5,0\n2,1.5,3,-2\n3,0,-2,5\n" },
  ["quoted labels"] = { "a.csv", '"","a, b","c","d"\n"a, b",4,1.5,0\n"c",1.5,3,-2\n"d",0,-2,5\n' },
  ["semicolons and decimal commas"] = { "a.csv", "sep=;\n" .. TABLE:gsub(" ", ";"):gsub("%.", ",") },
  ["quoted decimal commas"] = { "a.csv", (CSV:gsub("1%.5", '"1,5"')) },
  ["Fortran's exponents"] = { "a.dat", (TABLE:gsub("1%.5", "0.15D+01")) },
  ["a minus sign"] = { "a.txt", (TABLE:gsub("-", "\u{2212}")) },
  ["a lower triangle"] = { "a.txt", "4\n1.5 3\n0 -2 5\n" },
  ["an upper triangle"] = { "a.csv", "4,1.5,0\n,3,-2\n,,5\n" },
  ["a triangle and zeros"] = { "a.csv", "4,1.5,0\n0,3,-2\n0,0,5\n" },
  ["a triangle in JSON"] = { "a.json", "[[4], [1.5, 3], [0, -2, 5]]" },
  ["an empty first column"] = { "a.csv", (CSV:gsub("[^\n]+", ",%0,")) },
  ["indices from 0"] = { "a.tns", "0 0 4\n0 1 1.5\n1 1 3\n1 2 -2\n2 2 5\n" },
  ["FROSTT's header"] = { "a.tns", "; extended FROSTT format\n2 5\n3 3\n" .. LIST },
  ["a header without a count"] = { "a.tns", "2\n3 3\n" .. LIST },
  ["comments that begin as Octave's do"] = { "a.tns", "# name: A\n# type: matrix\n" .. LIST },
  ["brackets in its title"] = { "a.tns", "range: [-2, 5]\n" .. LIST },
  ["a list as CSV"] = { "a.csv", "i,j,value\n" .. LIST:gsub(" ", ",") },
  ["a table named .tns"] = { "a.tns", TABLE },
  ["a list named .txt"] = { "a.txt", LIST },
  ["JSON named .npy"] = { "a.npy", '[[4, "3/2", 0], [1.5, 3, -2], [0, -2, 5]]' },
  ["an sptensor named .tns"] = { "a.tns", "sptensor\n2\n3 3\n5\n" .. LIST },
  ["a Toolbox matrix"] = { "a.txt", "matrix\n2\n3 3\n" .. TABLE },
  ["a ktensor with unlike factors"] = {
    "a.ktensor",
    "ktensor\n2\n3 3\n3\n1 1 1\nmatrix\n2\n3 3\n1 0 0\n0 1 0\n0 0 1\nmatrix\n2\n3 3\n" .. TABLE,
  },
}

local MARKET = "%%MatrixMarket matrix coordinate real general\n"

local REFUSED = {
  ["a.csv:2: entry (2,1) is 3, but (1,2) on line 1 is 2"] = { "a.csv", "1,2\n3,1\n" },
  ["a.tns:3: entry (2,1) is 2, but (1,2) on line 1 is 1"] = { "a.tns", "1 2 1\n1 1 1\n2 1 2\n2 2 1\n" },
  ["entry (2,1) is 0, but (1,2) is 5"] = { "a.mtx", MARKET .. "3 3 3\n1 2 5\n2 3 1\n3 2 1\n" },
  ["--symmetrize"] = { "a.json", "[[1, 2], [2.001, 1]]" },
  ["a.tns:4: entry (2,1) is listed both as ? and as a number, here and on line 1"] = {
    "a.tns",
    "1 2 ?\n1 1 1\n1 2 ?\n2 1 0\n",
  },
  ["listed twice"] = { "a.mtx", MARKET .. "2 2 2\n1 1 5\n1 1 5\n" },
  ["the file ends"] = { "a.mtx", MARKET .. "2 2 2\n1 1 5\n" },
  ["more data than"] = { "a.tensor", "tensor\n1\n2\n1\n2\n3\n" },
  ["announces 6 entries"] = { "a.tns", "2 6\n3 3\n" .. LIST },
  ["a.tns:2: 'NaN' is not a value"] = { "a.tns", "1 1 1\n1 2 NaN\n" },
  ["a.csv:1: 'oops' is not a value"] = { "a.csv", "1,oops\n,2\n" },
  ["'#N/A' is not a value"] = { "a.csv", "#N/A,2\n,1\n" },
  ["a cell is empty"] = { "a.csv", "1,,2\n3,4,5\n2,5,6\n" },
  ["must be square"] = { "a.csv", "1.5,2,3\n4,5,6\n" },
  ["ambiguous"] = { "a.tsv", "1,234\t2,345\n2,345\t9,876\n" },
  ["one decimal mark"] = { "a.csv", "1.000;0,5\n0,5;2\n" },
  ["reads both as a matrix and as indices"] = { "both", "1 1 2\n1 2 2\n2 2 3\n" },
  ["beyond the range"] = { "a.tns", "1 1 1e999\n" },
  ["no entries"] = { "a.tns", "# nothing\n" },
  ["'matrix(c(1, 2), 2)' is no array"] = { "a.R", "matrix(c(1, 2), 2)\n" },
  ["under a comment"] = { "a.json", '// saved\n{"A": [[1]]}' },
  ["a result, not a tensor"] = { "a.json", '{"verdict": "cp"}' },
  ["archive"] = { "a.npz", "PK\3\4rest" },
  ["damaged"] = { "a.mat", ("x"):rep(124) .. "\1\0IM" .. ("\255"):rep(100) },
  ["a.tns:1: 'os.exit(7)' is not"] = { "a.tns", "1 1 os.exit(7)\n" },
}

describe("a file", function()
  for what, file in pairs(SAME) do
    it("reads with " .. what, function()
      assert.equal(A, load(table.unpack(file)))
    end)
  end

  for cause, file in pairs(REFUSED) do
    it("is refused with: " .. cause, function()
      support.fails(cause, load, table.unpack(file))
    end)
  end

  it("may be asymmetric by single precision's rounding, or by more when asked", function()
    assert.near(0.3, load("a.csv", "1,0.30000001\n0.29999998,1\n")[{ 1, 2 }], 1e-8)
    assert.equal(2.5, load("a.csv", "1,2\n3,1\n", { symmetrize = true })[{ 1, 2 }])
  end)

  it("is not forgiven its asymmetry in silence because of a huge entry elsewhere", function()
    support.write("huge.csv", "0,1,0\n2,0,0\n0,0,1e20\n")
    contains(select(3, support.shell "cpt convert huge.csv -"), "not symmetric")
    support.fails("not symmetric", load, "a.csv", "-1,1,0\n2,1,0\n0,0,1e20\n")
    assert.near(0, load("a.csv", "0,1e-17,0\n-2e-17,0,0\n0,0,1\n")[{ 1, 2 }], 1e-16)
  end)

  it("in FROSTT's format has 0 for each permutation that it does not list", function()
    local frostt, cubic = { format = "frostt" }, "1 1 1 1\n1 1 2 6\n2 2 2 1\n"
    support.fails("entry (1,2,1) is 0, but (1,1,2) is 6", load, "a.tns", cubic, frostt)
    assert.equal(2, load("a.tns", cubic, { format = "frostt", symmetrize = true })[{ 1, 1, 2 }])
    assert.equal(6, load("a.tns", cubic .. "1 2 1 6\n2 1 1 6\n", frostt)[{ 1, 1, 2 }])
    support.fails("not symmetric", load, "a.tns", "# extended FROSTT format\n3 2\n2 2 2\n1 1 2 6\n1 2 1 6\n")
  end)

  it("gets a note for indices from 0, and a hint for few digits", function()
    support.write("zero.tns", "0 0 1\n0 1 1\n1 1 2\n")
    contains(select(3, support.shell "cpt check zero.tns"), "note: it has an index 0")
    support.write("few.csv", "0.1111,0.2222\n0.2222,0.4443\n")
    local status, output = support.shell "cpt check - < few.csv"
    assert.equal(1, status)
    assert.matches("%-%-tol .* cpt nearest", output)
  end)

  it("comes back the same from every format", function()
    local random = cpt.random(3)
    for order = 2, 4 do
      local B = cpt.tensor.from_function(order, 3, function()
        return random:integer(0, 2) * random:normal() * 10.0 ^ random:integer(-320, 300)
      end)
      local formats = "tns frostt tensor sptensor npy mat json" .. (order == 2 and " mtx mtx-array csv txt" or "")
      for format in formats:gmatch "%S+" do
        B:save(support.path "saved", { format = format })
        assert.equal(B, cpt.load(support.path "saved", { quiet = true }), format)
      end
    end
  end)

  it("keeps unknown and exact entries, where the format can", function()
    support.write("a.tns", "1 1 1/3\n1 2 ?\n2 2 0.1\n")
    assert.equal("1 1 1/3\n1 2 ?\n2 2 0.1\n", support.output "cpt convert a.tns -")
    support.output "cpt convert a.tns a.json"
    assert.equal(1, cpt.load(support.path "a.json").unknowns)
    contains(select(3, support.shell "cpt convert a.tns a.npy"), "cannot hold unknown entries")
  end)

  it("holds a decomposition as a ktensor, and a result whole as JSON", function()
    local B = cpt.gallery.paper "4.5"
    support.save("b.tns", B)
    support.output "cpt rank b.tns --json > r.json; cpt convert r.json terms.ktensor"
    assert.is_true((cpt.load(support.path "terms.ktensor") - B):norm() < 1e-10)
    assert.equal(support.read "r.json", cpt.load_result(support.path "r.json"):json() .. "\n")
  end)

  it("that a fuzzer once tripped on now reads back, or is refused", function()
    local folder = support.root .. "/tests/fuzz/findings/"
    for name in lfs.dir(folder) do
      if name:find "%.json$" then
        dofile(support.root .. "/tests/fuzz/verify.lua")(support.read(folder .. name))
      elseif not name:find "^%." then
        local read, B = pcall(cpt.load, folder .. name, { symmetrize = true, quiet = true })
        assert(read and B == cpt.load(support.save("again.tns", B)) or not read and B:find(name, 1, true), name)
      end
    end
  end)
end)
