-- Refutes a matrix M by a form B with <B, M> < 0, which a tree proves copositive. B comes from a graph with no clique
-- above k, as k (J - E) - J (Motzkin and Straus, 1965), or from the nearest fit X, as X - M. At a higher order it tries
-- the slices A[i, ..., i, :, :], which are CP if A is. It reaches matrices of which every small part is CP.
local cpt = require "cpt"
local internal = require "cpt.internal"
local method = require "cpt.internal.method"
local pace = require "cpt.internal.pace"
local turns = require "cpt.engine.turns"
local run = cpt.run

---In flops. It waits as long as the first would take it: at its usual share of 1/8, the others then have 50 ms for
---squares. Later it takes a turn only when it is owed the second, since a tree starts afresh in each.
local DELAY, LEAST_TURN = 6e7, 1e8
---The graphs of a slice's entries have so many flops before its fit starts.
local GRAPHS_FIRST = 1e10
---For its share: if trees are asked for, and while the fit is stuck far off.
local WEIGHT_IF_ASKED, WEIGHT_IF_STUCK = 32, 16

---Three sources of forms take turns: the graphs of M's entries; a fit's residual, once those have had their time; and
---the graphs of that residual's entries, once the fit has stalled.
local function refute_slice(A, i, tol, random)
  local M, lift = internal.matrix_slice(A, i)
  local residual
  local function refutation(proof)
    local certificate = cpt.steps.certify.checked(A, proof.trees and lift(proof), tol)
    return certificate and { certificate = certificate, step = "branch" }
  end
  local graphs = turns.task(internal.graph_forms, M, M, random, refutation)
  local function residual_of_fit()
    run.wait(function()
      return graphs.results or graphs.work > GRAPHS_FIRST
    end)
    local proof = internal.residual_forms(M, random, {
      on_stall = function(terms)
        residual = residual or cpt.steps.polish.residual(M, terms)
      end,
    })
    return proof and refutation(proof)
  end
  local function graphs_of_residual()
    run.wait(function()
      return residual
    end)
    return residual and internal.graph_forms(M, residual, random, refutation)
  end
  return M and turns.run({ graphs, turns.task(residual_of_fit), turns.task(graphs_of_residual) }, turns.result)
end

local function refute(A, options)
  local slices, random = {}, cpt.random(options.seed or 1)
  for i = 1, A.order == 2 and 1 or A.dim do
    slices[i] = turns.task(refute_slice, A, i, options.tol, random)
  end
  return turns.run(slices, turns.result)
end

return method.new(function(A, options)
  if A.order < 2 or options.proof == "squares" then
    return nil, A.order < 2 and "it needs an order of 2 or more" or internal.asked.no_trees(options)
  end
  local notes = turns.notes(A)
  local function await_turn()
    local is_stuck = notes.is_stuck
    pace.weigh(options.proof == "tree" and WEIGHT_IF_ASKED or is_stuck and WEIGHT_IF_STUCK or 1)
    pace.wait(function(credit)
      return credit >= LEAST_TURN or notes.is_stuck ~= is_stuck
    end)
    return true
  end
  pace.wait(options.proof == "tree" and 0 or DELAY)
  local found = internal.between_turns(await_turn, refute, A, options)
  return found, not found and "no form from a graph or a fit was proven" or nil
end)
