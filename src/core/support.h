/* What a tensor's zeros say about its terms. An entry is "positive" above `zero`. A clique is a
 * set of variables on which every entry is positive: each nonnegative term lives on one. */
#ifndef CPT_SUPPORT_H
#define CPT_SUPPORT_H

#include "core/poly.h"

/* Gives each variable the least variable that it is linked to through entries outside [low, high],
 * or -1 if it has no such entry. */
void cpt_support_linked(int *labels, const cpt_tensor *a, double low, double high);

/* The monomials of degree at most `degree` whose variables form a clique, in graded order. */
bool cpt_support_monomials(cpt_poly *out, const cpt_tensor *a, double zero, int degree);

/* For each row of `priority`, the maximal clique that is built by taking the variables in
 * descending order of it, as a row of zeros and ones. */
bool cpt_support_cliques(cpt_matrix cliques, const cpt_tensor *a, double zero, cpt_matrix priority);

/* The indices of the `count` greatest positive entries, greatest first. */
bool cpt_support_greatest(cpt_poly *out, const cpt_tensor *a, size_t count);
/* Entries above `floor` of which no two lie in one clique: a greedy choice, with random ties. */
bool cpt_support_separate(cpt_poly *out, const cpt_tensor *a, double floor, cpt_random *random);

#endif
