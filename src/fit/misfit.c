/* The residual and its gradient, as matrix products with the terms' monomials of degree m - 1. */
#include "fit/fit.h"
#include <string.h>

static bool set_metric(cpt_fitter *fitter, cpt_arena *arena, cpt_matrix map) {
  fitter->map = cpt_matrix_take(arena, map.rows, map.cols);
  fitter->metric = cpt_matrix_take(arena, map.rows, map.cols);
  fitter->cometric = cpt_matrix_take(arena, map.rows, map.cols);
  if (arena->failed) return false;
  cpt_matrix_copy(fitter->map, map);
  cpt_matrix_multiply(fitter->metric, "TN", 1, map, map, 0);
  cpt_matrix_copy(fitter->cometric, fitter->metric);
  return cpt_matrix_invert_definite(fitter->cometric) || CPT_FAIL("the metric is singular");
}

static bool hide_unknown(cpt_fitter *fitter, cpt_arena *arena, const cpt_tensor *a) {
  for (size_t p = 0; a->unknown && p < a->size; p++) fitter->hidden_count += a->unknown[p];
  if (!fitter->hidden_count) return true;
  if (!fitter->plain) return CPT_FAIL("a tensor with unknown entries takes no metric");
  cpt_tensor pattern = *a;
  pattern.values = CPT_TAKE(arena, double, a->size);
  fitter->known = cpt_matrix_take(arena, a->dim, fitter->unfolded.cols);
  int *next = fitter->hidden = CPT_TAKE(arena, int, (size_t)fitter->hidden_count *(size_t)a->order);
  if (arena->failed) return false;
  CPT_EACH_ENTRY(a, p, index) {
    pattern.values[p] = !cpt_tensor_is_unknown(a, p);
    for (int k = 0; cpt_tensor_is_unknown(a, p) && k < a->order; k++) *next++ = index[k];
  }
  cpt_tensor_unfold(fitter->known, &pattern);
  return true;
}

bool cpt_fitter_init(cpt_fitter *fitter, cpt_arena *arena, const cpt_tensor *a, cpt_matrix map) {
  int prefixes = (int)cpt_index_count(a->dim, a->order - 1), prefix[CPT_MAX_ORDER] = {0};
  *fitter = (cpt_fitter){.order = a->order,
                         .dim = a->dim,
                         .plain = !map.data,
                         .unfolded = cpt_matrix_take(arena, a->dim, prefixes),
                         .multiplicities = CPT_TAKE(arena, double, (size_t)prefixes)};
  if (arena->failed || !hide_unknown(fitter, arena, a)) return false;
  for (int p = 0; p < prefixes; p++, cpt_index_next(prefix, a->order - 1, a->dim))
    fitter->multiplicities[p] = cpt_index_multiplicity(prefix, a->order - 1);
  if (fitter->plain) {
    cpt_tensor_unfold(fitter->unfolded, a);
    return true;
  }
  cpt_tensor *mapped = set_metric(fitter, arena, map) ? cpt_tensor_transform(a, map) : NULL;
  if (!mapped) return false;
  cpt_tensor_unfold(fitter->unfolded, mapped);
  cpt_tensor_free(mapped);
  return true;
}

void cpt_fitter_apply(cpt_matrix out, const cpt_fitter *fitter, cpt_matrix rows,
                      cpt_matrix matrix) {
  if (fitter->plain)
    cpt_matrix_copy(out, rows);
  else
    cpt_matrix_multiply(out, "NN", 1, rows, matrix, 0);
}

void cpt_misfit_init(cpt_misfit *misfit, cpt_arena *arena, const cpt_fitter *fitter, int length) {
  misfit->fitter = fitter;
  cpt_powers_init(&misfit->powers, arena, length, fitter->dim, fitter->order - 1);
  misfit->mapped = cpt_matrix_take(arena, length, fitter->dim);
  misfit->sums = cpt_matrix_take(arena, length, fitter->dim);
  misfit->fibers = cpt_matrix_take(arena, fitter->dim, misfit->powers.capacity);
}

static void start_powers(cpt_misfit *misfit, cpt_matrix terms) {
  if (!misfit->fitter->plain) {
    cpt_matrix_multiply(misfit->mapped, "NT", 1, terms, misfit->fitter->map, 0);
    terms = misfit->mapped;
  }
  cpt_powers_start(&misfit->powers, terms, NULL);
}

/* out = sums - target, or -target without sums. Returns its squared norm. */
CPT_VECTORIZED static double subtract(double *restrict out, const double *sums,
                                      const double *target, int count) {
  double squares = 0;
#pragma omp simd reduction(+ : squares)
  for (int i = 0; i < count; i++) {
    out[i] = (sums ? sums[i] : 0) - target[i];
    squares += out[i] * out[i];
  }
  return squares;
}

double cpt_misfit_residual(cpt_misfit *misfit, cpt_matrix residual, cpt_matrix terms) {
  const cpt_fitter *fitter = misfit->fitter;
  cpt_powers *powers = &misfit->powers;
  double squares = 0;
  start_powers(misfit, terms);
  for (int p = 0; p < residual.cols;) {
    bool more = cpt_powers_next(powers);
    if (p == powers->position) return INFINITY; /* it was stopped */
    misfit->fibers.cols = powers->chunk.cols;
    cpt_matrix_multiply(misfit->fibers, "TN", 1, powers->terms, powers->chunk, 0);
    for (int c = 0; p < powers->position; p++) {
      bool reached = more && c < powers->chunk.cols && powers->positions[c] == p;
      for (int i = 0; reached && fitter->hidden_count && i < fitter->dim; i++)
        CPT_AT(misfit->fibers, i, c) *= CPT_AT(fitter->known, i, p);
      squares += fitter->multiplicities[p] *
                 subtract(cpt_matrix_column(residual, p),
                          reached ? cpt_matrix_column(misfit->fibers, c++) : NULL,
                          cpt_matrix_column(fitter->unfolded, p), fitter->dim);
    }
  }
  return sqrt(squares);
}

CPT_VECTORIZED static void copy_scaled(double *restrict out, double factor, const double *x,
                                       int count) {
  for (int i = 0; i < count; i++) out[i] = factor * x[i];
}

void cpt_misfit_gradient(cpt_misfit *misfit, cpt_matrix out, cpt_matrix residual,
                         cpt_matrix terms) {
  const cpt_fitter *fitter = misfit->fitter;
  cpt_powers *powers = &misfit->powers;
  memset(misfit->sums.data, 0, cpt_matrix_size(misfit->sums) * sizeof(double));
  start_powers(misfit, terms);
  while (cpt_powers_next(powers)) {
    misfit->fibers.cols = powers->chunk.cols;
    for (int c = 0; c < powers->chunk.cols; c++)
      copy_scaled(cpt_matrix_column(misfit->fibers, c),
                  fitter->multiplicities[powers->positions[c]],
                  cpt_matrix_column(residual, powers->positions[c]), fitter->dim);
    cpt_matrix_multiply(misfit->sums, "NT", fitter->order, powers->chunk, misfit->fibers, 1);
  }
  cpt_fitter_apply(out, fitter, misfit->sums, fitter->map);
}
