/* The nearest sum of a few powers, for a large matrix or a sparse tensor. With G the terms' inner
 * products, |A - X|^2 = |A|^2 - 2 sum of A(x_t) + sum of G_st^m, so no residual is ever formed. */
#ifndef CPT_PROJECTION_H
#define CPT_PROJECTION_H

#include "core/tensor.h"
#include "fit/quasi_newton.h"

typedef struct {
  int order, dim;
  double square;   /* |A|^2 */
  cpt_matrix full; /* of a dense matrix. Else its entries that are not 0, each times its copies: */
  size_t count;
  int *indices;
  double *values;
} cpt_projector;

/* projection.c. Terms are rows, and the projector lives in the arena. */
bool cpt_projector_init(cpt_projector *p, cpt_arena *arena, const cpt_tensor *a);
/* Row t of `out` is A x_t^(m-1). */
void cpt_projector_contract(cpt_matrix out, const cpt_projector *p, cpt_matrix terms);

/* projection_descent.c: lowers |A - X|^2 / 2m over the terms x >= 0, in place. */
bool cpt_project(cpt_descent_run *run, cpt_matrix terms, const cpt_projector *p);

#endif
