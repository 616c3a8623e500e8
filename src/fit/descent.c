/* With P and N the sums of the form's positive and negative terms, this minimizes log P - log N in
 * t = log x by damped Newton steps. So no step depends on the variables' scales. The gradient is
 * the mean exponent under P's terms less that under N's, and the Hessian the same of the
 * covariances. */
#include "fit/descent.h"
#include <cblas.h>
#include <string.h>

#define CLEARLY_NEGATIVE (-1e-2)
#define LONGEST_STEP 3.0

typedef struct {
  int order, count; /* the face's variables */
  size_t terms;     /* that live on it */
  int *indices;
  double *coefficients, *values;
  double sums[2];       /* P and N */
  double *means, *step; /* of the exponents under P, and then under N */
  double *point, *trial;
  cpt_matrix hessian, factor;
} descent;

static void enter_face(descent *d, int *places, const cpt_tensor *a, cpt_matrix points, int row) {
  d->count = 0, d->terms = 0;
  for (int i = 0; i < a->dim; i++) {
    places[i] = CPT_AT(points, row, i) > 0 ? d->count : -1;
    if (places[i] >= 0) d->point[d->count++] = CPT_AT(points, row, i);
  }
  CPT_EACH_ENTRY(a, p, index) {
    bool lives = a->values[p] != 0;
    for (int k = 0; lives && k < a->order; k++) lives = places[index[k]] >= 0;
    if (!lives) continue;
    for (int k = 0; k < a->order; k++)
      d->indices[d->terms * (size_t)a->order + (size_t)k] = places[index[k]];
    d->coefficients[d->terms++] = a->values[p] * cpt_index_multiplicity(index, a->order);
  }
  d->hessian.rows = d->hessian.cols = d->factor.rows = d->factor.cols = d->count;
}

/* log P - log N, which is infinite where a side has no terms, and NaN where neither has. */
static double evaluate(descent *d, const double *x) {
  d->sums[0] = d->sums[1] = 0;
  for (size_t t = 0; t < d->terms; t++) {
    d->values[t] =
        fabs(d->coefficients[t]) * cpt_index_power(x, d->indices + t * (size_t)d->order, d->order);
    d->sums[d->coefficients[t] < 0] += d->values[t];
  }
  return log(d->sums[0] / d->sums[1]);
}

static void differentiate(descent *d) {
  int n = d->count;
  memset(d->means, 0, 2 * (size_t)n * sizeof(double));
  memset(d->hessian.data, 0, cpt_matrix_size(d->hessian) * sizeof(double));
  for (size_t t = 0; t < d->terms; t++) {
    const int *index = d->indices + t * (size_t)d->order;
    int side = d->coefficients[t] < 0;
    double share = d->values[t] / d->sums[side];
    for (int k = 0; k < d->order; k++) {
      d->means[side * n + index[k]] += share;
      for (int l = 0; l < d->order; l++)
        CPT_AT(d->hessian, index[k], index[l]) += side ? -share : share;
    }
  }
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++)
      CPT_AT(d->hessian, i, j) += d->means[n + i] * d->means[n + j] - d->means[i] * d->means[j];
}

/* The damping goes by each variable's own share of the terms, so that small ones move too. */
static bool propose(descent *d, double damping) {
  int n = d->count;
  cpt_matrix_copy(d->factor, d->hessian);
  for (int i = 0; i < n; i++) {
    CPT_AT(d->factor, i, i) += damping * (d->means[i] + d->means[n + i]) + 1e-200;
    d->step[i] = d->means[n + i] - d->means[i];
  }
  if (!cpt_matrix_cholesky(d->factor)) return false;
  const double *l = d->factor.data;
  cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, n, l, n, d->step, 1);
  cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, n, l, n, d->step, 1);
  for (int i = 0; i < n; i++)
    d->trial[i] = d->point[i] * exp(fmax(-LONGEST_STEP, fmin(d->step[i], LONGEST_STEP)));
  double largest = cpt_largest_size(d->trial, (size_t)n);
  for (int i = 0; i < n; i++) d->trial[i] /= largest;
  return true;
}

static double settle(descent *d, int steps) {
  double height = evaluate(d, d->point), damping = 0.1;
  for (int step = 0; step < steps && height > CLEARLY_NEGATIVE && isfinite(height); step++) {
    differentiate(d);
    double reached = NAN;
    while (damping < 1e4 && cpt_may_continue()) {
      if (propose(d, damping) && (reached = evaluate(d, d->trial)) < height) break;
      damping *= 8;
    }
    if (!(reached < height)) break;
    bool has_settled = height - reached < 1e-7 * fabs(reached) + 1e-16;
    memcpy(d->point, d->trial, (size_t)d->count * sizeof(double));
    height = reached, damping = fmax(damping / 8, 1e-13);
    if (has_settled) break;
  }
  return isnan(height) ? 1 : tanh(height / 2);
}

bool cpt_descend(double *ratios, cpt_matrix points, const cpt_tensor *a, int steps) {
  cpt_arena arena = {0};
  size_t n = (size_t)a->dim, terms = 0;
  int side = steps ? a->dim : 0;
  for (size_t p = 0; p < a->size; p++) terms += a->values[p] != 0;
  descent d = {.order = a->order,
               .indices = CPT_TAKE(&arena, int, terms *(size_t)a->order),
               .coefficients = CPT_TAKE(&arena, double, terms),
               .values = CPT_TAKE(&arena, double, terms),
               .means = CPT_TAKE(&arena, double, 2 * n),
               .step = CPT_TAKE(&arena, double, n),
               .point = CPT_TAKE(&arena, double, n),
               .trial = CPT_TAKE(&arena, double, n),
               .hessian = cpt_matrix_take(&arena, side, side),
               .factor = cpt_matrix_take(&arena, side, side)};
  int *places = CPT_TAKE(&arena, int, n);
  bool ok = !arena.failed;
  for (int row = 0; ok && row < points.rows; row++, ok = cpt_may_continue()) {
    enter_face(&d, places, a, points, row);
    ratios[row] = settle(&d, steps);
    for (int i = 0; i < a->dim; i++)
      CPT_AT(points, row, i) = places[i] < 0 ? 0 : d.point[places[i]];
  }
  cpt_arena_free(&arena);
  return ok;
}
