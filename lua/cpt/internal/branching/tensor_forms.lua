-- Separating forms for a tensor of order 3 or more, each of which a tree proves copositive.
--
-- Where entries are small, a term can hardly have all their variables. Let H be 1 on the diagonal and on the entries
-- that contain such a set. If no q + 1 variables avoid all those sets, then q^(m-1) H - J is copositive (Rota Bulo and
-- Pelillo, 2009), in any scale.
--
-- A term with j equal components has the value j (j - k) (j - k - 1) >= 0 in the form
-- k (k + 1) p_3 - (2 k + 1) p_1 p_2 + p_1^3, where p_r sums the x_i^r. So that is copositive (Choi, Lam and Reznick,
-- 1987). It refutes a cubic, or a slice A[i, ..., i, :, :, :], whose terms would need between k and k + 1 components.
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local picked = require("cpt.internal.lists").picked
local turns = require "cpt.engine.turns"

---An entry is small if it is 0 but for rounding, or lies below a gap across which they grow so much.
local NEGLIGIBLE, GROWTH = 1e-9, 3
---The rounds of the search for a scale, and the steps to which that is rounded.
local ROUNDS, STEPS = 20, 256
---Below this share of the largest entry, a diagonal entry gives no unit that would not overflow.
local VANISHING = 1e-100
---In flops for each entry.
local PASS_WORK = 300

---A on the variables whose diagonal entry is positive and not vanishingly small, but for one, with a unit diagonal.
local function with_unit_diagonal(A, omitted)
  local variables, units, least = {}, {}, VANISHING * A:norm "max"
  for i, entry in ipairs(A:diagonal()) do
    if entry > least and i ~= omitted then
      variables[#variables + 1], units[#units + 1] = i, entry ^ (-1 / A.order)
    end
  end
  turns.spend(PASS_WORK * A.size)
  return #variables >= 3 and A:sub(variables):rescale(cpt.matrix { units }) or nil, variables, units
end

---The certificate for a form B in these variables of a tensor, in this scale of them; or nil unless B is proven.
local function certificate_for(B, dim, variables, scale, times)
  local tree = internal.tensor_tree(B)
  if not tree then
    return nil
  end
  local certificate = cpt.steps.certify.embed({ form = B:form(), trees = { tree } }, variables)
  certificate.scale = cpt.vector(dim, 1)
  for k, i in ipairs(variables) do
    certificate.scale[i] = scale[k]
  end
  if times then
    certificate.form, certificate.trees[1].times = certificate.form * cpt.poly { { times, 1 } }, times
  end
  return certificate
end

local function gradient(A, s)
  for _ = 2, A.order do
    A = A:contract(s)
  end
  return cpt.matrix({ A:diagonal() }):clamp(1e-100)
end

---The s >= 0 at which A(s) / N(s) is greatest, where their gradients are parallel.
local function best_scale(A, N)
  local s = cpt.matrix.ones(1, A.dim)
  for _ = 1, ROUNDS do
    s = s:hadamard(gradient(A, s):hadamard(gradient(N, s):power(-1)):power(1 / A.order))
    s = s / s:max()
    turns.spend(PASS_WORK * A.size)
  end
  return ((STEPS * s):round() / STEPS):row(1)
end

---Tries each q from the greatest whose form is negative on U, down to the least whose form is copositive.
local function by_pattern(U, H, certify, accept)
  local N, kept = U:hadamard(H), {}
  local s = best_scale(U, N)
  for k, factor in ipairs(s) do
    kept[#kept + 1] = factor > 0 and k or nil
  end
  local bound = math.max(U(s) / N(s), 0) ^ (1 / (U.order - 1))
  H = H:sub(kept)
  for q = math.ceil(math.min(bound - NEGLIGIBLE, #kept)) - 1, 1, -1 do
    local certificate = certify(q ^ (U.order - 1) * H - H:clamp(1, 1), kept, picked(s, kept))
    local accepted = certificate and accept(certificate)
    if accepted or not certificate then
      return accepted
    end
  end
end

local function by_small_entries(A, accept)
  local U, variables, units = with_unit_diagonal(A)
  if not U then
    return nil
  end
  local thresholds, marked = { NEGLIGIBLE }, U.dim
  for _, gap in ipairs(core.higher.gaps(U, 1)) do
    thresholds[#thresholds + 1] = gap[1] > NEGLIGIBLE and gap[2] > GROWTH * gap[1] and gap[1] or nil
  end
  local function certify(B, kept, scale)
    local own = cpt.matrix({ scale }):hadamard { picked(units, kept) }
    return certificate_for(B, A.dim, picked(variables, kept), own:row(1))
  end
  for _, threshold in ipairs(thresholds) do
    local H = core.higher.avoided(U, threshold)
    local accepted = H.nonzeros > marked and by_pattern(U, H, certify, accept)
    if accepted then
      return accepted
    end
    marked = H.nonzeros
    turns.spend(5 * PASS_WORK * U.size)
  end
end

---The form whose k is lowest on the cubic U, which has a unit diagonal; or nil unless it is negative there.
local function schur_form(U)
  local ones = cpt.matrix.ones(1, U.dim)
  local p3, p12, p111 = U.dim, cpt.matrix({ U:contract(ones):diagonal() }):inner(ones), U(ones)
  local k = math.floor(p12 / p3)
  if k >= 2 and k < U.dim and k * (k + 1) * p3 - (2 * k + 1) * p12 + p111 < -NEGLIGIBLE * p111 then
    return cpt.tensor.from_function(3, U.dim, function(i, j, l)
      return i == l and 3 * k * (k - 1) or i < j and j < l and 3 or 2 - 2 * k
    end)
  end
end

local function by_sizes_of_terms(A, accept)
  for i = 1, A.order > 3 and A.dim or 1 do
    local times = A.order > 3 and cpt.vector(A.order - 3, i) or nil
    local U, variables, units = with_unit_diagonal(times and A:slice(table.unpack(times)) or A, times and i)
    local B = U and schur_form(U)
    local certificate = B and certificate_for(B, A.dim, variables, units, times)
    local accepted = certificate and accept(certificate)
    if accepted then
      return accepted
    end
  end
end

---@param A cpt.tensor of order 3 or more
---@param accept fun(certificate: table): any is given each form that is negative on A, with its proof
---@return any accepted the first value that it returned
return function(A, accept)
  if A.unknowns > 0 or not core.higher.fits(A) then
    return nil
  end
  A = core.sparse.dense(A)
  return by_sizes_of_terms(A, accept) or by_small_entries(A, accept)
end
