/* Gauss-Newton steps in a metric under which a component moves by the root of its size, so that the
 * bounds x >= 0 need no active set. That is the entropy's metric: D = x / (the term's sum)^(m - 1).
 */
#include "cliques/jacobian.h"
#include <string.h>

#define LEAST_SHARE 0.1 /* of itself, that a step leaves of a component */
#define LEAST_COMPONENT 1e-30
enum { LONGEST_WINDOW = 32 };
/* With more unknowns than so many for each entry, the step is solved for by entries. */
#define CROWDED 1.3

typedef struct {
  const cpt_settle_options *options;
  cpt_settle_report *report;
  cpt_jacobian j;
  double *x, *trial, *step, *d; /* for each unknown */
  double *residual, *scratch;   /* for each row */
} fit;

/* Moves the Jacobian there, and returns the misfit. */
static double evaluate(fit *f, const double *x) {
  const cpt_entries *e = f->j.entries;
  double square = 0, distance = 0;
  cpt_jacobian_move(&f->j, x);
  cpt_jacobian_apply(f->residual, &f->j, x);
  for (size_t row = 0; row < e->count; row++) {
    double gap = f->residual[row] = e->positive->values[row] - f->residual[row] / e->order;
    square += pow(f->options->weights[row] * gap, 2);
    distance = fabs(gap) > distance ? fabs(gap) : distance;
  }
  f->report->work += 3 * f->j.product_work, f->report->distance = distance;
  return isfinite(square) ? sqrt(square) : INFINITY;
}

/* A multiplicative step for the Kullback-Leibler divergence, which brings all entries to scale. */
static void warm_up(fit *f) {
  const cpt_entries *e = f->j.entries;
  for (size_t row = 0; row < e->count; row++) {
    double entry = e->positive->values[row];
    f->residual[row] = entry / fmax(entry - f->residual[row], 1e-9 * entry), f->scratch[row] = 1;
  }
  cpt_jacobian_transpose(f->step, &f->j, f->residual),
      cpt_jacobian_transpose(f->d, &f->j, f->scratch);
  for (size_t u = 0; u < f->j.unknowns; u++) {
    if (!(f->x[u] > 0 && f->d[u] > 0)) continue;
    double ratio = f->step[u] / f->d[u];
    f->x[u] =
        fmax(LEAST_COMPONENT, f->x[u] * (e->order == 2 ? sqrt(ratio) : pow(ratio, 1.0 / e->order)));
  }
  f->report->work += 2 * f->j.product_work + 200.0 * (double)f->j.unknowns;
}

static void choose_metric(fit *f) {
  const cpt_jacobian *j = &f->j;
  double release = f->options->release * sqrt(f->report->distance);
  for (size_t row = 0; row < j->entries->count; row++)
    f->scratch[row] = pow(f->options->weights[row], 2) * f->residual[row];
  cpt_jacobian_transpose(f->d, j, f->scratch);
  for (size_t t = 0; t < j->length; t++) {
    double sum = 1e-9, largest = 0;
    for (size_t u = j->starts[t]; u < j->starts[t + 1]; u++)
      sum += f->x[u], largest = f->x[u] > largest ? f->x[u] : largest;
    double factor = pow(sum, 1 - j->entries->order);
    for (size_t u = j->starts[t]; u < j->starts[t + 1]; u++)
      f->d[u] = f->x[u] == 0 ? 0 : factor * (f->x[u] + (f->d[u] > 0 ? release * largest : 0));
  }
}

/* The part of a term's step that lies along the term is taken in its weight, on which the sum
 * depends linearly. So a surplus term goes in one step, and not by halves. */
static void advance(const fit *f, double length) {
  const cpt_jacobian *j = &f->j;
  int order = j->entries->order;
  for (size_t t = 0; t < j->length; t++) {
    double along = 0, square = 1e-300;
    for (size_t u = j->starts[t]; u < j->starts[t + 1]; u++)
      along += f->x[u] * f->step[u], square += f->x[u] * f->x[u];
    along = length * along / square;
    double stretch = pow(fmax(1 + order * along, LEAST_SHARE * LEAST_SHARE), 1.0 / order);
    double turn = length / fmax(1 + order * along, 1);
    for (size_t u = j->starts[t]; u < j->starts[t + 1]; u++) {
      double moved = f->x[u] + turn * (f->step[u] - along / length * f->x[u]),
             floor = LEAST_SHARE * f->x[u];
      moved = stretch * (moved > floor ? moved : floor);
      f->trial[u] = f->x[u] == 0 || moved > LEAST_COMPONENT ? moved : LEAST_COMPONENT;
    }
  }
}

