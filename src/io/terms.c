/* A tensor that a file gives as a sum of outer products. */
#include "io/reader.h"

/* Factors that differ may still give a symmetric tensor, so then every entry is listed. */
static bool put_products(cpt_source *source, const cpt_matrix *factors, const double *weights,
                         int order) {
  int index[CPT_MAX_ORDER] = {0};
  if (pow(factors->cols, order) * (factors->rows + 20) * order > 2e9)
    return CPT_REFUSE(source, 0,
                      "its factors differ, and expanding them is past the limit of 2e9 products");
  do {
    cpt_number sum = {0};
    if (factors->rows > 100 && !cpt_may_continue()) return false;
    for (int t = 0; t < factors->rows; t++) {
      double product = weights[t];
      for (int k = 0; k < order; k++) product *= CPT_AT(factors[k], t, index[k]);
      sum.value += product;
    }
    if (!cpt_assembly_put(source, index, &sum, 0)) return false;
  } while (cpt_array_next(index, order, factors->cols, true));
  return true;
}

static bool put_powers(cpt_source *source, cpt_matrix terms, const double *weights, int order) {
  cpt_tensor *sum = cpt_tensor_from_terms(order, terms, weights);
  if (!sum) return CPT_REFUSE(source, 0, "%s", cpt_last_error());
  bool ok = true;
  CPT_EACH_ENTRY(sum, p, index) {
    if (sum->values[p] != 0)
      ok = ok && cpt_assembly_put(source, index, &(cpt_number){.value = sum->values[p]}, 0);
  }
  cpt_tensor_free(sum);
  return ok;
}

bool cpt_assembly_put_terms(cpt_source *source, size_t order, const size_t *sizes,
                            const cpt_matrix *factors, const double *weights) {
  bool same = true;
  for (size_t k = 1; same && k < order; k++) {
    same = factors[k].cols == factors->cols;
    for (size_t e = 0; same && e < cpt_matrix_size(*factors); e++)
      same = factors[k].data[e] == factors->data[e];
  }
  return cpt_assembly_begin(source, order, sizes, same ? CPT_MIRRORED : CPT_GENERAL) &&
         (same ? put_powers(source, *factors, weights, (int)order)
               : put_products(source, factors, weights, (int)order));
}
