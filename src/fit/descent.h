/* The search for a point x >= 0 at which a form is negative. */
#ifndef CPT_DESCENT_H
#define CPT_DESCENT_H

#include "core/tensor.h"

/* Moves each row of `points` downhill on A x^m / |A| x^m, within its own face, until that ratio is
 * clearly negative or settles. `ratios` gets the values. */
bool cpt_descend(double *ratios, cpt_matrix points, const cpt_tensor *a, int steps);

#endif
