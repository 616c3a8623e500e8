/* Sums of powers against a tensor that is too large to go through in full. */
#include "verify/verify.h"
#include <float.h>

#define MOST_PRODUCTS 2e9

bool cpt_scattered_sums(double *sums, const cpt_tensor *a, const cpt_decomposition *terms,
                        const double *units) {
  cpt_arena arena = {0};
  double *scaled = CPT_TAKE(&arena, double, (size_t)a->dim);
  bool ok = scaled;
  for (size_t t = 0, steps = 0; ok && t < terms->length; t++) {
    const int *at = terms->at + terms->starts[t];
    int size = (int)(terms->starts[t + 1] - terms->starts[t]), index[CPT_MAX_ORDER] = {0};
    /* Powers of 2 move from the weight to the vector, so that no product underflows early. */
    int shift = terms->weights[t] > 0 ? ilogb(terms->weights[t]) / a->order : 0;
    double weight = ldexp(terms->weights[t], -shift * a->order);
    for (int k = 0; k < size; k++)
      scaled[k] = ldexp(terms->vectors[terms->starts[t] + (size_t)k], shift) / units[at[k]];
    CPT_EACH_CHOICE(choice, a->order, size) {
      for (int k = 0; k < a->order; k++) index[k] = at[choice[k]];
      sums[cpt_tensor_position(a, index)] += weight * cpt_index_power(scaled, choice, a->order);
      ok = cpt_keeps_going(steps++, 8);
      if (!ok) break;
    }
  }
  cpt_arena_free(&arena);
  return ok;
}

static long double power(long double x, int order) {
  long double product = 1;
  for (int k = 0; k < order; k++) product *= x;
  return product;
}

/* |X|^2, the sum of w_s w_t <v_s, v_t>^m. */
static long double square_of_sum(const cpt_decomposition *terms, int order, size_t n) {
  long double square = 0;
  for (size_t s = 0; s < terms->length && cpt_may_continue(); s++)
    for (size_t t = 0; t <= s; t++) {
      long double inner = 0;
      for (size_t i = 0; i < n; i++)
        inner += (long double)terms->vectors[s * n + i] * terms->vectors[t * n + i];
      square += (t < s ? 2 : 1) * power(inner, order) * terms->weights[s] * terms->weights[t];
    }
  return square;
}

/* |A - X|^2 = |A|^2 - 2 <A, X> + |X|^2, in extended precision, whose range no product leaves. */
static bool measure(cpt_outcome *outcome, const cpt_tensor *a, const cpt_decomposition *terms) {
  size_t n = (size_t)a->dim;
  long double square = square_of_sum(terms, a->order, n), size = square;
  CPT_EACH_ENTRY(a, p, index) {
    long double entry = a->values[p], sum = 0, copies = cpt_index_multiplicity(index, a->order);
    if (entry != 0 && fabsl(entry) < DBL_MIN) return false;
    for (size_t t = 0; entry != 0 && t < terms->length; t++) {
      long double product = terms->weights[t];
      for (int k = 0; k < a->order; k++) product *= terms->vectors[t * n + (size_t)index[k]];
      sum += product;
    }
    square += copies * entry * (entry - 2 * sum);
    size += copies * fabsl(entry) * (fabsl(entry) + 2 * sum);
  }
  double additions =
      (double)a->size + pow((double)terms->length + 2, 2) + a->order * (a->dim + 4.0);
  long double error = (additions * LDBL_EPSILON + 4 * DBL_EPSILON) * size;
  if (!(error < 1e-10 * square && square < (long double)DBL_MAX * DBL_MAX)) return false;
  outcome->frobenius = (double)sqrtl(square);
  outcome->least = (double)sqrtl(square - error), outcome->most = (double)sqrtl(square + error);
  return cpt_may_continue();
}

bool cpt_distance_by_products(cpt_outcome *outcome, const cpt_tensor *a,
                              const cpt_decomposition *terms) {
  double length = (double)terms->length;
  double products = length * (length * a->dim + (double)a->size * a->order);
  if (terms->exact_weights || a->unknown || a->order > 7 || products > MOST_PRODUCTS) return false;
  cpt_arena arena = {0};
  cpt_decomposition dense = *terms;
  bool ok = cpt_spread_vectors(&dense, &arena, a->dim) && measure(outcome, a, &dense);
  cpt_arena_free(&arena);
  return ok;
}
