/* Fewer terms, and fewer components, at a small cost. */
#include "cliques/entries.h"
#include <stdlib.h>
#include <string.h>

/* A term is compared with so many that share its largest variable. */
enum { MOST_PARTNERS = 64 };

typedef struct {
  int order;
  cpt_terms *terms;
  size_t *first, *members; /* the terms that have each variable, by columns */
  double *dense;           /* the term at hand */
} merging;

static bool list_by_variable(merging *m, cpt_arena *arena) {
  const cpt_terms *terms = m->terms;
  size_t n = (size_t)terms->dim, *next = CPT_TAKE(arena, size_t, n);
  m->first = CPT_TAKE(arena, size_t, n + 1), m->dense = CPT_TAKE(arena, double, n);
  m->members = CPT_TAKE(arena, size_t, cpt_terms_nonzeros(terms));
  if (arena->failed) return false;
  for (size_t k = 0; k < cpt_terms_nonzeros(terms); k++) m->first[terms->at[k] + 1]++;
  for (size_t i = 0; i < n; i++) m->first[i + 1] += next[i] = m->first[i];
  for (size_t t = 0; t < terms->count; t++)
    for (size_t k = terms->starts[t]; k < terms->starts[t + 1]; k++)
      m->members[next[terms->at[k]]++] = t;
  return true;
}

/* Adds the term at hand, x, to term s, y, if y's support has x's and they are nearly parallel. For
 * x = c y + e, the sum of their powers is about (1 + c^m) (y + c^(m-1) e / (1 + c^m))^m. */
static bool absorb(const merging *m, size_t t, size_t s, double cost) {
  const cpt_terms *terms = m->terms;
  double *y = terms->values + terms->starts[s], inner = 0, square = 0, apart = 0, largest = 0;
  const int *at = terms->at + terms->starts[s];
  int size = cpt_term_size(terms, s), shared = 0;
  for (int k = 0; k < size; k++)
    inner += y[k] * m->dense[at[k]], square += y[k] * y[k], shared += m->dense[at[k]] > 0;
  if (shared < cpt_term_size(terms, t) || square == 0) return false;
  double c = inner / square, whole = 1 + pow(c, m->order);
  for (int k = 0; k < size; k++)
    apart = fmax(apart, fabs(m->dense[at[k]] - c * y[k])), largest = fmax(largest, m->dense[at[k]]);
  if (apart > 0.3 * largest || apart * apart * pow(largest, m->order - 2) * m->order > cost * whole)
    return false;
  for (int k = 0; k < size; k++)
    y[k] = pow(whole, 1.0 / m->order) *
           (y[k] + pow(c, m->order - 1) * (m->dense[at[k]] - c * y[k]) / whole);
  return true;
}

static void merge_term(const merging *m, size_t t, double cost) {
  const cpt_terms *terms = m->terms;
  size_t start = terms->starts[t], end = terms->starts[t + 1], top = start;
  for (size_t k = start; k < end; k++) {
    m->dense[terms->at[k]] = terms->values[k];
    if (terms->values[k] > terms->values[top]) top = k;
  }
  size_t first = m->first[terms->at[top]], last = m->first[terms->at[top] + 1];
  bool is_gone = false;
  for (size_t k = first; !is_gone && k < last && k < first + MOST_PARTNERS; k++)
    is_gone = m->members[k] != t && absorb(m, t, m->members[k], cost);
  for (size_t k = start; k < end; k++) m->dense[terms->at[k]] = 0, terms->values[k] *= !is_gone;
}

/* Keeps the components that add more than `floor` to some entry. */
static bool chop(cpt_terms *out, const cpt_terms *terms, int order, double floor, double *kept) {
  for (size_t t = 0; t < terms->count; t++) {
    const double *x = terms->values + terms->starts[t];
    int size = cpt_term_size(terms, t);
    double largest = size ? cpt_largest_size(x, (size_t)size) : 0, rest = pow(largest, order - 1);
    for (int k = 0; k < size; k++) kept[k] = x[k] * rest > floor ? x[k] : 0;
    if (largest * rest > floor && !cpt_terms_add(out, terms->at + terms->starts[t], kept, size))
      return false;
  }
  return true;
}

bool cpt_prune(cpt_terms *out, const cpt_terms *terms, int order, double floor, double cost) {
  cpt_arena arena = {0};
  cpt_terms chopped = {.dim = terms->dim};
  merging m = {.order = order, .terms = &chopped};
  double *kept = CPT_TAKE(&arena, double, (size_t)terms->dim);
  bool ok = kept && chop(&chopped, terms, order, floor, kept) && list_by_variable(&m, &arena);
  for (size_t t = 0; ok && cost > 0 && t < chopped.count; t++, ok = t % 64 || cpt_may_continue())
    merge_term(&m, t, cost);
  ok = ok && chop(out, &chopped, order, 0, kept);
  cpt_terms_clear(&chopped);
  cpt_arena_free(&arena);
  return ok;
}
