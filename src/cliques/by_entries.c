/* The step of least norm, for more unknowns than entries. Conjugate gradients have as
 * preconditioner the diagonal; for an ill-conditioned matrix, also the diagonal in its eigenbasis;
 * or a factor. */
#include "cliques/jacobian.h"
#include <string.h>

/* The share of the misfit that a step may leave in the linear model. */
#define SLACK 0.05
/* A matrix whose eigenvalues spread by less gains nothing from its eigenbasis. */
#define ILL_CONDITIONED 100

typedef struct {
  cpt_linear_step *s;
  cpt_arena arena;
  double *pulled, *ridge, *diagonal;
  cpt_matrix factor;
  cpt_matrix basis, divisors, square, half;
  cpt_face face;
} normal_system;

static void pull(normal_system *h, double *out, const double *y) {
  cpt_jacobian_transpose(out, h->s->j, y);
  for (size_t u = 0; u < h->s->j->unknowns; u++) out[u] *= h->s->d[u];
  cpt_face_project(out, &h->face);
}

static void apply(double *out, void *context, const double *y) {
  normal_system *h = context;
  pull(h, h->pulled, y);
  cpt_jacobian_apply(out, h->s->j, h->pulled);
  for (size_t row = 0; row < h->s->j->entries->count; row++) out[row] += h->ridge[row] * y[row];
}

static void add_spectral(double *out, const normal_system *h, const double *r) {
  const cpt_jacobian *j = h->s->j;
  size_t cells = cpt_matrix_size(h->square);
  for (size_t k = 0; k < cells; k++) h->square.data[k] = r[j->rows[k]];
  cpt_matrix_multiply(h->half, "TN", 1, h->basis, h->square, 0);
  cpt_matrix_multiply(h->square, "NN", 1, h->half, h->basis, 0);
  for (size_t k = 0; k < cells; k++) h->square.data[k] /= h->divisors.data[k];
  cpt_matrix_multiply(h->half, "NN", 1, h->basis, h->square, 0);
  cpt_matrix_multiply(h->square, "NT", 1, h->half, h->basis, 0);
  for (size_t k = 0; k < cells; k++) out[j->rows[k]] += h->square.data[k] / 2;
}

static void precondition(double *out, void *context, const double *r) {
  const normal_system *h = context;
  size_t count = h->s->j->entries->count;
  for (size_t row = 0; row < count; row++)
    out[row] = h->factor.data ? r[row] : r[row] / h->diagonal[row];
  if (h->factor.data)
    cpt_matrix_solve_factored(out, h->factor);
  else if (h->basis.data)
    add_spectral(out, h, r);
  out[count] = 0;
}

static void square_entries(cpt_matrix out, cpt_matrix a) {
  for (size_t k = 0; k < cpt_matrix_size(a); k++) out.data[k] = a.data[k] * a.data[k];
}

/* For Y = u v' + v u', the energy is the sum over the terms of <x, u>^2 <d, v^2>, and its mirror.
 */
