/* Monomials, moments and their matrices. A monomial is a list of variables from 0: {0, 0, 2} is
 * x_0^2 x_2. Matrices are symmetric, and are written in full. */
#ifndef CPT_MOMENTS_H
#define CPT_MOMENTS_H

#include "cpt.h"

enum { CPT_MOST_FACTORS = 64 }; /* of a monomial */

typedef struct cpt_basis cpt_basis;

/* All monomials of degree `low` to `high`, by degree and then in lexicographic order. */
cpt_basis *cpt_basis_new(int dim, int low, int high);
void cpt_basis_free(cpt_basis *basis);
size_t cpt_basis_size(const cpt_basis *basis);
/* Writes the monomial at a place, and returns its degree; or -1. */
int cpt_basis_monomial(int *variables, const cpt_basis *basis, size_t place);
bool cpt_basis_find(size_t *place, const cpt_basis *basis, const int *variables, int degree);

/* A number for each monomial of a basis: a polynomial's coefficients, or a functional's moments. */
typedef struct {
  const cpt_basis *basis;
  const double *values;
} cpt_series;

/* The moments of weights[t] at each point t, which starts at points[t * dim]. */
bool cpt_moments_of_atoms(double *moments, const cpt_basis *basis, size_t count,
                          const double *weights, const double *points);

/* L(b_i b_j) and L(weight b_i b_j), for the monomials b of `rows`. */
bool cpt_moment_matrix(double *matrix, cpt_series moments, const cpt_basis *rows);
bool cpt_localizing_matrix(double *matrix, cpt_series moments, cpt_series weight,
                           const cpt_basis *rows);

#endif
