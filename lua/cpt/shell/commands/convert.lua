-- cpt convert FILE OUT
local arguments = require "cpt.shell.commands.arguments"
local core = require "cpt.core"
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local files = require "cpt.engine.files"

---The most digits that rounding to doubles leaves whole.
local DOUBLE_DIGITS = 15

---The proven form, rounded upward so that it stays copositive; or exact, where doubles would not do.
local function form_to_save(result, is_tns)
  local form, needed = evidence.form_of(result), evidence.form_digits(result, 5)
  if needed <= DOUBLE_DIGITS then
    return core.exact.upward(form)
  end
  return is_tns and form or error(("this form needs %d digits, which only a .tns file keeps"):format(needed), 0)
end

---@param words string[]
---@return integer status
return function(words)
  local operands, _, settings =
    arguments.parse(words, arguments.flags("from", "order", "to", "variable", "symmetrize"), {})
  if #operands ~= 2 then
    error("convert needs a file and the name of the new one: cpt convert FILE OUT", 0)
  end
  local out = operands[2]
  local names_output = files.saves_variable(out, settings.to)
  local subject = files.subject(operands[1], arguments.reading(settings), names_output)
  local to_terms = settings.to == "ktensor" or not settings.to and out:lower():find "%.ktensor$"
  local is_tns = (settings.to or out:match "[^/]%.([^./]*)$" or "tns"):lower() == "tns"
  if cpt.type(subject) == "result" and to_terms then
    subject:save(out, { format = "ktensor" })
    return 0
  elseif cpt.type(subject) == "result" then
    subject = subject.vectors and subject:tensor() or form_to_save(subject, is_tns)
  end
  subject:save(out, { format = settings.to, variable = names_output and settings.variable or nil })
  return 0
end
