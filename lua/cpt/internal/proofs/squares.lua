-- The one builder of proofs by squares. A level of a cone says that
--
--   g^lift f - the sum over its blocks of  times (b' X b)  has no negative coefficient,  with X semidefinite.
--
-- It is built as its dual: moments of degree order + lift that are not negative, with L(times b b') semidefinite.
--
-- The solver needs data of size about 1, but a cone that is given is meant in the user's own variables x. So it is
-- built in variables y with x = weights y, where g is a weighted sum. Its squares are then written in x again.
local core = require "cpt.core"
local cpt = require "cpt"
local effort = require "cpt.primitives.effort"
local internal = require "cpt.internal"
local merged = require("cpt.engine.options").merged
local run = require "cpt.engine.running"

local steps = cpt.steps

local squares = {}

local CONSTANT = cpt.basis { {} }
---Weights that differ by less than this share are equal.
local EVEN = 1e-12
---What factoring a Gram matrix may lose in a coefficient.
local ROUNDING = 1e-14

local function inverse(numbers)
  return cpt.matrix({ numbers }):power(-1):row(1)
end

---The polynomial p(weights x).
local function stretched(p, weights)
  local terms = p:terms()
  for _, term in ipairs(terms) do
    for _, i in ipairs(term[1]) do
      term[2] = term[2] * weights[i]
    end
  end
  return cpt.poly(terms)
end

local function stretched_members(basis, weights)
  local members = {}
  for k, member in ipairs(basis) do
    member = stretched(member, weights)
    members[k] = member / cpt.matrix({ core.support({ member }):coefficients(member) }):norm()
  end
  return members
end

---Each block's basis in y, after the user's choice, and without the monomials whose moments are 0.
local function adapted(blocks, settings)
  local list, chosen, support = { lift = blocks.lift }, {}, settings.support
  for k, block in ipairs(blocks) do
    local basis = block.basis
    if cpt.type(basis) then
      chosen[basis] = chosen[basis] or settings.basis and settings.basis(basis, basis.degree) or basis
      basis = support and chosen[basis]:within(support, block.times) or chosen[basis]
    elseif settings.weights then
      basis = stretched_members(basis, settings.weights)
    end
    list[k] = { times = block.times, basis = basis }
  end
  return list
end

---One form's proof needs only the moments of the blocks, of its lifted negative terms, and of the vertices.
---The rest of the lifted form has no negative coefficient as it stands.
local function needed(blocks, A)
  local parts = { cpt.basis(A.dim, 1, 1):poly() ^ blocks.lift * A:clamp(nil, 0):form() }
  for i = 1, A.dim do
    parts[#parts + 1] = cpt.poly { { cpt.vector(A.order + blocks.lift, i), 1 } }
  end
  for _, block in ipairs(blocks) do
    parts[#parts + 1] = cpt.poly { { block.times, 1 } } * internal.bases.span(block.basis):poly() ^ 2
  end
  return core.support(parts)
end

---Requires L(x^alpha) >= 0 of each monomial whose moment is not on a block's diagonal.
---These blocks are most of all, so their labels are made only when they are read.
local function add_signs(relaxation, monomials)
  local before, signed = #relaxation.sdp.blocks, core.add_signs(relaxation.sdp, monomials)
  setmetatable(relaxation.blocks, {
    __index = function(_, number)
      local is_sign = math.type(number) and number > before and number <= before + #signed
      return is_sign and { weight = cpt.poly { { signed[number - before], 1 } }, basis = CONSTANT } or nil
    end,
  })
end

---@param A cpt.tensor the data, perhaps all unknown
---@param blocks table from internal.cone.blocks
---@param settings table? `toward` and `support`, as for cpt.relaxation; `basis`, as for cpt.check; the `weights`; a
---`symmetry`; a `form`, whose `needed` moments alone are to be kept; `prune`, which may shrink the `basis` of each
---block in a list, and returns the moments that are left; and `add_signs(sdp)`, in place of the moments' own signs
---@return cpt.relaxation
function squares.relax(A, blocks, settings)
  settings = settings or {}
  local support, lift, degree = settings.support, blocks.lift, A.order + blocks.lift
  blocks = adapted(blocks, settings)
  support = settings.form and needed(blocks, settings.form) or support
  local monomials = settings.prune and settings.prune(blocks)
    or support and support:degrees(degree, degree)
    or cpt.basis(A.dim, degree, degree)
  local leaders = settings.symmetry and internal.symmetry.leaders(blocks, settings.symmetry)
  if settings.symmetry and not leaders then
    run.say "note: the symmetry does not map this level's blocks to one another, and is not used"
  end
  local own = { lift = lift, toward = settings.toward, support = support }
  own.weights, own.symmetry = lift > 0 and settings.weights or nil, leaders and settings.symmetry
  local relaxation = cpt.relaxation(A, own)
  relaxation.weights, relaxation.symmetry, relaxation.leaders = own.weights, own.symmetry, leaders
  relaxation.needed = settings.form and support
  for _, block in ipairs(leaders or blocks) do
    relaxation:nonnegative({ { block.times, 1 } }, block.basis)
  end
  if settings.add_signs then
    settings.add_signs(relaxation.sdp)
  else
    add_signs(relaxation, monomials)
  end
  return relaxation
end

---@param order integer
---@param dim integer
---@param level integer
---@param cone table? from internal.given_cone
---@return number work of solving that level with no data, in about flops
function squares.cost(order, dim, level, cone)
  return cone and cone:cost(level) or steps.hierarchy.cost(order, dim, level, true)
end

---A level of the given cone, or else of the simplex hierarchy.
---@param A cpt.tensor the user's, rescaled
---@param level integer
---@param settings table as for squares.relax; and the `cone`, with the `scale` that A has had
---@return cpt.relaxation? relaxation
---@return string? reason if it does not fit in memory
function squares.level(A, level, settings)
  local cone, scale = settings.cone, settings.scale
  if not cone then
    return steps.relax.simplex(A, level, settings)
  end
  local reason = cone:level(level).refusal
  if reason then
    return nil, reason
  end
  local weights = cpt.matrix { scale and inverse(scale) or cpt.vector(A.dim, 1) }
  local least, greatest = weights:range()
  local unevenness = weights:hadamard({ inverse(cone:evened(weights:row(1))) }):max()
  settings = merged(settings, { symmetry = unevenness < 1 + EVEN and cone.symmetry or nil })
  settings.weights = least < (1 - EVEN) * greatest and (weights / greatest):row(1) or nil
  local relaxation = squares.relax(A, cone:level(level).blocks, settings)
  local sdp = relaxation.sdp
  local area, volume = effort.area_and_volume(sdp.blocks)
  local unknowns = math.max(sdp.variables - (relaxation.symmetry and 0 or sdp.equalities), 0)
  if volume > area then -- a linear program takes little more than its data
    reason = effort.refusal(("level %d of the cone"):format(level), unknowns, area, volume)
  end
  return not reason and relaxation or nil, reason
end

---The same with no data: all that pass the level, for a form C to be paired with.
---@param C cpt.tensor the user's, rescaled
---@param level integer
---@param settings table
---@return cpt.relaxation? relaxation
---@return string? reason
function squares.whole(C, level, settings)
  local unknown = cpt.tensor.from_function(C.order, C.dim, function()
    return "?"
  end)
  local relaxation, reason =
    squares.level(unknown, level, merged(settings, { scale = settings.scale and inverse(settings.scale) }))
  if relaxation then
    relaxation.frame, relaxation.is_whole = run.frame_of(C), true
  end
  return relaxation, reason
end

local function sum(list, first, last)
  local middle = (first + last) // 2
  return first == last and list[first] or sum(list, first, middle) + sum(list, middle + 1, last)
end

---The greatest t for which the dual's squares leave g^lift (f - t u) no negative coefficient. The solver's own t leaves
---many tiny ones, and the verifier would add them all up.
---@param solution table
---@param f cpt.poly
---@param u cpt.poly whose coefficients are all positive
---@return number t
function squares.surplus(solution, f, u)
  local relaxation = solution.relaxation
  local degree, power = relaxation.order + relaxation.lift, relaxation.gauge ^ relaxation.lift
  local parts, monomials = { power * f }, cpt.basis(relaxation.dim, degree, degree)
  for number, X in ipairs(solution.X) do
    local block = rawget(relaxation.blocks, number)
    local is_square = block and (X.rows > 1 or not cpt.type(block.basis))
    parts[#parts + 1] = is_square and -block.weight * block.basis:quadratic(X) or nil
  end
  local rest = sum(parts, 1, #parts)
  rest = relaxation.symmetry and internal.symmetry.averaged(rest, relaxation.symmetry) or rest
  local function coefficients(p)
    local row = cpt.matrix { monomials:coefficients(p) }
    return relaxation.needed and cpt.moments.from_vector(monomials, row):matrix(CONSTANT, relaxation.needed) or row
  end
  local sizes = coefficients(power * u)
  return (coefficients(rest) - ROUNDING * sizes:clamp(1)):hadamard(sizes:power(-1)):min()
end

---The phi for which t g^degree = t + (g - 1) phi. With it, a proof for the form less t g^degree has the slack -t.
---@param g cpt.poly
---@param degree integer
---@param t number
---@return cpt.poly phi
function squares.multiplier(g, degree, t)
  local phi = cpt.poly(0)
  for power = 0, degree - 1 do
    phi = phi + t * g ^ power
  end
  return phi
end

---@param certificate table about a rescaled tensor
---@param scale number[] that the tensor has had
---@return table certificate the same, about the tensor before that
function squares.rescaled(certificate, scale)
  certificate.scale = certificate.scale and cpt.matrix({ certificate.scale }):scale(nil, scale):row(1) or scale
  return certificate
end

---Writes it in x. There the verifier's slack would be measured by the largest variable, so the form absorbs it first.
local function unweighted(certificate, solution)
  local relaxation = solution.relaxation
  local back, every = inverse(relaxation.weights), cpt.basis(relaxation.dim, relaxation.order, relaxation.order)
  if #relaxation.entries == #every then
    local shortfall = math.min(squares.surplus(solution, certificate.form, every:poly()), 0)
    certificate.form = certificate.form - shortfall * every:poly()
  end
  certificate.form = stretched(certificate.form, back)
  for _, square in ipairs(certificate.squares) do
    square.poly = stretched(square.poly, back)
    square.weight = stretched(cpt.poly { { square.times, square.weight } }, back)[square.times]
  end
  certificate.scale = relaxation.is_whole and back or relaxation.weights
end

---@param solution table of one of these relaxations
---@param form cpt.poly? that its dual proves, if not that of the data's multipliers
---@return table? certificate about the tensor that the relaxation was made for
function squares.certificate(solution, form)
  local relaxation, expanded = solution.relaxation, solution
  if relaxation.symmetry and solution.X then
    local blocks, X = internal.symmetry.expanded(relaxation.leaders, solution.X)
    expanded = merged(solution, { X = X, relaxation = merged(relaxation, { blocks = blocks }) })
  end
  local certificate = steps.certify.from_dual(expanded)
  if certificate then
    form = form or certificate.form
    certificate.form = relaxation.symmetry and internal.symmetry.averaged(form, relaxation.symmetry) or form
    if relaxation.weights then
      unweighted(certificate, solution)
    end
  end
  return certificate
end

return squares
