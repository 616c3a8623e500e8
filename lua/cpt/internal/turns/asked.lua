-- What a question's options ask of its proofs: which levels, and whether trees.
local cpt = require "cpt"
local evidence = require "cpt.engine.evidence"

local asked = {}

---Unless the user says.
asked.LAST_LEVEL = 32

---@param options table
---@param first integer? unless the user says; by default 0
---@return fun(): integer? iterator over the levels
function asked.levels(options, first)
  return cpt.steps.levels(options.k_min or first or 0, options.k_max or asked.LAST_LEVEL, options)
end

---@param options table
---@return boolean is_chosen whether the user has said where the levels end, and so is asking about the hierarchy
function asked.for_levels(options)
  return (options.k_max or options.levels) and true or false
end

---@param options table
---@return string? reason why no tree is to be sought beside a hierarchy
function asked.no_trees(options)
  return options.proof == "squares" and "it would give a tree, and only squares were asked for"
    or options.proof ~= "tree" and asked.for_levels(options) and "it would give a tree, and levels were asked for"
    or nil
end

---@param found table evidence
---@param options table
---@return string? reason why its kind of proof is not wanted
function asked.refusal(found, options)
  local is_refused = options.proof == "squares" and evidence.has_tree(found.certificate)
  return is_refused and "the strategy's proof is a tree, and only squares were asked for" or nil
end

return asked
