---@meta
-- What editors need to complete and check `cpt`. scripts/definitions.lua writes it from docs/reference.md.

---@class cpt.tensor
---@field order integer
---@field dim integer
---@field size integer
---@field nonzeros integer
---@field unknowns integer
---@field digits integer?
---@field labels string[]?
---@field [integer[]] number
---@operator add(any): cpt.tensor
---@operator sub(any): cpt.tensor
---@operator mul(any): cpt.tensor
---@operator div(any): cpt.tensor
---@operator unm: cpt.tensor
local tensor = {}

---@class cpt.matrix
---@field rows integer
---@field cols integer
---@field row_basis cpt.basis?
---@field column_basis cpt.basis?
---@field [integer[]] number
---@operator add(any): cpt.matrix
---@operator sub(any): cpt.matrix
---@operator mul(any): cpt.matrix
---@operator div(any): cpt.matrix
---@operator unm: cpt.matrix
local matrix = {}

---@class cpt.poly
---@field degree integer
---@field dim integer
---@field [integer[]] number
---@operator add(any): cpt.poly
---@operator sub(any): cpt.poly
---@operator mul(any): cpt.poly
---@operator div(any): cpt.poly
---@operator unm: cpt.poly
---@operator pow(any): cpt.poly
local poly = {}

---@class cpt.basis
---@field degree integer
---@field dim integer
---@field [integer] integer[]
local basis = {}

---@class cpt.moments
---@field degree integer
---@field dim integer
---@field [integer[]] number
local moments = {}

---@class cpt.sdp
---@field variables integer
---@field equalities integer
---@field blocks integer[]
local sdp = {}

---@class cpt.relaxation
---@field sdp cpt.sdp
---@field gauge cpt.poly
---@field [string] any
local relaxation = {}

---@class cpt.model
---@field unknowns integer
---@field constraints table[]
---@field [string] any
local model = {}

---@class cpt.expression
---@field degree integer
---@field dim integer
---@field [any] any
---@operator add(any): cpt.expression
---@operator sub(any): cpt.expression
---@operator mul(any): cpt.expression
---@operator div(any): cpt.expression
---@operator unm: cpt.expression
---@operator pow(any): cpt.expression
local expression = {}

---@class cpt.solution
---@field status string
---@field objective number?
---@field residual number?
---@field iterations integer?
local solution = {}

---@class cpt.optimum
---@field status string
---@field bound number
---@field k integer
---@field value number
---@field minimizers number[][]
---@field [string] any
local optimum = {}

---@class cpt.fitter
---@field [string] any
local fitter = {}

---@class cpt.random
local random = {}

---@class cpt.result
---@field verdict string
---@field weights any[]
---@field vectors any[]
---@field residual number
---@field certificate table
---@field margin number
---@field witness any[]
---@field value number
---@field lower number
---@field upper number
---@field distance number
---@field lower_bound number
---@field gap number
---@field reason string?
---@field step string?
---@field trace table[]
---@field turns table[]
---@field [string] any
local result = {}

---@class cpt.comparison
---@field [any] any
local comparison = {}

---@class cpt.picture
---@field [string] any
local picture = {}

---@class cpt.terms
---@field rows integer
---@field cols integer
---@field nonzeros integer
---@field [any] any
local terms = {}

---@class cpt.entries
---@field count integer
---@field [any] any
local entries = {}

---@class cpt.rational
---@field [any] any
local rational = {}

---@class cpt
---@field version string
cpt = {}

---@class cpt.tensor.constructors
---@overload fun(rows: any): cpt.tensor
cpt.tensor = {}

---@class cpt.matrix.constructors
---@overload fun(rows: any): cpt.matrix
cpt.matrix = {}

---Is A = Σ w v^m with w > 0 and v ≥ 0? The verdict is `cp`, `not_cp` or `undecided`.
---@param A any
---@param options? any
---@return cpt.result
---@return any ...
function cpt.check(A, options) end

---As cpt.check, with the shortest decomposition that it finds: `upper` is its length. `lower` is the
---best of the `bounds`, and `optimal` says whether the ends meet. `lower_exact` is the best that is proven exactly. See CP-rank.
---@param A any
---@param options? any
---@return cpt.result
---@return any ...
function cpt.rank(A, options) end

---The CP tensor X that minimizes the Frobenius norm of A - X, as terms, with that `distance` and a
---proven `lower_bound` on it. Unknown entries are left out. See The nearest CP tensor.
---@param A any
---@param options? any
---@return cpt.result
---@return any ...
function cpt.nearest(A, options) end

---Is A(x) ≥ 0 for all x ≥ 0? The verdict is `copositive` with a `certificate` and its `slack`, or
---`not_copositive` with a `witness` and its `value`. A may also be a polynomial, homogeneous or not, a certificate or a
---not_cp result. See Copositivity. Its list of methods is `cpt.strategies.copositive.auto`, made of `factor`,
---`lanczos`, `means`, `powers`, `cliques`, `descent`, `screen`, `hierarchy` and `branch` in `cpt.methods.copositive`.
---@param A any
---@param options? any
---@return cpt.result
---@return any ...
function cpt.copositive(A, options) end

---As cpt.check, for a tensor with unknown entries. `filled` lists their values, and `not_cp` means
---that no filling is CP. See Completion.
---@param A any
---@param options? any
---@return cpt.result
---@return any ...
function cpt.complete(A, options) end

---The least ⟨C, X⟩ over CP tensors X. Each constraint is {A, relation, b} for ⟨A, X⟩ "=", "<=" or
---">=" b. An `optimal` result has terms, their `value`, a `lower_bound` and the `gap`. See
---Linear optimization. Its list of methods is `cpt.strategies.minimize.auto`, made of `facial`, `columns` and
---`hierarchy` in `cpt.methods.minimize`. A method of your own is given
---`options.constraints` and `options.offer`.
---@param C any
---@param constraints any
---@param options? any
---@return cpt.result
---@return any ...
function cpt.minimize(C, constraints, options) end

---For a CP tensor A, the greatest t for which A + t B is CP: `lower` with its terms, and `upper` with its
---certificate. The verdict is `boundary`, `unbounded`, or `not_cp` if A is not. See Boundary.
---@param A any
---@param B any
---@param options? any
---@return cpt.result
---@return any ...
function cpt.boundary(A, B, options) end

---Rechecks a result, or a strategy's evidence, with no solver. Returns true and the residual, margin,
---slack, value or distance, or false and the reason. The tolerance is the result's own unless one is given.
---If it holds with a caveat, a third value has the fields that are only `numerical`, and `notes`.
---Verdicts and results says what each verdict proves.
---@param A any
---@param result any
---@param tol? any
---@return any
---@return any ...
function cpt.verify(A, result, tol) end

---Runs each strategy on each tensor. Both arguments are lists, or tables by name; a tensor may be a
---file name. Each row has `file`, `strategy`, `verdict`, `length`, `residual`, `margin`, `seconds`
---and `reason`. The options are those of cpt.check.
---@param tensors any
---@param strategies any
---@param options? any
---@return cpt.comparison
---@return any ...
function cpt.compare(tensors, strategies, options) end

---Runs each strategy on each tensor. Both arguments are lists, or tables by name; a tensor may be a
---file name. Each row has `file`, `strategy`, `verdict`, `length`, `residual`, `margin`, `seconds`
---and `reason`. The options are those of cpt.check.
---@return any
---@return any ...
function comparison:csv() end

---Runs each strategy on each tensor. Both arguments are lists, or tables by name; a tensor may be a
---file name. Each row has `file`, `strategy`, `verdict`, `length`, `residual`, `margin`, `seconds`
---and `reason`. The options are those of cpt.check.
---@return any
---@return any ...
function comparison:json() end

---Runs each strategy on each tensor. Both arguments are lists, or tables by name; a tensor may be a
---file name. Each row has `file`, `strategy`, `verdict`, `length`, `residual`, `margin`, `seconds`
---and `reason`. The options are those of cpt.check.
---@return any
---@return any ...
function comparison:latex() end

---Puts one problem to each level of each cone, from `k_min` (0) to `k_max` (2). The problem is a question's
---name and its operands. The rows print and export as those of cpt.compare do. Each has `cone`, `level`, `verdict` and `seconds`; the level's
---proven bound, which is `upper` for boundary and else `lower` (for check, the margin); and its size, as the number of `moments` or
---of their orbits, of `blocks`, and the `largest_block`. A cone's rows end with a `reason` where time or memory runs out.
---@param problem any
---@param cones any
---@param options? any
---@return any
---@return any ...
function cpt.compare_cones(problem, cones, options) end

---The result as one line of JSON, with all digits; the same in a file; and every result in such a
---file. The trace and the turns are not saved. A save replaces the old file only once the new one is whole, and
---refuses the extension of another format.
---@return any
---@return any ...
function result:json() end

---The result as one line of JSON, with all digits; the same in a file; and every result in such a
---file. The trace and the turns are not saved. A save replaces the old file only once the new one is whole, and
---refuses the extension of another format.
---@param path any
---@param options? any
---@return any
---@return any ...
function result:save(path, options) end

---The result as one line of JSON, with all digits; the same in a file; and every result in such a
---file. The trace and the turns are not saved. A save replaces the old file only once the new one is whole, and
---refuses the extension of another format.
---@param path any
---@return cpt.result
---@return any ...
function cpt.load_result(path) end

---A new result with the same verdict, whose evidence is exact, in small numbers and in
---A's own variables. Where none is found it is a copy, whose `hint` says so.
---@param A any
---@param options? any
---@return cpt.result
---@return any ...
function result:simplify(A, options) end

---The sum of the result's terms: the completed, the nearest or the optimal tensor, or the best fit. It has the result's labels.
---@return cpt.tensor
---@return any ...
function result:tensor() end

---The verdict and its evidence, for a document that loads amsmath. Lines and pages break. Each claim is true as
---printed: bounds are rounded outward, and a form upward. Greek and accented letters print with any engine; another
---character prints where the document can, and else as its code point.
---@param options? any
---@return any
---@return any ...
function result:latex(options) end

---Reads any of the formats by its content, or writes the one that the extension names.
---"-" is standard input or output. Decimals and fractions keep their exact values for the verifier.
---@param path any
---@param options? any
---@return cpt.tensor
---@return any ...
function cpt.load(path, options) end

---Reads any of the formats by its content, or writes the one that the extension names.
---"-" is standard input or output. Decimals and fractions keep their exact values for the verifier.
---@param path any
---@param options? any
---@return any
---@return any ...
function tensor:save(path, options) end

