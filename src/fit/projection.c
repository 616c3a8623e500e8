#include "fit/projection.h"
#include <string.h>

bool cpt_projector_init(cpt_projector *p, cpt_arena *arena, const cpt_tensor *a) {
  size_t count = cpt_tensor_nonzeros(a), order = (size_t)a->order;
  *p = (cpt_projector){.order = a->order, .dim = a->dim, .square = pow(cpt_tensor_norm(a), 2)};
  if (a->order == 2 && !cpt_tensor_is_sparse(a) && count > a->size / 6) {
    p->full = cpt_matrix_take(arena, a->dim, a->dim);
    if (p->full.data) cpt_tensor_unfold(p->full, a);
    return p->full.data;
  }
  p->indices = CPT_TAKE(arena, int, count *order), p->values = CPT_TAKE(arena, double, count);
  if (arena->failed) return false;
  CPT_EACH_ENTRY(a, position, index) {
    if (a->values[position] == 0) continue;
    memcpy(p->indices + p->count * order, index, order * sizeof *index);
    p->values[p->count++] =
        a->values[position] * cpt_index_multiplicity(index, a->order) / a->order;
  }
  return true;
}

CPT_VECTORIZED static void contract_pairs(cpt_matrix out, const cpt_projector *p,
                                          cpt_matrix terms) {
  for (size_t e = 0; e < p->count; e++) {
    int i = p->indices[2 * e], j = p->indices[2 * e + 1];
    const double *x = cpt_matrix_column(terms, i), *y = cpt_matrix_column(terms, j),
                 value = p->values[e];
    double *first = cpt_matrix_column(out, i), *second = cpt_matrix_column(out, j);
#pragma omp simd
    for (int t = 0; t < terms.rows; t++) first[t] += value * y[t], second[t] += value * x[t];
  }
}

/* Each place of an index gets the product of the others. Terms go a batch at a time. */
CPT_VECTORIZED static void contract_entry(cpt_matrix out, const int *index, int order, double value,
                                          cpt_matrix terms) {
  enum { BATCH = 32 };
  for (int first = 0; first < terms.rows; first += BATCH) {
    double before[CPT_MAX_ORDER][BATCH], after[BATCH];
    int count = terms.rows - first < BATCH ? terms.rows - first : BATCH;
    for (int t = 0; t < count; t++) before[0][t] = value, after[t] = 1;
    for (int k = 1; k < order; k++)
      for (int t = 0; t < count; t++)
        before[k][t] = before[k - 1][t] * CPT_AT(terms, first + t, index[k - 1]);
    for (int k = order - 1; k >= 0; k--)
      for (int t = 0; t < count; t++) {
        CPT_AT(out, first + t, index[k]) += before[k][t] * after[t];
        after[t] *= CPT_AT(terms, first + t, index[k]);
      }
  }
}

void cpt_projector_contract(cpt_matrix out, const cpt_projector *p, cpt_matrix terms) {
  if (p->full.data) {
    cpt_matrix_multiply(out, "NN", 1, terms, p->full, 0);
    return;
  }
  memset(out.data, 0, cpt_matrix_size(out) * sizeof *out.data);
  if (p->order == 2) contract_pairs(out, p, terms);
  for (size_t e = 0; p->order != 2 && e < p->count && cpt_keeps_going(e, (size_t)terms.rows); e++)
    contract_entry(out, p->indices + e * (size_t)p->order, p->order, p->values[e], terms);
}
