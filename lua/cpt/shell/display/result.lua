-- A result for people: the verdict, the evidence, and where the algorithm stopped.
local algebra = require "cpt.shell.display.algebra"
local catalog = require "cpt.questions.catalog"
local digits = require "cpt.shell.display.digits"
local evidence = require "cpt.engine.evidence"
local labels = require "cpt.shell.display.labels"
local proof = require "cpt.shell.display.proof"
local short_proof = require "cpt.shell.display.short_proof"
local text = require "cpt.shell.display.text"
local turns = require "cpt.shell.display.turns"

local show = {}

---A residual above this share of the tolerance, and above rounding, is not that of a fit that has converged.
local NEAR_TOLERANCE, ROUNDING = 1e-3, 1e-12
---These methods aim at the tolerance, and no further.
local STOPS_AT_TOLERANCE = { cliques = true, columns = true, inside = true, lattice = true }
local MOST_CONSTRAINTS = 12

local function component(value)
  if type(value) == "string" or value == 0 or value >= 10 then
    return text.number(value)
  end
  return value < 0.01 and ("%.2e"):format(value) or ("%.4f"):format(value)
end

local function terms_table(weights, vectors, names)
  local width = 14
  for i = 1, names and #vectors[1] or 0 do
    width = width + 2 + math.max(8, text.length(labels.name(names, i)))
  end
  if evidence.is_sparse(vectors) or width > text.width() then
    return labels.term_lines(weights, vectors, names, component)
  end
  return text.grid(#weights, #vectors[1] + 1, function(t, j)
    return j == 1 and text.number(weights[t]) or component(vectors[t][j - 1])
  end, {
    rows = 40,
    row = tostring,
    column = function(j)
      local name = j > 1 and (names and labels.name(names, j - 1) or "v" .. algebra.monomial({ j - 1 }):sub(2))
      return text.paint("dim", name or "weight")
    end,
  })
end

local function figure(result, name, count)
  return result[name] and name:gsub("_", " ") .. " " .. digits.figure(name, result[name], count or 2)
end

