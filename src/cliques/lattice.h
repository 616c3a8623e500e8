/* Terms for a Gaussian kernel. exp(-|p - q|^2 / 2) is (2 / pi)^(d / 2) times the integral over z of
 * exp(-|p - z|^2) exp(-|q - z|^2), and a sum over a lattice comes exponentially near that. */
#ifndef CPT_LATTICE_H
#define CPT_LATTICE_H

#include "core/terms.h"

enum { CPT_LATTICE_MOST_DIM = 8 };

/* One term for each point z of the body-centred cubic lattice of this spacing that adds more than
 * `floor` to some entry. The points p are rows. It gives up, with no terms, past `most` of them. */
bool cpt_lattice_terms(cpt_terms *out, cpt_matrix points, double spacing, double floor,
                       size_t most);

#endif