/* Draws the terms toward the face, by as much as keeps them positive. */
static bool approach_face(fit *f) {
  cpt_arena arena = {0};
  cpt_face face;
  bool ok = cpt_face_init(&face, &arena, &f->j, f->options->kernel, f->x);
  memcpy(f->trial, f->x, f->j.unknowns * sizeof *f->x);
  if (ok) cpt_face_project(f->trial, &face);
  for (size_t u = 0; u < f->j.unknowns; u++)
    if (f->x[u] > 0) f->x[u] = fmax(fmax(f->trial[u], LEAST_SHARE * f->x[u]), LEAST_COMPONENT);
  f->report->work += face.setup_work;
  cpt_arena_free(&arena);
  return ok;
}

static bool take_step(fit *f) {
  cpt_settle_report *report = f->report;
  const cpt_settle_options *options = f->options;
  choose_metric(f);
  cpt_linear_step s = {&f->j,
                       f->x,
                       f->d,
                       options->weights,
                       f->residual,
                       report->damping * report->misfit,
                       report->misfit,
                       options->direct,
                       options->iterative,
                       report->needs_direct,
                       options->kernel,
                       0,
                       0};
  bool by_entries = f->j.is_dense || options->kernel.vectors.cols ||
                    (double)f->j.unknowns > CROWDED * (double)f->j.entries->count;
  if (!(by_entries ? cpt_step_by_entries : cpt_step_by_unknowns)(f->step, &s)) return false;
  report->work += s.work, report->iterations += s.iterations, report->needs_direct = s.needs_direct;
  for (int halvings = 0; halvings < 10; halvings++) {
    advance(f, ldexp(1, -halvings));
    double misfit = evaluate(f, f->trial);
    if (!(misfit < report->misfit)) continue;
    double change = halvings > 1 ? 4 : halvings ? 1.5 : 0.4;
    report->damping = fmin(fmax(report->damping * change, 1e-10), 1e6), report->misfit = misfit;
    memcpy(f->x, f->trial, f->j.unknowns * sizeof *f->x);
    return true;
  }
  report->damping = fmin(30 * report->damping, 1e6), report->misfit = evaluate(f, f->x);
  return true;
}

static bool iterate(fit *f) {
  cpt_settle_report *report = f->report;
  const cpt_settle_options *options = f->options;
  double history[LONGEST_WINDOW];
  int window = options->window < LONGEST_WINDOW ? options->window : LONGEST_WINDOW;
  report->misfit = evaluate(f, f->x);
  for (int k = 0; k < options->warm_ups && report->distance > options->target && cpt_may_continue();
       k++) {
    warm_up(f);
    if (options->kernel.vectors.cols && !approach_face(f)) return false;
    report->misfit = evaluate(f, f->x);
  }
  while (report->distance > options->target && report->steps < options->max_steps &&
         (!report->steps || report->work < options->budget) && !report->stalled) {
    history[report->steps++ % window] = report->misfit;
    if (options->kernel.vectors.cols && !approach_face(f)) return false;
    if (options->kernel.vectors.cols) report->misfit = evaluate(f, f->x);
    if (!take_step(f)) return false;
    report->stalled = report->steps >= window &&
                      report->misfit > (1 - options->progress) * history[report->steps % window];
  }
  return cpt_may_continue();
}

bool cpt_fit_interior(cpt_terms *out, cpt_settle_report *report, const cpt_entries *entries,
                      const cpt_terms *terms, const cpt_settle_options *options) {
  cpt_arena arena = {0};
  fit f = {.options = options, .report = report};
  *report = (cpt_settle_report){.damping = options->damping, .needs_direct = options->needs_direct};
  bool ok = cpt_jacobian_init(&f.j, &f.x, &arena, entries, terms);
  f.trial = CPT_TAKE(&arena, double, f.j.unknowns), f.step = CPT_TAKE(&arena, double, f.j.unknowns);
  f.d = CPT_TAKE(&arena, double, f.j.unknowns);
  f.residual = CPT_TAKE(&arena, double, entries->count + 1);
  f.scratch = CPT_TAKE(&arena, double, entries->count + 1);
  report->work = f.j.is_dense ? f.j.product_work : CPT_LOOKUP_WORK(entries) / 10 * f.j.product_work;
  ok = ok && !arena.failed && iterate(&f);
  for (size_t t = 0; ok && t < terms->count; t++) {
    size_t start = f.j.starts[t];
    ok = cpt_terms_add(out, f.j.is_dense ? NULL : terms->at + start, f.x + start,
                       (int)(f.j.starts[t + 1] - start));
  }
  cpt_arena_free(&arena);
  return ok;
}
