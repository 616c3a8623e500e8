/* The factors of a matrix B'B are the Q B, where Q has orthonormal columns. */
#ifndef CPT_STIEFEL_H
#define CPT_STIEFEL_H

#include "fit/quasi_newton.h"

/* Lowers |min(Q B, 0)|^2 / 2 over those Q, in place. The rows of B are orthogonal and not 0. */
bool cpt_orient(cpt_descent_run *run, cpt_matrix q, cpt_matrix b);

#endif
