-- Proofs about separate groups of variables, as one proof about a form that has no negative entry
-- outside them. Each part has its `variables`, and a plain `certificate` in their own numbering.
local cpt = require "cpt"
local picked = require("cpt.internal.lists").picked

local gather = {}

---@param terms table[] a plain polynomial about a part
---@param variables integer[] the part's
---@return table[] terms the same about the whole
function gather.renamed(terms, variables)
  local copy = {}
  for t, term in ipairs(terms) do
    copy[t] = { picked(variables, term[1]), term[2] }
  end
  return copy
end

---All squares in one certificate of format 1. Lifted proofs do not add up, since each has its own g,
---so only a part that is alone may have a lift.
---@param parts table[]
---@param scale number[] for the variables outside the parts
---@return table? certificate
function gather.merged(parts, scale)
  local merged = { lift = 0, squares = {}, scale = cpt.matrix({ scale }):row(1) }
  for _, part in ipairs(parts) do
    local proof, variables = part.certificate, part.variables
    if #parts == 1 then
      merged.lift, merged.domain = proof.lift, proof.domain
      merged.multiplier = proof.multiplier and gather.renamed(proof.multiplier, variables)
    elseif (proof.lift or 0) > 0 then
      return nil
    end
    for k, i in ipairs(variables) do
      merged.scale[i] = proof.scale and proof.scale[k] or 1
    end
    for _, square in ipairs(proof.squares or {}) do
      local times = square.times and picked(variables, square.times)
      table.insert(
        merged.squares,
        { weight = square.weight, times = times, poly = gather.renamed(square.poly, variables) }
      )
    end
  end
  return merged
end

---A certificate of format 2, which keeps them apart.
---@param parts table[]
---@return table certificate
function gather.apart(parts)
  local listed = {}
  for _, part in ipairs(parts) do
    for _, proof in ipairs(part.certificate.parts or { part.certificate }) do
      local own = {}
      for name, value in pairs(proof) do
        own[name] = value
      end
      own.variables = part.certificate.parts and picked(part.variables, proof.variables) or part.variables
      listed[#listed + 1] = own
    end
  end
  return { parts = listed }
end

return gather
