/* The screen for a sparse tensor. A slice is the matrix of the A[s, i, j] for a shift s of m - 2
 * variables, on the rows that are not 0. Those of a CP tensor are semidefinite. */
#ifndef CPT_SLICES_H
#define CPT_SLICES_H

#include "core/tensor.h"

typedef struct {
  int shift[CPT_MAX_ORDER], *variables;
  cpt_matrix matrix; /* with no rows if none was found */
} cpt_slice;

/* Finds a slice with an eigenvalue below -tolerance. Of a large one, only each row's neighbourhood
 * is looked at. The slice lives in the arena. */
bool cpt_find_indefinite_slice(cpt_slice *found, cpt_arena *arena, const cpt_tensor *a,
                               double tolerance);

#endif
