/* Nonnegative least squares for the weights of fixed vectors. Sweeps of coordinate descent find
 * which weights are 0, and conjugate gradients solve for the others (after More and Toraldo). */
#include "cliques/jacobian.h"
#include <string.h>

enum { SWEEPS = 3, MOST_ITERATIONS = 40 };

/* The columns are the weighted powers, scaled to length 1. */
typedef struct {
  size_t length, count, *columns;
  uint32_t *rows;
  double *values, *norms, *w, *step, *gradient; /* the last four for each term */
  double *residual, *image;                     /* weighted */
} program;

static double correlate(const program *p, size_t t, const double *y) {
  double sum = 0;
  for (size_t k = p->columns[t], end = p->columns[t + 1]; k < end; k++)
    sum += p->values[k] * y[p->rows[k]];
  return sum;
}

static void add_column(double *y, const program *p, size_t t, double factor) {
  for (size_t k = p->columns[t], end = factor != 0 ? p->columns[t + 1] : k; k < end; k++)
    y[p->rows[k]] += factor * p->values[k];
}

static void combine(const program *p, const double *v) {
  memset(p->image, 0, (p->count + 1) * sizeof *p->image);
  for (size_t t = 0; t < p->length; t++) add_column(p->image, p, t, v[t]);
}

static void apply(double *out, void *context, const double *v) {
  const program *p = context;
  combine(p, v);
  for (size_t t = 0; t < p->length; t++) out[t] = p->w[t] > 0 ? correlate(p, t, p->image) : 0;
}

static void precondition(double *out, void *context, const double *r) {
  memcpy(out, r, ((const program *)context)->length * sizeof *out);
}

static void sweep(const program *p) {
  for (size_t t = 0; t < p->length; t++) {
    double change = fmax(correlate(p, t, p->residual), -p->w[t]);
    p->w[t] += change;
    add_column(p->residual, p, t, -change);
  }
}

/* Along the step, with the weights cut off at 0. */
static void search(const program *p) {
  for (int halvings = 0; halvings < 12; halvings++) {
    double *change = p->gradient;
    for (size_t t = 0; t < p->length; t++) change[t] = fmax(ldexp(p->step[t], -halvings), -p->w[t]);
    combine(p, change);
    if (2 * cpt_dot(p->image, p->residual, p->count) <= cpt_dot(p->image, p->image, p->count))
      continue;
    cpt_add_scaled(p->w, 1, change, p->length), cpt_add_scaled(p->residual, -1, p->image, p->count);
    return;
  }
}

static void fill(program *p, const cpt_entries *e, const cpt_terms *terms, const double *weights) {
  for (size_t row = 0; row < e->count; row++)
    p->residual[row] = weights[row] * e->positive->values[row];
  for (size_t t = 0, k = 0; t < p->length && (t % 64 || cpt_may_continue()); t++) {
    size_t start = terms->starts[t];
    CPT_EACH_CHOICE(choice, e->order, cpt_term_size(terms, t)) {
      int index[CPT_MAX_ORDER] = {0};
      for (int l = 0; l < e->order; l++) index[l] = terms->at[start + (size_t)choice[l]];
      p->rows[k] = (uint32_t)cpt_entries_row(e, index);
      p->values[k] = weights[p->rows[k]] * cpt_index_power(terms->values + start, choice, e->order),
      k++;
    }
    p->columns[t + 1] = k;
    p->w[t] = p->norms[t] = cpt_norm(p->values + p->columns[t], k - p->columns[t], 1);
    for (size_t l = p->columns[t]; p->norms[t] > 0 && l < k; l++) p->values[l] /= p->norms[t];
    add_column(p->residual, p, t, -p->w[t]);
  }
}

static bool solve(program *p, cpt_settle_report *report, const cpt_settle_options *options) {
  double each =
      20.0 * (double)p->columns[p->length] + 100.0 * (double)p->length + 5.0 * (double)p->count;
  for (double earlier = INFINITY;; earlier = report->misfit, report->steps++) {
    for (int k = 0; k < SWEEPS; k++) sweep(p);
    report->misfit = cpt_norm(p->residual, p->count, 1), report->distance = 0;
    for (size_t row = 0; row < p->count; row++)
      report->distance = fmax(report->distance, fabs(p->residual[row]) / options->weights[row]);
    report->stalled = report->misfit > (1 - options->progress) * earlier;
    if (report->distance <= options->target || report->stalled ||
        report->steps == options->max_steps)
      return true;
    for (size_t t = 0; t < p->length; t++)
      p->gradient[t] = p->w[t] > 0 ? correlate(p, t, p->residual) : 0;
    cpt_gradients g = {p->length,
                       p,
                       apply,
                       precondition,
                       MOST_ITERATIONS,
                       .goal = 1e-3 * report->misfit,
                       .misfit = report->misfit * report->misfit};
    if (!cpt_conjugate_gradients(p->step, &g, p->gradient)) return false;
    search(p);
    report->iterations += g.iterations, report->work += (g.iterations + SWEEPS + 3) * each;
  }
}

bool cpt_fit_weights(cpt_terms *out, cpt_settle_report *report, const cpt_entries *entries,
                     const cpt_terms *terms, const cpt_settle_options *options) {
  cpt_arena arena = {0};
  double products = cpt_terms_products(terms, entries->order);
  if (!cpt_memory_fits(12 * products, "the fit")) return false;
  program p = {terms->count, entries->count, CPT_TAKE(&arena, size_t, terms->count + 1),
               .rows = CPT_TAKE(&arena, uint32_t, (size_t)products),
               .values = CPT_TAKE(&arena, double, (size_t)products)};
  p.norms = CPT_TAKE(&arena, double, p.length), p.w = CPT_TAKE(&arena, double, p.length);
  p.step = CPT_TAKE(&arena, double, p.length), p.gradient = CPT_TAKE(&arena, double, p.length);
  p.residual = CPT_TAKE(&arena, double, p.count + 1),
  p.image = CPT_TAKE(&arena, double, p.count + 1);
  double *vector = CPT_TAKE(&arena, double, (size_t)entries->dim);
  *report = (cpt_settle_report){.work = CPT_LOOKUP_WORK(entries) * products};
  if (!arena.failed) fill(&p, entries, terms, options->weights);
  bool ok = !arena.failed && cpt_may_continue() && solve(&p, report, options);
  for (size_t t = 0; ok && t < p.length; t++) {
    if (!(p.w[t] > 0)) continue;
    double factor = pow(p.w[t] / p.norms[t], 1.0 / entries->order);
    for (int k = 0; k < cpt_term_size(terms, t); k++)
      vector[k] = factor * terms->values[terms->starts[t] + (size_t)k];
    ok = cpt_terms_add(out, terms->at + terms->starts[t], vector, cpt_term_size(terms, t));
  }
  cpt_arena_free(&arena);
  return ok;
}
