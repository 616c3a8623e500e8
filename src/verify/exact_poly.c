#include "verify/exact_poly.h"
#include <stdlib.h>
#include <string.h>

void cpt_exact_init(cpt_exact_poly *p) {
  memset(p, 0, sizeof *p);
  mpz_init_set_ui(p->denominator, 1);
}

void cpt_exact_clear(cpt_exact_poly *p) {
  for (size_t t = 0; t < p->count; t++) {
    mpz_clear(p->terms[t]->numerator);
    free(p->terms[t]);
  }
  free(p->terms);
  free(p->table);
  mpz_clear(p->denominator);
}

static cpt_exact_term **probe(const cpt_exact_poly *p, const int *monomial, int degree) {
  size_t at = 0, bytes = (size_t)degree * sizeof *monomial;
  for (int k = 0; k < degree; k++) at = (at ^ (size_t)monomial[k]) * 1099511628211U + 7919;
  for (at ^= at >> 29;; at++) {
    cpt_exact_term **cell = &p->table[at & (p->table_size - 1)];
    if (!*cell || ((*cell)->degree == degree && !memcmp((*cell)->monomial, monomial, bytes)))
      return cell;
  }
}

static bool make_room(cpt_exact_poly *p) {
  if (p->count < p->capacity) return true;
  size_t table_size = p->table_size ? 4 * p->table_size : 8;
  if (!cpt_memory_fits(80.0 * (double)table_size, "the certificate's expansion")) return false;
  cpt_exact_term **table = cpt_alloc(table_size, sizeof(cpt_exact_term *));
  cpt_exact_term **terms =
      table ? realloc(p->terms, table_size / 2 * sizeof(cpt_exact_term *)) : NULL;
  if (!terms) {
    free(table);
    return CPT_FAIL("out of memory");
  }
  free(p->table);
  p->terms = terms;
  p->table = table;
  p->table_size = table_size;
  p->capacity = table_size / 2;
  for (size_t t = 0; t < p->count; t++) {
    if (!cpt_keeps_going(t, 16)) return false;
    *probe(p, terms[t]->monomial, terms[t]->degree) = terms[t];
  }
  return true;
}

/* The monomial's term, which is made with coefficient 0 if there is none. */
static cpt_exact_term *term_of(cpt_exact_poly *p, const int *monomial, int degree) {
  if (!make_room(p)) return NULL;
  cpt_exact_term **cell = probe(p, monomial, degree);
  if (*cell) return *cell;
  size_t bytes = (size_t)degree * sizeof *monomial;
  cpt_exact_term *term = cpt_alloc(1, sizeof *term + bytes);
  if (!term) return NULL;
  mpz_init(term->numerator);
  term->degree = degree;
  memcpy(term->monomial, monomial, bytes);
  return *cell = p->terms[p->count++] = term;
}

/* GMP ends the process when memory runs out, so numbers are sized before they are made. */
static bool allow_width(cpt_exact_poly *p, size_t limbs, size_t new_terms) {
  if (limbs > p->widest) p->widest = limbs;
  if (p->widest * GMP_NUMB_BITS > CPT_MAX_BITS)
    return CPT_FAIL("the certificate's numbers outgrow the limit of %d bits", CPT_MAX_BITS);
  double bytes = (double)(p->widest * sizeof(mp_limb_t) + 100) * (double)(p->count + new_terms);
  return cpt_memory_fits(3 * bytes, "the certificate's expansion");
}

/* Makes the common denominator a multiple of `denominator`. */
static bool admit(cpt_exact_poly *p, const mpz_t denominator) {
  if (mpz_divisible_p(p->denominator, denominator)) return true;
  mpz_t factor;
  mpz_init(factor);
  mpz_gcd(factor, p->denominator, denominator);
  mpz_divexact(factor, denominator, factor);
  mpz_mul(p->denominator, p->denominator, factor);
  size_t bound = p->widest + mpz_size(factor);
  bool ok = allow_width(p, bound > mpz_size(p->denominator) ? bound : mpz_size(p->denominator), 0);
  if (ok) p->widest = 0;
  for (size_t t = 0; ok && t < p->count && cpt_keeps_going(t, 16); t++) {
    mpz_ptr numerator = p->terms[t]->numerator;
    mpz_mul(numerator, numerator, factor);
    if (mpz_size(numerator) > p->widest) p->widest = mpz_size(numerator);
  }
  mpz_clear(factor);
  return ok && cpt_may_continue();
}