---From nested lists or a matrix, which must be symmetric (`cpt.tensor(nested)` is short for it); the
---zero tensor; from a list of {i, …, k, value}.
---@param nested any
---@return cpt.tensor
---@return any ...
function cpt.tensor.from_table(nested) end

---From nested lists or a matrix, which must be symmetric (`cpt.tensor(nested)` is short for it); the
---zero tensor; from a list of {i, …, k, value}.
---@param order any
---@param dim any
---@return cpt.tensor
---@return any ...
function cpt.tensor.zeros(order, dim) end

---From nested lists or a matrix, which must be symmetric (`cpt.tensor(nested)` is short for it); the
---zero tensor; from a list of {i, …, k, value}.
---@param order any
---@param dim any
---@param entries any
---@return cpt.tensor
---@return any ...
function cpt.tensor.from_entries(order, dim, entries) end

---A[i,…,k] = f(i, …, k). The function is called with ascending indices only.
---@param order any
---@param dim any
---@param f any
---@return cpt.tensor
---@return any ...
function cpt.tensor.from_function(order, dim, f) end

---Σ weights[t] · vectors[t]^order, for vectors of any sign. With strings such as "1/3", or integers alone, it is exact.
---@param order any
---@param vectors any
---@param weights? any
---@return cpt.tensor
---@return any ...
function cpt.tensor.from_terms(order, vectors, weights) end

---From and to Fan and Zhou's identifying vector: the entries with ascending indices, in
---lexicographic order.
---@param order any
---@param dim any
---@param a any
---@return cpt.tensor
---@return any ...
function cpt.tensor.from_vector(order, dim, a) end

---From and to Fan and Zhou's identifying vector: the entries with ascending indices, in
---lexicographic order.
---@return any
---@return any ...
function tensor:vector() end

---Between a homogeneous polynomial p and the tensor with A(x) = p(x).
---@param p any
---@param dim? any
---@return cpt.tensor
---@return any ...
function cpt.tensor.from_form(p, dim) end

---Between a homogeneous polynomial p and the tensor with A(x) = p(x).
---@return cpt.poly
---@return any ...
function tensor:form() end

---An iterator over the index and value of each entry that is not 0; the least entry and its index;
---the indices of the greatest positive entries, as a basis; a copy.
---@return any
---@return any ...
function tensor:entries() end

---An iterator over the index and value of each entry that is not 0; the least entry and its index;
---the indices of the greatest positive entries, as a basis; a copy.
---@return any
---@return any ...
function tensor:min() end

---An iterator over the index and value of each entry that is not 0; the least entry and its index;
---the indices of the greatest positive entries, as a basis; a copy.
---@param count any
---@return any
---@return any ...
function tensor:greatest(count) end

---An iterator over the index and value of each entry that is not 0; the least entry and its index;
---the indices of the greatest positive entries, as a basis; a copy.
---@return cpt.tensor
---@return any ...
function tensor:copy() end

---The tensor of a lower order with these indices fixed; nested lists, with "?" where it is unknown; a tensor of
---order 2 as a matrix; and LaTeX for math mode, with a matrix for each slice. No digit is lost, unless `digits` is set.
---What is wider than `width` comes in blocks of columns. What is taller than a page ends the display around it and begins
---another, so put it directly in `\[ \]` or `equation`.
---@param k any
---@param ... any
---@return cpt.tensor
---@return any ...
function tensor:slice(k, ...) end

---The tensor of a lower order with these indices fixed; nested lists, with "?" where it is unknown; a tensor of
---order 2 as a matrix; and LaTeX for math mode, with a matrix for each slice. No digit is lost, unless `digits` is set.
---What is wider than `width` comes in blocks of columns. What is taller than a page ends the display around it and begins
---another, so put it directly in `\[ \]` or `equation`.
---@return any
---@return any ...
function tensor:to_table() end

---The tensor of a lower order with these indices fixed; nested lists, with "?" where it is unknown; a tensor of
---order 2 as a matrix; and LaTeX for math mode, with a matrix for each slice. No digit is lost, unless `digits` is set.
---What is wider than `width` comes in blocks of columns. What is taller than a page ends the display around it and begins
---another, so put it directly in `\[ \]` or `equation`.
---@return cpt.matrix
---@return any ...
function tensor:matrix() end

---The tensor of a lower order with these indices fixed; nested lists, with "?" where it is unknown; a tensor of
---order 2 as a matrix; and LaTeX for math mode, with a matrix for each slice. No digit is lost, unless `digits` is set.
---What is wider than `width` comes in blocks of columns. What is taller than a page ends the display around it and begins
---another, so put it directly in `\[ \]` or `equation`.
---@param options? any
---@return any
---@return any ...
function tensor:latex(options) end

---The indices of the known and of the unknown entries, as two bases; and A with its unknown entries
---taken from a tensor, or set to a number.
---@return any
---@return any ...
function tensor:known() end

---The indices of the known and of the unknown entries, as two bases; and A with its unknown entries
---taken from a tensor, or set to a number.
---@param B any
---@return cpt.tensor
---@return any ...
function tensor:fill(B) end

---Σ A B over all n^m entries; the Frobenius norm, or with "max" the largest entry in size; the norm
---of each A[i,:,…,:]; and each variable's unit, A[i,…,i]^(1/m).
---@param B any
---@return any
---@return any ...
function tensor:inner(B) end

---Σ A B over all n^m entries; the Frobenius norm, or with "max" the largest entry in size; the norm
---of each A[i,:,…,:]; and each variable's unit, A[i,…,i]^(1/m).
---@param kind? any
---@return any
---@return any ...
function tensor:norm(kind) end

---Σ A B over all n^m entries; the Frobenius norm, or with "max" the largest entry in size; the norm
---of each A[i,:,…,:]; and each variable's unit, A[i,…,i]^(1/m).
---@return cpt.tensor
---@return any ...
function tensor:slice_norms() end

---Σ A B over all n^m entries; the Frobenius norm, or with "max" the largest entry in size; the norm
---of each A[i,:,…,:]; and each variable's unit, A[i,…,i]^(1/m).
---@return any
---@return any ...
function tensor:units() end

---The list of the A[i,…,i], with 0 or the given value for an unknown one. Then, entry by entry: the size; limited to a
---range, where a bound may be nil; 1 if it is above the threshold, and else 0. A sparse tensor stays so if its zeros do.
---@param unknown? any
---@return any
---@return any ...
function tensor:diagonal(unknown) end

---The list of the A[i,…,i], with 0 or the given value for an unknown one. Then, entry by entry: the size; limited to a
---range, where a bound may be nil; 1 if it is above the threshold, and else 0. A sparse tensor stays so if its zeros do.
---@return cpt.tensor
---@return any ...
function tensor:abs() end

---The list of the A[i,…,i], with 0 or the given value for an unknown one. Then, entry by entry: the size; limited to a
---range, where a bound may be nil; 1 if it is above the threshold, and else 0. A sparse tensor stays so if its zeros do.
---@param low any
---@param high any
---@return cpt.tensor
---@return any ...
function tensor:clamp(low, high) end

---The list of the A[i,…,i], with 0 or the given value for an unknown one. Then, entry by entry: the size; limited to a
---range, where a bound may be nil; 1 if it is above the threshold, and else 0. A sparse tensor stays so if its zeros do.
---@param threshold any
---@return cpt.tensor
---@return any ...
function tensor:above(threshold) end

---The principal subtensor, in the order given; the tensor s_i ⋯ s_k A[i,…,k]; M applied in every
---mode, which takes v^m to (M v)^m; and Σ_k A[i,…,k] x_k, of one order less.
---@param variables any
---@return cpt.tensor
---@return any ...
function tensor:sub(variables) end

---The principal subtensor, in the order given; the tensor s_i ⋯ s_k A[i,…,k]; M applied in every
---mode, which takes v^m to (M v)^m; and Σ_k A[i,…,k] x_k, of one order less.
---@param s any
---@return cpt.tensor
---@return any ...
function tensor:rescale(s) end

---The principal subtensor, in the order given; the tensor s_i ⋯ s_k A[i,…,k]; M applied in every
---mode, which takes v^m to (M v)^m; and Σ_k A[i,…,k] x_k, of one order less.
---@param M any
---@return cpt.tensor
---@return any ...
function tensor:transform(M) end

---The principal subtensor, in the order given; the tensor s_i ⋯ s_k A[i,…,k]; M applied in every
---mode, which takes v^m to (M v)^m; and Σ_k A[i,…,k] x_k, of one order less.
---@param x any
---@return any
---@return any ...
function tensor:contract(x) end

---An entry without rounding: a number, a string such as "1/3", or "?". And A with each entry as its double.
---@param index any
---@return any
---@return any ...
function tensor:exact(index) end

---An entry without rounding: a number, a string such as "1/3", or "?". And A with each entry as its double.
---@return any
---@return any ...
function tensor:rounded() end

---The product entry by entry; and the Kronecker product of two tensors of one order, whose variable (i - 1) B.dim + j is the
---pair (i, j), with the label "i:j" if either has labels. Both keep CP. An unknown entry times 0 is 0, and else unknown.
---@param B any
---@return any
---@return any ...
function tensor:hadamard(B) end

---The product entry by entry; and the Kronecker product of two tensors of one order, whose variable (i - 1) B.dim + j is the
---pair (i, j), with the label "i:j" if either has labels. Both keep CP. An unknown entry times 0 is 0, and else unknown.
---@param B any
---@return any
---@return any ...
function tensor:kron(B) end

---Each entry to this power, with 0⁰ = 1; and f of each entry, where f takes a number and returns a number, an exact string or
---"?". An unknown entry stays so, but for the power 0. A sparse tensor stays so if its zeros do; f is then called once for them all.
---@param exponent any
---@return any
---@return any ...
function tensor:power(exponent) end

---Each entry to this power, with 0⁰ = 1; and f of each entry, where f takes a number and returns a number, an exact string or
---"?". An unknown entry stays so, but for the power 0. A sparse tensor stays so if its zeros do; f is then called once for them all.
---@param f any
---@return any
---@return any ...
function tensor:map(f) end

---The matrix of the A[shift, p, q], with a row for each monomial p of the degree (by default half of
---what the shift leaves). The second finds a shift whose square matrix has an eigenvalue below -tol,
---or nil. For a CP tensor there is none.
---@param degree? any
---@param shift? any
---@return cpt.matrix
---@return any ...
function tensor:catalecticant(degree, shift) end

---The matrix of the A[shift, p, q], with a row for each monomial p of the degree (by default half of
---what the shift leaves). The second finds a shift whose square matrix has an eigenvalue below -tol,
---or nil. For a CP tensor there is none.
---@param degree any
---@param tol any
---@return any
---@return any ...
function tensor:indefinite_shift(degree, tol) end

