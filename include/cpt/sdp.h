/* Semidefinite programs: minimize a linear function of y, under linear equalities and blocks
 * F + sum of y_v F_v >= 0. Variables, blocks, rows and equalities count from 0. A solve runs in a
 * child process, and its status is judged by residuals that are computed anew. */
#ifndef CPT_PUBLIC_SDP_H
#define CPT_PUBLIC_SDP_H

#include "moments.h"

typedef struct cpt_program cpt_program;

enum { CPT_CONSTANT = -1 }; /* in place of a variable */

cpt_program *cpt_program_new(int variables);
void cpt_program_free(cpt_program *program);

/* One number for each variable. */
bool cpt_program_minimize(cpt_program *program, const double *costs);
bool cpt_program_add_equality(cpt_program *program, const double *coefficients, double value);

/* These return the new block's number, or -1. In the second, variable k is the moment of monomial k
 * of `moments`, and the block is L(weight b_i b_j) for the b of `rows`. A NULL weight is 1. */
int cpt_program_add_block(cpt_program *program, int size);
int cpt_program_add_localizing(cpt_program *program, const cpt_basis *moments,
                               const cpt_series *weight, const cpt_basis *rows);
/* Adds value * y[variable] to an entry, and to its mirror image. */
bool cpt_program_add_entry(cpt_program *program, int block, int row, int column, int variable,
                           double value);

typedef struct {
  const char *status; /* "optimal", "inaccurate", "stalled", "infeasible" or "unbounded" */
  double objective, bound;
  const double *y;           /* a ray if it is unbounded, and NULL if it is infeasible */
  const double *multipliers; /* of the equalities; with `duals`, a ray if it is infeasible */
  const double *duals;       /* the blocks' matrices end to end, or NULL if it is unbounded */
} cpt_solution;

/* 1e-8 is a usual tolerance. The solution lives until the next solve, or until the program is
 * freed. */
const cpt_solution *cpt_program_solve(cpt_program *program, double tolerance);

#endif
