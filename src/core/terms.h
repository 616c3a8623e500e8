/* Vectors that are stored by their components that are not 0. */
#ifndef CPT_TERMS_H
#define CPT_TERMS_H

#include "core/tensor.h"

/* Vector t has values[k] at variable at[k], for k from starts[t] to starts[t + 1]; these ascend. */
typedef struct {
  int dim;
  size_t count, *starts;
  int *at;
  double *values;
  size_t start_capacity, at_capacity, value_capacity;
} cpt_terms;

static inline int cpt_term_size(const cpt_terms *terms, size_t t) {
  return (int)(terms->starts[t + 1] - terms->starts[t]);
}

static inline size_t cpt_terms_nonzeros(const cpt_terms *terms) {
  return terms->count ? terms->starts[terms->count] : 0;
}

/* Runs the following statement for each entry of a term's power. `choice` has the places of the
 * entry's variables among the term's `size`. */
#define CPT_EACH_CHOICE(choice, order, size)                                                       \
  for (int(choice)[CPT_MAX_ORDER] = {0}, more = (size) > 0; more;                                  \
       more = cpt_index_next(choice, order, size) >= 0)

/* A zeroed cpt_terms with its `dim` is empty. */
void cpt_terms_clear(cpt_terms *terms);
/* Appends a vector, without its zeros. With `at` NULL, it has all `size` leading variables. */
bool cpt_terms_add(cpt_terms *terms, const int *at, const double *values, int size);
/* How many products their powers have in all. */
double cpt_terms_products(const cpt_terms *terms, int order);
/* Adds factor * weights[t] * (vector t)^order to a tensor. NULL weights are ones. */
bool cpt_terms_add_powers(cpt_tensor *a, double factor, const cpt_terms *terms,
                          const double *weights);
/* The sum of weights[t] * (vector t)^order, in the storage that suits it. */
cpt_tensor *cpt_terms_sum(int order, const cpt_terms *terms, const double *weights);

#endif
