-- Round trips against NumPy, SciPy, pandas, matio and Octave themselves.
local lfs = require "lfs"
local support = require "tests.support"

local EXPECTED = {
  m = cpt.tensor { { 4, 1, 0 }, { 1, 3, -2 }, { 0, -2, 5 } },
  t = cpt.tensor.from_vector(3, 2, { 1, 2, 3, 4 }),
  b = cpt.tensor { { 1, 1, 0 }, { 1, 1, 1 }, { 0, 1, 1 } },
  d = cpt.tensor { { 1, 0, 0 }, { 0, 2, 0 }, { 0, 0, 0 } },
  w = cpt.tensor.from_function(2, 12, function(i, j)
    return 1000.5 + (i - 1) * (j - 1)
  end),
}

local OCTAVE = [[
load out-m.mat; M = A; load out-t.mat; T = A;
assert(isequal(M, [4 1 0; 1 3 -2; 0 -2 5]) && isequal(T(:)', [1 2 2 3 2 3 3 4]));
assert(isequal(csvread('out-m.csv'), M) && isequal(load('out-m.txt'), M));
S = sparse(M); I = int16(T);
save -v7 m-octave7.mat M; save -v6 t-octave6.mat T; save -v7 m-octave-sparse.mat S; save -v7 t-octave-int.mat I;
save m-octave-text.mat M; save -ascii m-octave.txt M; csvwrite('m-octave.csv', M);
n = 3; s = "a\n# name: X"; f = @(x) M * x; F = single(M); L = S != 0; B = M != 0; D = diag([1 2 0]); Z = sparse(D);
X.data = T; X.size = [2 2 2]; C = {1, 'x', M}; R.logical = L; R.n = 3;
P = eye(2)(:, [2 1]); W = 1000.5 + (0:11)' * (0:11);
for pair = {'mM', 'mS', 'mF', 'mC', 'tT', 'tI', 'tX', 'bL', 'bB', 'bR', 'dD', 'dZ'}
  name = [pair{1}(1) '-saved-' pair{1}(2)];
  save('-text', [name '.txt'], 'f', 'n', pair{1}(2), 's');
  save('-v6', [name '6.mat'], 'n', pair{1}(2), 's'); save('-v7', [name '7.mat'], 'n', pair{1}(2), 's');
end
save -v4 m-octave4.mat n M; save -v4 m-octave4-sparse.mat S n; save -v4 d-octave4.mat Z;
save two.txt M T; save swap.txt P; Q = [1 2^-30]' * [1 2^-30]; save rank-one.txt Q; Q = M + i; save complex.txt Q n;
function show(name, text) file = fopen(name, 'w'); fputs(file, text); fclose(file); end
for pair = {'mM', 'mS', 'tT', 'tI', 'bB', 'dD', 'dZ', 'wW'}
  show([pair{1}(1) '-shown-' pair{1}(2) '.txt'], evalc(pair{1}(2)));
end
show('m-literal.txt', mat2str(M)); fixed_point_format(true); show('w-factor.txt', evalc('W'));
]]

local function load(name, variable)
  return cpt.load(support.path(name), { variable = variable, quiet = true })
end

describe("other programs", function()
  setup(function()
    for name, A in pairs { m = EXPECTED.m, t = EXPECTED.t } do
      for extension in (name == "m" and "npy mat json mtx txt csv" or "npy mat json"):gmatch "%S+" do
        support.save(("out-%s.%s"):format(name, extension), A)
      end
    end
    support.write("script.m", OCTAVE)
    support.output "/usr/bin/python3 $ROOT/tests/interchange.py write; octave-cli --norc script.m"
  end)

  it("read what we write", function()
    support.output "cpt convert out-m.npy out-array.mtx --to mtx-array"
    support.output "/usr/bin/python3 $ROOT/tests/interchange.py read"
  end)

  it("write what we read", function()
    local count = 0
    for name in lfs.dir(support.folder) do
      local expected = EXPECTED[name:match "^(%a)%-"]
      count = count + (expected and 1 or 0)
      assert(not expected or expected == load(name), name)
    end
    assert.equal(157, count)
  end)

  it("can have a variable chosen, from a file or a pipe", function()
    support.fails("--variable; it has first, second", cpt.load, support.path "two.mat")
    assert.equal(EXPECTED.t, cpt.load(support.path "two.mat", { variable = "second" }))
    support.contains(support.output "cat two.mat | cpt convert - - --variable first --to csv", "1,3,-2")
  end)

  it("can have one chosen from Octave's text, or from within a struct", function()
    support.fails("--variable; it has M, T", load, "two.txt")
    assert.equal(EXPECTED.t, load("two.txt", "T"))
    support.fails("--variable; it has X(1).A, X(2).A", load, "pair.mat")
    assert.equal(EXPECTED.t, load("pair-packed.mat", "X(2).A"))
    assert.equal(EXPECTED.m, load("m-field.mat", "X"))
    assert.equal(cpt.tensor { { 2 } }, load("m-field.mat", "n"))
    support.fails("no such variable; it has X.S", load, "m-field.mat", "Y")
    support.contains(select(3, support.shell "cpt convert m-cell.mat -"), "the variable X{2} is read")
  end)

  it("never have a scalar or a part taken for the tensor", function()
    support.fails("it has X (2x3), n", load, "oblong.mat")
    support.fails("Toolbox object that is not read", load, "tucker.mat")
    for _, name in ipairs { "-dense4.mat", "-dense5.mat", "-sparse4.mat", "-sparse5.mat", ".txt" } do
      support.fails("is complex", load, "complex" .. name)
    end
    assert.equal(cpt.tensor.from_vector(3, 2, { 2, 2, 2, 26 }), load "powers.mat")
    assert.equal(cpt.tensor { { 0, 1 }, { 1, 0 } }, load "swap.txt")
  end)

  it("have their doubles kept exactly", function()
    for _, name in ipairs { "rank-one.mat", "rank-one.txt" } do
      assert.equal("cp", support.check(load(name), { tol = 0 }).verdict, name)
    end
  end)

  it("have a print with an ellipsis, or a file that is cut short, refused", function()
    for _, name in ipairs { "numpy", "rows", "both", "items" } do
      support.fails("is an ellipsis", load, "cut-" .. name .. ".txt")
    end
    for _, name in ipairs { "m-single.mat", "m-v5.mat", "m-v4.mat" } do
      support.write("cut.mat", support.read(name):sub(1, -13))
      support.fails("cut short", load, "cut.mat")
    end
    support.write("cut.txt", (support.read("two.txt"):gsub(" 0 %-2 5\n", "")))
    support.fails("fewer values", load, "cut.txt", "M")
  end)

  it("are read from a pipe in every version", function()
    for _, name in ipairs { "m-v4-csr.mat", "m-sparse.mat", "m-sparse-v73.mat" } do
      support.contains(support.output(("cat %s | cpt convert - - --to csv"):format(name)), "1,3,-2")
    end
  end)

  it("get the right names for asymmetric entries, and no pickle loaded", function()
    support.fails("entry (1,2) is 2, but (2,1) is 3", cpt.load, support.path "fortran.npy")
    support.fails("pickled", cpt.load, support.path "pickled.npy")
  end)

  it("get a hint for single precision, and it works", function()
    local _, output = support.shell "cpt check single.npy --attempts 1"
    local tol = assert(output:match "try %-%-tol (%S+),", output)
    support.contains(support.output("cpt check single.npy --tol " .. tol), "completely positive")
  end)
end)
