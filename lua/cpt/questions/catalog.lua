-- Each question and each verdict, for `cpt`, the command line, the C library, help and the display. A new question is
-- an entry here, questions/NAME.lua, and its claims in verify/claims.lua. The verifier does not read this file.

---@class cpt.question
---@field name string of the function, the command and the file
---@field about string its line of help
---@field options table[]? its own, beside those of engine/options.lua
---@field second table? an argument between the tensor and the options. At the command line it `needs` these
---`operands`, of which `files` picks the files, or nil if they are amiss; `value` makes it from what they hold.
---@field strategies string[]? the questions whose strategies it takes, if not check's alone. Its own methods are in
---methods/NAME/, and their list in strategies/NAME/auto.lua.
---@field takes_results boolean? whether a stored result may stand for its tensor
---@field must_finish boolean? whether the exit status is 3 when it stops short, whatever it has found

local LENGTH = { name = "length", whole = { 1, 1 << 20 }, value = "N", about = "nearest: use at most N terms" }
local GAP = {
  name = "gap",
  range = { 0, 0.5 },
  value = "X",
  about = "stop when the bounds are within this share (nearest 0.01, boundary 1e-6); verify: allow it",
}

local DIRECTION = { operands = "A B", needs = "a CP tensor and a direction: cpt boundary A B" }
function DIRECTION.files(operands)
  return #operands == 2 and operands or nil
end
function DIRECTION.value(tensors)
  return tensors[2]
end

local CONSTRAINTS = {
  operands = "C [A = B]...",
  needs = "an objective, and three words for each constraint: cpt minimize C.tns A.tns '<=' 1",
}
function CONSTRAINTS.files(operands)
  local files = { operands[1] }
  for k = 2, #operands, 3 do
    files[#files + 1] = operands[k]
  end
  return #operands % 3 == 1 and files or nil
end
function CONSTRAINTS.value(tensors, operands)
  local constraints = {}
  for k = 1, #tensors - 1 do
    constraints[k] = { tensors[k + 1], operands[3 * k], operands[3 * k + 1] }
  end
  return constraints
end

---@type cpt.question[]
local questions = {
  { name = "check", about = "is it CP? gives a decomposition or a certificate" },
  { name = "rank", about = "a short decomposition, and bounds on the CP-rank" },
  {
    name = "nearest",
    about = "the nearest CP tensor, and a bound on its distance",
    options = { LENGTH, GAP },
    strategies = { "nearest", "check" },
  },
  {
    name = "copositive",
    about = "is it copositive? FILE may be a not_cp result",
    strategies = { "copositive" },
    takes_results = true,
  },
  { name = "complete", about = "fill the entries marked ? so that it is CP" },
  {
    name = "boundary",
    about = "the greatest t for which A + t B is CP",
    second = DIRECTION,
    options = { GAP },
    must_finish = true,
  },
  {
    name = "minimize",
    about = "the least <C, X> over CP X, with <A, X> =, <= or >= the number B",
    second = CONSTRAINTS,
    options = { GAP },
    strategies = { "minimize" },
  },
}

local YES, NO, UNDECIDED = 0, 1, 3

---For each verdict: the exit `status`; its `words`, and what `cpt verify` says is `proven`, if that differs; the
---`figure` that the verifier measures; and its `layout` in shell/display/result.lua, if not the plain one.
local verdicts = {
  cp = { status = YES, words = "completely positive", figure = "residual", layout = "decomposition" },
  not_cp = { status = NO, words = "not completely positive", figure = "margin", layout = "separation" },
  nearest = {
    status = YES,
    words = "nearest CP tensor",
    proven = "a CP tensor and a lower bound",
    figure = "distance",
    layout = "approximation",
  },
  copositive = { status = YES, words = "copositive", figure = "slack" },
  not_copositive = { status = NO, words = "not copositive", figure = "value", layout = "witness" },
  boundary = { status = YES, words = "boundary", proven = "the end of a family", figure = "lower", layout = "segment" },
  unbounded = { status = YES, words = "unbounded", figure = "value", layout = "ray" },
  optimal = { status = YES, words = "optimal", figure = "value", layout = "program" },
  feasible = { status = UNDECIDED, words = "feasible", figure = "value", layout = "program" },
  bounded = {
    status = UNDECIDED,
    words = "bounded",
    proven = "bounded below",
    figure = "lower_bound",
    layout = "program",
  },
  infeasible = { status = NO, words = "infeasible", figure = "slack", layout = "infeasibility" },
}

local by_name = {}
for _, question in ipairs(questions) do
  by_name[question.name] = question
end

return { questions = questions, by_name = by_name, verdicts = verdicts }
