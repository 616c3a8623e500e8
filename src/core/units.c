/* The size of each variable: the units in which verdicts are measured, and those that balance the
 * entries for a search. */
#include "core/tensor.h"

size_t cpt_tensor_diagonal_position(const cpt_tensor *a, int i) {
  int index[CPT_MAX_ORDER];
  for (int k = 0; k < CPT_MAX_ORDER; k++) index[k] = i;
  return cpt_tensor_position(a, index);
}

void cpt_tensor_diagonal(double *diagonal, const cpt_tensor *a) {
  for (int i = 0; i < a->dim; i++) diagonal[i] = a->values[cpt_tensor_diagonal_position(a, i)];
}

double cpt_tensor_stand_in(const cpt_tensor *a, const double *diagonal) {
  double largest = 0;
  for (int i = 0; i < a->dim; i++) largest = fmax(largest, diagonal[i]);
  if (largest == 0) largest = cpt_largest_size(a->values, a->size);
  return largest > 0 ? largest : 1;
}

void cpt_units_of_diagonal(double *units, const cpt_tensor *a, double share) {
  double root = 1.0 / a->order;
  double stand_in = pow(share, root) * pow(cpt_tensor_stand_in(a, units), root);
  for (int i = 0; i < a->dim; i++) units[i] = units[i] > 0 ? pow(units[i], root) : stand_in;
}

void cpt_tensor_units(double *units, const cpt_tensor *a) {
  cpt_tensor_diagonal(units, a);
  cpt_units_of_diagonal(units, a, CPT_VANISHING);
}

void cpt_tensor_reach(double *reach, const cpt_tensor *a, const double *logarithms) {
  for (int i = 0; i < a->dim; i++) reach[i] = -INFINITY;
  CPT_EACH_ENTRY(a, p, index) {
    if (a->values[p] == 0) continue;
    double excess = log(fabs(a->values[p]));
    for (int k = 0; k < a->order; k++) excess -= logarithms[index[k]];
    for (int k = 0, run = 1; k < a->order; k++, run++) {
      if (k + 1 < a->order && index[k + 1] == index[k]) continue;
      reach[index[k]] = fmax(reach[index[k]], logarithms[index[k]] + excess / run);
      run = 0;
    }
  }
}

void cpt_tensor_balance(cpt_matrix normal, const cpt_tensor *a) {
  int n = a->dim;
  CPT_EACH_ENTRY(a, p, index) {
    if (a->values[p] == 0) continue;
    double size = log(fabs(a->values[p]));
    for (int k = 0; k < a->order; k++) {
      for (int l = 0; l < a->order; l++) CPT_AT(normal, index[k], index[l]) += 1;
      CPT_AT(normal, index[k], n) += 1, CPT_AT(normal, n, index[k]) += 1;
      CPT_AT(normal, index[k], n + 1) += size;
    }
    CPT_AT(normal, n, n) += 1;
    CPT_AT(normal, n, n + 1) += size;
  }
}
