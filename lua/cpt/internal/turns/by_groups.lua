-- A form is copositive if and only if it is so on each group of variables that negative entries link, since all its
-- other terms are nonnegative. Here a strategy for such groups becomes one for any form, and their proofs become one.
local core = require "cpt.core"
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"
local forms = require "cpt.verify.forms"
local internal = require "cpt.internal"
local option_rules = require "cpt.engine.options"
local path = require "cpt.engine.folders"
local run = require "cpt.engine.running"
local turns = require "cpt.engine.turns"

local by_groups = {}

---The flops that one proof for the whole form is worth, when its groups have theirs.
local WHOLE_EFFORT = 3e9

---For the form of each group that is being decided, that group.
local groups_by_form = setmetatable({}, { __mode = "k" })
---What our methods have found for a group. They check it themselves.
local is_checked = setmetatable({}, { __mode = "k" })
---For what a method has found on all groups at once, the evidence about the whole form.
local about_whole = setmetatable({}, { __mode = "k" })

---@param found table
---@return any certificate its certificate as plain data, and about the form that it is offered for
function by_groups.certificate_of(found)
  local certificate = found.is_plain and found.certificate or evidence.plain_certificate(found.certificate)
  if type(certificate) == "table" then
    certificate.form = nil
  end
  return certificate
end

---Does the evidence decide whether A is copositive?
---@param A cpt.tensor
---@param found table with a `witness` or a `certificate`
---@param options table
---@return boolean holds
---@return string? complaint
function by_groups.holds(A, found, options)
  local holds, report
  if is_checked[found] and groups_by_form[A] then
    return true
  elseif found.witness then
    holds, report = core.verify.witness(A, core.plain(found.witness))
  else
    local unwanted = internal.asked.refusal(found, options)
    if unwanted then
      return false, unwanted
    end
    holds, report = forms.proves(A, by_groups.certificate_of(found), options.tol)
  end
  return holds or false, not holds and report.complaint or nil
end

