/* Projected L-BFGS on f = |A - X|^2 / 2m. Components at 0 that the gradient holds there are left
 * out of the step, and each term is scaled by its own curvature. */
#include "fit/projection.h"
#include <string.h>

enum { MEMORY = 6, WINDOW = 10 };

typedef struct {
  const cpt_projector *p;
  cpt_projection *run;
  size_t size;
  cpt_matrix x, gradient, trial, next, gram;
  double *scale, *step, *moves, *changes; /* the last two hold the pairs s and y */
  double inverses[MEMORY], gamma;         /* of s'y; and the factor of the scaling */
  int pairs;
} descent;

/* Returns f, and its gradient G^(m-1) X - A X^(m-1). */
static double evaluate(descent *d, cpt_matrix gradient, cpt_matrix x) {
  int order = d->p->order;
  cpt_projector_contract(gradient, d->p, x);
  double square = d->p->square - 2 * cpt_dot(gradient.data, x.data, d->size);
  cpt_matrix_multiply(d->gram, "NT", 1, x, x, 0);
  for (size_t k = 0; k < cpt_matrix_size(d->gram); k++) {
    double inner = d->gram.data[k];
    for (int power = 2; power < order; power++) d->gram.data[k] *= inner;
    if (order == 1) d->gram.data[k] = 1;
    square += d->gram.data[k] * inner;
  }
  cpt_matrix_multiply(gradient, "NN", 1, d->gram, x, -1);
  return square / (2 * order);
}

/* The scaling is 0 for a component that is held at its bound. */
CPT_VECTORIZED static void choose_scale(const descent *d, double *restrict curvatures) {
  int length = d->x.rows;
  double largest = 1e-300;
  for (int t = 0; t < length; t++) largest = fmax(largest, CPT_AT(d->gram, t, t));
  for (int t = 0; t < length; t++) curvatures[t] = 1 / (CPT_AT(d->gram, t, t) + 1e-3 * largest);
  for (size_t k = 0; k < d->size; k += (size_t)length)
#pragma omp simd
    for (int t = 0; t < length; t++) {
      double x = d->x.data[k + (size_t)t],
             pull = d->gamma * curvatures[t] * d->gradient.data[k + (size_t)t];
      d->scale[k + (size_t)t] = x > 0.05 * pull || pull < 0 ? curvatures[t] : 0;
    }
}

static double *pair_at(const descent *d, double *pairs, int number) {
  return pairs + (size_t)(number % MEMORY) * d->size;
}

CPT_VECTORIZED static void choose_step(const descent *d) {
  double shares[MEMORY], *restrict step = d->step;
  int oldest = d->pairs > MEMORY ? d->pairs - MEMORY : 0;
  for (size_t k = 0; k < d->size; k++) step[k] = d->scale[k] > 0 ? -d->gradient.data[k] : 0;
  for (int k = d->pairs - 1; k >= oldest; k--) {
    shares[k % MEMORY] = d->inverses[k % MEMORY] * cpt_dot(pair_at(d, d->moves, k), step, d->size);
    cpt_add_scaled(step, -shares[k % MEMORY], pair_at(d, d->changes, k), d->size);
  }
  for (size_t k = 0; k < d->size; k++) step[k] *= d->gamma * d->scale[k];
  for (int k = oldest; k < d->pairs; k++) {
    double back = d->inverses[k % MEMORY] * cpt_dot(pair_at(d, d->changes, k), step, d->size);
    cpt_add_scaled(step, shares[k % MEMORY] - back, pair_at(d, d->moves, k), d->size);
  }
  for (size_t k = 0; k < d->size; k++) step[k] = d->scale[k] > 0 ? step[k] : -d->x.data[k];
}

/* Returns the slope along the move. */
CPT_VECTORIZED static double move(const descent *d, double length) {
  double slope = 0;
#pragma omp simd reduction(+ : slope)
  for (size_t k = 0; k < d->size; k++) {
    double moved = d->x.data[k] + length * d->step[k];
    d->trial.data[k] = moved > 1e-100 ? moved : 0;
    slope += (d->trial.data[k] - d->x.data[k]) * d->gradient.data[k];
  }
  return slope;
}

/* Goes to the trial point, and keeps the pair if it shows positive curvature. */
CPT_VECTORIZED static void accept(descent *d) {
  double *s = pair_at(d, d->moves, d->pairs), *y = pair_at(d, d->changes, d->pairs), along = 0,
         square = 0;
#pragma omp simd reduction(+ : along, square)
  for (size_t k = 0; k < d->size; k++) {
    s[k] = d->trial.data[k] - d->x.data[k];
    y[k] = d->scale[k] > 0 ? d->next.data[k] - d->gradient.data[k] : 0;
    along += s[k] * y[k], square += y[k] * y[k] * d->scale[k];
    d->x.data[k] = d->trial.data[k], d->gradient.data[k] = d->next.data[k];
  }
  bool is_curved = along > 1e-12 * square && square > 0;
  if (is_curved) d->inverses[d->pairs % MEMORY] = 1 / along, d->gamma = along / square;
  d->pairs = is_curved ? d->pairs + 1 : 0;
}

/* Returns the new value, or the old one if no step along it helps. */
static double search(descent *d, double value) {
  for (int tries = 0; tries < (d->pairs ? 4 : 24) && cpt_may_continue(); tries++) {
    double slope = move(d, pow(0.3, tries)),
           trial = slope < 0 ? evaluate(d, d->next, d->trial) : INFINITY;
    if (trial < value + 1e-4 * slope) return accept(d), trial;
  }
  return value;
}

static void iterate(descent *d, double *curvatures) {
  cpt_projection *run = d->run;
  double value = evaluate(d, d->gradient, d->x), history[WINDOW];
  for (; run->steps < run->max_steps && cpt_may_continue(); run->steps++) {
    if (run->steps >= WINDOW && history[run->steps % WINDOW] - value <= run->progress * value)
      break;
    double before = history[run->steps % WINDOW] = value;
    choose_scale(d, curvatures);
    choose_step(d);
    bool had_pairs = d->pairs;
    value = search(d, value);
    if (value < before) continue;
    if (!had_pairs) break;
    d->pairs = 0, evaluate(d, d->gradient, d->x);
  }
  run->distance = sqrt(fmax(2 * d->p->order * value, 0));
}

bool cpt_project(cpt_projection *run, cpt_matrix terms, const cpt_projector *p) {
  cpt_arena arena = {0};
  descent d = {.p = p, .run = run, .size = cpt_matrix_size(terms), .x = terms, .gamma = 0.3};
  d.gradient = cpt_matrix_take(&arena, terms.rows, terms.cols),
  d.trial = cpt_matrix_take(&arena, terms.rows, terms.cols);
  d.next = cpt_matrix_take(&arena, terms.rows, terms.cols),
  d.gram = cpt_matrix_take(&arena, terms.rows, terms.rows);
  d.scale = CPT_TAKE(&arena, double, d.size), d.step = CPT_TAKE(&arena, double, d.size);
  d.moves = CPT_TAKE(&arena, double, MEMORY *d.size),
  d.changes = CPT_TAKE(&arena, double, MEMORY *d.size);
  double *curvatures = CPT_TAKE(&arena, double, (size_t)terms.rows);
  run->distance = sqrt(p->square);
  if (!arena.failed && d.size) iterate(&d, curvatures);
  cpt_arena_free(&arena);
  return !arena.failed && cpt_may_continue();
}
