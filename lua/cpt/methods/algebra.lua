-- Few terms, by linear algebra. For A = sum of v_t^m with m >= 3, two contractions of A down to matrices are
-- K D K' and K D' K', where K has a column for each term and D, D' are diagonal. If the columns are independent,
-- they are the eigenvectors of that pencil (Jennrich's simultaneous diagonalization).
local core = require "cpt.core"
local cpt = require "cpt"
local internal = require "cpt.internal"
local method = require "cpt.internal.method"
local pace = require "cpt.internal.pace"
local turns = require "cpt.engine.turns"
local run, polish = cpt.run, cpt.steps.polish

---With too many terms for the pencil, its answer is further off than this, and not worth polishing.
local ROUGH = 1e-3

return method.new(function(A, options)
  if A.order < 3 or A.unknowns > 0 or core.sparse.suits(A) then
    return nil, "it needs a dense tensor of order 3 or more, with every entry known"
  end
  pace.hold(math.huge)
  local started = cpt.clock()
  local atoms, weights = internal.algebra.atoms(A, options.random)
  turns.count(3e6 + 2e3 * A.order * A.size)
  local terms = atoms and polish.absorb(atoms, weights, A.order)
  terms = terms and polish.suffices(A, terms, ROUGH) and polish.terms(A, terms, options.tol)
  run.record({ step = "algebra", status = terms and "decided" or "no answer" }, started)
  return terms and { vectors = terms, step = "algebra" } or nil, "there are too many terms"
end)
