#include "core/terms.h"
#include <stdlib.h>

void cpt_terms_clear(cpt_terms *terms) {
  free(terms->starts), free(terms->at), free(terms->values);
  *terms = (cpt_terms){.dim = terms->dim};
}

bool cpt_terms_add(cpt_terms *terms, const int *at, const double *values, int size) {
  size_t end = cpt_terms_nonzeros(terms), most = end + (size_t)size + 1;
  if (!CPT_RESERVE(terms->starts, terms->start_capacity, terms->count + 2) ||
      !CPT_RESERVE(terms->at, terms->at_capacity, most) ||
      !CPT_RESERVE(terms->values, terms->value_capacity, most))
    return false;
  terms->starts[terms->count] = end;
  for (int k = 0; k < size; k++)
    if (values[k] != 0) terms->at[end] = at ? at[k] : k, terms->values[end++] = values[k];
  terms->starts[++terms->count] = end;
  return true;
}

double cpt_terms_products(const cpt_terms *terms, int order) {
  double products = 0;
  for (size_t t = 0; t < terms->count; t++)
    products += cpt_index_count(cpt_term_size(terms, t), order);
  return products;
}

bool cpt_terms_add_powers(cpt_tensor *a, double factor, const cpt_terms *terms,
                          const double *weights) {
  size_t steps = 0, position;
  for (size_t t = 0; t < terms->count; t++) {
    const int *at = terms->at + terms->starts[t];
    CPT_EACH_CHOICE(choice, a->order, cpt_term_size(terms, t)) {
      int index[CPT_MAX_ORDER] = {0};
      for (int k = 0; k < a->order; k++) index[k] = at[choice[k]];
      if (!cpt_keeps_going(steps++, 8) || !cpt_tensor_place(&position, a, index)) return false;
      a->values[position] += factor * (weights ? weights[t] : 1) *
                             cpt_index_power(terms->values + terms->starts[t], choice, a->order);
    }
  }
  return true;
}
