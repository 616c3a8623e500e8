/* A tensor less a sum of powers, in rational arithmetic. */
#include "verify/verify.h"
#include <float.h>

static void exact_number(mpq_t out, mpq_t *exact, const double *rounded, size_t k) {
  if (exact)
    mpq_set(out, exact[k]);
  else
    mpq_set_d(out, rounded[k]);
}

/* One term at a time, over the variables that it uses. */
typedef struct {
  const cpt_tensor *a;
  mpq_t *gaps, *components, *products; /* products[k]: the weight times the first k factors */
  int *variables, count, index[CPT_MAX_ORDER];
} exact_sum;

static bool subtract_power(exact_sum *s, int depth, int first) {
  if (depth == s->a->order) {
    mpq_ptr gap = s->gaps[cpt_tensor_position(s->a, s->index)];
    mpq_sub(gap, gap, s->products[depth]);
    return true;
  }
  for (int v = first; v < s->count; v++) {
    s->index[depth] = s->variables[v];
    mpq_mul(s->products[depth + 1], s->products[depth], s->components[v]);
    if (!subtract_power(s, depth + 1, v)) return false;
  }
  return cpt_may_continue();
}

/* A bound on the bytes of all the sums: an entry's denominator divides the terms' common one. */
static bool sums_fit(const cpt_tensor *a, const cpt_decomposition *terms) {
  mpz_t weights, vectors;
  mpz_init_set_ui(weights, 1), mpz_init_set_ui(vectors, 1);
  size_t count = terms->length + cpt_vector_start(terms, terms->length, a->dim);
  size_t widest = 0, limit = CPT_MAX_BITS / GMP_NUMB_BITS;
  for (size_t k = 0; terms->exact_weights && k < count; k++) {
    bool is_weight = k < terms->length;
    mpq_ptr x = is_weight ? terms->exact_weights[k] : terms->exact_vectors[k - terms->length];
    mpz_ptr common = is_weight ? weights : vectors;
    if (mpz_size(common) <= limit) mpz_lcm(common, common, mpq_denref(x));
    size_t width = mpz_size(mpq_numref(x)) * (is_weight ? 1 : (size_t)a->order);
    if (width > widest) widest = width;
  }
  size_t limbs = widest + mpz_size(weights) + (size_t)a->order * mpz_size(vectors);
  mpz_clears(weights, vectors, NULL);
  if (limbs > limit) return CPT_FAIL("the sums outgrow the limit of %d bits", CPT_MAX_BITS);
  return cpt_memory_fits((200 + 16.0 * (double)limbs) * (double)a->size, "the exact sum");
}

static bool find_gaps(exact_sum *s, const cpt_decomposition *terms) {
  int dim = s->a->dim;
  for (size_t p = 0; p < s->a->size; p++) {
    if (p % 4096 == 0 && !cpt_may_continue()) return false;
    cpt_rational_entry(s->gaps[p], s->a, p);
  }
  for (size_t t = 0, k = 0; t < terms->length; t++) {
    exact_number(s->products[0], terms->exact_weights, terms->weights, t);
    s->count = 0;
    for (size_t end = cpt_vector_start(terms, t + 1, dim); k < end; k++) {
      if (cpt_component_is_zero(terms, k)) continue;
      exact_number(s->components[s->count], terms->exact_vectors, terms->vectors, k);
      s->variables[s->count++] = cpt_component_variable(terms, k, dim);
    }
    if (!subtract_power(s, 0, 0)) return false;
  }
  return true;
}

static void measure_gaps(cpt_outcome *outcome, const exact_sum *s, const double *units) {
  outcome->measure = outcome->frobenius = 0;
  CPT_EACH_ENTRY(s->a, p, index) {
    if (cpt_tensor_is_unknown(s->a, p) || !mpq_sgn(s->gaps[p])) continue;
    double copies = cpt_index_multiplicity(index, s->a->order);
    outcome->frobenius =
        hypot(outcome->frobenius, sqrt(copies) * cpt_rational_to_double(s->gaps[p]));
    for (int k = 0; k < s->a->order; k++) {
      mpq_set_d(s->products[0], units[index[k]]);
      mpq_div(s->gaps[p], s->gaps[p], s->products[0]);
    }
    double gap = fmax(fabs(cpt_rational_to_double(s->gaps[p])), DBL_TRUE_MIN);
    outcome->measure = fmax(outcome->measure, gap);
  }
}

/* Hands the gaps to one of the two ends. */
static bool with_gaps(cpt_outcome *outcome, cpt_tensor *negated, const cpt_tensor *a,
                      const cpt_decomposition *terms, const double *units) {
  if (!sums_fit(a, terms)) return false;
  cpt_arena arena = {0};
  size_t n = (size_t)a->dim, count = a->size + n + (size_t)a->order + 1;
  int *variables = CPT_TAKE(&arena, int, n);
  mpq_t *numbers = cpt_rationals_take(&arena, count);
  bool ok = !arena.failed;
  if (ok) {
    exact_sum s = {a, numbers, numbers + a->size, numbers + a->size + n, variables, 0, {0}};
    ok = find_gaps(&s, terms);
    if (ok && outcome) measure_gaps(outcome, &s, units);
    for (size_t p = 0; ok && negated && p < a->size; p++) {
      mpq_neg(s.gaps[p], s.gaps[p]);
      ok = cpt_rational_store(negated, p, s.gaps[p]) && cpt_may_continue();
    }
  }
  cpt_rationals_clear(numbers, count);
  cpt_arena_free(&arena);
  return ok;
}

bool cpt_exact_distance(cpt_outcome *outcome, const cpt_tensor *a, const cpt_decomposition *terms,
                        const double *units) {
  return with_gaps(outcome, NULL, a, terms, units);
}

bool cpt_exact_sum(cpt_tensor *out, const cpt_decomposition *terms) {
  return with_gaps(NULL, out, out, terms, NULL);
}