---What the zeros say; entries up to `zero` count as 0. The lists of variables that are linked by
---entries. The monomials up to a degree whose variables form a clique, a set on which every entry is
---positive. For each row of a matrix, the maximal clique built in descending order of that row, as
---zeros and ones.
---@param zero? any
---@return any
---@return any ...
function tensor:components(zero) end

---What the zeros say; entries up to `zero` count as 0. The lists of variables that are linked by
---entries. The monomials up to a degree whose variables form a clique, a set on which every entry is
---positive. For each row of a matrix, the maximal clique built in descending order of that row, as
---zeros and ones.
---@param degree any
---@param zero? any
---@return any
---@return any ...
function tensor:support(degree, zero) end

---What the zeros say; entries up to `zero` count as 0. The lists of variables that are linked by
---entries. The monomials up to a degree whose variables form a clique, a set on which every entry is
---positive. For each row of a matrix, the maximal clique built in descending order of that row, as
---zeros and ones.
---@param priority any
---@param zero? any
---@return any
---@return any ...
function tensor:cliques(priority, zero) end

---Entries above the floor, of which no two lie in one clique, as a basis. Each needs a term of its
---own. The choice is greedy.
---@param seed? any
---@param floor? any
---@return any
---@return any ...
function tensor:separate_entries(seed, floor) end

cpt.gallery = {}

---"section2" and "4.1" to "4.8" from Fan and Zhou, arXiv 1411.5149. The first two of section 4 are
---not CP.
---@param name any
---@return cpt.tensor
---@return any ...
function cpt.gallery.paper(name) end

---The classical matrices of Hilbert, Cauchy, Pascal and Lehmer, in any order.
---The entries are 1 / (1 + Σ(i-1)); 1 / Σ c_i; (Σ(i-1))! / Π (i-1)!; and min i / max i. Each is an
---integral or a sum of nonnegative powers, and so CP.
---@param order any
---@param dim any
---@return cpt.tensor
---@return any ...
function cpt.gallery.hilbert(order, dim) end

---The classical matrices of Hilbert, Cauchy, Pascal and Lehmer, in any order.
---The entries are 1 / (1 + Σ(i-1)); 1 / Σ c_i; (Σ(i-1))! / Π (i-1)!; and min i / max i. Each is an
---integral or a sum of nonnegative powers, and so CP.
---@param order any
---@param c any
---@return cpt.tensor
---@return any ...
function cpt.gallery.cauchy(order, c) end

---The classical matrices of Hilbert, Cauchy, Pascal and Lehmer, in any order.
---The entries are 1 / (1 + Σ(i-1)); 1 / Σ c_i; (Σ(i-1))! / Π (i-1)!; and min i / max i. Each is an
---integral or a sum of nonnegative powers, and so CP.
---@param order any
---@param dim any
---@return cpt.tensor
---@return any ...
function cpt.gallery.pascal(order, dim) end

---The classical matrices of Hilbert, Cauchy, Pascal and Lehmer, in any order.
---The entries are 1 / (1 + Σ(i-1)); 1 / Σ c_i; (Σ(i-1))! / Π (i-1)!; and min i / max i. Each is an
---integral or a sum of nonnegative powers, and so CP.
---@param order any
---@param dim any
---@return cpt.tensor
---@return any ...
function cpt.gallery.lehmer(order, dim) end

---A[i,…,k] = v[1 + Σ(i-1)], where v has order (dim - 1) + 1 entries. And the tensor that stays the same when each index moves on
---by 1 around the cycle, from its slice A[1,:,…,:]: a list for a matrix, and nested lists or a tensor for a higher order. It is
---an error if that tensor is not symmetric. Entries may be exact strings or "?".
---@param order any
---@param v any
---@return cpt.tensor
---@return any ...
function cpt.gallery.hankel(order, v) end

---A[i,…,k] = v[1 + Σ(i-1)], where v has order (dim - 1) + 1 entries. And the tensor that stays the same when each index moves on
---by 1 around the cycle, from its slice A[1,:,…,:]: a list for a matrix, and nested lists or a tensor for a higher order. It is
---an error if that tensor is not symmetric. Entries may be exact strings or "?".
---@param first any
---@return cpt.tensor
---@return any ...
function cpt.gallery.circulant(first) end

---Copositive forms that the screen's squares cannot prove: Horn's matrix of size 5, and the sextics
---of Motzkin and of Choi and Lam with x for x²:
---x²y + xy² + z³ - 3xyz and x²y + y²z + z²x - 3xyz.
---@return cpt.tensor
---@return any ...
function cpt.gallery.horn() end

---Copositive forms that the screen's squares cannot prove: Horn's matrix of size 5, and the sextics
---of Motzkin and of Choi and Lam with x for x²:
---x²y + xy² + z³ - 3xyz and x²y + y²z + z²x - 3xyz.
---@return cpt.tensor
---@return any ...
function cpt.gallery.motzkin() end

---Copositive forms that the screen's squares cannot prove: Horn's matrix of size 5, and the sextics
---of Motzkin and of Choi and Lam with x for x²:
---x²y + xy² + z³ - 3xyz and x²y + y²z + z²x - 3xyz.
---@return cpt.tensor
---@return any ...
function cpt.gallery.choi_lam() end

---Copositive matrices on the boundary of their cone. The first is the circulant with 1, -1 and 1 at the
---distances 0, 1 and 2, of size 7 unless n is given. The second is Hildebrand's circulant of size n ≥ 5, with
---2 + 4 cos a cos 3a, -2 (cos a + cos 3a) and 1 there, where a is π / (n + 1) for odd n and π / n for even.
---Given five positive angles whose sum is below π, it is his matrix of size 5, with -cos θ_i at (i, i + 1) and
---cos(θ_i + θ_(i+1)) at (i, i + 2). Cosines are rounded upward, so these are copositive as they stand.
---@param n? any
---@return cpt.tensor
---@return any ...
function cpt.gallery.hoffman_pereira(n) end

---Copositive matrices on the boundary of their cone. The first is the circulant with 1, -1 and 1 at the
---distances 0, 1 and 2, of size 7 unless n is given. The second is Hildebrand's circulant of size n ≥ 5, with
---2 + 4 cos a cos 3a, -2 (cos a + cos 3a) and 1 there, where a is π / (n + 1) for odd n and π / n for even.
---Given five positive angles whose sum is below π, it is his matrix of size 5, with -cos θ_i at (i, i + 1) and
---cos(θ_i + θ_(i+1)) at (i, i + 2). Cosines are rounded upward, so these are copositive as they stand.
---@param n any
---@return cpt.tensor
---@return any ...
function cpt.gallery.hildebrand(n) end

---The matrix level (J - G) - J, which is copositive when no clique of the graph G has more vertices than the
---level. Two such graphs, as adjacency matrices: the residues modulo a prime p = 4k + 1, joined where their
---difference is a square; and the binary words of length n and this weight, joined from this distance on.
---@param G any
---@param level any
---@return cpt.tensor
---@return any ...
function cpt.gallery.clique(G, level) end

---The matrix level (J - G) - J, which is copositive when no clique of the graph G has more vertices than the
---level. Two such graphs, as adjacency matrices: the residues modulo a prime p = 4k + 1, joined where their
---difference is a square; and the binary words of length n and this weight, joined from this distance on.
---@param p any
---@return cpt.tensor
---@return any ...
function cpt.gallery.paley(p) end

---The matrix level (J - G) - J, which is copositive when no clique of the graph G has more vertices than the
---level. Two such graphs, as adjacency matrices: the residues modulo a prime p = 4k + 1, joined where their
---difference is a square; and the binary words of length n and this weight, joined from this distance on.
---@param n any
---@param weight any
---@param distance any
---@return cpt.tensor
---@return any ...
function cpt.gallery.johnson(n, weight, distance) end

---The adjacency tensor, with 1 at each edge; and the CP tensor Σ (indicator of an edge)^order, for
---edges of any size. `edges` is a list of vertex lists, "petersen", or "cycle" with its length n.
---@param edges any
---@param n? any
---@return cpt.tensor
---@return any ...
function cpt.gallery.graph(edges, n) end

---The adjacency tensor, with 1 at each edge; and the CP tensor Σ (indicator of an edge)^order, for
---edges of any size. `edges` is a list of vertex lists, "petersen", or "cycle" with its length n.
---@param order any
---@param edges any
---@param n? any
---@return cpt.tensor
---@return any ...
function cpt.gallery.hypergraph(order, edges, n) end

---A sum of powers of vectors with uniform components; and those vectors.
---@param order any
---@param dim any
---@param length any
---@param options? any
---@return cpt.tensor
---@return any ...
function cpt.gallery.random(order, dim, length, options) end

---A sum of powers of vectors with uniform components; and those vectors.
---@param dim any
---@param length any
---@param options? any
---@return cpt.matrix
---@return any ...
function cpt.gallery.random_terms(dim, length, options) end

cpt.plot = {}

---Of a matrix, a slice of a tensor, or a result's vectors. With labels or sparse vectors, each variable
---is a named row, and it shows the heaviest 30 terms on their 40 leading variables.
---@param x any
---@param options? any
---@return cpt.picture
---@return any ...
function cpt.plot.heatmap(x, options) end

---Singular values with the rank cut marked: of a matrix, a tensor's middle catalecticant, a result's
---last moment matrix, or a list.
---@param x any
---@param options? any
---@return cpt.picture
---@return any ...
function cpt.plot.spectrum(x, options) end

---A result's residual in each round of the fit, or its duality gap in each SDP iteration; or a list.
---@param x any
---@param options? any
---@return cpt.picture
---@return any ...
function cpt.plot.convergence(x, options) end

---Curves over the list x. `curves` is {name = ys, …}, or one list alone. A value of false leaves a gap.
---@param x any
---@param curves any
---@param options? any
---@return cpt.picture
---@return any ...
function cpt.plot.lines(x, curves, options) end

---Writes SVG, PNG or PDF, by the extension. It needs gnuplot.
---@param path any
---@return any
---@return any ...
function picture:save(path) end

cpt.strategies = {}

---The shipped strategies: the default; Fan and Zhou's Algorithm 3.1; the
---dehomogenized hierarchy; and local search alone.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.strategies.auto(A, options) end

---The shipped strategies: the default; Fan and Zhou's Algorithm 3.1; the
---dehomogenized hierarchy; and local search alone.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.strategies.paper(A, options) end

