-- The public interface. Parts that not every run needs are loaded on first use.
local core = require "cpt.core"

---Makes a table of constructors callable, as a short way to write one of them.
local function callable(constructors)
  local from_table = constructors.from_table -- errors name it
  return setmetatable(constructors, {
    __call = function(_, ...)
      return from_table(...)
    end,
  })
end

local cpt = {
  version = core.version,
  type = core.type,
  clock = core.clock,
  tensor = callable(core.tensor),
  matrix = callable(core.matrix),
  poly = core.poly,
  basis = core.basis,
  moments = core.moments,
  sdp = core.sdp,
  fitter = core.fitter,
  random = core.random,
}

---The polynomials x1, ..., xn.
---@param n integer
---@return cpt.poly[]
function cpt.variables(n)
  local monomials = core.basis(n, 1, 1)
  local variables = {}
  for i = 1, #monomials do
    variables[i] = core.poly { { monomials[i], 1 } }
  end
  return variables
end

---The moments, up to a degree, of the measure with these weights on these points.
---@param points cpt.matrix|number[][] one in each row
---@param weights number[]
---@param degree integer
---@return cpt.moments
function cpt.moments.from_atoms(points, weights, degree)
  points = cpt.matrix(points)
  local basis = core.basis(points.cols, 0, degree)
  return core.moments.from_vector(basis, cpt.matrix { weights } * basis:evaluate(points))
end

---A rectangular table from a file.
---@param file string
---@param options table? `quiet`
---@return cpt.matrix
---@return string[]? labels of its columns
function cpt.matrix.load(file, options)
  return require("cpt.engine.files").load_table(file, options)
end

-- The methods of C's types that are written in Lua.
local function methods_of(name)
  return debug.getregistry()["cpt." .. name].__metatable
end
for _, name in ipairs { "tensor", "matrix" } do
  methods_of(name).latex = function(self)
    return (require("cpt.shell.display.arrays")[name](self))
  end
end
methods_of("moments").atoms = function(self, options)
  return require "cpt.steps.atoms"(self, options)
end

local path = require "cpt.engine.folders"
path.install()

cpt.steps = path.folder "steps"
cpt.strategies = path.folder "strategies"

-- A module, or a module and its field.
local on_demand = {
  check = { "cpt.questions.check" },
  rank = { "cpt.questions.rank" },
  nearest = { "cpt.questions.nearest" },
  copositive = { "cpt.questions.copositive" },
  complete = { "cpt.questions.complete" },
  minimize = { "cpt.questions.minimize" },
  boundary = { "cpt.questions.boundary" },
  load = { "cpt.engine.files", "load" },
  solvers = { "cpt.primitives.solvers" },
  verify = { "cpt.verify" },
  compare = { "cpt.questions.compare" },
  load_result = { "cpt.engine.result", "load" },
  relaxation = { "cpt.primitives.relaxation" },
  run = { "cpt.engine.running", "public" },
  sequence = { "cpt.engine.combinators", "sequence" },
  budget = { "cpt.engine.combinators", "budget" },
  restarts = { "cpt.engine.combinators", "restarts" },
  with = { "cpt.engine.combinators", "with" },
  gallery = { "cpt.gallery" },
  plot = { "cpt.shell.plot" },
  help = { "cpt.shell.help", "show" },
  source = { "cpt.shell.help", "source" },
}

return setmetatable(cpt, {
  __index = function(_, key)
    local module, field = table.unpack(on_demand[key] or {})
    cpt[key] = module and (field and require(module)[field] or require(module))
    return rawget(cpt, key)
  end,
  __pairs = function()
    for key in pairs(on_demand) do
      local _ = cpt[key]
    end
    return next, cpt
  end,
})
