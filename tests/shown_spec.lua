-- What is printed, exported or traced is read back here, and must be as true as the result.
local core = require "cpt.core"
local digits = require "cpt.shell.display.digits"
local invariance = require "tests.invariance"
local support = require "tests.support"

local ask, contains = support.ask, support.contains

local function plain(text)
  for k, pair in ipairs { "₀⁰", "₁¹", "₂²", "₃³", "₄⁴", "₅⁵", "₆⁶", "₇⁷", "₈⁸", "₉⁹" } do
    text = text:gsub(pair:sub(1, 3), tostring(k - 1)):gsub(pair:sub(4), "^" .. k - 1)
  end
  return (text:gsub(" \\cdot 10^{(%-?%d+)}", "e%1"):gsub("\\[,\\ ]", " "):gsub("[_{}&\n]", ""))
end

-- From a sum such as "2 x1^2 - x1x2", with the decimals taken exactly.
local function form_in(text, dim)
  local terms = {}
  for sign, size, factors in plain(text):gmatch "([+-]?) *([%d.]*e?[+-]?%d*) *(x[x%d^]+)" do
    local monomial = {}
    for variable, power in factors:gmatch "x(%d+)^?(%d*)" do
      for _ = 1, tonumber(power) or 1 do
        monomial[#monomial + 1] = math.tointeger(variable)
      end
    end
    terms[#terms + 1] = { monomial, sign .. (size == "" and "1" or size) }
  end
  return cpt.tensor.from_form(terms, dim)
end

-- B is at least the proven form in every coefficient, so the result's own squares prove it too.
local function assert_separates(B, A, found)
  local proven, proof = require("cpt.engine.evidence").form_of(found)
  assert.is_true(core.exact.inner(B, A):sign() < 0)
  assert.is_true(core.exact.combination({ B, proven }, { 1, -1 }):min() >= 0)
  assert.is_true((cpt.verify(proven, { verdict = "copositive", certificate = proof }, 1e-6)))
  assert.are_not.equal("not_copositive", ask("copositive", B, { tol = 0, k_max = 0 }).verdict)
end

local function refutations(count)
  local list, number = { { support.beyond_screen(), ask("check", support.beyond_screen()) } }, 0
  while #list < count do
    number = number + 1
    local case = invariance.instance("check", number)
    list[#list + 1] = case.verdict == "not_cp" and { case.A, ask("check", case.A) } or nil
  end
  return list
end

describe("a refutation's form is copositive and negative on the tensor,", function()
  local cases = refutations(support.sanitized and 3 or 12)

  it("as LaTeX has it", function()
    for _, case in ipairs(cases) do
      local A, found = table.unpack(case)
      assert_separates(form_in(found:latex():match "f%(x%) ={}(.-)\\end", A.dim), A, found)
    end
  end)

  it("as the prompt shows it", function()
    for _, case in ipairs(cases) do
      local A, found = table.unpack(case)
      found:save(support.path "r.json")
      local shown = support.output [[COLUMNS=9000 cpt -e 'print(cpt.load_result "r.json")']]
      assert_separates(form_in(shown:match "f = (.-)\n", A.dim), A, found)
    end
  end)

  for _, name in ipairs { "form.tns", "form.npy", "form.json" } do
    it("as convert writes it to " .. name, function()
      for _, case in ipairs(cases) do
        local A, found = table.unpack(case)
        found:save(support.path "r.json")
        support.output("cpt convert r.json " .. name)
        assert_separates(cpt.load(support.path(name)), A, found)
      end
    end)
  end

  it("also where the margin is narrow", function()
    local A = cpt.tensor { { 3, "3.0000000000000000001" }, { "3.0000000000000000001", 3 } }
    local square = { poly = { { { 1 }, "1/3" }, { { 2 }, "-1/3" } } }
    local form = { { { 1, 1 }, "1/9" }, { { 1, 2 }, "-2/9" }, { { 2, 2 }, "1/9" } }
    local found = ask("check", A, {
      tol = 0,
      strategy = function()
        return { certificate = { form = form, squares = { square } } }
      end,
    })
    assert_separates(form_in(found:latex():match "f%(x%) ={}(.-)\\end", 2), A, found)
    found:save(support.path "r.json")
    support.output "cpt convert r.json narrow.tns"
    assert_separates(cpt.load(support.path "narrow.tns"), A, found)
    contains(select(3, support.shell "cpt convert r.json narrow.npy"), "only a .tns file")
  end)
end)

local function numbers_in(text)
  local numbers = {}
  for number in plain(text):gsub("\\qquad", ""):gmatch "%d[%d.]*e?[+-]?%d*" do
    numbers[#numbers + 1] = number
  end
  return numbers
end

describe("LaTeX", function()
  it("has terms that are within the tolerance as printed", function()
    local A = cpt.gallery.random(3, 7, 4):rescale { 1e-9, 1, 1e7, 3, 1, 1, 1e3 }
    local claim = { weights = {}, vectors = {} }
    for weight, vector in ask("check", A):latex():gmatch "\\rho_{%d+} &= (.-), & v_{%d+} &= (%b())" do
      table.insert(claim.weights, numbers_in(weight)[1])
      table.insert(claim.vectors, numbers_in(vector))
    end
    assert.is_true((cpt.verify(A, claim, 1e-8)))
  end)

  it("and the prompt have a witness that is one as printed", function()
    local A = cpt.tensor { { 1, -math.pi - 1e-9 }, { -math.pi - 1e-9, math.pi ^ 2 } }
    local found = ask("copositive", A)
    for _, text in ipairs { found:latex():match "x &= (%b())", tostring(found):match "x =(.*)" } do
      assert.is_true((cpt.verify(A, { verdict = "not_copositive", witness = numbers_in(text) })))
    end
  end)

  it("keeps a title as text", function()
    local text = ask("check", cpt.tensor { { 1 } }):latex { title = "\\input{x} 5% $a_b$" }
    contains(text, "\\textbackslash{}input\\{x\\} 5\\% \\$a\\_b\\$")
  end)
end)

describe("a figure", function()
  it("is rounded the way that keeps it true, to the digits asked for", function()
    local random = cpt.random(1)
    for _ = 1, 2000 do
      local value, count = random:normal() * 10.0 ^ random:integer(-30, 30), random:integer(1, 15)
      local low, high = digits.down(value, count), digits.up(value, count)
      assert.is_true(core.rational(low) <= core.rational(value) and core.rational(value) <= core.rational(high))
      local nearest = tonumber(("%." .. count .. "g"):format(value))
      assert.is_true(nearest == tonumber(low) or nearest == tonumber(high), low .. " " .. high)
    end
  end)

  it("on the screen claims no more than the result", function()
    for seed = 1, 10 do
      local found = ask("nearest", cpt.tensor { { 1, 2 + seed / 7 }, { 2 + seed / 7, 1 } })
      assert.is_true(tonumber(tostring(found):match "nearer than (%S+)") <= found.lower_bound)
      found = ask("check", cpt.tensor { { 1, 2 + seed / 7 }, { 2 + seed / 7, 1 } })
      assert.is_true(tonumber(tostring(found):match "margin (%S+)") <= found.margin)
    end
  end)
end)

describe("the trace", function()
  it("has moments in the tensor's own variables", function()
    local A = cpt.gallery.paper("section2"):rescale { 1, 30, 0.2 }
    local moments = ask("check", A, { strategy = "paper", reduce = false }).trace[1].moments
    for index, value in A:entries() do
      assert.near(1, moments[index] / value, 1e-5)
    end
  end)
end)

describe("an option", function()
  it("that nothing read is named, and one that was read is not", function()
    local A = cpt.gallery.paper "section2"
    local found = ask("check", A, { objective = cpt.steps.objective })
    assert.same({ "objective" }, found.unused)
    contains(tostring(found), "'objective' was not used")
    assert.is_nil(ask("check", A, { objective = cpt.steps.objective, strategy = "paper" }).unused)
    support.save("a.tns", A)
    contains(select(3, support.shell "cpt check a.tns --json --d 6"), "'d' was not used")
    support.fails("only to a tensor", cpt.plot.heatmap, { { 1 } }, { slice = { 1 } })
  end)
end)

describe("a file's extension", function()
  it("is not given to content of another format", function()
    local found, P = ask("check", cpt.tensor { { 2, 1 }, { 1, 2 } }), cpt.sdp()
    P:psd { [P:variable()] = 1 }
    for _, name in ipairs { "other.mat", "other.npy", "other.TNS", "other.csv", "other.png" } do
      support.fails("name it .json", found.save, found, support.path(name))
      support.fails("name it .dat-s", P.save, P, support.path(name))
      assert.is_nil((io.open(support.path(name))))
    end
  end)
end)

describe("a user's text stays text", function()
  it("in a picture", function()
    for _, title in ipairs { "'Horn' matrix", '"; system "touch ran', "`touch ran` @x \\n 12 é" } do
      cpt.plot.heatmap({ { 1 } }, { title = title }):save(support.path "a.svg")
      contains(support.read "a.svg", ">" .. title .. "<")
    end
  end)

  it("in CSV", function()
    for _, name in ipairs { "=1+1", "+x", "-x", "@x" } do
      contains(cpt.compare({ [name] = cpt.tensor { { 1 } } }, { "auto" }):csv(), "\n'" .. name .. ",auto,cp")
    end
  end)
end)

describe("a heat map", function()
  it("is drawn of a large matrix, and of exact terms", function()
    cpt.plot.heatmap(cpt.gallery.random(2, 101, 3)):save(support.path "large.svg")
    contains(support.read "large.svg", "<image")
    local picture = cpt.plot.heatmap(ask("check", cpt.tensor { { "1/4", "1/2" }, { "1/2", 1 } }, { tol = 0 }))
    assert.equal(2, picture.matrix[{ 1, 2 }] / picture.matrix[{ 1, 1 }])
  end)
end)
