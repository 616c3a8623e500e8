-- Arrays as other languages print them, and as their programs spell them.
local support = require "tests.support"

local M = cpt.tensor { { 2000.5, 1000, 0 }, { 1000, 250, -500 }, { 0, -500, 2000 } }
local T = cpt.tensor.from_vector(3, 2, { 1, 2, 3, 4 })

local function load(name, text)
  return cpt.load(support.write(name, text), { quiet = true })
end

local MATRICES = {
  ["Matlab's common factor"] = ">> A\n\nA =\n\n   1.0e+03 *\n\n 2.0005 1.0000 0\n 1.0000 0.2500 -0.5000\n"
    .. " 0 -0.5000 2.0000\n\n>> ",
  ["Matlab's wrapped columns"] = "A =\n 1.0e+03 *\n Columns 1 through 2\n 2.0005 1\n 1 0.25\n 0 -0.5\n"
    .. " Column 3\n 0\n -0.5\n 2\n",
  ["Matlab's sparse display"] = "S =\n 1.0e+03 *\n (1,1) 2.0005\n (2,1) 1\n (1,2) 1\n (2,2) 0.25\n"
    .. " (3,2) -0.5\n (2,3) -0.5\n (3,3) 2\n",
  ["a Matlab literal"] = "A = [2000.5 1e3 0; 1000, 250, -500; 0 -500 2000];",
  ["one over lines"] = "% data\nA = [\n 2000.5 1e3 ...\n 0 % first\n 1000, 250, -500,\n 0 -500 2000;\n]';\n",
  ["R's print"] = "> A\n       [,1] [,2] [,3]\n[1,] 2000.5 1000    0\n[2,] 1000.0  250 -500\n[3,] 0.0 -500 2000\n",
  ["R's wrapped print"] = "       [,1] [,2]\n[1,] 2000.5 1000\n[2,] 1000.0  250\n[3,]    0.0 -500\n"
    .. "     [,3]\n[1,]    0\n[2,] -500\n[3,] 2000\n",
  ["that with names"] = "       a    b\na 2000.5 1000\nb 1000.0  250\nc    0.0 -500\n     c\na    0\nb -500\nc 2000\n",
  ["R's sparse print"] = '3 x 3 sparse Matrix of class "dgCMatrix"\n     \n[1,] 2000.5 1000 .\n[2,] 1000 250 -500\n'
    .. "[3,] . -500 2000\n",
  ["Julia's display"] = "julia> A\n3×3 Matrix{Float64}:\n 2000.5 1000.0 0.0\n"
    .. " 1000.0 250.0 -500.0\n 0.0 -500.0 2000.0\n",
  ["Julia's dots"] = "3×3 SymTridiagonal{Rational{Int64}}:\n 4001//2 1000 ⋅\n 1000 250 -500\n ⋅ -500 2000\n",
  ["a Julia literal"] = "Rational{Int64}[4001//2 1000 0; 1000 250 -500; 0 -500 2000]",
  ["a Mathematica list"] = "(* A *)\nOut[1]= {{4001/2, 1.*^3, 0}, {1000, 2.5`16.*^2, -500},\n {0, -500, 2000.}}",
  ["a C initializer"] = "double a[3][3] = {{2000.5, 1000, 0}, {1000, 250, -500}, {0, -500, 2000},};",
  ["SymPy's print"] = "Matrix([\n[4001/2, 1000, 0],\n[1000, 250, -500],\n[0, -500, 2000]])",
  ["Python's source"] = "import numpy as np\nA = np.array([[2000.5, 1e3, 0], [1e3, 250, -500], [0, -500, 2e3]])\n",
  ["JSON with comments"] = '// A\n[[2000.5, 1000, 0], # one\n [1000, 250, -500], /* [2] */'
    .. ' [0, "-1000\\/2", 2000]]// end',
}