local function linked_variables(A)
  local lists, by_least, all = {}, {}, {}
  for i, least in ipairs(core.units.negative_links(A)) do
    by_least[i] = least == i and {} or nil
    lists[#lists + 1] = by_least[i]
    if by_least[least] then
      table.insert(by_least[least], i)
      table.insert(all, i)
    end
  end
  return lists, all
end

local function used_variables(A)
  local used = cpt.steps.split.used(A)
  table.sort(used)
  return used
end

local function new_group(shared, variables, is_only)
  local group = internal.group(shared, variables, is_only)
  groups_by_form[group.A], group.shared = group, shared
  return group
end

---Has the groups take turns, until one decides the whole form. Those that are proven get their `found` and its
---`certificate`. Returns the evidence about the whole, or else the reason why some group has no proof.
local function decide_each(lists, shared, decide, groups)
  local tasks, is_outermost, reason = {}, turns.is_alone(), nil
  function shared.is_unrivalled()
    for k = 1, lists[2] and #lists or 0 do
      if not (groups[k] and (groups[k].has_descended or groups[k].found)) then
        return false
      end
    end
    return is_outermost
  end
  local function decide_group(k)
    local group = new_group(shared, lists[k], #lists == 1)
    groups[k] = group
    local found, why = decide(group.A, shared.options)
    if type(found) ~= "table" then
      reason = reason or why or "the strategy returned no evidence"
    elseif found.witness or about_whole[found] then
      return about_whole[found] or group:in_whole(found)
    else
      group.found, group.certificate = found, is_checked[found] and found.certificate or by_groups.certificate_of(found)
    end
  end
  if #lists == 1 then -- its waits and holds are then those of the caller
    return decide_group(1), reason
  end
  for k in ipairs(lists) do
    tasks[k] = turns.task(decide_group, k)
  end
  return turns.each(tasks, turns.result), reason
end

---The groups' proofs as one, in format 1 where that can be had.
local function joined(groups, shared)
  local first, options = groups[1], shared.options
  local step, level, has_tree, has_pieces = first.found.step, nil, false, false
  for _, group in ipairs(groups) do
    local k = math.tointeger(group.found.k or false)
    if k and k >= (level or 0) then
      step, level = group.found.step, k
    end
    has_tree = has_tree or group.certificate.trees or group.certificate.parts
    has_pieces = has_pieces or group.certificate.pieces
  end
  local function judged(certificate)
    local found = { certificate = certificate, step = has_tree and "branch" or step, k = not has_tree and level or nil }
    return certificate and shared.judge(found) and found or nil
  end
  if first.conclusion then
    return first.conclusion
  elseif has_tree or has_pieces then
    return judged(first.A.dim == shared.whole.dim and first.certificate or internal.gather.apart(groups))
  end
  local found = judged(internal.gather.merged(groups, first:outer_scale()))
  if found then
    return found
  end
  -- Lifted squares do not add up, so the same level is tried on the whole form.
  local used, k = used_variables(shared.whole), level or 0
  if cpt.steps.hierarchy.cost(shared.whole.order, #used, k, true) < WHOLE_EFFORT then
    local all, methods = new_group(shared, used, true), cpt.methods.copositive
    local one_level = option_rules.merged(options, { k_min = k, k_max = k, levels = false, proof = "squares" })
    all.has_descended = true
    found = methods.screen(all.A, one_level) or methods.hierarchy(all.A, one_level)
    if found and found.witness then
      return all:in_whole(found)
    end
    all.certificate = found and found.certificate
    found = found and judged(internal.gather.merged({ all }, first:outer_scale()))
  end
  return found or options.proof ~= "squares" and judged(internal.gather.apart(groups)) or nil
end

local function decide_all(lists, shared, decide)
  local groups = {}
  local found, reason = decide_each(lists, shared, decide, groups)
  if found or not reason then
    return found or joined(groups, shared)
  end
  return nil, reason
end

---@param decide function a strategy for the form of one group
---@param A cpt.tensor
---@param options table
---@return table? found
---@return string? reason
function by_groups.decide(decide, A, options)
  local vertex = internal.witness.at_vertex(A)
  local lists, linked = linked_variables(A)
  if vertex or not lists[1] then
    return vertex and { witness = vertex, step = "vertex" } or { certificate = { lift = 0 }, step = "screen" }
  end
  local state = run.state() or {}
  local is_asked = rawequal(state.form, A)
  local accepts = is_asked and state.accepts or by_groups.holds
  local shared, slight = { whole = A, options = options, stand_in = core.verify.stand_in(A) }, nil
  function shared.judge(found)
    local holds = accepts(A, found, options)
    slight = holds and found.witness and found or slight
    return holds
  end
  shared.linked, shared.has_tried = linked, {}
  local found, reason = decide_all(lists, shared, decide)
  if not (found or reason) then -- each group has a proof, and they cannot be joined
    found, reason = decide_all({ used_variables(A) }, shared, decide)
  end
  -- The question has kept a slight witness, and another strategy may yet overrule it.
  found = found or not is_asked and slight or nil
  return found, not found and (reason or "the verifier refused each proof that was found") or nil
end

---A method's first turn goes to all groups at once, if they make a large matrix.
local function together(decide, group, options)
  local shared = group.shared
  if group.is_only or group.A.order ~= 2 or shared.has_tried[decide] then
    return nil
  end
  shared.all, shared.has_tried[decide] = shared.all or new_group(shared, shared.linked, true), true
  local found = shared.all:is_large() and decide(shared.all, options)
  if found then
    about_whole[found] = found.witness and shared.all:in_whole(found) or shared.all.conclusion
  end
  return about_whole[found] and found
end

---Makes a strategy for any form from a method for one group, which checks what it finds.
---@param decide fun(group: table, options: table): table?, string?
---@param traits table? whether its cost `goes_by_nonzeros`, so that many small groups are quicker as one large matrix
---@return function strategy
function by_groups.method(decide, traits)
  local function method(A, options)
    local group = groups_by_form[A]
    if not group then
      return by_groups.decide(method, A, options)
    end
    local found, reason = traits and traits.goes_by_nonzeros and together(decide, group, options), nil
    if not found then
      found, reason = decide(group, options)
    end
    is_checked[found or {}] = true
    return found, not found and reason or nil
  end
  path.question_of[method] = "copositive"
  return method
end

return by_groups
