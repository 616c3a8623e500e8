/* f = |A - X|^2 / 2m on the orthant, for L-BFGS. Components that the gradient holds at 0 are left
 * out of the step, and each term is scaled by its own curvature. */
#include "fit/projection.h"

enum { MEMORY = 6 };

typedef struct {
  const cpt_projector *p;
  cpt_matrix x, gram;
  double *curvatures; /* for each term, the inverse of its own */
  double *scale;      /* for each component: its term's, or 0 if it is held */
} orthant;

/* The gradient is G^(m-1) X - A X^(m-1). */
static double evaluate(void *context, cpt_matrix gradient, cpt_matrix x) {
  orthant *o = context;
  int order = o->p->order;
  cpt_projector_contract(gradient, o->p, x);
  double square = o->p->square - 2 * cpt_dot(gradient.data, x.data, cpt_matrix_size(x));
  cpt_matrix_multiply(o->gram, "NT", 1, x, x, 0);
  for (size_t k = 0; k < cpt_matrix_size(o->gram); k++) {
    double inner = o->gram.data[k];
    for (int power = 2; power < order; power++) o->gram.data[k] *= inner;
    if (order == 1) o->gram.data[k] = 1;
    square += o->gram.data[k] * inner;
  }
  cpt_matrix_multiply(gradient, "NN", 1, o->gram, x, -1);
  return square / (2 * order);
}

CPT_VECTORIZED static void choose_scale(const orthant *o, cpt_matrix gradient, double stride) {
  const double *restrict curvatures = o->curvatures;
  size_t length = (size_t)o->x.rows;
  for (size_t k = 0; k < cpt_matrix_size(o->x); k += length)
#pragma omp simd
    for (size_t t = 0; t < length; t++) {
      double pull = stride * curvatures[t] * gradient.data[k + t];
      o->scale[k + t] = o->x.data[k + t] > 0.05 * pull || pull < 0 ? curvatures[t] : 0;
    }
}

static void prepare(void *context, cpt_matrix x, cpt_matrix gradient, double stride) {
  orthant *o = context;
  double largest = 1e-300;
  for (int t = 0; t < x.rows; t++) largest = fmax(largest, CPT_AT(o->gram, t, t));
  for (int t = 0; t < x.rows; t++) o->curvatures[t] = 1 / (CPT_AT(o->gram, t, t) + 1e-3 * largest);
  o->x = x;
  choose_scale(o, gradient, stride);
}

CPT_VECTORIZED static void confine(void *context, cpt_matrix v) {
  const double *restrict scale = ((orthant *)context)->scale;
#pragma omp simd
  for (size_t k = 0; k < cpt_matrix_size(v); k++) v.data[k] = scale[k] > 0 ? v.data[k] : 0;
}

CPT_VECTORIZED static void precondition(void *context, cpt_matrix out, cpt_matrix v) {
  const double *restrict scale = ((orthant *)context)->scale;
#pragma omp simd
  for (size_t k = 0; k < cpt_matrix_size(v); k++) out.data[k] = scale[k] * v.data[k];
}

/* A component that is held goes to 0. */
CPT_VECTORIZED static bool retract(void *context, cpt_matrix out, cpt_matrix step, double length) {
  const double *restrict scale = ((orthant *)context)->scale, *x = ((orthant *)context)->x.data;
#pragma omp simd
  for (size_t k = 0; k < cpt_matrix_size(out); k++) {
    double along = step.data[k], back = -x[k],
           moved = x[k] + length * (scale[k] > 0 ? along : back);
    out.data[k] = moved > 1e-100 ? moved : 0;
  }
  return true;
}

bool cpt_project(cpt_descent_run *run, cpt_matrix terms, const cpt_projector *p) {
  cpt_arena arena = {0};
  orthant o = {.p = p,
               .gram = cpt_matrix_take(&arena, terms.rows, terms.rows),
               .curvatures = CPT_TAKE(&arena, double, (size_t)terms.rows),
               .scale = CPT_TAKE(&arena, double, cpt_matrix_size(terms))};
  cpt_smooth_problem problem = {&o, evaluate, prepare, confine, precondition, retract};
  run->memory = MEMORY, run->stride = 0.3, run->value = p->square / (2 * p->order);
  bool ok = !arena.failed && cpt_quasi_newton(run, terms, &problem);
  cpt_arena_free(&arena);
  return ok;
}
