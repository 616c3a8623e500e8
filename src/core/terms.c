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

static cpt_tensor *sum_by_products(int order, const cpt_terms *terms, const double *weights) {
  if (!cpt_dense_is_allowed(order, terms->dim)) return NULL;
  cpt_arena arena = {0};
  cpt_matrix dense = cpt_matrix_take(&arena, (int)terms->count, terms->dim);
  for (size_t t = 0; dense.data && t < terms->count; t++)
    for (size_t k = terms->starts[t]; k < terms->starts[t + 1]; k++)
      CPT_AT(dense, t, terms->at[k]) = terms->values[k];
  cpt_tensor *sum = dense.data ? cpt_tensor_from_terms(order, dense, weights) : NULL;
  cpt_arena_free(&arena);
  return sum;
}

cpt_tensor *cpt_terms_sum(int order, const cpt_terms *terms, const double *weights) {
  if (!cpt_shape_is_allowed(order, terms->dim)) return NULL;
  double products = cpt_terms_products(terms, order), size = cpt_index_count(terms->dim, order);
  /* One by one, a product costs as much as a hundred do in a matrix. */
  if (products > (size > CPT_MOST_DENSE_ENTRIES ? 4 * CPT_MOST_DENSE_ENTRIES
                                                : size * (double)terms->count / 100))
    return sum_by_products(order, terms, weights);
  cpt_tensor *sum = cpt_tensor_new_for(order, terms->dim, products);
  if (sum && cpt_terms_add_powers(sum, 1, terms, weights)) return sum;
  cpt_tensor_free(sum);
  return NULL;
}