---The shipped strategies: the default; Fan and Zhou's Algorithm 3.1; the
---dehomogenized hierarchy; and local search alone.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.strategies.simplex(A, options) end

---The shipped strategies: the default; Fan and Zhou's Algorithm 3.1; the
---dehomogenized hierarchy; and local search alone.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.strategies.fit(A, options) end

---New strategies from old: each in turn until one's evidence holds; one with a time limit of its
---own; one with successive seeds; one with other options.
---@param ... any
---@return any
---@return any ...
function cpt.sequence(...) end

---New strategies from old: each in turn until one's evidence holds; one with a time limit of its
---own; one with successive seeds; one with other options.
---@param strategy any
---@param seconds any
---@return any
---@return any ...
function cpt.budget(strategy, seconds) end

---New strategies from old: each in turn until one's evidence holds; one with a time limit of its
---own; one with successive seeds; one with other options.
---@param strategy any
---@param count any
---@return any
---@return any ...
function cpt.restarts(strategy, count) end

---New strategies from old: each in turn until one's evidence holds; one with a time limit of its
---own; one with successive seeds; one with other options.
---@param strategy any
---@param options any
---@return any
---@return any ...
function cpt.with(strategy, options) end

---The first runs strategies in turns, by counted work, until one's evidence holds. Each argument is a
---strategy, or `{strategy, share = 2}`; with `adapts = true`, one of our methods may wait, keep its turn or change its share. The second rescales a tensor to a unit diagonal, and gives each of its connected
---parts to the strategy, also in turns. Before that, the strategy `first` may refute the whole.
---@param ... any
---@return any
---@return any ...
function cpt.interleave(...) end

---The first runs strategies in turns, by counted work, until one's evidence holds. Each argument is a
---strategy, or `{strategy, share = 2}`; with `adapts = true`, one of our methods may wait, keep its turn or change its share. The second rescales a tensor to a unit diagonal, and gives each of its connected
---parts to the strategy, also in turns. Before that, the strategy `first` may refute the whole.
---@param strategy any
---@param first? any
---@return any
---@return any ...
function cpt.by_parts(strategy, first) end

cpt.run = {}

---From inside a strategy that takes turns. The first counts work and lets the others go; solves and fits count their own.
---The rest are seldom needed. `wait` lets the others go first, for as long as so many flops of its own would take; or until a
---function returns true, which is given the flops that the strategy could spend without getting ahead; or until no other can
---go on. `hold` keeps the turn for so many flops, or until it waits; in an entry that adapts, only against others that do. `weigh` multiplies its share. Outside turns, all four return at once.
---@param flops any
---@return any
---@return any ...
function cpt.run.spend(flops) end

---From inside a strategy that takes turns. The first counts work and lets the others go; solves and fits count their own.
---The rest are seldom needed. `wait` lets the others go first, for as long as so many flops of its own would take; or until a
---function returns true, which is given the flops that the strategy could spend without getting ahead; or until no other can
---go on. `hold` keeps the turn for so many flops, or until it waits; in an entry that adapts, only against others that do. `weigh` multiplies its share. Outside turns, all four return at once.
---@param delay any
---@return any
---@return any ...
function cpt.run.wait(delay) end

---From inside a strategy that takes turns. The first counts work and lets the others go; solves and fits count their own.
---The rest are seldom needed. `wait` lets the others go first, for as long as so many flops of its own would take; or until a
---function returns true, which is given the flops that the strategy could spend without getting ahead; or until no other can
---go on. `hold` keeps the turn for so many flops, or until it waits; in an entry that adapts, only against others that do. `weigh` multiplies its share. Outside turns, all four return at once.
---@param flops any
---@return any
---@return any ...
function cpt.run.hold(flops) end

---From inside a strategy that takes turns. The first counts work and lets the others go; solves and fits count their own.
---The rest are seldom needed. `wait` lets the others go first, for as long as so many flops of its own would take; or until a
---function returns true, which is given the flops that the strategy could spend without getting ahead; or until no other can
---go on. `hold` keeps the turn for so many flops, or until it waits; in an entry that adapts, only against others that do. `weigh` multiplies its share. Outside turns, all four return at once.
---@param factor any
---@return any
---@return any ...
function cpt.run.weigh(factor) end

---From inside a strategy: add to the trace, timed from a cpt.clock reading; note the level `k` for an
---undecided result; write a line of progress; and show a line that the next replaces.
---@param entry any
---@param started? any
---@return any
---@return any ...
function cpt.run.record(entry, started) end

---From inside a strategy: add to the trace, timed from a cpt.clock reading; note the level `k` for an
---undecided result; write a line of progress; and show a line that the next replaces.
---@param fields any
---@return any
---@return any ...
function cpt.run.reached(fields) end

---From inside a strategy: add to the trace, timed from a cpt.clock reading; note the level `k` for an
---undecided result; write a line of progress; and show a line that the next replaces.
---@param format any
---@param ... any
---@return any
---@return any ...
function cpt.run.say(format, ...) end

---From inside a strategy: add to the trace, timed from a cpt.clock reading; note the level `k` for an
---undecided result; write a line of progress; and show a line that the next replaces.
---@param format any
---@param ... any
---@return any
---@return any ...
function cpt.run.update(format, ...) end

cpt.methods = {}

---These refute: by a catalecticant, by a large sparse matrix's lowest eigenvector, by the hierarchy on a few variables, and by a tree:
---for a matrix or a slice, and for a tensor whose terms would need too many variables, or a fractional number.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.screen(A, options) end

---These refute: by a catalecticant, by a large sparse matrix's lowest eigenvector, by the hierarchy on a few variables, and by a tree:
---for a matrix or a slice, and for a tensor whose terms would need too many variables, or a fractional number.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.lanczos(A, options) end

---These refute: by a catalecticant, by a large sparse matrix's lowest eigenvector, by the hierarchy on a few variables, and by a tree:
---for a matrix or a slice, and for a tensor whose terms would need too many variables, or a fractional number.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.localize(A, options) end

---These refute: by a catalecticant, by a large sparse matrix's lowest eigenvector, by the hierarchy on a few variables, and by a tree:
---for a matrix or a slice, and for a tensor whose terms would need too many variables, or a fractional number.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.branch(A, options) end

---These refute: by a catalecticant, by a large sparse matrix's lowest eigenvector, by the hierarchy on a few variables, and by a tree:
---for a matrix or a slice, and for a tensor whose terms would need too many variables, or a fractional number.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.sizes(A, options) end

---These find terms: by Levenberg-Marquardt, by simultaneous diagonalization, and from flat moments.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.fit(A, options) end

---These find terms: by Levenberg-Marquardt, by simultaneous diagonalization, and from flat moments.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.algebra(A, options) end

---These find terms: by Levenberg-Marquardt, by simultaneous diagonalization, and from flat moments.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.climb(A, options) end

---These rotate a matrix's factor into the orthant.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.rotate(A, options) end

---These rotate a matrix's factor into the orthant.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.orient(A, options) end

---These rotate a matrix's factor into the orthant.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.reflect(A, options) end

---These work on the positive entries alone, for sparse and real data.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.cliques(A, options) end

---These work on the positive entries alone, for sparse and real data.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.inside(A, options) end

---These work on the positive entries alone, for sparse and real data.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.columns(A, options) end

---These work on the positive entries alone, for sparse and real data.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.lattice(A, options) end

---For counts of very many sets, at order 3 and up: it draws sets at random, and solves for their weights.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.methods.sample(A, options) end

cpt.cones = {}

---No squares; the squares of differences of two monomials; and squares of two terms. Each has `lift = level`.
---@param order any
---@param dim any
---@param level any
---@return any
---@return any ...
function cpt.cones.polya(order, dim, level) end

---No squares; the squares of differences of two monomials; and squares of two terms. Each has `lift = level`.
---@param order any
---@param dim any
---@param level any
---@return any
---@return any ...
function cpt.cones.dsos(order, dim, level) end

---No squares; the squares of differences of two monomials; and squares of two terms. Each has `lift = level`.
---@param order any
---@param dim any
---@param level any
---@return any
---@return any ...
function cpt.cones.sdsos(order, dim, level) end

---Squares of linear forms; all squares, as the questions use by default; and squares on the maximal cliques of the variables that
---share entries of A. Each has `lift = level`.
---@param order any
---@param dim any
---@param level any
---@return any
---@return any ...
function cpt.cones.pena(order, dim, level) end

---Squares of linear forms; all squares, as the questions use by default; and squares on the maximal cliques of the variables that
---share entries of A. Each has `lift = level`.
---@param order any
---@param dim any
---@param level any
---@return any
---@return any ...
function cpt.cones.parrilo(order, dim, level) end

---Squares of linear forms; all squares, as the questions use by default; and squares on the maximal cliques of the variables that
---share entries of A. Each has `lift = level`.
---@param order any
---@param dim any
---@param level any
---@param A? any
---@return any
---@return any ...
function cpt.cones.sparse(order, dim, level, A) end

cpt.steps = {}

---The tensor with a unit diagonal, and a function that turns evidence about it into evidence about A.
---A certificate from a negative entry or an indefinite catalecticant, or nil.
---@param A any
---@return any
---@return any ...
function cpt.steps.equilibrate(A) end

---The tensor with a unit diagonal, and a function that turns evidence about it into evidence about A.
---A certificate from a negative entry or an indefinite catalecticant, or nil.
---@param A any
---@param tol any
---@return any
---@return any ...
function cpt.steps.screen(A, tol) end

---The generic sum of squares b' J' J b, for Gaussian J.
---@param basis any
---@param random any
---@return any
---@return any ...
function cpt.steps.objective(basis, random) end

cpt.steps.relax = {}

---A level of the simplex hierarchy, as a relaxation with the options `toward` and `support`; or nil
---and a reason, if it does not fit in memory. A tensor well inside the cone, with a unit diagonal.
---@param A any
---@param level any
---@param options? any
---@return any
---@return any ...
function cpt.steps.relax.simplex(A, level, options) end

---A level of the simplex hierarchy, as a relaxation with the options `toward` and `support`; or nil
---and a reason, if it does not fit in memory. A tensor well inside the cone, with a unit diagonal.
---@param order any
---@param dim any
---@return any
---@return any ...
function cpt.steps.relax.interior(order, dim) end

cpt.steps.reduce = {}

---A domain for the moments on the sphere. The first is the smallest that holds every term, by the zeros or the
---kernel of an equilibrated tensor. The second is the whole orthant, for a tensor before it is equilibrated.
---The third is the same set in variables that suit the first-order solver, if that would get order k; or else the domain itself.
---@param A any
---@param tol any
---@return any
---@return any ...
function cpt.steps.reduce.smallest(A, tol) end