local function origin(result)
  local places = { ("order %s, dimension %s; strategy %s"):format(result.order, result.dim, result.strategy) }
  places[#places + 1] = result.step and "step " .. result.step
  places[#places + 1] = result.k and "stopped at k = " .. result.k
  places[#places + 1] = result.t and "flat at t = " .. result.t
  return text.paint("dim", "  " .. text.harmless(table.concat(places, ", ")))
end

local function add_terms(lines, result, name)
  if #result.weights > 0 then
    local sum = "  %s = Σ weight · v⊗%s, where the v are%s:"
    local rounded = type(result.weights[1]) == "string" and "" or " (rounded)"
    lines[#lines + 1] = sum:format(name, algebra.superscript(result.order), rounded)
    lines[#lines + 1] = terms_table(result.weights, result.vectors, result.labels)
  end
end

local REASONS = {
  catalecticant = "the rank of the catalecticant",
  cliques = "entries of which no two share a clique",
  moments = "the moment bound",
}

local function add_rank(lines, result)
  local range = result.optimal and ("is %d: the two bounds meet"):format(result.upper)
    or ("lies between %d and %d"):format(result.lower, result.upper)
  local exact = result.lower_exact or result.lower
  local caveat = exact < result.lower and (" The lower bound is numerical; %d is proven."):format(exact) or ""
  lines[#lines + 1] = "  The CP-rank " .. range .. "." .. caveat
  for _, bound in ipairs(result.bounds or {}) do
    local kind = bound.exact and "proven exactly" or "numerical"
    lines[#lines + 1] = ("    at least %d: %s (%s)"):format(bound.value, REASONS[bound.name] or bound.name, kind)
  end
end

local function add_filling(lines, filled)
  local rows = {}
  for row, k in ipairs(text.ends(#filled, 12)) do
    rows[row] = k and { ("A[%s]"):format(table.concat(filled[k][1], ",")), "=", text.number(filled[k][2]) } or { "⋮" }
  end
  lines[#lines + 1] = rows[1] and "  filled in (rounded):\n" .. text.align(rows, 3)
end

---By the verdict's exit status.
local COLOURS = { [0] = "green", [1] = "red", [3] = "yellow" }

-- The catalog gives each verdict one of these. It adds the lines below the headline, and returns the headline's
-- figures, and its colour if that is not the verdict's.
local layouts = {}

function layouts.plain(result, lines, verdict)
  if result.weights then
    add_terms(lines, result, "X")
  end
  lines[#lines + 1] = result.certificate and proof.summary(result.certificate)
  local short = short_proof.of(result)
  lines[#lines + 1] = short and short_proof.text(short)
  return figure(result, verdict.figure)
end

function layouts.decomposition(result, lines)
  if result.upper then
    add_rank(lines, result)
  end
  add_filling(lines, result.filled or {})
  add_terms(lines, result, "A")
  local accuracy = result.tol == 0 and "exact" or figure(result, "residual") or "residual not stated"
  if (result.residual or 0) > math.max(NEAR_TOLERANCE * (result.tol or 1e-8), ROUNDING) then
    local caveat = STOPS_AT_TOLERANCE[result.step] and "" or ": the fit stalled there, and a smaller one may refute it"
    accuracy = ("%s, near the tolerance %g%s"):format(accuracy, result.tol or 1e-8, caveat)
  end
  return text.count(#result.weights, "term") .. ", " .. accuracy
end

---A margin in a unit that only stands in for a diagonal entry may be far larger than any entry.
---@param result table with a `margin`, or an `absolute_margin`
---@return string?
function show.margin(result)
  return result.absolute_margin
      and ("some entry must change by %s or more"):format(digits.down(result.absolute_margin, 2))
    or figure(result, "margin")
end

function layouts.separation(result, lines)
  lines[#lines + 1] = "  This form is copositive, and negative on the tensor:"
  local short = short_proof.of(result)
  lines[#lines + 1] = short and short_proof.form(short)
    or proof.form_lines(result.certificate, evidence.form_digits(result), 3, result.dim)
  lines[#lines + 1] = labels.legend(result.certificate.form, result.labels)
  lines[#lines + 1] = proof.summary(result.certificate)
  lines[#lines + 1] = short and short_proof.text(short)
  return show.margin(result)
end

function layouts.approximation(result, lines)
  add_terms(lines, result, "X")
  local over = result.unknown_entries and " over the known entries" or ""
  local figures = "%s at distance %.6g" .. over .. "; none is nearer than %s"
  figures = figures:format(text.count(#result.weights, "term"), result.distance, digits.down(result.lower_bound, 6))
  return figures
end

---With all its digits, since a rounded witness may be none.
local function witness_lines(witness)
  local cells, rows, shown = {}, {}, {}
  for i, value in ipairs(witness) do
    cells[i] = digits.all(value)
    rows[#rows + 1] = cells[i] ~= "0" and { algebra.monomial { i }, "=", cells[i] } or nil
  end
  local line = text.align { cells }
  if #line <= text.width() then
    return "  x =\n" .. line
  end
  for row, k in ipairs(text.ends(#rows, 24)) do
    shown[row] = rows[k] or { "⋮" }
  end
  return (#rows < #cells and "  x is 0 but for\n" or "") .. text.align(shown, 3)
end

local function support_of(vector)
  local variables = {}
  for k, listed in ipairs(labels.components(vector)) do
    variables[k] = listed[1]
  end
  return variables
end

function layouts.witness(result, lines)
  lines[#lines + 1] = witness_lines(result.witness)
  lines[#lines + 1] = result.labels and labels.legend({ { support_of(result.witness) } }, result.labels)
  return result.value and ("%s(x) = %.5g"):format(result.homogenized and "f" or "A", result.value)
end

---A program's figures, rounded so that they still enclose its optimum.
---@param result table with what there is of `value`, `lower_bound` and `gap`
---@return string
function show.enclosure(result)
  local figures = { result.value and "value " .. digits.up(result.value, 8) }
  figures[#figures + 1] = figure(result, "lower_bound", 8)
  figures[#figures + 1] = figure(result, "gap")
  return table.concat(figures, ", ")
end

local function fit_line(fit)
  local line = ("  best fit: %s, %s"):format(text.count(#fit.weights, "term"), figure(fit, "residual"))
  return fit.value and ("%s in the constraints; its value %.8g is numerical, and no bound"):format(line, fit.value)
    or line
end

function layouts.program(result, lines)
  lines[#lines + 1] = result.best_fit and fit_line(result.best_fit)
  if result.weights then
    add_terms(lines, result, "X")
  end
  return show.enclosure(result)
end

function layouts.infeasibility(result, lines)
  lines[#lines + 1] = proof.summary(result.certificate)
  return "a combination of the constraints asks a copositive form to be negative"
end

---What a result of cpt.boundary says, with its bounds rounded the way that keeps them true.
---@param result cpt.result
---@param numerical string[]? the fields that are not proven exactly, if not those that the result lists
---@return string
function show.segment(result, numerical)
  local caveat = (numerical or result.numerical or {})[1] and " (numerical)" or ""
  if result.verdict == "unbounded" then
    return "A + t B is CP for every t ≥ 0, since B is CP too" .. caveat
  end
  local beyond = result.upper and (", and not from %s on"):format(digits.up(result.upper, 9)) or ""
  return ("A + t B is CP at t = %s%s%s"):format(digits.down(result.lower, 9), caveat, beyond)
end

---The direction or the constraints, which a result states itself, so that they can be compared with those meant.
---@param result cpt.result
---@return string lines
function show.posed(result)
  local function rounded(coefficient)
    return #tostring(coefficient) <= 7 and digits.exact(coefficient) or digits.nearest(coefficient, 6)
  end
  if not result.constraints then
    return algebra.polynomial(result.direction, "  with the direction B = ", 2, rounded)
  end
  local lines =
    { ("  under %s%s"):format(text.count(#result.constraints, "constraint"), result.constraints[1] and ":" or "") }
  for _, k in ipairs(text.ends(#result.constraints, MOST_CONSTRAINTS)) do
    local constraint = result.constraints[k]
    lines[#lines + 1] = constraint
        and ("    ⟨%s, X⟩ %s %s"):format(
          algebra.polynomial(constraint.form, "", 1, rounded),
          constraint.relation,
          digits.all(constraint.value)
        )
      or "    ⋮  (--json lists them all)"
  end
  return table.concat(lines, "\n")
end

function layouts.segment(result, lines)
  add_terms(lines, result, "A + lower · B")
  if result.certificate then
    lines[#lines + 1] = "  This form is copositive, and negative on A + t B from the upper bound on:"
    lines[#lines + 1] = proof.form_lines(result.certificate, evidence.form_digits(result), 3, result.dim)
    lines[#lines + 1] = proof.summary(result.certificate)
  end
  return show.segment(result), result.reason and "yellow"
end

function layouts.ray(result, lines)
  if result.direction and not result.constraints then
    return show.segment(result)
  end
  add_terms(
    lines,
    { weights = result.ray.weights, vectors = result.ray.vectors, order = result.order, labels = result.labels },
    "R"
  )
  return "X + t R stays feasible, and the objective falls with t", "red"
end

local function without_verdict(result, lines)
  lines[#lines + 1] = result.best_fit and fit_line(result.best_fit)
  if (result.best_margin or 0) > 0 then
    lines[#lines + 1] = "  best proven margin: " .. digits.down(result.best_margin, 2)
  end
  lines[#lines + 1] = result.best_bound
    and ("  best bound on the least value, not proven: %.2g"):format(result.best_bound)
  return text.harmless(result.reason), "yellow"
end

---@param result cpt.result with the field `unused`
---@return string
function show.unused(result)
  local sentence = #result.unused == 1 and "the option '%s' was not used" or "the options '%s' were not used"
  return text.harmless(sentence:format(table.concat(result.unused, "', '")))
end

---@param result cpt.result
---@return string
function show.result(result)
  local lines, verdict = { "", result.order and origin(result) }, catalog.verdicts[result.verdict]
  if result.homogenized and math.type(result.dim) == "integer" then
    lines[#lines + 1] = ("  The form A is the polynomial f, made homogeneous: f is A at %s = 1."):format(
      algebra.monomial { result.dim }
    )
  end
  if verdict and result.reason then
    lines[#lines + 1] = text.paint("yellow", "  This is the best so far: ") .. text.harmless(result.reason)
  end
  local figures, colour = (verdict and layouts[verdict.layout or "plain"] or without_verdict)(result, lines, verdict)
  local words = verdict and verdict.words or text.harmless(result.verdict)
  lines[1] = text.paint(colour or COLOURS[verdict.status], words) .. (figures and ": " .. figures or "")
  lines[#lines + 1] = result.reason and turns.summary(result.turns)
  lines[#lines + 1] = result.hint and text.paint("yellow", "  Hint: ") .. text.harmless(result.hint)
  lines[#lines + 1] = result.unused and text.paint("yellow", "  Note: ") .. show.unused(result)
  return table.concat(lines, "\n")
end

---@param trace table[]
---@return string
function show.trace(trace)
  local rows = { { "", "step", "status", "size", "ranks", "iterations", "residual", "ms" } }
  for _, i in ipairs(text.ends(#trace, 30)) do
    local entry, ranks = i and trace[i] or {}, {}
    for t, tried in ipairs(entry.ranks or {}) do
      ranks[t] = tried[1] or "-"
    end
    rows[#rows + 1] = {
      tostring(i or "⋮"),
      entry.step or "",
      entry.status or "",
      entry.unknowns and text.count(entry.unknowns, "unknown")
        or entry.terms and text.count(entry.terms, "term")
        or entry.nodes and text.count(entry.nodes, "node")
        or "",
      table.concat(ranks, " "),
      tostring(entry.iterations or ""),
      entry.residual and ("%.1e"):format(entry.residual) or "",
      entry.seconds and ("%.1f"):format(1e3 * entry.seconds) or "",
    }
  end
  return text.align(rows, 3)
end

return show
