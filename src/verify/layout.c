/* Whether terms are summed by products of dense matrices, or one by one over their supports. */
#include "verify/verify.h"

#define MOST_PRODUCTS 2e9
#define MOST_COMPONENTS 2.5e8

static double count_products(const cpt_tensor *a, const cpt_decomposition *terms) {
  double products = 0;
  for (size_t t = 0, k = 0; t < terms->length; t++) {
    int size = 0;
    for (size_t end = cpt_vector_start(terms, t + 1, a->dim); k < end; k++)
      size += !cpt_component_is_zero(terms, k);
    products += cpt_index_count(size, a->order);
  }
  return products;
}

bool cpt_gather_vectors(cpt_decomposition *terms, cpt_arena *arena, int dim) {
  size_t count = 0, all = cpt_vector_start(terms, terms->length, dim);
  for (size_t k = 0; k < all; k++) count += terms->vectors[k] != 0;
  size_t *starts = CPT_TAKE(arena, size_t, terms->length + 1);
  int *at = CPT_TAKE(arena, int, count);
  double *values = CPT_TAKE(arena, double, count);
  if (arena->failed) return false;
  for (size_t t = 0, k = 0, used = 0; t < terms->length; starts[++t] = used)
    for (size_t end = cpt_vector_start(terms, t + 1, dim); k < end; k++)
      if (terms->vectors[k] != 0)
        at[used] = cpt_component_variable(terms, k, dim), values[used++] = terms->vectors[k];
  terms->starts = starts, terms->at = at, terms->vectors = values;
  return true;
}

bool cpt_spread_vectors(cpt_decomposition *terms, cpt_arena *arena, int dim) {
  if (!terms->starts) return true;
  double *values = CPT_TAKE(arena, double, terms->length *(size_t)dim);
  if (!values) return false;
  for (size_t t = 0; t < terms->length; t++)
    for (size_t k = terms->starts[t]; k < terms->starts[t + 1]; k++)
      values[t * (size_t)dim + (size_t)terms->at[k]] = terms->vectors[k];
  terms->starts = NULL, terms->at = NULL, terms->vectors = values;
  return true;
}

bool cpt_pad_for_terms(cpt_tensor *a, const cpt_decomposition *terms) {
  if (!cpt_tensor_is_sparse(a)) return true;
  double products = count_products(a, terms);
  if (products > MOST_PRODUCTS)
    return CPT_FAIL("the terms take %.3g products to add up, and the limit is %.0e", products,
                    MOST_PRODUCTS);
  cpt_arena arena = {0};
  int *support = CPT_TAKE(&arena, int, (size_t)a->dim);
  bool ok = support;
  for (size_t t = 0, k = 0, steps = 0, position; ok && t < terms->length; t++) {
    int size = 0, index[CPT_MAX_ORDER] = {0};
    for (size_t end = cpt_vector_start(terms, t + 1, a->dim); k < end; k++)
      if (!cpt_component_is_zero(terms, k))
        support[size++] = cpt_component_variable(terms, k, a->dim);
    CPT_EACH_CHOICE(choice, a->order, size) {
      for (int l = 0; l < a->order; l++) index[l] = support[choice[l]];
      ok = cpt_keeps_going(steps++, 8) && cpt_tensor_place(&position, a, index);
      if (!ok) break;
    }
  }
  cpt_arena_free(&arena);
  return ok;
}

/* The costs are in about nanoseconds. */
static bool is_better_dense(const cpt_tensor *a, const cpt_decomposition *terms) {
  double size = cpt_index_count(a->dim, a->order), length = (double)terms->length;
  if (size > CPT_MOST_DENSE_ENTRIES || length * a->dim > MOST_COMPONENTS) return false;
  double scattered = count_products(a, terms) * (cpt_tensor_is_sparse(a) ? 40 : 8);
  return size * (8 + length / 20) + 4 * length * a->dim < scattered;
}

bool cpt_comparison_init(cpt_comparison *c, const cpt_tensor *a, const cpt_decomposition *terms) {
  *c = (cpt_comparison){.a = a, .terms = *terms};
  bool is_sparse = cpt_tensor_is_sparse(a), is_exact = terms->exact_weights;
  if (!is_sparse && (is_exact || (!terms->starts && a->size < 100000))) return true;
  bool goes_dense = !is_exact && is_better_dense(a, terms);
  if (is_sparse) c->a = c->own = goes_dense ? cpt_tensor_as_dense(a) : cpt_tensor_clone(a);
  if (!c->a) return false;
  if (goes_dense) return cpt_spread_vectors(&c->terms, &c->arena, a->dim);
  return (is_exact || cpt_gather_vectors(&c->terms, &c->arena, a->dim)) &&
         (!is_sparse || cpt_pad_for_terms(c->own, &c->terms));
}

void cpt_comparison_clear(cpt_comparison *c) {
  cpt_tensor_free(c->own);
  cpt_arena_free(&c->arena);
}