local TENSORS = {
  ["Matlab's pages, each with its factor"] = "T(:,:,1) =\n 1 2\n 2 3\n\nT(:,:,2) =\n 1.0e-02 *\n 200 300\n 300 400\n",
  ["R's pages"] = ", , 1\n\n     [,1] [,2]\n[1,] 1 2\n[2,] 2 3\n\n, , 2\n\n     [,1] [,2]\n[1,] 2 3\n[2,] 3 4\n\n",
  ["Julia's pages"] = "2×2×2 Array{Int64, 3}:\n[:, :, 1] =\n 1 2\n 2 3\n\n[:, :, 2] =\n 2 3\n 3 4\n",
  ["a Julia literal of order 3"] = "[1 2; 2 3;;; 2 3; 3 4]",
  ["a Mathematica list of order 3"] = "{{{1, 2}, {2, 3}}, {{2, 3}, {3, 4}}}",
}

local REFUSED = {
  { "[[1. 2. ... 3.]\n [2. 1. ... 3.]\n ...\n [3. 3. ... 1.]]", ":1: '...' is an ellipsis" },
  { "[[1 2]\n ...\n [2 1]]", ":2: '...' is an ellipsis" },
  { "9×9 Matrix{Int64}:\n 1 2 … 3\n ⋮ ⋱\n 3 2 … 1\n", ":2: '…' is an ellipsis" },
  { "  (0, 0)\t1.0\n  :\t:\n  (9, 9)\t1.0\n", ":2: ':' is an ellipsis" },
  { "[[1, 2],\n [2, NaN]]", ":2: 'NaN' is not a value" },
  { "     [,1] [,2]\n[1,]    1   NA\n[2,]   NA    1\n", ":2: 'NA' is not a value" },
  { "     [,1] [,2] [,3]\n[1,] 7 1 2\n[2,] 7 2 1\n", "must be square" },
  { "[[7 1 2 8]\n [7 2 1 9]]", "must be square" },
  { "[1 2 3; 2 1 3]", "must be square" },
  { "[[1, 2], [2, 1]", "before its brackets are closed" },
  { "[[1,, 2], [2, 1]]", "an item is empty" },
  { "[1 2; 2 1] / 3", "'/ 3' follows the array" },
  { "A = [\n1 2\n2 1\n] * 3\n", "'* 3' follows the array" },
  { "A = [1 2; 2 1]\nB = [1 5; 5 1]\n", "holds one array" },
  { "A =\n 1.0e+03 *\n 1 2\n 2 1\nB =\n 1 5\n 5 1\n", "holds one array" },
  { "{{1, Sqrt[2]}, {Sqrt[2], 1}}", "'Sqrt' is not a value" },
  { "2.5 *\n1 2\n2 1\n", "power of ten" },
  { "T(:,:,1) =\n 1 2\n 2 3\n", "it has 1 pages" },
  { "T(:,:,2) =\n 1 2\n 2 3\n", "a page is missing" },
  { "Columns 1 through 2\n 1 2\n 2 1\n 0 0\n", "must be square" },
}

describe("a printed array", function()
  for expected, texts in pairs { [M] = MATRICES, [T] = TENSORS } do
    for what, text in pairs(texts) do
      it("reads from " .. what, function()
        assert.equal(expected, load("a.txt", text))
        assert.equal(expected, load("nameless", text))
      end)
    end
  end

  for _, case in ipairs(REFUSED) do
    it(("is refused with %s: %q"):format(case[2], case[1]), function()
      support.fails(case[2], load, "a.txt", case[1])
      support.fails(case[2], load, "nameless", case[1])
    end)
  end

  it("is never evaluated", function()
    for _, text in ipairs { "inv([1 2; 2 1])", "A = 2*[1 2; 2 1]", "diag([1 2])", "[1 - 2]", "-[[1, 2], [2, 1]]" } do
      assert.is_false((pcall(load, "a.txt", text)), text)
    end
  end)

  it("keeps decimals exact, but in JSON a number is its double", function()
    for text, has_rank_one in pairs {
      ["[1 0.1; 0.1 0.01]"] = true,
      ["1.0e-02 *\n100 10\n10 1\n"] = true,
      ["[[1, 0.1], [0.1, 0.01]]"] = false,
    } do
      assert.equal(has_rank_one, support.check(load("a.txt", text), { tol = 0 }).verdict == "cp", text)
    end
  end)
end)
