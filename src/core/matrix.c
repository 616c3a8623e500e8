/* Elementwise loops and products. */
#include "core/matrix.h"
#include <cblas.h>
#include <float.h>
#include <math.h>
#include <string.h>

void cpt_matrix_copy(cpt_matrix out, cpt_matrix a) {
  memcpy(out.data, a.data, cpt_matrix_size(a) * sizeof(double));
}

void cpt_matrix_transpose(cpt_matrix out, cpt_matrix a) {
  for (int j = 0; j < a.cols && cpt_keeps_going((size_t)j, (size_t)a.rows); j++)
    for (int i = 0; i < a.rows; i++) CPT_AT(out, j, i) = CPT_AT(a, i, j);
}

void cpt_matrix_mirror_lower(cpt_matrix a) {
  for (int j = 0; j < a.cols && cpt_keeps_going((size_t)j, (size_t)a.rows); j++)
    for (int i = j + 1; i < a.rows; i++) CPT_AT(a, j, i) = CPT_AT(a, i, j);
}

bool cpt_matrix_mirrors(cpt_matrix a, int i, int j, double share) {
  double gap = fabs(CPT_AT(a, i, j) - CPT_AT(a, j, i));
  if (gap <= share * fabs(CPT_AT(a, i, j)) ||
      gap <= share * sqrt(fabs(CPT_AT(a, i, i))) * sqrt(fabs(CPT_AT(a, j, j))))
    return true;
  size_t n = (size_t)a.rows;
  if (gap <= share * sqrt(cpt_largest_size(cpt_matrix_column(a, i), n)) *
                 sqrt(cpt_largest_size(cpt_matrix_column(a, j), n)))
    return true;
  /* Rows of nothing but noise have no size of their own. */
  for (size_t k = 0; k < cpt_matrix_size(a); k += n + 1)
    if (gap <= 4 * DBL_EPSILON * fabs(a.data[k])) return true;
  return false;
}

CPT_VECTORIZED double cpt_dot(const double *x, const double *y, size_t count) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < count; i++) sum += x[i] * y[i];
  return sum;
}

CPT_VECTORIZED void cpt_add_scaled(double *y, double factor, const double *x, size_t count) {
  for (size_t i = 0; i < count; i++) y[i] += factor * x[i];
}

double cpt_largest_size(const double *x, size_t count) {
  double largest = 0;
  for (size_t i = 0; i < count; i++) largest = fabs(x[i]) > largest ? fabs(x[i]) : largest;
  return largest;
}

bool cpt_all_finite(const double *x, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (!isfinite(x[i])) return false;
  return true;
}

void cpt_matrix_multiply(cpt_matrix out, const char *ops, double factor, cpt_matrix a, cpt_matrix b,
                         double keep) {
  if (!cpt_matrix_size(out)) return;
  int inner = ops[0] == 'T' ? a.rows : a.cols;
  cpt_use_threads_for(2.0 * out.rows * out.cols * inner);
  /* A long product goes in slices of the inner index, so that it can be stopped. */
  int slice = (int)fmin(inner, fmax(16, CPT_FLOPS_WITHOUT_POLLING / 2 / out.rows / out.cols));
  size_t a_stride = ops[0] == 'T' ? 1 : (size_t)a.rows,
         b_stride = ops[1] == 'T' ? (size_t)b.rows : 1;
  for (int done = 0; !done || (done < inner && cpt_may_continue()); done += slice ? slice : 1)
    cblas_dgemm(CblasColMajor, ops[0] == 'T' ? CblasTrans : CblasNoTrans,
                ops[1] == 'T' ? CblasTrans : CblasNoTrans, out.rows, out.cols,
                slice < inner - done ? slice : inner - done, factor,
                a.data + (size_t)done * a_stride, a.rows ? a.rows : 1,
                b.data + (size_t)done * b_stride, b.rows ? b.rows : 1, done ? 1 : keep, out.data,
                out.rows);
}

void cpt_matrix_gram(cpt_matrix out, cpt_matrix a) {
  if (!cpt_matrix_size(a)) return;
  cpt_use_threads_for((double)a.rows * a.cols * a.cols);
  int slice = (int)fmin(a.rows, fmax(16, CPT_FLOPS_WITHOUT_POLLING / a.cols / a.cols));
  for (int done = 0; !done || (done < a.rows && cpt_may_continue()); done += slice)
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, a.cols,
                slice < a.rows - done ? slice : a.rows - done, 1, a.data + done, a.rows,
                done ? 1 : 0, out.data, a.cols);
  cpt_matrix_mirror_lower(out);
}

double cpt_norm(const double *x, size_t count, int stride) {
  double norm = 0;
  for (size_t done = 0, most = 1U << 30; done < count; done += most) /* BLAS counts in an int */
    norm = hypot(norm, cblas_dnrm2((int)(count - done < most ? count - done : most),
                                   x + done * (size_t)stride, stride));
  return norm;
}

CPT_VECTORIZED void cpt_row_products(double *restrict out, cpt_matrix a, cpt_matrix b) {
  for (int t = 0; t < a.rows; t++) out[t] = 0;
  for (int i = 0; i < a.cols; i++)
    for (int t = 0; t < a.rows; t++) out[t] += CPT_AT(a, t, i) * CPT_AT(b, t, i);
}

void cpt_matrix_solve_factored(double *x, cpt_matrix lower) {
  cpt_use_threads_for(0);
  for (int pass = 0; pass < 2; pass++)
    cblas_dtrsv(CblasColMajor, CblasLower, pass ? CblasTrans : CblasNoTrans, CblasNonUnit,
                lower.rows, lower.data, lower.rows, x, 1);
}
