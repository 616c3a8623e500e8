/* The Stiefel manifold, for L-BFGS. Its tangents at Q are the V for which Q'V is skew. */
#include "fit/stiefel.h"
#include <cblas.h>

enum { MEMORY = 10 };

typedef struct {
  cpt_matrix q, b, negative, small;
  double *inverses; /* of the squared norms of B's rows, which are the matrix's eigenvalues */
} manifold;

/* Sets `small` to S + S', with S = Q'V. */
static void symmetrize(const manifold *m, cpt_matrix q, cpt_matrix v) {
  cpt_matrix_multiply(m->small, "TN", 1, q, v, 0);
  for (int j = 0; j < q.cols; j++)
    for (int i = j; i < q.cols; i++) CPT_AT(m->small, i, j) += CPT_AT(m->small, j, i);
  cpt_matrix_mirror_lower(m->small);
}

static void make_tangent(const manifold *m, cpt_matrix q, cpt_matrix v) {
  symmetrize(m, q, v);
  cpt_matrix_multiply(v, "NN", -0.5, q, m->small, 1);
}

static double evaluate(void *context, cpt_matrix gradient, cpt_matrix q) {
  manifold *m = context;
  double *negative = m->negative.data;
  size_t size = cpt_matrix_size(m->negative);
  cpt_matrix_multiply(m->negative, "NN", 1, q, m->b, 0);
  for (size_t k = 0; k < size; k++) negative[k] = negative[k] < 0 ? negative[k] : 0;
  cpt_matrix_multiply(gradient, "NT", 1, m->negative, m->b, 0);
  make_tangent(m, q, gradient);
  return cpt_dot(negative, negative, size) / 2;
}

static void prepare(void *context, cpt_matrix q, cpt_matrix gradient, double stride) {
  (void)gradient, (void)stride;
  ((manifold *)context)->q = q;
}

static void confine(void *context, cpt_matrix v) {
  make_tangent(context, ((manifold *)context)->q, v);
}

/* The gradient in the metric of the terms Q B: with E the diagonal of `inverses`, it is the tangent
 * (V - Q L) E for a symmetric L. The leading eigenvalue dwarfs the rest, so the plain one is slow.
 */
static void precondition(void *context, cpt_matrix out, cpt_matrix v) {
  const manifold *m = context;
  for (int j = 0; j < v.cols; j++)
    for (int i = 0; i < v.rows; i++) CPT_AT(out, i, j) = CPT_AT(v, i, j) * m->inverses[j];
  symmetrize(m, m->q, out);
  for (int j = 0; j < v.cols; j++)
    for (int i = 0; i < v.cols; i++)
      CPT_AT(m->small, i, j) *= m->inverses[j] / (m->inverses[i] + m->inverses[j]);
  cpt_matrix_multiply(out, "NN", -1, m->q, m->small, 1);
}

/* Gram and Schmidt's frame of M = Q + length step is M L'^-1, where M'M = L L'. */
static bool retract(void *context, cpt_matrix out, cpt_matrix step, double length) {
  const manifold *m = context;
  cpt_matrix_copy(out, m->q);
  cpt_add_scaled(out.data, length, step.data, cpt_matrix_size(out));
  cpt_matrix_multiply(m->small, "TN", 1, out, out, 0);
  if (!cpt_matrix_cholesky(m->small)) return false;
  cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, out.rows, out.cols,
              1, m->small.data, out.cols, out.data, out.rows);
  return true;
}

bool cpt_orient(cpt_descent_run *run, cpt_matrix q, cpt_matrix b) {
  cpt_arena arena = {0};
  manifold m = {.b = b,
                .negative = cpt_matrix_take(&arena, q.rows, b.cols),
                .small = cpt_matrix_take(&arena, q.cols, q.cols),
                .inverses = CPT_TAKE(&arena, double, (size_t)q.cols)};
  bool ok = !arena.failed;
  if (ok) cpt_row_products(m.inverses, b, b);
  for (int j = 0; ok && j < q.cols; j++) m.inverses[j] = 1 / m.inverses[j];
  cpt_smooth_problem problem = {&m, evaluate, prepare, confine, precondition, retract};
  run->memory = MEMORY, run->stride = 2;
  ok = ok && cpt_quasi_newton(run, q, &problem);
  cpt_arena_free(&arena);
  return ok;
}
