-- Pictures. Each is data: it prints in the terminal, and saves through gnuplot.
--
--   a heat map has `matrix`, and perhaps `row_name` and `column_name`, `row_labels` and `column_labels`
--   a chart has `values` (positive, on a log scale), `x_name`, `y_name`, and perhaps a `cut`
--   lines have `curves`, `x_name`, `y_name`, and perhaps `logx` and `logy`
local core = require "cpt.core"
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local only = require("cpt.engine.options").only

local plot = {}

---The most rows that a picture has room to name.
local MOST_NAMED = 40

local Picture = {}
local metatable = { __name = "cpt.picture", __index = Picture, methods = Picture }

function metatable:__tostring()
  if self.curves then
    return require("cpt.shell.plot.lines").in_characters(self)
  end
  return require("cpt.shell.plot.terminal")[self.matrix and "heatmap" or "chart"](self)
end

---@param path string ending in .svg, .png or .pdf
function Picture:save(path)
  require "cpt.shell.plot.gnuplot"(self, path)
end

local function picture(fields, options, title)
  fields.title = tostring(options.title or title):gsub("%c", " ")
  return setmetatable(fields, metatable)
end

local function slice_of(A, fixed)
  fixed = fixed or {}
  for k = #fixed + 1, A.order - 2 do
    fixed[k] = 1
  end
  if A.order < 2 or #fixed ~= A.order - 2 then
    error(("a slice of a tensor of order %d fixes %d indices"):format(A.order, math.max(0, A.order - 2)), 0)
  end
  return A:catalecticant(1, fixed), ("A[%s]"):format(table.concat({ ":", ":", table.unpack(fixed) }, ","))
end

---@param subject cpt.matrix|cpt.tensor|cpt.result|number[][]
---@param options table? `title`, `slice`
---@return cpt.picture
function plot.heatmap(subject, options)
  options = only(options, { "title", "slice" })
  local kind, fields, title = cpt.type(subject), {}, "matrix"
  if options.slice and kind ~= "tensor" then
    error("option 'slice' applies only to a tensor", 2)
  elseif kind == "tensor" then
    fields.matrix, title = slice_of(subject, options.slice and { table.unpack(options.slice) })
    fields.row_labels = subject.dim <= MOST_NAMED and subject.labels or nil
    fields.column_labels = fields.row_labels
  elseif kind == "result" then
    local vectors = (subject.best_fit or subject).vectors or error("the result has no terms", 2)
    if subject.labels or evidence.is_sparse(vectors) then
      fields, title = require "cpt.shell.plot.terms"(vectors, subject.dim, subject.labels, MOST_NAMED)
    else
      fields.matrix = core.exact.rounded(vectors, subject.dim)
      fields.row_name, fields.column_name, title = "term", "variable", "vectors"
    end
  else
    fields.matrix = cpt.matrix(subject)
  end
  if fields.matrix.rows * fields.matrix.cols == 0 then
    error("there is nothing to draw", 2)
  end
  return picture(fields, options, title)
end

local function positive(values)
  local largest, floored = cpt.matrix({ values }):norm(), {}
  if #values == 0 then
    error("there is nothing to draw", 0)
  end
  for i, value in ipairs(values) do
    floored[i] = math.max(value, 1e-18 * largest, 1e-300)
  end
  return floored
end

local function widest_gap(values)
  local rank, widest = #values, 100
  for i = 1, #values - 1 do
    if values[i] / values[i + 1] > widest and values[i] > 1e-13 * values[1] then
      rank, widest = i, values[i] / values[i + 1]
    end
  end
  return rank
end

local function last_spectrum(result)
  for i = #(result.trace or {}), 1, -1 do
    local entry = result.trace[i]
    if entry.singular_values then
      local t = #entry.singular_values
      return entry.singular_values[t], entry.ranks[t][1], ("singular values of M_%d, %s"):format(t, entry.step)
    end
  end
  error("no relaxation in this result looked at ranks; try the strategy paper or simplex", 0)
end

---@param subject cpt.matrix|cpt.tensor|cpt.result|number[]
---@param options table? `title`, `rank`
---@return cpt.picture
function plot.spectrum(subject, options)
  options = only(options, { "title", "rank" })
  local kind, values, rank, title = cpt.type(subject), subject, nil, "singular values"
  if kind == "result" then
    values, rank, title = last_spectrum(subject)
  elseif kind then
    values = (kind == "tensor" and subject:catalecticant() or subject):singular_values()
  end
  values = positive(values)
  local cut = options.rank or rank or widest_gap(values)
  if math.type(cut) ~= "integer" or cut < 0 or cut > #values then
    error(("the rank must be a whole number from 0 to %d"):format(#values), 2)
  end
  return picture({ values = values, cut = cut, x_name = "index", y_name = "singular value" }, options, title)
end

---@param subject cpt.result|number[]
---@param options table? `title`
---@return cpt.picture
function plot.convergence(subject, options)
  local values, x_name, y_name = subject, "step", "residual"
  if cpt.type(subject) == "result" then
    local residuals, gaps = {}, {}
    for _, entry in ipairs(subject.trace or {}) do
      residuals[#residuals + 1] = entry.residual
      table.move(entry.gaps or {}, 1, #(entry.gaps or {}), #gaps + 1, gaps)
    end
    if #gaps > #residuals and subject.step ~= "fit" then
      values, x_name, y_name = gaps, "SDP iteration", "duality gap"
    else
      values, x_name = residuals[1] and residuals or { subject.residual }, "round"
    end
  end
  local chart = { values = positive(values), x_name = x_name, y_name = y_name }
  return picture(chart, only(options, { "title" }), "convergence")
end

---@param x number[]
---@param curves table<string, number[]>|number[] by name, or one alone
---@param options table? `title`, `xlabel`, `ylabel`, `logx`, `logy`
---@return cpt.picture
function plot.lines(x, curves, options)
  options = only(options, { "title", "xlabel", "ylabel", "logx", "logy" })
  return picture(require("cpt.shell.plot.lines").fields(x, curves, options), options, "")
end

return plot
