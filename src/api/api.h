/* What the files of libcpt's public interface share. They check their arguments, and hand over. */
#ifndef CPT_API_H
#define CPT_API_H

#include "core/poly.h"
#include "cpt/moments.h"

struct cpt_basis {
  int dim;
  cpt_poly monomials;
};

/* Adds the series to a zeroed polynomial, with its zero terms. */
bool cpt_poly_of_series(cpt_poly *out, cpt_series series);

#endif
