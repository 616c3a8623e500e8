/* Tensors added, paired and built in rational arithmetic. */
#include "verify/verify.h"
#include <float.h>

void cpt_multiply_by_multiplicity(mpq_t x, const int *index, int order) {
  for (int k = 1, run = 1; k < order; k++) {
    run = index[k] == index[k - 1] ? run + 1 : 1;
    mpz_mul_ui(mpq_numref(x), mpq_numref(x), (unsigned long)k + 1);
    mpz_mul_ui(mpq_denref(x), mpq_denref(x), (unsigned long)run);
  }
  mpq_canonicalize(x);
}

void cpt_exact_coefficient(mpq_t out, const cpt_tensor *a, size_t position, const int *index) {
  cpt_rational_entry(out, a, position);
  cpt_multiply_by_multiplicity(out, index, a->order);
}

bool cpt_exact_inner(mpq_t value, mpq_t size, const cpt_tensor *a, const cpt_tensor *b) {
  mpq_t term, factor;
  mpq_inits(term, factor, NULL);
  bool ok = true;
  CPT_EACH_ENTRY(a, p, index) {
    if (a->values[p] == 0 || b->values[p] == 0) continue;
    cpt_exact_coefficient(term, a, p, index);
    cpt_rational_entry(factor, b, p);
    mpq_mul(term, term, factor);
    mpq_add(value, value, term);
    mpq_abs(term, term);
    mpq_add(size, size, term);
    ok = cpt_rational_fits(size) && cpt_rational_fits(value) && cpt_may_continue();
    if (!ok) break;
  }
  mpq_clears(term, factor, NULL);
  return ok;
}

bool cpt_exact_add_multiple(cpt_tensor *sum, const mpq_t factor, const cpt_tensor *a) {
  mpq_t term, entry;
  mpq_inits(term, entry, NULL);
  bool ok = true;
  for (size_t p = 0; ok && mpq_sgn(factor) && p < a->size; p++) {
    if (a->values[p] == 0) continue;
    cpt_rational_entry(term, a, p);
    mpq_mul(term, term, factor);
    cpt_rational_entry(entry, sum, p);
    mpq_add(entry, entry, term);
    ok = cpt_rational_store(sum, p, entry) && cpt_may_continue();
  }
  mpq_clears(term, entry, NULL);
  return ok;
}

bool cpt_exact_add_monomial(cpt_tensor *a, const int *index, const mpq_t coefficient) {
  size_t position;
  if (!cpt_tensor_place(&position, a, index)) return false;
  mpq_t share, entry;
  mpq_inits(share, entry, NULL);
  mpq_set_ui(share, 1, 1);
  cpt_multiply_by_multiplicity(share, index, a->order);
  mpq_div(share, coefficient, share);
  cpt_rational_entry(entry, a, position);
  mpq_add(entry, entry, share);
  bool ok = cpt_rational_store(a, position, entry);
  mpq_clears(share, entry, NULL);
  return ok;
}

/* Fifteen digits write such a number in full. */
static bool is_short(double x) {
  return fabs(x) < 1e5 ? x * 1024 == floor(x * 1024) : fabs(x) < 1e15 && x == floor(x);
}

void cpt_exact_round_up(cpt_tensor *a) {
  for (size_t p = 0; p < a->size; p++) {
    double x = a->values[p];
    bool is_spelled = a->spelling && a->spelling[p];
    if (is_spelled || !is_short(x)) x = nextafter(x, INFINITY);
    cpt_tensor_store(a, p, x);
  }
}
