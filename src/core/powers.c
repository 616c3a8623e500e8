#include "core/powers.h"
#include <string.h>

void cpt_powers_init(cpt_powers *powers, cpt_arena *arena, int length, int dim, int degree) {
  int count = (int)cpt_index_count(dim, degree);
  int capacity = 256 + 65536 / (length + dim);
  *powers = (cpt_powers){.degree = degree, .count = count};
  powers->capacity = capacity < count ? capacity : count;
  powers->chunk = cpt_matrix_take(arena, length, powers->capacity);
  powers->positions = CPT_TAKE(arena, int, (size_t)powers->capacity);
  powers->partial = cpt_matrix_take(arena, length, degree + 1);
}

void cpt_powers_start(cpt_powers *powers, cpt_matrix terms, const double *weights) {
  powers->terms = terms;
  powers->position = powers->valid = 0;
  powers->zero_from = powers->degree + 1;
  memset(powers->index, 0, sizeof powers->index);
  for (int t = 0; t < terms.rows; t++) powers->partial.data[t] = weights ? weights[t] : 1;
}

/* out = a .* b. Returns whether any of it is not zero. */
CPT_VECTORIZED static bool multiply(double *restrict out, const double *a, const double *b,
                                    int count) {
  int64_t nonzero = 0;
  for (int t = 0; t < count; t++) {
    out[t] = a[t] * b[t];
    nonzero |= out[t] != 0;
  }
  return nonzero;
}

/* Writes the current monomial's values, from the longest partial product that is still valid. */
static bool evaluate(cpt_powers *powers, double *out) {
  if (powers->zero_from <= powers->valid) return false;
  powers->zero_from = powers->degree + 1;
  if (!powers->degree) memcpy(out, powers->partial.data, (size_t)powers->terms.rows * sizeof *out);
  for (int k = powers->valid; k < powers->degree; k++) {
    double *product = k + 1 == powers->degree ? out : cpt_matrix_column(powers->partial, k + 1);
    if (!multiply(product, cpt_matrix_column(powers->partial, k),
                  cpt_matrix_column(powers->terms, powers->index[k]), powers->terms.rows)) {
      powers->zero_from = k + 1;
      return false;
    }
  }
  return true;
}

bool cpt_powers_next(cpt_powers *powers) {
  int filled = 0;
  if (powers->position && powers->position < powers->count && !cpt_may_continue()) return false;
  for (; filled < powers->capacity && powers->position < powers->count; powers->position++) {
    if (evaluate(powers, cpt_matrix_column(powers->chunk, filled)))
      powers->positions[filled++] = powers->position;
    powers->valid = cpt_index_next(powers->index, powers->degree, powers->terms.cols);
  }
  powers->chunk.cols = filled;
  return filled > 0;
}

static bool fill_from_terms(cpt_tensor *a, cpt_powers *powers, cpt_matrix fibers) {
  int prefix[CPT_MAX_ORDER] = {0}, position = 0, last = a->order - 2;
  double *run = a->values; /* the entries that extend the prefix */
  while (cpt_powers_next(powers)) {
    fibers.cols = powers->chunk.cols;
    cpt_matrix_multiply(fibers, "TN", 1, powers->terms, powers->chunk, 0);
    for (int c = 0; c < fibers.cols; c++) {
      for (; position < powers->positions[c]; position++) {
        run += a->dim - prefix[last];
        cpt_index_next(prefix, last + 1, a->dim);
      }
      int first = last < 0 ? 0 : prefix[last];
      memcpy(run, &CPT_AT(fibers, first, c), (size_t)(a->dim - first) * sizeof *run);
    }
  }
  return cpt_may_continue();
}

cpt_tensor *cpt_tensor_from_terms(int order, cpt_matrix terms, const double *weights) {
  cpt_tensor *a = cpt_tensor_new_dense(order, terms.cols);
  if (!a || !terms.rows) return a;
  cpt_arena arena = {0};
  cpt_powers powers;
  cpt_powers_init(&powers, &arena, terms.rows, terms.cols, order - 1);
  cpt_matrix fibers = cpt_matrix_take(&arena, terms.cols, powers.capacity);
  if (!arena.failed) cpt_powers_start(&powers, terms, weights);
  bool ok = !arena.failed && fill_from_terms(a, &powers, fibers);
  cpt_arena_free(&arena);
  if (ok) return a;
  cpt_tensor_free(a);
  return NULL;
}
