/* What constraints with a right side of 0 force on the terms of a CP tensor X. If <A, X> is a sum
 * of terms of one sign and must be 0, each entry of X that it holds is 0. Then every term of X
 * lacks one of that entry's variables, so any monomial that has them all vanishes on every term. */
#include "verify/verify.h"

bool cpt_monomial_vanishes(const cpt_tensor *pattern, const int *monomial, int degree) {
  int variables[CPT_MAX_DEGREE], count = 0, choice[CPT_MAX_ORDER] = {0};
  for (int k = 0; k < degree; k++)
    if (!k || monomial[k] != monomial[k - 1]) variables[count++] = monomial[k];
  for (size_t tried = 1; count && (tried % 4096 || cpt_may_continue()); tried++) {
    int index[CPT_MAX_ORDER] = {0};
    for (int k = 0; k < pattern->order; k++) index[k] = variables[choice[k]];
    if (pattern->values[cpt_tensor_position(pattern, index)] == 0) return true;
    if (cpt_index_next(choice, pattern->order, count) < 0) break;
  }
  return false;
}

bool cpt_forbid_entries(cpt_tensor *pattern, const cpt_tensor *a, int sign) {
  bool has_sign[2] = {false, false}; /* negative, positive */
  CPT_EACH_ENTRY(a, p, index) {
    if (a->values[p] != 0 && !cpt_monomial_vanishes(pattern, index, a->order))
      has_sign[a->values[p] > 0] = true;
  }
  if (has_sign[0] == has_sign[1] || (sign && has_sign[sign > 0])) return false;
  for (size_t p = 0; p < a->size; p++)
    if (a->values[p] != 0) cpt_tensor_store(pattern, p, 0);
  return true;
}