static bool prepare_spectral(normal_system *h) {
  const cpt_jacobian *j = h->s->j;
  int n = j->entries->dim, length = (int)j->length;
  cpt_matrix basis = cpt_matrix_take(&h->arena, n, n), seen = cpt_matrix_take(&h->arena, n, length);
  h->square = cpt_matrix_take(&h->arena, n, n), h->half = cpt_matrix_take(&h->arena, n, n);
  h->divisors = cpt_matrix_take(&h->arena, n, n);
  double *values = CPT_TAKE(&h->arena, double, (size_t)n);
  if (h->arena.failed) return false;
  cpt_matrix_multiply(h->square, "NT", 1, j->powers, j->powers, 0);
  if (!cpt_matrix_eig(values, basis, h->square)) return false;
  h->s->work += 2 * j->product_work + 5 * pow(n, 3);
  if (values[h->s->kernel.vectors.cols % n] * ILL_CONDITIONED > values[n - 1]) return true;
  cpt_matrix_multiply(seen, "TN", 1, basis, j->powers, 0);
  square_entries(seen, seen), square_entries(h->square, basis);
  for (size_t k = 0; k < cpt_matrix_size(h->divisors); k++)
    h->divisors.data[k] =
        fmax(h->ridge[j->rows[k]], j->rows[k] < j->entries->count ? 0 : h->s->damping) / 2;
  cpt_matrix_multiply(h->half, "TN", 1, h->square, h->divisors, 0);
  cpt_matrix_multiply(h->half, "NT", 1, seen, (cpt_matrix){n, length, (double *)h->s->d}, 1);
  cpt_matrix_multiply(h->divisors, "NN", 1, h->half, h->square, 0);
  for (int q = 0; q < n; q++)
    for (int p = q; p < n; p++)
      CPT_AT(h->divisors, p, q) = CPT_AT(h->divisors, q, p) =
          CPT_AT(h->divisors, p, q) + CPT_AT(h->divisors, q, p);
  h->basis = basis;
  return true;
}

/* Where rounding leaves it indefinite, there is none. */
static bool factorize(normal_system *h) {
  int count = (int)h->s->j->entries->count;
  cpt_matrix normal = cpt_matrix_take(&h->arena, count, count);
  if (!normal.data || !cpt_jacobian_normal(normal, h->s->j, h->s->d)) return false;
  for (int row = 0; row < count; row++)
    CPT_AT(normal, row, row) += h->ridge[row] + 1e-14 * h->diagonal[row];
  if (cpt_matrix_cholesky(normal)) h->factor = normal;
  return cpt_may_continue();
}

static bool solve(double *y, normal_system *h) {
  cpt_linear_step *s = h->s;
  const cpt_jacobian *j = s->j;
  double count = (double)j->entries->count, each = 2 * j->product_work + 60 * count + h->face.work;
  double direct = CPT_FACTOR_WORK(count) + j->normal_work;
  bool may_factor = direct <= s->direct && 8 * count * count < cpt_memory_limit() / 2;
  cpt_gradients g = {j->entries->count + 1,    h, apply, precondition, .weights = s->weights,
                     .goal = SLACK * s->misfit};
  if (!may_factor || !s->needs_direct) {
    if (j->is_dense && j->entries->order == 2 && !prepare_spectral(h)) return false;
    each += h->basis.data ? 2 * pow(j->entries->dim, 3) : 0;
    g.most = (int)fmax(10, fmin(400, (may_factor ? 1.5 * direct : s->iterative) / each));
    if (!cpt_conjugate_gradients(y, &g, s->residual)) return false;
    s->work += g.iterations * each, s->iterations += g.iterations;
    s->needs_direct = may_factor && !g.converged;
    return true;
  }
  g.most = s->kernel.vectors.cols ? 60 : 3;
  if (!factorize(h) || !cpt_conjugate_gradients(y, &g, s->residual)) return false;
  s->work += direct + g.iterations * (each + 4 * count * count);
  return true;
}

bool cpt_step_by_entries(double *step, cpt_linear_step *s) {
  normal_system h = {.s = s};
  size_t count = s->j->entries->count;
  double *y = CPT_TAKE(&h.arena, double, count + 1);
  h.pulled = step;
  h.ridge = CPT_TAKE(&h.arena, double, count + 1),
  h.diagonal = CPT_TAKE(&h.arena, double, count + 1);
  bool ok = !h.arena.failed && cpt_jacobian_diagonal(h.diagonal, s->j, s->d) &&
            cpt_face_init(&h.face, &h.arena, s->j, s->kernel, s->d);
  for (size_t row = 0; ok && row < count; row++)
    h.diagonal[row] += h.ridge[row] = s->damping / (s->weights[row] * s->weights[row]);
  ok = ok && solve(y, &h);
  if (ok) pull(&h, step, y);
  s->work += h.face.setup_work;
  cpt_arena_free(&h.arena);
  return ok;
}
