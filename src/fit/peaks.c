/* Where a new term would help most: projected gradient ascent from many points at once, each with
 * a step length of its own. */
#include "fit/fit.h"

typedef struct {
  const cpt_fitter *fitter;
  cpt_misfit kernels;
  cpt_matrix residual, mask, trial, gradient, uphill, work;
  double *lengths, *norms, *trial_heights, *slope;
} ascent;

static bool allowed(const ascent *a, int row, int i) {
  return !a->mask.data || CPT_AT(a->mask, row, i) != 0;
}

/* Clamping is the nearest point in the plain metric. In another, a few sweeps of coordinate
 * descent follow it. */
static void project_row(ascent *a, int row) {
  cpt_matrix x = a->trial, k = a->fitter->metric;
  size_t n = (size_t)x.cols;
  bool clamped = false;
  for (size_t i = 0; i < n; i++) a->slope[i] = 0;
  for (int i = 0; i < x.cols; i++) {
    if (CPT_AT(x, row, i) >= 0 && allowed(a, row, i)) continue;
    if (!a->fitter->plain) cpt_add_scaled(a->slope, -CPT_AT(x, row, i), cpt_matrix_column(k, i), n);
    CPT_AT(x, row, i) = 0;
    clamped = true;
  }
  for (int sweep = 0; clamped && !a->fitter->plain && sweep < 3; sweep++)
    for (int i = 0; i < x.cols; i++) {
      double change = fmax(-CPT_AT(x, row, i), -a->slope[i] / CPT_AT(k, i, i));
      if (change == 0 || !allowed(a, row, i)) continue;
      CPT_AT(x, row, i) += change;
      cpt_add_scaled(a->slope, change, cpt_matrix_column(k, i), n);
    }
}

/* Brings the trial points onto the domain, and finds their heights and uphill directions. */
static void survey(ascent *a) {
  const cpt_fitter *fitter = a->fitter;
  cpt_matrix x = a->trial;
  for (int t = 0; t < x.rows && cpt_keeps_going((size_t)t, (size_t)x.cols); t++) project_row(a, t);
  cpt_fitter_apply(a->work, fitter, x, fitter->metric);
  cpt_row_products(a->norms, a->work, x);
  for (int t = 0; t < x.rows; t++) a->norms[t] = a->norms[t] > 0 ? 1 / sqrt(a->norms[t]) : 0;
  for (int i = 0; i < x.cols; i++)
    for (int t = 0; t < x.rows; t++) CPT_AT(x, t, i) *= a->norms[t];
  cpt_misfit_gradient(&a->kernels, a->gradient, a->residual, x);
  cpt_row_products(a->trial_heights, a->gradient, x);
  for (int t = 0; t < x.rows; t++)
    a->trial_heights[t] = a->norms[t] > 0 ? -a->trial_heights[t] / fitter->order : -1e300;
  cpt_fitter_apply(a->work, fitter, a->gradient, fitter->cometric);
  for (int i = 0; i < x.cols; i++)
    for (int t = 0; t < x.rows; t++)
      CPT_AT(a->work, t, i) =
          -CPT_AT(a->work, t, i) / fitter->order - a->trial_heights[t] * CPT_AT(x, t, i);
}

static bool climb(double *heights, cpt_matrix points, ascent *a, int steps, double size) {
  cpt_matrix_copy(a->trial, points);
  for (int step = 0; step <= steps; step++) {
    if (!cpt_may_continue()) return false;
    survey(a);
    for (int t = 0; t < points.rows && cpt_keeps_going((size_t)t, (size_t)points.cols); t++) {
      bool better = step == 0 || a->trial_heights[t] > heights[t];
      a->lengths[t] = step == 0 ? 4 / size : a->lengths[t] * (better ? 1.6 : 0.3);
      if (better) heights[t] = a->trial_heights[t];
      for (int i = 0; i < points.cols; i++) {
        if (better) CPT_AT(points, t, i) = CPT_AT(a->trial, t, i);
        if (better) CPT_AT(a->uphill, t, i) = CPT_AT(a->work, t, i);
        CPT_AT(a->trial, t, i) = CPT_AT(points, t, i) + a->lengths[t] * CPT_AT(a->uphill, t, i);
      }
    }
  }
  return true;
}

bool cpt_climb_peaks(double *heights, cpt_matrix points, const cpt_fitter *fitter, cpt_matrix terms,
                     cpt_matrix mask, int steps) {
  cpt_arena arena = {0};
  int count = points.rows, dim = points.cols;
  ascent a = {.fitter = fitter,
              .mask = mask,
              .residual = cpt_matrix_take(&arena, dim, fitter->unfolded.cols),
              .trial = cpt_matrix_take(&arena, count, dim),
              .gradient = cpt_matrix_take(&arena, count, dim),
              .uphill = cpt_matrix_take(&arena, count, dim),
              .work = cpt_matrix_take(&arena, count, dim),
              .lengths = CPT_TAKE(&arena, double, (size_t)count),
              .norms = CPT_TAKE(&arena, double, (size_t)count),
              .trial_heights = CPT_TAKE(&arena, double, (size_t)count),
              .slope = CPT_TAKE(&arena, double, (size_t)dim)};
  cpt_misfit of_terms;
  cpt_misfit_init(&of_terms, &arena, fitter, terms.rows);
  cpt_misfit_init(&a.kernels, &arena, fitter, count);
  bool ok = !arena.failed;
  if (ok) {
    double size = cpt_misfit_residual(&of_terms, a.residual, terms);
    ok = climb(heights, points, &a, steps, fmax(size, 1e-100));
  }
  cpt_arena_free(&arena);
  return ok;
}

int cpt_distinct_peaks(int *chosen, int most, const double *heights, cpt_matrix points,
                       const cpt_fitter *fitter, double overlap) {
  cpt_arena arena = {0};
  cpt_matrix covectors = cpt_matrix_take(&arena, points.rows, points.cols);
  cpt_matrix cosines = cpt_matrix_take(&arena, points.rows, points.rows);
  bool *covered = CPT_TAKE(&arena, bool, (size_t)points.rows);
  int count = arena.failed ? -1 : 0;
  if (!arena.failed) {
    cpt_fitter_apply(covectors, fitter, points, fitter->metric);
    cpt_matrix_multiply(cosines, "NT", 1, covectors, points, 0);
  }
  double limit = pow(overlap, 1.0 / fitter->order);
  for (; count >= 0 && count < most; count++) {
    int best = -1;
    for (int t = 0; t < points.rows; t++)
      if (!covered[t] && heights[t] > (best < 0 ? 0 : heights[best])) best = t;
    if (best < 0) break;
    chosen[count] = best;
    for (int t = 0; t < points.rows; t++)
      covered[t] |= t == best || CPT_AT(cosines, t, best) > limit;
  }
  cpt_arena_free(&arena);
  return count;
}
