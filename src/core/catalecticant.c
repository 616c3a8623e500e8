/* A tensor's entries arranged as matrices. For a CP tensor every square one is semidefinite. */
#include "core/tensor.h"

void cpt_tensor_catalecticant(cpt_matrix out, const cpt_tensor *a, int degree, const int *shift,
                              int shift_degree) {
  int rest = a->order - shift_degree - degree, column[CPT_MAX_ORDER] = {0};
  for (int q = 0; q < out.cols && cpt_keeps_going((size_t)q, (size_t)out.rows);
       q++, cpt_index_next(column, rest, a->dim)) {
    int fixed[CPT_MAX_ORDER] = {0}, row[CPT_MAX_ORDER] = {0}, index[CPT_MAX_ORDER] = {0};
    int fixed_degree = cpt_index_merge(fixed, column, rest, shift, shift_degree);
    for (int p = 0; p < out.rows; p++, cpt_index_next(row, degree, a->dim)) {
      cpt_index_merge(index, row, degree, fixed, fixed_degree);
      CPT_AT(out, p, q) = a->values[cpt_tensor_position(a, index)];
    }
  }
}

bool cpt_tensor_find_indefinite(bool *found, int *shift, const cpt_tensor *a, int degree,
                                double tolerance) {
  cpt_arena arena = {0};
  int size = (int)cpt_index_count(a->dim, degree), shift_degree = a->order - 2 * degree;
  cpt_matrix matrix = cpt_matrix_take(&arena, size, size);
  bool ok = !arena.failed;
  *found = false;
  for (bool more = true; ok && more; more = cpt_index_next(shift, shift_degree, a->dim) >= 0) {
    if (!cpt_index_is_squarefree(shift, shift_degree)) continue;
    cpt_tensor_catalecticant(matrix, a, degree, shift, shift_degree);
    for (int i = 0; i < size; i++) CPT_AT(matrix, i, i) += tolerance;
    *found = !cpt_matrix_cholesky(matrix);
    if (*found) break;
    ok = cpt_may_continue();
  }
  cpt_arena_free(&arena);
  return ok;
}