---A domain for the moments on the sphere. The first is the smallest that holds every term, by the zeros or the
---kernel of an equilibrated tensor. The second is the whole orthant, for a tensor before it is equilibrated.
---The third is the same set in variables that suit the first-order solver, if that would get order k; or else the domain itself.
---@param A any
---@return any
---@return any ...
function cpt.steps.reduce.literal(A) end

---A domain for the moments on the sphere. The first is the smallest that holds every term, by the zeros or the
---kernel of an equilibrated tensor. The second is the whole orthant, for a tensor before it is equilibrated.
---The third is the same set in variables that suit the first-order solver, if that would get order k; or else the domain itself.
---@param domain any
---@param k any
---@return any
---@return any ...
function cpt.steps.reduce.whitened(domain, k) end

---Fan and Zhou's relaxation of order k, or nil and a reason if it does not fit in memory; and the monomials up
---to degree t that are independent on the sphere. `choose_basis` is the option `basis` of cpt.check.
---@param domain any
---@param k any
---@param choose_basis? any
---@return any
---@return any ...
function cpt.steps.relax.sphere(domain, k, choose_basis) end

---Fan and Zhou's relaxation of order k, or nil and a reason if it does not fit in memory; and the monomials up
---to degree t that are independent on the sphere. `choose_basis` is the option `basis` of cpt.check.
---@param domain any
---@param t any
---@param choose_basis? any
---@return any
---@return any ...
function cpt.steps.relax.sphere_basis(domain, t, choose_basis) end

---An iterator over a hierarchy's levels, which heeds the option `levels`.
---@param first any
---@param last any
---@param options any
---@return any
---@return any ...
function cpt.steps.levels(first, last, options) end

---The maximal cliques, of two variables or more, in the graph that joins variables which share an entry that is unknown or not 0.
---It gives nil if the graph has more edges than `most_edges`.
---@param A any
---@param most_edges? any
---@return any
---@return any ...
function cpt.steps.cliques(A, most_edges) end

cpt.steps.hierarchy = {}

---The two uses of one level of the simplex hierarchy. The first gives a certificate; or nil, and a reason if the
---level does not fit in memory. The second gives evidence with `vectors` from flat moments, or nil.
---@param A any
---@param level any
---@param options any
---@return any
---@return any ...
function cpt.steps.hierarchy.refute(A, level, options) end

---The two uses of one level of the simplex hierarchy. The first gives a certificate; or nil, and a reason if the
---level does not fit in memory. The second gives evidence with `vectors` from flat moments, or nil.
---@param A any
---@param level any
---@param options any
---@return any
---@return any ...
function cpt.steps.hierarchy.decompose(A, level, options) end

---The same strategy, with fewer terms where as much counted work again finds them.
---@param strategy any
---@return any
---@return any ...
function cpt.steps.shortened(strategy) end

---The local search for terms: each call of its method `advance` does one round, and returns the terms once they
---are within `tol`; `attempt` counts its fresh starts. The second decides A by its connected parts, in turns.
---start(part) makes a function that works a little at each call, and returns evidence, or nothing to be called
---again, or false and a reason.
---@param A any
---@param options any
---@return any
---@return any ...
function cpt.steps.search(A, options) end

cpt.steps.split = {}

---The local search for terms: each call of its method `advance` does one round, and returns the terms once they
---are within `tol`; `attempt` counts its fresh starts. The second decides A by its connected parts, in turns.
---start(part) makes a function that works a little at each call, and returns evidence, or nothing to be called
---again, or false and a reason.
---@param A any
---@param tol any
---@param start any
---@return any
---@return any ...
function cpt.steps.split.decide(A, tol, start) end

---An earlier way to write cpt.interleave, in which the order of the list has no effect. The names are screen, algebra,
---rotate, orient, fit, data, reflect, localize, climb and branch, and `work` must hold the estimates below. A function(A, options) in the list is tried once on each part, which has a unit diagonal.
---@param A any
---@param options any
---@param methods any
---@param work any
---@return any
---@return any ...
function cpt.steps.portfolio(A, options, methods, work) end

cpt.steps.flatness = {}

---The ranks at which a relaxation's moments may be flat at degree t, from the matrices M_(t-1) and M_t. It heeds
---`rank_tol` and `rank_policy`, and notes the singular values in the solution's `trace` entry.
---@param solution any
---@param t any
---@param lower any
---@param upper any
---@param options any
---@return any
---@return any ...
function cpt.steps.flatness.ranks(solution, t, lower, upper, options) end

---Rank policies. The first makes one that counts singular values from x. The second is the default:
---the paper's threshold 1e-6, and then the ranks at wide gaps.
---@param x any
---@return any
---@return any ...
function cpt.steps.flatness.threshold(x) end

---Rank policies. The first makes one that counts singular values from x. The second is the default:
---the paper's threshold 1e-6, and then the ranks at wide gaps.
---@param lower any
---@param upper any
---@return any
---@return any ...
function cpt.steps.flatness.plausible(lower, upper) end

---The atoms and weights of moments that are flat beyond the basis, by Henrion and Lasserre's method.
---For homogeneous moments, `weight` is the power of Σ x_i that completes x_i b b' to their degree.
---@param moments any
---@param basis any
---@param rank any
---@param dim any
---@param random any
---@param weight? any
---@return any
---@return any ...
function cpt.steps.extract(moments, basis, rank, dim, random, weight) end

cpt.steps.polish = {}

---Nonnegative terms with their weights absorbed; those terms refined to within tol of A, or nil and
---the best that it reached; and whether terms are that near, with their distance.
---@param atoms any
---@param weights any
---@param order any
---@return any
---@return any ...
function cpt.steps.polish.absorb(atoms, weights, order) end

---Nonnegative terms with their weights absorbed; those terms refined to within tol of A, or nil and
---the best that it reached; and whether terms are that near, with their distance.
---@param A any
---@param terms any
---@param tol any
---@return any
---@return any ...
function cpt.steps.polish.terms(A, terms, tol) end

---Nonnegative terms with their weights absorbed; those terms refined to within tol of A, or nil and
---the best that it reached; and whether terms are that near, with their distance.
---@param A any
---@param terms any
---@param tol any
---@return any
---@return any ...
function cpt.steps.polish.suffices(A, terms, tol) end

cpt.steps.certify = {}

---The certificate in a relaxation's dual, and a remark if a constraint had to be left out; that
---certificate if it holds, or nil; and a certificate about A:sub(variables), as one about A.
---@param solution any
---@return any
---@return any ...
function cpt.steps.certify.from_dual(solution) end

---The certificate in a relaxation's dual, and a remark if a constraint had to be left out; that
---certificate if it holds, or nil; and a certificate about A:sub(variables), as one about A.
---@param A any
---@param certificate any
---@param tol any
---@return any
---@return any ...
function cpt.steps.certify.checked(A, certificate, tol) end

---The certificate in a relaxation's dual, and a remark if a constraint had to be left out; that
---certificate if it holds, or nil; and a certificate about A:sub(variables), as one about A.
---@param certificate any
---@param variables any
---@return any
---@return any ...
function cpt.steps.certify.embed(certificate, variables) end

---Branching, at any order from 2 to 8; the choices are for a matrix. The first is a strategy for cpt.copositive: it returns
---{certificate = …} or {witness = …}, or nil and a reason. Of the options it reads `tol`, and without them it is
---exact. The second proves B copositive, and returns evidence that refutes A; or nil, a reason, and any point at
---which B is negative.
---@param A any
---@param options? any
---@param choices? any
---@return any
---@return any ...
function cpt.steps.branch(A, options, choices) end

---Branching, at any order from 2 to 8; the choices are for a matrix. The first is a strategy for cpt.copositive: it returns
---{certificate = …} or {witness = …}, or nil and a reason. Of the options it reads `tol`, and without them it is
---exact. The second proves B copositive, and returns evidence that refutes A; or nil, a reason, and any point at
---which B is negative.
---@param A any
---@param B any
---@param choices? any
---@return any
---@return any ...
function cpt.steps.separate(A, B, choices) end

---Starts with the data alone: L(g^lift x^α) = A_α for each known entry.
---@param A any
---@param options? any
---@return cpt.relaxation
---@return any ...
function cpt.relaxation(A, options) end

