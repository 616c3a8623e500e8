/* If N' A = 0 in one mode, then N' x = 0 for every term x. A fit that has to find this out crawls,
 * since its misfit is only quadratic in N' x. So each step is kept on that face, by the projection
 * I - D N (N' D N)^+ N' of each term. */
#include "cliques/jacobian.h"
#include <string.h>

/* Makes the columns orthonormal under d. One that has nothing left becomes 0. */
static void orthonormalize(cpt_matrix basis, const double *d, double *weighted) {
  size_t size = (size_t)basis.rows;
  for (int q = 0; q < basis.cols; q++) {
    double *column = cpt_matrix_column(basis, q), before = 0, after = 0;
    for (size_t k = 0; k < size; k++) before += (weighted[k] = d[k] * column[k]) * column[k];
    for (int pass = 0; pass < 2; pass++) {
      for (int p = 0; p < q; p++)
        cpt_add_scaled(column, -cpt_dot(weighted, cpt_matrix_column(basis, p), size), cpt_matrix_column(basis, p), size);
      after = 0;
      for (size_t k = 0; k < size; k++) after += (weighted[k] = d[k] * column[k]) * column[k];
    }
    double factor = after > 1e-18 * before && after > 1e-60 ? 1 / sqrt(after) : 0;
    for (size_t k = 0; k < size; k++) column[k] *= factor;
  }
}

static cpt_matrix basis_of(const cpt_face *face, size_t t) {
  const size_t *starts = face->j->starts;
  return (cpt_matrix){(int)(starts[t + 1] - starts[t]), face->rank, face->bases + starts[t] * (size_t)face->rank};
}

bool cpt_face_init(cpt_face *face, cpt_arena *arena, const cpt_jacobian *j, cpt_matrix kernel, const double *d) {
  *face = (cpt_face){.j = j, .d = d, .rank = kernel.cols, .work = 6.0 * kernel.cols * (double)j->unknowns};
  if (!face->rank) return true;
  face->bases = CPT_TAKE(arena, double, j->unknowns *(size_t)face->rank);
  face->along = CPT_TAKE(arena, double, (size_t)kernel.rows);
  for (size_t t = 0; !arena->failed && t < j->length && cpt_may_continue(); t++) {
    cpt_matrix basis = basis_of(face, t);
    for (int q = 0; q < basis.cols; q++)
      for (int k = 0; k < basis.rows; k++) {
        double number = CPT_AT(kernel, j->is_dense ? k : j->at[j->starts[t] + (size_t)k], q);
        CPT_AT(basis, k, q) = fabs(number) < 1e-9 ? 0 : number;
      }
    orthonormalize(basis, d + j->starts[t], face->along);
  }
  return !arena->failed && cpt_may_continue();
}

void cpt_face_project(double *v, const cpt_face *face) {
  for (size_t t = 0; face->rank && t < face->j->length; t++) {
    cpt_matrix basis = basis_of(face, t);
    size_t size = (size_t)basis.rows, start = face->j->starts[t];
    memset(face->along, 0, size * sizeof *face->along);
    for (int q = 0; q < basis.cols; q++)
      cpt_add_scaled(face->along, cpt_dot(cpt_matrix_column(basis, q), v + start, size), cpt_matrix_column(basis, q), size);
    for (size_t k = 0; k < size; k++) v[start + k] -= face->d[start + k] * face->along[k];
  }
}
