/* If N' A = 0 in one mode, then N' x = 0 for every term x. If that holds of the slice at a
 * variable, it holds of every term that has the variable. A fit that has to find this out crawls,
 * since its misfit is only quadratic in N' x. So each step is kept on that face, by the projection
 * I - D N (N' D N)^+ N' of each term. */
#include "cliques/jacobian.h"
#include <string.h>

/* Makes the column after the basis orthonormal to it under d. False if it has nothing left. */
static bool orthonormalize(cpt_matrix basis, const double *d, double *weighted) {
  size_t size = (size_t)basis.rows;
  double *column = cpt_matrix_column(basis, basis.cols), before = 0, after = 0;
  for (size_t k = 0; k < size; k++) before += (weighted[k] = d[k] * column[k]) * column[k];
  for (int pass = 0; pass < 2 && before > 1e-60; pass++) {
    for (int p = 0; p < basis.cols; p++)
      cpt_add_scaled(column, -cpt_dot(weighted, cpt_matrix_column(basis, p), size),
                     cpt_matrix_column(basis, p), size);
    after = 0;
    for (size_t k = 0; k < size; k++) after += (weighted[k] = d[k] * column[k]) * column[k];
  }
  if (!(after > 1e-16 * before && after > 1e-60)) return false;
  for (size_t k = 0; k < size; k++) column[k] /= sqrt(after);
  return true;
}

static cpt_matrix basis_of(const cpt_face *face, size_t t) {
  const size_t *starts = face->j->starts;
  return (cpt_matrix){(int)(starts[t + 1] - starts[t]), face->ranks[t],
                      face->bases + starts[t] * face->width};
}

static bool has_variable(const cpt_face *face, size_t t, int variable) {
  const cpt_jacobian *j = face->j;
  size_t u = j->starts[t] + (j->is_dense ? (size_t)variable : 0);
  while (!j->is_dense && u < j->starts[t + 1] && j->at[u] != variable) u++;
  return u < j->starts[t + 1] && face->d[u] > 0;
}

static void find_basis(cpt_face *face, size_t t, cpt_kernel kernel) {
  const cpt_jacobian *j = face->j;
  for (int q = 0; q < kernel.vectors.cols && (size_t)face->ranks[t] < face->width; q++) {
    if (kernel.variables[q] >= 0 && !has_variable(face, t, kernel.variables[q])) continue;
    cpt_matrix basis = basis_of(face, t);
    for (int k = 0; k < basis.rows; k++) {
      double number = CPT_AT(kernel.vectors, j->is_dense ? k : j->at[j->starts[t] + (size_t)k], q);
      CPT_AT(basis, k, basis.cols) = fabs(number) < 1e-9 ? 0 : number;
    }
    face->ranks[t] += orthonormalize(basis, face->d + j->starts[t], face->along);
    face->setup_work += 12.0 * (basis.rows + 20) * (basis.cols + 2);
  }
  face->work += 6.0 * face->ranks[t] * (basis_of(face, t).rows + 20);
}

bool cpt_face_init(cpt_face *face, cpt_arena *arena, const cpt_jacobian *j, cpt_kernel kernel,
                   const double *d) {
  *face =
      (cpt_face){.j = j, .d = d, .width = (size_t)fmin(kernel.vectors.cols, kernel.vectors.rows)};
  if (!face->width) return true;
  face->bases = CPT_TAKE(arena, double, j->unknowns * face->width);
  face->ranks = CPT_TAKE(arena, int, j->length);
  face->along = CPT_TAKE(arena, double, (size_t)kernel.vectors.rows);
  for (size_t t = 0; !arena->failed && t < j->length && cpt_may_continue(); t++)
    find_basis(face, t, kernel);
  return !arena->failed && cpt_may_continue();
}

void cpt_face_project(double *v, const cpt_face *face) {
  for (size_t t = 0; face->width && t < face->j->length; t++) {
    cpt_matrix basis = basis_of(face, t);
    size_t size = (size_t)basis.rows, start = face->j->starts[t];
    memset(face->along, 0, size * sizeof *face->along);
    for (int q = 0; q < basis.cols; q++)
      cpt_add_scaled(face->along, cpt_dot(cpt_matrix_column(basis, q), v + start, size),
                     cpt_matrix_column(basis, q), size);
    for (size_t k = 0; k < size; k++) v[start + k] -= face->d[start + k] * face->along[k];
  }
}
