-- A form on a group of variables that negative entries link, with what the methods for copositivity share about it.
--
--   A          the form on those variables, perhaps sparse
--   variables  their numbers in the whole form
--   least      the least value that a descent has found on the first view's simplex
--   slight     a witness that is negative by so little that a proof within the tolerance may overrule it
local core = require "cpt.core"
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local internal = require "cpt.internal"
local merged = require("cpt.engine.options").merged
local run = require "cpt.engine.running"
local turns = require "cpt.engine.turns"

local ROUNDING_SHARE = internal.thresholds.ROUNDING_SHARE
---From so many variables on, a matrix is large.
local LARGE = 100
---A point whose value is above this share of its terms is not negative in exact arithmetic either.
local SURELY_POSITIVE = 1e-15

local Group = {}
Group.__index = Group

---@return boolean is_large whether it is a matrix for the methods whose cost goes by its nonzeros
function Group:is_large()
  return self.A.order == 2 and self.A.dim >= LARGE and self.options.proof ~= "tree"
end

---@return cpt.tensor? dense
---@return string? reason if there is no memory for it
function Group:dense()
  local A = self.A
  if core.sparse.is_sparse(A) and (A.size > core.most_dense_entries or 100 * A.size > core.memory_limit()) then
    return nil, ("%d linked variables are too many for dense methods"):format(A.dim)
  elseif not self.densely then
    self.densely = core.sparse.dense(A)
    run.relate(self.densely, self.whole, { variables = self.variables })
  end
  return self.densely
end

---@return table[] views as from internal.views
function Group:views()
  self.scaled = self.scaled or internal.views(self:dense(), self.stand_in)
  return self.scaled
end

---@param found table with a `witness` for the group
---@return table found the same for the whole form
function Group:in_whole(found)
  local x = cpt.matrix.zeros(1, self.whole.dim):row(1)
  for k, i in ipairs(self.variables) do
    x[i] = found.witness[k]
  end
  return { witness = x, step = found.step }
end

---Makes a witness the answer, until a proof overrules it.
---@param found table
function Group:keep_slight(found)
  self.slight = self:in_whole(found)
  self.judge(self.slight)
end

---Seeks a clearly negative point, and keeps a slightly negative one.
---@param starts cpt.matrix? rows in the group's own scale; by default the vertices
---@return table? found with a `witness`
function Group:descend(starts)
  local A, scale = assert(self:dense()), self:views()[1].scale
  starts = starts and starts:scale(nil, cpt.matrix({ scale }):power(-1)) or cpt.matrix.identity(A.dim)
  local point, ratio = internal.witness.descend(A:rescale(scale), starts, self.options.random)
  self.least = math.min(self.least or math.huge, self:views()[1].B((point / point:row_sums()[1]):row(1)))
  turns.count(1e7 + internal.thresholds.DESCENT_WORK * A.dim * A.size)
  local found = ratio < SURELY_POSITIVE
    and { witness = internal.witness.shortened(A, point, scale, ratio), step = "descent" }
  if not (found and core.verify.witness(A, found.witness)) then
    return nil
  elseif ratio < -ROUNDING_SHARE or self.options.tol <= ROUNDING_SHARE then
    return found
  end
  self:keep_slight(found)
end

---The descent from the vertices, unless that has been done. A clearly negative point wins over a proof within the
---tolerance, so squares wait for this.
---@return table? found with a `witness`
function Group:descend_once()
  local is_first = not self.has_descended
  self.has_descended = true
  return is_first and self:descend() or nil
end

---A view's squares as a proof for the group, if they hold as they are, or once they are rounded and projected.
---@param view table
---@param certificate table?
---@param is_near boolean whether to try the rounding
---@return table? certificate
---@return boolean? is_exact whether it was rounded, and so has no slack
function Group:checked(view, certificate, is_near)
  if not certificate then
    return nil
  end
  local A = self:dense()
  certificate = evidence.plain_certificate(internal.squares.rescaled(merged(certificate, {}), view.scale))
  certificate.form = nil
  if core.verify.copositive(A, certificate, self.options.tol, nil, self.stand_in) then
    return certificate, false
  end
  local exact = is_near and internal.projected.without_slack(A, certificate, self.options) or nil
  return exact, exact ~= nil
end

---The scale of the whole form's variables, for those that are in no group.
---@return number[]
function Group:outer_scale()
  local scale, stand_ins = core.units.diagonal(self.whole), core.verify.stand_ins(self.whole, self.stand_in)
  for i, entry in ipairs(scale) do
    scale[i] = (entry > 0 and entry or stand_ins[i]) ^ (-1 / self.whole.order)
  end
  return scale
end

---Checks squares that are too many to check twice. If the group is the only one, they are judged for the whole form.
---@param found table with a plain `certificate`
---@return table? found if it holds
function Group:submit(found)
  if not self.is_only then
    return core.verify.copositive(self.A, found.certificate, self.options.tol) and found or nil
  end
  local part = { variables = self.variables, certificate = found.certificate }
  local whole = { certificate = found.certificate, step = found.step, k = found.k, is_plain = true }
  if self.A.dim < self.whole.dim then
    whole.certificate = internal.gather.merged({ part }, self:outer_scale())
  end
  self.conclusion = self.judge(whole) and whole or nil
  return self.conclusion and found
end

---The same for a view's squares that prove a bound above 0.
---@param view table
---@param certificate table
---@param level integer
---@return table? found
function Group:submit_squares(view, certificate, level)
  certificate = evidence.plain_certificate(internal.squares.rescaled(merged(certificate, {}), view.scale))
  return self:submit { certificate = certificate, step = "hierarchy", k = level, is_plain = true }
end

---@param shared table the `whole` form, its `stand_in`, the `options`, and `judge(found)` for evidence about the whole
---@param variables integer[] ascending
---@param is_only boolean whether they hold all negative entries
---@return table group
return function(shared, variables, is_only)
  local self = { variables = variables, is_only = is_only }
  for name, value in pairs(shared) do
    self[name] = value
  end
  self.A = #variables == self.whole.dim and self.whole:copy() or self.whole:sub(variables)
  return setmetatable(self, Group)
end