bool cpt_exact_add_term(cpt_exact_poly *p, const int *monomial, int degree, const mpq_t value) {
  if (!admit(p, mpq_denref(value))) return false;
  cpt_exact_term *term = term_of(p, monomial, degree);
  if (!term) return false;
  mpz_t factor;
  mpz_init(factor);
  mpz_divexact(factor, p->denominator, mpq_denref(value));
  mpz_addmul(term->numerator, factor, mpq_numref(value));
  mpz_clear(factor);
  return allow_width(p, mpz_size(term->numerator), 0);
}

typedef struct {
  int monomial[CPT_MAX_DEGREE], degree;
} product;

static bool multiply(product *out, const int *left, int left_degree, const cpt_exact_term *right) {
  if (left_degree + right->degree > CPT_MAX_DEGREE)
    return CPT_FAIL("the certificate's degree is above the limit of %d", CPT_MAX_DEGREE);
  out->degree = cpt_index_merge(out->monomial, left, left_degree, right->monomial, right->degree);
  return true;
}

static bool add_multiple(cpt_exact_poly *out, const mpz_t coefficient, const product *left,
                         cpt_exact_term *const *right, size_t count) {
  product both = {0};
  for (size_t t = 0; t < count; t++) {
    if (!cpt_keeps_going(t, 64) || !multiply(&both, left->monomial, left->degree, right[t]))
      return false;
    cpt_exact_term *term = term_of(out, both.monomial, both.degree);
    if (!term) return false;
    mpz_addmul(term->numerator, coefficient, right[t]->numerator);
  }
  return true;
}

/* out += sign * p * q, times the one term of `single` if that is given. */
static bool add_products(cpt_exact_poly *out, int sign, const cpt_exact_poly *single,
                         const cpt_exact_poly *p, const cpt_exact_poly *q) {
  const cpt_exact_term *extra = single ? single->terms[0] : NULL;
  mpz_t factor, coefficient;
  mpz_inits(factor, coefficient, NULL);
  mpz_mul(factor, p->denominator, q->denominator);
  if (single) mpz_mul(factor, factor, single->denominator);
  bool ok = admit(out, factor);
  mpz_divexact(factor, out->denominator, factor);
  mpz_mul_si(factor, factor, sign);
  if (extra) mpz_mul(factor, factor, extra->numerator);
  size_t width = mpz_size(factor) + p->widest + q->widest + 1;
  product left = {0};
  for (size_t s = 0; ok && s < p->count; s++) {
    ok = allow_width(out, width, q->count) && multiply(&left, extra ? extra->monomial : (int[]){0},
                                                       extra ? extra->degree : 0, p->terms[s]);
    mpz_mul(coefficient, factor, p->terms[s]->numerator);
    if (p == q) { /* a square: each pair of distinct terms once, doubled */
      ok = ok && add_multiple(out, coefficient, &left, q->terms + s, 1);
      mpz_mul_2exp(coefficient, coefficient, 1);
    }
    ok = ok && add_multiple(out, coefficient, &left, q->terms, p == q ? s : q->count) &&
         cpt_may_continue();
  }
  mpz_clears(factor, coefficient, NULL);
  return ok;
}

bool cpt_exact_add_product(cpt_exact_poly *out, int sign, const cpt_exact_poly *p,
                           const cpt_exact_poly *q) {
  return add_products(out, sign, NULL, p, q);
}

bool cpt_exact_subtract_square(cpt_exact_poly *out, const cpt_exact_poly *term,
                               const cpt_exact_poly *root) {
  return add_products(out, -1, term, root, root);
}
