-- What all questions share: their options, the time limit, and the fields that every result has.
local catalog = require "cpt.questions.catalog"
local core = require "cpt.core"
local evidence = require "cpt.engine.evidence"
local option_rules = require "cpt.engine.options"
local result = require "cpt.engine.result"
local run = require "cpt.engine.running"
local strategy = require "cpt.engine.find_strategy"
local verifier = require "cpt.verify"

---The seconds that are left, once the limit is reached, for judging the best that was found.
local AFTER_LIMIT = 0.4

local function best_fit(A, state)
  local weights, vectors = evidence.plain_terms({ vectors = state.best.lift(state.best.terms) }, A.order)
  local residual = select(2, core.verify.terms(A, weights, vectors)).measure
  return residual and { weights = weights, vectors = vectors, residual = residual }
end

local function undecided(A, state, seconds)
  local fields = { verdict = "undecided", k = state.where.k, best_margin = state.best_margin or 0 }
  fields.best_fit, fields.best_bound = state.refused_fit, state.where.bound
  fields.numerical = fields.best_bound and { "best_bound" }
  if state.best and not fields.best_fit then
    fields.best_fit = select(2, core.limit(seconds, best_fit, A, state))
  end
  return fields
end

---Data with few digits cannot be nearer to the cone than its last digit.
local function hint(A, missed, tol)
  local digits = A.digits
  local noise = digits and digits >= 3 and 10 ^ (1 - digits)
  if noise and missed and tol < noise and missed < noise then
    local advice = "the data has only about %d digits, which may explain this; try --tol %g, or cpt nearest"
    return advice:format(digits, 10 * noise)
  end
end

---The steps hold a few copies of the tensor, and its unfolding.
local function too_large(A)
  if core.sparse.is_sparse(A) then
    return nil
  end
  local bytes, limit = 8 * A.size * (4 + A.order), core.memory_limit()
  local reason = "working on this tensor needs about %.3g GB of memory, and %.3g GB are available"
  return bytes > limit and reason:format(bytes / 1e9, limit / 1e9) or nil
end

local function complete_options(question, A, given, takes)
  if core.type(A) ~= "tensor" then
    error(("%s needs a tensor, not a %s; see cpt.tensor and cpt.load"):format(question, core.type(A) or type(A)), 0)
  elseif A.unknowns > 0 and not takes.unknown then
    error("the tensor has unknown entries (?), which only complete and nearest can take", 0)
  elseif given ~= nil and type(given) ~= "table" then
    error("the options must be a table, such as {tol = 1e-6}", 0)
  end
  local named, complaint = option_rules.complete({ strategy = given and given.strategy })
  local questions = (catalog.by_name[question] or {}).strategies or { "check" }
  local chosen = strategy.choose((named or error(complaint, 0)).strategy, questions)
  local options
  options, complaint = option_rules.complete(given, not chosen.shipped, question)
  return options or error(complaint, 0), chosen
end

---Gives the vectors the form that is asked for. Returns whether that is the sparse one.
local function shape_vectors(terms, A, wants_sparse)
  if not (terms and terms.vectors) then
    return false
  end
  local is_sparse = #terms.vectors > 0 and (wants_sparse or evidence.suits_sparse(A, #terms.vectors))
  terms.vectors = core.sparse.reshape(terms.vectors, A.dim, is_sparse)
  return is_sparse
end

---For each answer: the `claim` as it was offered, and the verifier's `number` for it.
local offered = setmetatable({}, { __mode = "k" })

