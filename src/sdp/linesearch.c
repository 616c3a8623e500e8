/* Replaces CSDP's step length. Its own estimates an eigenvalue by Lanczos steps, and where those
 * break down early, as on tiny problems, it steps out of the cone and stalls. */
#include "core/matrix.h"
#include <cblas.h>
#include <csdp/declarations.h>
#include <math.h>

/* CSDP declares the routines that it calls in its own way, so lapack.h cannot be included. */
void dsyev_(const char *job, const char *triangle, const int *n, double *a, const int *lda,
            double *values, double *work, const int *length, int *info, size_t, size_t);

/* The greater of `known` and the largest eigenvalue of -R' D R. `spare` is scratch of D's size. */
static double raise_to_block(double known, cpt_matrix out, cpt_matrix spare, const double *d,
                             double *r, double *values) {
  int n = out.rows, length = n * n, info = 0;
  cpt_matrix_copy(out, (cpt_matrix){n, n, (double *)d});
  cblas_dtrmm(CblasColMajor, CblasRight, CblasUpper, CblasNoTrans, CblasNonUnit, n, n, 1, r, n,
              out.data, n);
  cblas_dtrmm(CblasColMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, n, n, 1, r, n,
              out.data, n);
  cpt_matrix_copy(spare, out);
  for (int i = 0; i < n; i++) CPT_AT(spare, i, i) += known;
  dpotrf_("L", &n, spare.data, &n, &info);
  if (!info) return known; /* most blocks do not shorten the step, and this shows it sooner */
  double least_work[8];
  dsyev_("N", "L", &n, out.data, &n, values, n > 2 ? spare.data : least_work,
         n > 2 ? &length : &(int){8}, &info, 1, 1);
  return info ? known : fmax(known, -values[0]);
}

/* With X^-1 = R R', X + alpha dX is definite while alpha times that eigenvalue is below 1. */
double linesearch(int n, struct blockmatrix dX, struct blockmatrix work1, struct blockmatrix work2,
                  struct blockmatrix work3, struct blockmatrix cholinv, double *q, double *z,
                  double *workvec, double stepfrac, double start, int printlevel) {
  (void)n, (void)z, (void)workvec, (void)printlevel;
  double largest = stepfrac / start;
  store_unpacked(cholinv, work2);
  for (int b = 1; b <= dX.nblocks; b++) {
    int size = dX.blocks[b].blocksize;
    double *d = dX.blocks[b].data.mat, *r = work2.blocks[b].data.mat;
    if (dX.blocks[b].blockcategory == DIAG)
      for (int i = 1; i <= size; i++) largest = fmax(largest, -r[i] * d[i] * r[i]);
    else
      largest = raise_to_block(largest, (cpt_matrix){size, size, work1.blocks[b].data.mat},
                               (cpt_matrix){size, size, work3.blocks[b].data.mat}, d, r, q + 1);
  }
  return stepfrac / largest;
}
