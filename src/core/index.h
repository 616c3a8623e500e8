/* A monomial, or the index of a symmetric entry, is an ascending list of variables:
 * {0, 0, 2} is x1^2 x3. Lists of one length are ordered lexicographically. */
#ifndef CPT_INDEX_H
#define CPT_INDEX_H

#include "core/base.h"
#include <math.h>

/* How many monomials have exactly this degree: C(dim + degree - 1, degree). */
static inline double cpt_index_count(int dim, int degree) {
  double count = 1;
  for (int k = 1; k <= degree; k++) count = count * (dim - 1 + k) / k;
  return round(count);
}

/* Steps to the next index. Returns the first place that changed, or -1 after the last index. */
static inline int cpt_index_next(int *index, int degree, int dim) {
  int place = degree - 1;
  while (place >= 0 && index[place] == dim - 1) place--;
  if (place < 0) return -1;
  int variable = index[place] + 1;
  for (int k = place; k < degree; k++) index[k] = variable;
  return place;
}

static inline void cpt_index_sort(int *index, int degree) {
  for (int k = 1; k < degree; k++) {
    int variable = index[k], place = k;
    for (; place > 0 && index[place - 1] > variable; place--) index[place] = index[place - 1];
    index[place] = variable;
  }
}

/* The next arrangement in lexicographic order. False after the last. */
static inline bool cpt_next_permutation(int *index, int order) {
  int rise = order - 2, larger = order - 1;
  while (rise >= 0 && index[rise] >= index[rise + 1]) rise--;
  if (rise < 0) return false;
  while (index[larger] <= index[rise]) larger--;
  int held = index[rise];
  index[rise] = index[larger], index[larger] = held;
  cpt_index_sort(index + rise + 1, order - rise - 1);
  return true;
}

/* Negative, 0 or positive, as the first is before, equal to or after the second. */
static inline int cpt_index_compare(const int *a, const int *b, int degree) {
  for (int k = 0; k < degree; k++)
    if (a[k] != b[k]) return a[k] - b[k];
  return 0;
}

static inline uint64_t cpt_index_hash(const int *index, int degree) {
  uint64_t key = 0;
  for (int k = 0; k < degree; k++) {
    key = (key + (uint64_t)index[k] + 1) * 0x9e3779b97f4a7c15U;
    key ^= key >> 31;
  }
  return key;
}

/* The product of two monomials. Returns its degree. */
static inline int cpt_index_merge(int *product, const int *a, int a_degree, const int *b,
                                  int b_degree) {
  int i = 0, j = 0;
  for (int k = 0; k < a_degree + b_degree; k++)
    product[k] = j == b_degree || (i < a_degree && a[i] <= b[j]) ? a[i++] : b[j++];
  return a_degree + b_degree;
}

/* The number of distinct permutations of the index. */
static inline double cpt_index_multiplicity(const int *index, int degree) {
  double count = 1;
  for (int k = 1, run = 1; k < degree; k++) {
    run = index[k] == index[k - 1] ? run + 1 : 1;
    count = count * (k + 1) / run;
  }
  return count;
}

static inline bool cpt_index_is_squarefree(const int *index, int degree) {
  for (int k = 1; k < degree; k++)
    if (index[k] == index[k - 1]) return false;
  return true;
}

/* The monomial's value at x. */
static inline double cpt_index_power(const double *x, const int *index, int degree) {
  double value = 1;
  for (int k = 0; k < degree; k++) value *= x[index[k]];
  return value;
}

#endif
