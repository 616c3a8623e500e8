#include "fit/quasi_newton.h"
#include <math.h>

#define ARMIJO_SHARE 1e-4
#define BACKTRACKING 0.3

typedef struct {
  const cpt_smooth_problem *problem;
  cpt_descent_run *run;
  size_t size;
  cpt_matrix x, gradient, trial, next, step, scratch;
  double *moves, *changes;   /* the pairs s and y, in rings */
  double *inverses, *shares; /* for each pair: 1 / s'y, and its part in the step */
  int pairs;
} descent;

static cpt_matrix in_ring(const descent *d, double *ring, int number) {
  return (cpt_matrix){d->x.rows, d->x.cols, ring + (size_t)(number % d->run->memory) * d->size};
}

/* out = a x + b y */
CPT_VECTORIZED static void combine(cpt_matrix out, double a, cpt_matrix x, double b, cpt_matrix y) {
#pragma omp simd
  for (size_t k = 0; k < cpt_matrix_size(out); k++) out.data[k] = a * x.data[k] + b * y.data[k];
}

static double evaluate(descent *d, cpt_matrix gradient, cpt_matrix x) {
  d->run->evaluations++;
  return d->problem->evaluate(d->problem->context, gradient, x);
}

/* Nocedal's two loops. */
static void choose_step(const descent *d) {
  const cpt_smooth_problem *p = d->problem;
  int memory = d->run->memory, oldest = d->pairs > memory ? d->pairs - memory : 0;
  double *rest = d->scratch.data, *step = d->step.data;
  combine(d->scratch, -1, d->gradient, 0, d->gradient);
  p->confine(p->context, d->scratch);
  for (int k = d->pairs - 1; k >= oldest; k--) {
    double share = d->inverses[k % memory] * cpt_dot(in_ring(d, d->moves, k).data, rest, d->size);
    cpt_add_scaled(rest, -share, in_ring(d, d->changes, k).data, d->size);
    d->shares[k % memory] = share;
  }
  p->precondition(p->context, d->step, d->scratch);
  combine(d->step, d->run->stride, d->step, 0, d->step);
  for (int k = oldest; k < d->pairs; k++) {
    double back = d->inverses[k % memory] * cpt_dot(in_ring(d, d->changes, k).data, step, d->size);
    cpt_add_scaled(step, d->shares[k % memory] - back, in_ring(d, d->moves, k).data, d->size);
  }
  p->confine(p->context, d->step);
}

/* Goes to the trial point, whose move is in `scratch`. A pair without positive curvature empties
 * the memory. */
static void accept(descent *d) {
  const cpt_smooth_problem *p = d->problem;
  cpt_matrix s = in_ring(d, d->moves, d->pairs), y = in_ring(d, d->changes, d->pairs);
  cpt_matrix_copy(s, d->scratch);
  combine(y, 1, d->next, -1, d->gradient);
  p->confine(p->context, y);
  p->precondition(p->context, d->scratch, y);
  double along = cpt_dot(s.data, y.data, d->size),
         square = cpt_dot(d->scratch.data, y.data, d->size);
  bool is_curved = along > 1e-12 * square && square > 0;
  if (is_curved)
    d->inverses[d->pairs % d->run->memory] = 1 / along, d->run->stride = along / square;
  d->pairs = is_curved ? d->pairs + 1 : 0;
  cpt_matrix_copy(d->x, d->trial);
  cpt_matrix_copy(d->gradient, d->next);
}

/* Returns the new value, or the old one if no move along the step helps. */
static double search(descent *d, double value) {
  const cpt_smooth_problem *p = d->problem;
  for (int tries = 0; tries < (d->pairs ? 4 : 24) && cpt_may_continue(); tries++) {
    if (!p->retract(p->context, d->trial, d->step, pow(BACKTRACKING, tries))) continue;
    combine(d->scratch, 1, d->trial, -1, d->x);
    double slope = cpt_dot(d->scratch.data, d->gradient.data, d->size),
           reached = slope < 0 ? evaluate(d, d->next, d->trial) : INFINITY;
    if (reached < value + ARMIJO_SHARE * slope) return accept(d), reached;
  }
  return value;
}

static void iterate(descent *d) {
  cpt_descent_run *run = d->run;
  double history[CPT_DESCENT_WINDOW];
  run->value = evaluate(d, d->gradient, d->x);
  for (; run->steps < run->max_steps && run->value > run->target && cpt_may_continue();
       run->steps++) {
    double *earlier = &history[run->steps % CPT_DESCENT_WINDOW], before = run->value;
    if (run->steps >= CPT_DESCENT_WINDOW && *earlier - before <= run->progress * before) break;
    *earlier = before;
    d->problem->prepare(d->problem->context, d->x, d->gradient, run->stride);
    choose_step(d);
    bool had_pairs = d->pairs;
    run->value = search(d, before);
    if (run->value < before) continue;
    if (!had_pairs) break;
    d->pairs = 0, evaluate(d, d->gradient, d->x);
  }
}

bool cpt_quasi_newton(cpt_descent_run *run, cpt_matrix x, const cpt_smooth_problem *problem) {
  cpt_arena arena = {0};
  size_t size = cpt_matrix_size(x), memory = (size_t)run->memory;
  descent d = {.problem = problem,
               .run = run,
               .size = size,
               .x = x,
               .gradient = cpt_matrix_take(&arena, x.rows, x.cols),
               .trial = cpt_matrix_take(&arena, x.rows, x.cols),
               .next = cpt_matrix_take(&arena, x.rows, x.cols),
               .step = cpt_matrix_take(&arena, x.rows, x.cols),
               .scratch = cpt_matrix_take(&arena, x.rows, x.cols),
               .moves = CPT_TAKE(&arena, double, memory *size),
               .changes = CPT_TAKE(&arena, double, memory *size),
               .inverses = CPT_TAKE(&arena, double, memory),
               .shares = CPT_TAKE(&arena, double, memory)};
  bool ok = !arena.failed;
  if (ok && size) iterate(&d);
  cpt_arena_free(&arena);
  return ok && cpt_may_continue();
}