---The block L(q b b') ⪰ 0, for a constraint q ≥ 0, with q and b as for z:localizing; the equalities L(h b) = 0, for h = 0; the
---objective L(F). Each returns R.
---@param q any
---@param basis any
---@return any
---@return any ...
function relaxation:nonnegative(q, basis) end

---The block L(q b b') ⪰ 0, for a constraint q ≥ 0, with q and b as for z:localizing; the equalities L(h b) = 0, for h = 0; the
---objective L(F). Each returns R.
---@param h any
---@param basis any
---@return any
---@return any ...
function relaxation:vanishing(h, basis) end

---The block L(q b b') ⪰ 0, for a constraint q ≥ 0, with q and b as for z:localizing; the equalities L(h b) = 0, for h = 0; the
---objective L(F). Each returns R.
---@param F any
---@return any
---@return any ...
function relaxation:minimize(F) end

---For the tensor X that the moments represent: the polynomial p with L(p) = ⟨C, X⟩, and X in a
---solution.
---@param C any
---@return any
---@return any ...
function relaxation:pairing(C) end

---For the tensor X that the moments represent: the polynomial p with L(p) = ⟨C, X⟩, and X in a
---solution.
---@param solution any
---@return any
---@return any ...
function relaxation:tensor(solution) end

---Solves it as P:solve does, with progress and an entry in the trace.
---@param options? any
---@return any
---@return any ...
function relaxation:solve(options) end

---The list x₁, …, xₙ; from and to a list of {monomial, coefficient}, which has floats unless the kind is "exact"; p with x_i
---renamed to x_variables[i]; and p with each coefficient as its double.
---@param n any
---@return cpt.poly[]
---@return any ...
function cpt.variables(n) end

---The list x₁, …, xₙ; from and to a list of {monomial, coefficient}, which has floats unless the kind is "exact"; p with x_i
---renamed to x_variables[i]; and p with each coefficient as its double.
---@param terms any
---@return cpt.poly
---@return any ...
function cpt.poly(terms) end

---The list x₁, …, xₙ; from and to a list of {monomial, coefficient}, which has floats unless the kind is "exact"; p with x_i
---renamed to x_variables[i]; and p with each coefficient as its double.
---@param kind? any
---@return any
---@return any ...
function poly:terms(kind) end

---The list x₁, …, xₙ; from and to a list of {monomial, coefficient}, which has floats unless the kind is "exact"; p with x_i
---renamed to x_variables[i]; and p with each coefficient as its double.
---@param variables any
---@return cpt.poly
---@return any ...
function poly:rename(variables) end

---The list x₁, …, xₙ; from and to a list of {monomial, coefficient}, which has floats unless the kind is "exact"; p with x_i
---renamed to x_variables[i]; and p with each coefficient as its double.
---@return any
---@return any ...
function poly:rounded() end

---The derivative by the variable i; and p with a polynomial or a number in place of each variable.
---@param i any
---@return cpt.poly
---@return any ...
function poly:diff(i) end

---The derivative by the variable i; and p with a polynomial or a number in place of each variable.
---@param list any
---@return cpt.poly
---@return any ...
function poly:subs(list) end

---All monomials of degree low to high, in graded lexicographic order, or those of a list; a
---monomial's place, or nil; and a matrix with each monomial's exponents in a row.
---@param dim any
---@param low any
---@param high any
---@return cpt.basis
---@return any ...
function cpt.basis(dim, low, high) end

---All monomials of degree low to high, in graded lexicographic order, or those of a list; a
---monomial's place, or nil; and a matrix with each monomial's exponents in a row.
---@param monomials any
---@return cpt.basis
---@return any ...
function cpt.basis(monomials) end

---All monomials of degree low to high, in graded lexicographic order, or those of a list; a
---monomial's place, or nil; and a matrix with each monomial's exponents in a row.
---@param monomial any
---@return any
---@return any ...
function basis:find(monomial) end

---All monomials of degree low to high, in graded lexicographic order, or those of a list; a
---monomial's place, or nil; and a matrix with each monomial's exponents in a row.
---@param dim any
---@return cpt.matrix
---@return any ...
function basis:exponents(dim) end

---The monomials of these degrees; that are no multiple of one; that have no square; that, times a
---monomial factor, are in another basis; at these places.
---@param low any
---@param high any
---@return cpt.basis
---@return any ...
function basis:degrees(low, high) end

---The monomials of these degrees; that are no multiple of one; that have no square; that, times a
---monomial factor, are in another basis; at these places.
---@param monomial any
---@return cpt.basis
---@return any ...
function basis:without(monomial) end

---The monomials of these degrees; that are no multiple of one; that have no square; that, times a
---monomial factor, are in another basis; at these places.
---@return cpt.basis
---@return any ...
function basis:squarefree() end

---The monomials of these degrees; that are no multiple of one; that have no square; that, times a
---monomial factor, are in another basis; at these places.
---@param other any
---@param factor? any
---@return cpt.basis
---@return any ...
function basis:within(other, factor) end

---The monomials of these degrees; that are no multiple of one; that have no square; that, times a
---monomial factor, are in another basis; at these places.
---@param places any
---@return cpt.basis
---@return any ...
function basis:sub(places) end

---Σ c_k b_k, with ones by default; the c of a polynomial; Σ M[k,l] b_k b_l, or ⟨M, q ⊗ b b'⟩; and the matrix of each
---monomial's value at each row of a matrix.
---@param c? any
---@return cpt.poly
---@return any ...
function basis:poly(c) end

---Σ c_k b_k, with ones by default; the c of a polynomial; Σ M[k,l] b_k b_l, or ⟨M, q ⊗ b b'⟩; and the matrix of each
---monomial's value at each row of a matrix.
---@param p any
---@return any
---@return any ...
function basis:coefficients(p) end

---Σ c_k b_k, with ones by default; the c of a polynomial; Σ M[k,l] b_k b_l, or ⟨M, q ⊗ b b'⟩; and the matrix of each
---monomial's value at each row of a matrix.
---@param M any
---@param q? any
---@return cpt.poly
---@return any ...
function basis:quadratic(M, q) end

---Σ c_k b_k, with ones by default; the c of a polynomial; Σ M[k,l] b_k b_l, or ⟨M, q ⊗ b b'⟩; and the matrix of each
---monomial's value at each row of a matrix.
---@param points any
---@return cpt.matrix
---@return any ...
function basis:evaluate(points) end

cpt.moments = {}

---The moments Σ w x^α of a measure; given moments; and the basis that indexes them.
---@param points any
---@param weights any
---@param degree any
---@return cpt.moments
---@return any ...
function cpt.moments.from_atoms(points, weights, degree) end

---The moments Σ w x^α of a measure; given moments; and the basis that indexes them.
---@param basis any
---@param values any
---@return cpt.moments
---@return any ...
function cpt.moments.from_vector(basis, values) end

---The moments Σ w x^α of a measure; given moments; and the basis that indexes them.
---@return cpt.basis
---@return any ...
function moments:monomials() end

---The matrices L(b b') and L(q b b'), labelled by their monomials in `row_basis` and
---`column_basis`. A number t stands for the basis of degree at most t. A basis may also be a list of polynomials, and q a
---symmetric matrix of polynomials, as a list of rows, for L(q ⊗ b b').
---@param rows any
---@param columns? any
---@return cpt.matrix
---@return any ...
function moments:matrix(rows, columns) end

---The matrices L(b b') and L(q b b'), labelled by their monomials in `row_basis` and
---`column_basis`. A number t stands for the basis of degree at most t. A basis may also be a list of polynomials, and q a
---symmetric matrix of polynomials, as a list of rows, for L(q ⊗ b b').
---@param q any
---@param rows any
---@param columns? any
---@return cpt.matrix
---@return any ...
function moments:localizing(q, rows, columns) end

---The measure behind the moments. Returns its atoms, as rows; their weights; the highest degree up to which they
---give the moments back; and a note, if that leaves moments out or the match is not sharp. Or returns nil and the
---reason, such as that the moment matrix is not semidefinite, or flat at no degree.
---@param options? any
---@return any
---@return any ...
function moments:atoms(options) end

---`cpt.matrix(rows)` is short for the first. The last puts matrices one above the other.
---@param rows any
---@return cpt.matrix
---@return any ...
function cpt.matrix.from_table(rows) end

---`cpt.matrix(rows)` is short for the first. The last puts matrices one above the other.
---@param rows any
---@param cols any
---@return cpt.matrix
---@return any ...
function cpt.matrix.zeros(rows, cols) end

---`cpt.matrix(rows)` is short for the first. The last puts matrices one above the other.
---@param rows any
---@param cols any
---@return cpt.matrix
---@return any ...
function cpt.matrix.ones(rows, cols) end

---`cpt.matrix(rows)` is short for the first. The last puts matrices one above the other.
---@param n any
---@return cpt.matrix
---@return any ...
function cpt.matrix.identity(n) end

---`cpt.matrix(rows)` is short for the first. The last puts matrices one above the other.
---@param ... any
---@return cpt.matrix
---@return any ...
function cpt.matrix.stack(...) end

---A list of n equal numbers. For arithmetic on a list x, `cpt.matrix{x}` is a matrix of one row, which the methods of
---tensors and matrices take in place of a list.
---@param n any
---@param value any
---@return any
---@return any ...
function cpt.vector(n, value) end

---Reads a rectangular table of text, .npy or Matrix Market, as samples are read, and
---returns it and its columns' names, or nil. Writes .csv, .txt, .tsv or .npy, with all digits.
---@param path any
---@param options? any
---@return cpt.matrix
---@return any ...
function cpt.matrix.load(path, options) end

---Reads a rectangular table of text, .npy or Matrix Market, as samples are read, and
---returns it and its columns' names, or nil. Writes .csv, .txt, .tsv or .npy, with all digits.
---@param path any
---@param options? any
---@return any
---@return any ...
function matrix:save(path, options) end

---Parts as lists; a copy; the transpose. In `sub`, each argument is a list, a count of leading ones,
---or nil for all. `spread` puts the columns at these places of a wider matrix of zeros.
---@param i any
---@return any
---@return any ...
function matrix:row(i) end

---Parts as lists; a copy; the transpose. In `sub`, each argument is a list, a count of leading ones,
---or nil for all. `spread` puts the columns at these places of a wider matrix of zeros.
---@param j any
---@return any
---@return any ...
function matrix:column(j) end

---Parts as lists; a copy; the transpose. In `sub`, each argument is a list, a count of leading ones,
---or nil for all. `spread` puts the columns at these places of a wider matrix of zeros.
---@return any
---@return any ...
function matrix:diagonal() end

---Parts as lists; a copy; the transpose. In `sub`, each argument is a list, a count of leading ones,
---or nil for all. `spread` puts the columns at these places of a wider matrix of zeros.
---@return any
---@return any ...
function matrix:to_table() end

---Parts as lists; a copy; the transpose. In `sub`, each argument is a list, a count of leading ones,
---or nil for all. `spread` puts the columns at these places of a wider matrix of zeros.
---@return cpt.matrix
---@return any ...
function matrix:copy() end

---Parts as lists; a copy; the transpose. In `sub`, each argument is a list, a count of leading ones,
---or nil for all. `spread` puts the columns at these places of a wider matrix of zeros.
---@return cpt.matrix
---@return any ...
function matrix:t() end

---Parts as lists; a copy; the transpose. In `sub`, each argument is a list, a count of leading ones,
---or nil for all. `spread` puts the columns at these places of a wider matrix of zeros.
---@param rows any
---@param cols any
---@return cpt.matrix
---@return any ...
function matrix:sub(rows, cols) end

---Parts as lists; a copy; the transpose. In `sub`, each argument is a list, a count of leading ones,
---or nil for all. `spread` puts the columns at these places of a wider matrix of zeros.
---@param cols any
---@param width any
---@return cpt.matrix
---@return any ...
function matrix:spread(cols, width) end

---Entry by entry: the product; the power; limited to a range; with smaller entries set to 0; rounded
---to whole numbers; times a factor for each row and for each column. A bound or a list of factors may be nil.
---@param N any
---@return cpt.matrix
---@return any ...
function matrix:hadamard(N) end

---Entry by entry: the product; the power; limited to a range; with smaller entries set to 0; rounded
---to whole numbers; times a factor for each row and for each column. A bound or a list of factors may be nil.
---@param e any
---@return cpt.matrix
---@return any ...
function matrix:power(e) end

---Entry by entry: the product; the power; limited to a range; with smaller entries set to 0; rounded
---to whole numbers; times a factor for each row and for each column. A bound or a list of factors may be nil.
---@param low any
---@param high any
---@return cpt.matrix
---@return any ...
function matrix:clamp(low, high) end

---Entry by entry: the product; the power; limited to a range; with smaller entries set to 0; rounded
---to whole numbers; times a factor for each row and for each column. A bound or a list of factors may be nil.
---@param size any
---@return cpt.matrix
---@return any ...
function matrix:chop(size) end

---Entry by entry: the product; the power; limited to a range; with smaller entries set to 0; rounded
---to whole numbers; times a factor for each row and for each column. A bound or a list of factors may be nil.
---@return cpt.matrix
---@return any ...
function matrix:round() end

---Entry by entry: the product; the power; limited to a range; with smaller entries set to 0; rounded
---to whole numbers; times a factor for each row and for each column. A bound or a list of factors may be nil.
---@param rows any
---@param cols any
---@return cpt.matrix
---@return any ...
function matrix:scale(rows, cols) end

---Each entry's size; 1 where an entry is above the threshold, and else 0; the list of the rows' sums; each row that is
---not 0 divided by its length.
---@return cpt.matrix
---@return any ...
function matrix:abs() end

---Each entry's size; 1 where an entry is above the threshold, and else 0; the list of the rows' sums; each row that is
---not 0 divided by its length.
---@param threshold any
---@return cpt.matrix
---@return any ...
function matrix:above(threshold) end

---Each entry's size; 1 where an entry is above the threshold, and else 0; the list of the rows' sums; each row that is
---not 0 divided by its length.
---@return any
---@return any ...
function matrix:row_sums() end

---Each entry's size; 1 where an entry is above the threshold, and else 0; the list of the rows' sums; each row that is
---not 0 divided by its length.
---@return cpt.matrix
---@return any ...
function matrix:unit_rows() end

---M'M; Σ M N; the Frobenius norm; each row's length; the least entry; the greatest; and both.
---@return cpt.matrix
---@return any ...
function matrix:gram() end

---M'M; Σ M N; the Frobenius norm; each row's length; the least entry; the greatest; and both.
---@param N any
---@return any
---@return any ...
function matrix:inner(N) end

---M'M; Σ M N; the Frobenius norm; each row's length; the least entry; the greatest; and both.
---@return any
---@return any ...
function matrix:norm() end

---M'M; Σ M N; the Frobenius norm; each row's length; the least entry; the greatest; and both.
---@return any
---@return any ...
function matrix:row_norms() end

---M'M; Σ M N; the Frobenius norm; each row's length; the least entry; the greatest; and both.
---@return any
---@return any ...
function matrix:min() end

---M'M; Σ M N; the Frobenius norm; each row's length; the least entry; the greatest; and both.
---@return any
---@return any ...
function matrix:max() end

---M'M; Σ M N; the Frobenius norm; each row's length; the least entry; the greatest; and both.
---@return any
---@return any ...
function matrix:range() end

---The inverse, which is refused for a matrix that is singular to working precision; the determinant; the trace;
---and LaTeX, as for a tensor. `M * {1, 2}` with a flat list gives a list.
---@return cpt.matrix
---@return any ...
function matrix:inv() end

---The inverse, which is refused for a matrix that is singular to working precision; the determinant; the trace;
---and LaTeX, as for a tensor. `M * {1, 2}` with a flat list gives a list.
---@return any
---@return any ...
function matrix:det() end

---The inverse, which is refused for a matrix that is singular to working precision; the determinant; the trace;
---and LaTeX, as for a tensor. `M * {1, 2}` with a flat list gives a list.
---@return any
---@return any ...
function matrix:trace() end

---The inverse, which is refused for a matrix that is singular to working precision; the determinant; the trace;
---and LaTeX, as for a tensor. `M * {1, 2}` with a flat list gives a list.
---@param options? any
---@return any
---@return any ...
function matrix:latex(options) end

---For symmetric M, the list s and the matrix V with M = V diag(s) V'. Then U, s and V with
---M = U diag(s) V'. Values descend. The rank counts singular values above the threshold, which is by
---default at rounding level.
---@return any
---@return any ...
function matrix:eig() end

---For symmetric M, the list s and the matrix V with M = V diag(s) V'. Then U, s and V with
---M = U diag(s) V'. Values descend. The rank counts singular values above the threshold, which is by
---default at rounding level.
---@return any
---@return any ...
function matrix:svd() end

---For symmetric M, the list s and the matrix V with M = V diag(s) V'. Then U, s and V with
---M = U diag(s) V'. Values descend. The rank counts singular values above the threshold, which is by
---default at rounding level.
---@return any
---@return any ...
function matrix:singular_values() end

---For symmetric M, the list s and the matrix V with M = V diag(s) V'. Then U, s and V with
---M = U diag(s) V'. Values descend. The rank counts singular values above the threshold, which is by
---default at rounding level.
---@param threshold? any
---@return any
---@return any ...
function matrix:rank(threshold) end

---Q, R and the pivots, with M:sub(nil, pivots) = Q R. Q and T, with M = Q T Q' in real Schur form. L
---with M = L L', or nil. The least-squares X of least norm for M X = B, a matrix or a list. The
---least-squares x ≥ 0 for M x = b.
---@return any
---@return any ...
function matrix:qr() end

---Q, R and the pivots, with M:sub(nil, pivots) = Q R. Q and T, with M = Q T Q' in real Schur form. L
---with M = L L', or nil. The least-squares X of least norm for M X = B, a matrix or a list. The
---least-squares x ≥ 0 for M x = b.
---@return any
---@return any ...
function matrix:schur() end

---Q, R and the pivots, with M:sub(nil, pivots) = Q R. Q and T, with M = Q T Q' in real Schur form. L
---with M = L L', or nil. The least-squares X of least norm for M X = B, a matrix or a list. The
---least-squares x ≥ 0 for M x = b.
---@return any
---@return any ...
function matrix:cholesky() end

---Q, R and the pivots, with M:sub(nil, pivots) = Q R. Q and T, with M = Q T Q' in real Schur form. L
---with M = L L', or nil. The least-squares X of least norm for M X = B, a matrix or a list. The
---least-squares x ≥ 0 for M x = b.
---@param B any
---@return any
---@return any ...
function matrix:solve(B) end

---Q, R and the pivots, with M:sub(nil, pivots) = Q R. Q and T, with M = Q T Q' in real Schur form. L
---with M = L L', or nil. The least-squares X of least norm for M X = B, a matrix or a list. The
---least-squares x ≥ 0 for M x = b.
---@param b any
---@return any
---@return any ...
function matrix:nnls(b) end

---A new problem; the number of the first new variable; a block from {[v] = F_v}, where numbers give
---an inequality; an equality; and the objective, which is a linear form.
---Blocks and equalities return their numbers.
---@return cpt.sdp
---@return any ...
function cpt.sdp() end

---A new problem; the number of the first new variable; a block from {[v] = F_v}, where numbers give
---an inequality; an equality; and the objective, which is a linear form.
---Blocks and equalities return their numbers.
---@param count? any
---@return any
---@return any ...
function sdp:variable(count) end

---A new problem; the number of the first new variable; a block from {[v] = F_v}, where numbers give
---an inequality; an equality; and the objective, which is a linear form.
---Blocks and equalities return their numbers.
---@param matrices any
---@return any
---@return any ...
function sdp:psd(matrices) end

---A new problem; the number of the first new variable; a block from {[v] = F_v}, where numbers give
---an inequality; an equality; and the objective, which is a linear form.
---Blocks and equalities return their numbers.
---@param form any
---@param value? any
---@return any
---@return any ...
function sdp:equal(form, value) end

---A new problem; the number of the first new variable; a block from {[v] = F_v}, where numbers give
---an inequality; an equality; and the objective, which is a linear form.
---Blocks and equalities return their numbers.
---@param objective any
---@return any
---@return any ...
function sdp:minimize(objective) end

---An empty block, and adding a linear form to one of its entries and to the mirror image.
---@param size any
---@return any
---@return any ...
function sdp:block(size) end

---An empty block, and adding a linear form to one of its entries and to the mirror image.
---@param block any
---@param i any
---@param j any
---@param form any
---@return any
---@return any ...
function sdp:entry(block, i, j, form) end

---Variables that are moments, made as they are met: the number of L(monomial); the block
---L(q b b') ⪰ 0, with q and b as for z:localizing, which a solution lists in `blocks` as its `weight` and `basis`; the equalities L(h b_k) = values[k] + Σ y_v slopes[v][k], where a tensor may stand
---for a list; and, before any of these, the only moments that are not 0.
---@param monomial any
---@return any
---@return any ...
function sdp:moment(monomial) end

---Variables that are moments, made as they are met: the number of L(monomial); the block
---L(q b b') ⪰ 0, with q and b as for z:localizing, which a solution lists in `blocks` as its `weight` and `basis`; the equalities L(h b_k) = values[k] + Σ y_v slopes[v][k], where a tensor may stand
---for a list; and, before any of these, the only moments that are not 0.
---@param q any
---@param basis any
---@return any
---@return any ...
function sdp:localize(q, basis) end

---Variables that are moments, made as they are met: the number of L(monomial); the block
---L(q b b') ⪰ 0, with q and b as for z:localizing, which a solution lists in `blocks` as its `weight` and `basis`; the equalities L(h b_k) = values[k] + Σ y_v slopes[v][k], where a tensor may stand
---for a list; and, before any of these, the only moments that are not 0.
---@param h any
---@param basis any
---@param values? any
---@param slopes? any
---@return any
---@return any ...
function sdp:equate(h, basis, values, slopes) end

---Variables that are moments, made as they are met: the number of L(monomial); the block
---L(q b b') ⪰ 0, with q and b as for z:localizing, which a solution lists in `blocks` as its `weight` and `basis`; the equalities L(h b_k) = values[k] + Σ y_v slopes[v][k], where a tensor may stand
---for a list; and, before any of these, the only moments that are not 0.
---@param basis any
---@return any
---@return any ...
function sdp:restrict(basis) end

---Solves it by the method that suits its size. The `status` is `optimal`, `inaccurate`,
---`stalled`, `infeasible` or `unbounded`. It is judged on the problem as you wrote it: each equality and
---each row of a block against its own terms. A ray must hold to 1e-11 of those terms, or to 1e-6 if `scaling`
---is not "again". What cannot be shown is `inaccurate`. The solution has `y`, the
---blocks `Z`, `moments`, `objective` and `primal_residual`; the dual blocks `X`, the equalities'
---`multipliers`, `bound` and `dual_residual`; and `gap`, `gaps`, `iterations`, `unknowns`, the `method`, and its `work` in flops. An
---infeasible problem has only the dual side and an unbounded one only the primal, each as a ray.
---@param options? any
---@return any
---@return any ...
function sdp:solve(options) end

---Writes the problem as the solver gets it, without equalities and scaled, in sparse SDPA format, and
---returns its number of unknowns; if that is 0, nothing is written. The second reads what SDPA or
---CSDP wrote for that file, and returns what P:solve would, with the status judged anew.
---@param path any
---@return any
---@return any ...
function sdp:save(path) end

---Writes the problem as the solver gets it, without equalities and scaled, in sparse SDPA format, and
---returns its number of unknowns; if that is 0, nothing is written. The second reads what SDPA or
---CSDP wrote for that file, and returns what P:solve would, with the status judged anew.
---@param path any
---@param options? any
---@return any
---@return any ...
function sdp:load_solution(path, options) end

---The problem in a sparse SDPA file: minimize c'y subject to Σ y_v F_v - F₀ ⪰ 0. A diagonal block of size n
---becomes n blocks of size 1. Comments, the marks `,(){}` and words after a line's numbers are skipped. An entry
---may be in either triangle, or in both with one value; any other repeat is an error. Errors name the line.
---@param path any
---@return any
---@return any ...
function cpt.load_sdp(path) end

---A new model; an unknown number; an unknown combination of a basis, or of a list of polynomials; and derivatives and
---substitutions, as for polynomials.
---@return cpt.model
---@return any ...
function cpt.model() end

---A new model; an unknown number; an unknown combination of a basis, or of a list of polynomials; and derivatives and
---substitutions, as for polynomials.
---@return cpt.expression
---@return any ...
function model:variable() end

---A new model; an unknown number; an unknown combination of a basis, or of a list of polynomials; and derivatives and
---substitutions, as for polynomials.
---@param basis any
---@return cpt.expression
---@return any ...
function model:polynomial(basis) end

---A new model; an unknown number; an unknown combination of a basis, or of a list of polynomials; and derivatives and
---substitutions, as for polynomials.
---@param i any
---@return cpt.expression
---@return any ...
function expression:diff(i) end

---A new model; an unknown number; an unknown combination of a basis, or of a list of polynomials; and derivatives and
---substitutions, as for polynomials.
---@param list any
---@return cpt.expression
---@return any ...
function expression:subs(list) end

---Each adds a constraint, and returns it: p is a sum of squares, by default on a basis from its Newton polytope; a level of
---a cone, by default Parrilo's level 0, shows p ≥ 0 on the orthant; p and q have the same coefficients; a number is not negative.
---@param p any
---@param basis? any
---@return any
---@return any ...
function model:sos(p, basis) end

---Each adds a constraint, and returns it: p is a sum of squares, by default on a basis from its Newton polytope; a level of
---a cone, by default Parrilo's level 0, shows p ≥ 0 on the orthant; p and q have the same coefficients; a number is not negative.
---@param p any
---@param cone? any
---@param level? any
---@return any
---@return any ...
function model:copositive(p, cone, level) end

---Each adds a constraint, and returns it: p is a sum of squares, by default on a basis from its Newton polytope; a level of
---a cone, by default Parrilo's level 0, shows p ≥ 0 on the orthant; p and q have the same coefficients; a number is not negative.
---@param p any
---@param q? any
---@return any
---@return any ...
function model:equal(p, q) end

---Each adds a constraint, and returns it: p is a sum of squares, by default on a basis from its Newton polytope; a level of
---a cone, by default Parrilo's level 0, shows p ≥ 0 on the orthant; p and q have the same coefficients; a number is not negative.
---@param e any
---@return any
---@return any ...
function model:nonnegative(e) end

---The objective, which returns the model; and the solution. That has the `objective`, the constraints' `residual`, and
---the model's own `status`: `optimal`, `inaccurate`, `stalled`, `infeasible` or `unbounded`. It is numerical.
---@param e any
---@return cpt.model
---@return any ...
function model:minimize(e) end

---The objective, which returns the model; and the solution. That has the `objective`, the constraints' `residual`, and
---the model's own `status`: `optimal`, `inaccurate`, `stalled`, `infeasible` or `unbounded`. It is numerical.
---@param e any
---@return cpt.model
---@return any ...
function model:maximize(e) end

---The objective, which returns the model; and the solution. That has the `objective`, the constraints' `residual`, and
---the model's own `status`: `optimal`, `inaccurate`, `stalled`, `infeasible` or `unbounded`. It is numerical.
---@param options? any
---@return cpt.solution
---@return any ...
function model:solve(options) end

---An expression's number or polynomial. For a constraint: polynomials whose squares add up to it; its blocks, each a
---`weight`, a `basis` and a Gram matrix `X`; and its dual, as moments. An infeasible model has only moments, which refute it.
---@param e any
---@return any
---@return any ...
function solution:value(e) end

---An expression's number or polynomial. For a constraint: polynomials whose squares add up to it; its blocks, each a
---`weight`, a `basis` and a Gram matrix `X`; and its dual, as moments. An infeasible model has only moments, which refute it.
---@param c any
---@return any
---@return any ...
function solution:squares(c) end

---An expression's number or polynomial. For a constraint: polynomials whose squares add up to it; its blocks, each a
---`weight`, a `basis` and a Gram matrix `X`; and its dual, as moments. An infeasible model has only moments, which refute it.
---@param c any
---@return any
---@return any ...
function solution:blocks(c) end

---An expression's number or polynomial. For a constraint: polynomials whose squares add up to it; its blocks, each a
---`weight`, a `basis` and a Gram matrix `X`; and its dual, as moments. An infeasible model has only moments, which refute it.
---@param c any
---@return any
---@return any ...
function solution:moments(c) end

---Lasserre's hierarchy, under constraints {g, relation, b}. The result has the `status`, which is `optimal`, `bounded`,
---`infeasible`, `unbounded` or `undecided`; the numerical lower `bound`; and the level `k`. If it is optimal, it has the `value` and the
---`minimizers`, which are within `gap` of the bound; `flat` says that the moments show no others.
---@param f any
---@param constraints? any
---@param options? any
---@return cpt.optimum
---@return any ...
function cpt.optimize(f, constraints, options) end

cpt.solvers = {}

---P:solve with that method.
---@param P any
---@param options? any
---@return any
---@return any ...
function cpt.solvers.interior(P, options) end

---P:solve with that method.
---@param P any
---@param options? any
---@return any
---@return any ...
function cpt.solvers.first_order(P, options) end

---The programs sdpa and csdp; and a solver from a function(problem, solution, options) of two paths,
---which returns a program and its arguments. It runs in a new folder, with no shell. `statuses` maps its
---exit statuses to ours; any other but 0 counts as "stalled".
---@param P any
---@param options? any
---@return any
---@return any ...
function cpt.solvers.sdpa(P, options) end

---The programs sdpa and csdp; and a solver from a function(problem, solution, options) of two paths,
---which returns a program and its arguments. It runs in a new folder, with no shell. `statuses` maps its
---exit statuses to ours; any other but 0 counts as "stalled".
---@param P any
---@param options? any
---@return any
---@return any ...
function cpt.solvers.csdp(P, options) end

---The programs sdpa and csdp; and a solver from a function(problem, solution, options) of two paths,
---which returns a program and its arguments. It runs in a new folder, with no shell. `statuses` maps its
---exit statuses to ours; any other but 0 counts as "stalled".
---@param command any
---@param statuses? any
---@return any
---@return any ...
function cpt.solvers.external(command, statuses) end

---Prepares a tensor, in the metric of an invertible matrix W or in the plain one. In the plain one,
---unknown entries are left out. `refine` runs
---Levenberg-Marquardt, and returns the terms and a report: `misfit`, `steps`, `stalled`, `damping`
---and `work`.
---@param A any
---@param W? any
---@return cpt.fitter
---@return any ...
function cpt.fitter(A, W) end

---Prepares a tensor, in the metric of an invertible matrix W or in the plain one. In the plain one,
---unknown entries are left out. `refine` runs
---Levenberg-Marquardt, and returns the terms and a report: `misfit`, `steps`, `stalled`, `damping`
---and `work`.
---@param terms any
---@param options? any
---@return any
---@return any ...
function fitter:refine(terms, options) end

---Local maxima of (A - Σ terms^m)(x) over unit x ≥ 0, from each start: the distinct ones that are
---positive, highest first, and their heights.
---@param terms any
---@param starts any
---@param options? any
---@return any
---@return any ...
function fitter:peaks(terms, starts, options) end

---Drops and merges terms where that changes their sum by less than the cost.
---@param terms any
---@param cost any
---@param options? any
---@return any
---@return any ...
function fitter:tidy(terms, cost, options) end

---A generator with its own state. It draws a number or a matrix.
---@param seed any
---@return cpt.random
---@return any ...
function cpt.random(seed) end

---A generator with its own state. It draws a number or a matrix.
---@param rows? any
---@param cols? any
---@return any
---@return any ...
function random:uniform(rows, cols) end

---A generator with its own state. It draws a number or a matrix.
---@param rows? any
---@param cols? any
---@return any
---@return any ...
function random:normal(rows, cols) end

---A generator with its own state. It draws a number or a matrix.
---@param low any
---@param high any
---@return any
---@return any ...
function random:integer(low, high) end

---This manual; the Lua of a function, step or strategy, with its file; the name of one of our types,
---or nil; and seconds from a fixed moment. The program has the first two as `help` and `source`.
---A name may be a file's, as in `source "methods/fit"` or `source "copositive/auto"`. For a method with no entry here, help shows
---the comment that its file opens with.
---@param x? any
---@return any
---@return any ...
function cpt.help(x) end

---This manual; the Lua of a function, step or strategy, with its file; the name of one of our types,
---or nil; and seconds from a fixed moment. The program has the first two as `help` and `source`.
---A name may be a file's, as in `source "methods/fit"` or `source "copositive/auto"`. For a method with no entry here, help shows
---the comment that its file opens with.
---@param x any
---@return any
---@return any ...
function cpt.source(x) end

---This manual; the Lua of a function, step or strategy, with its file; the name of one of our types,
---or nil; and seconds from a fixed moment. The program has the first two as `help` and `source`.
---A name may be a file's, as in `source "methods/fit"` or `source "copositive/auto"`. For a method with no entry here, help shows
---the comment that its file opens with.
---@param x any
---@return any
---@return any ...
function cpt.type(x) end

---This manual; the Lua of a function, step or strategy, with its file; the name of one of our types,
---or nil; and seconds from a fixed moment. The program has the first two as `help` and `source`.
---A name may be a file's, as in `source "methods/fit"` or `source "copositive/auto"`. For a method with no entry here, help shows
---the comment that its file opens with.
---@return any
---@return any ...
function cpt.clock() end

help, source = cpt.help, cpt.source