---Has the verifier judge a claim. One that holds gets its figures, and becomes `state.answer`. Tables that it
---shares with the last answer are not copied or checked again.
local function offer(state, claim)
  local last, changes, unchanged = offered[state.answer] or { claim = {} }, {}, {}
  for name, value in pairs(claim) do
    if type(value) == "table" and rawequal(last.claim[name], value) then
      unchanged[#unchanged + 1] = name
    else
      changes[name] = value
    end
  end
  verifier.keep(last.number)
  local holds, outcome, report = verifier.offer(changes, unchanged)
  if holds then -- the time may run out anywhere, so the answer changes in one step
    local answer = option_rules.merged(claim, report.figures)
    offered[answer] = { claim = option_rules.merged(claim, {}), number = report.number }
    state.answer = answer
  end
  return holds, outcome, report
end

---Runs answer(A, options, state). That hands each claim to `state.offer`, and returns a reason if it stops
---short. The result is the last claim that held; `state.at_limit`, if set, may offer one more once the time is up.
---@param question string
---@param A cpt.tensor
---@param given table? options
---@param answer fun(A: cpt.tensor, options: table, state: table): string?
---@param takes table? `unknown`, if entries may be; and `sparse(A, options, strategy)`, which says
---whether a sparse tensor may stay so. Other work goes through every entry, and is refused if they are too many.
---@return cpt.result
return function(question, A, given, answer, takes)
  A, takes = core.as_tensor(A), takes or {}
  local options, chosen = complete_options(question, A, given, takes)
  local spent, labels = run.spent[A], A.labels
  local has_cone = options.cone or options.symmetry
  if has_cone or not (takes.sparse and takes.sparse(A, options, chosen)) then
    local fits, dense = pcall(core.sparse.dense, A)
    A = fits and dense or error(dense, 0)
  end
  local header = { format = 1, order = A.order, dim = A.dim, tol = options.tol, seed = options.seed }
  header.strategy, options.random = chosen.name, core.random(options.seed)

  if os.getenv "CPT_PATH" then
    require("cpt.compat.former_steps").note_copies()
  end
  local refusal = too_large(A)
  if refusal then
    header.verdict, header.reason = "undecided", refusal
    return result.new(header, { trace = {}, turns = {} })
  end

  local state <close> = run.start(options.quiet)
  local solver, unused = options.solver, option_rules.watch(options)
  local _ <close> = run.use_solver(solver, function()
    return options.solver
  end)
  state.methods = chosen.is_list and chosen.decide
  state.strategy = chosen.is_list and strategy.choose("auto", { "check" }) or chosen
  function state.offer(claim)
    return offer(state, claim)
  end
  function state.hint(distance)
    return question ~= "nearest" and hint(A, distance, header.tol) or nil
  end
  local time_limit, ends = options.time_limit, core.clock() + options.time_limit - (spent or 0)
  local in_time, reason = core.limit(ends - core.clock(), function()
    verifier.pose("tensor", A)
    -- A user's strategy or step may write to what it is given.
    A = chosen.shipped and not os.getenv "CPT_PATH" and A or A:copy()
    run.work_on(A:copy())
    if has_cone then
      options.cone, options.proof = require "cpt.internal.given_cone"(A, options), "squares"
      local by_cone = require "cpt.internal.by_cone"
      state.strategy.decide = by_cone(state.strategy.decide, question == "copositive")
    end
    return answer(A, options, state)
  end)
  if not in_time and state.at_limit then
    core.limit(AFTER_LIMIT, state.at_limit)
  end
  verifier.keep((offered[state.answer] or {}).number)
  local fields = state.answer or undecided(A, state, math.max(ends - core.clock(), 0) + AFTER_LIMIT)
  fields.reason = not in_time and ("the time limit of %g s was reached"):format(time_limit) or reason
  fields.hint = state.hint(fields.margin or fields.best_fit and fields.best_fit.residual)
  for key, value in pairs(header) do
    fields[key] = value
  end
  fields.labels, fields.format = labels, fields.face and 3 or evidence.format_of(fields.certificate)
  for _, terms in ipairs { fields, fields.best_fit or {}, fields.ray or {} } do
    fields.format = shape_vectors(terms, A, options.sparse) and math.max(fields.format, 2) or fields.format
  end
  fields.unused = unused()
  fields.unused[#fields.unused + 1] = chosen.name ~= "auto" and in_time and not chosen.was_called and "strategy" or nil
  fields.unused = fields.unused[1] and fields.unused
  return result.new(fields, state)
end
