#include "core/support.h"
#include <stdlib.h>
#include <string.h>

static int root_of(int *parents, int i) {
  while (parents[i] != i) i = parents[i] = parents[parents[i]];
  return i;
}

void cpt_support_linked(int *labels, const cpt_tensor *a, double low, double high) {
  for (int i = 0; i < a->dim; i++) labels[i] = -1;
  CPT_EACH_ENTRY(a, p, index) {
    if (a->values[p] >= low && a->values[p] <= high) continue;
    for (int k = 0; k < a->order; k++) {
      if (labels[index[k]] < 0) labels[index[k]] = index[k];
      int first = root_of(labels, index[0]), other = root_of(labels, index[k]);
      labels[first > other ? first : other] = first > other ? other : first;
    }
  }
  for (int i = 0; i < a->dim; i++)
    if (labels[i] >= 0) labels[i] = root_of(labels, i);
}

/* Is `members` (ascending) a clique, given that it is one without `newcomer`? */
static bool extends_clique(const cpt_tensor *a, double zero, const int *members, int count,
                           int newcomer) {
  int choice[CPT_MAX_ORDER] = {0}, rest[CPT_MAX_ORDER], index[CPT_MAX_ORDER];
  do {
    for (int k = 0; k < a->order - 1; k++) rest[k] = members[choice[k]];
    cpt_index_merge(index, rest, a->order - 1, &newcomer, 1);
    if (a->values[cpt_tensor_position(a, index)] <= zero) return false;
  } while (cpt_index_next(choice, a->order - 1, count) >= 0);
  return true;
}

bool cpt_support_monomials(cpt_poly *out, const cpt_tensor *a, double zero, int degree) {
  if (cpt_poly_insert(out, NULL, 0) == CPT_ABSENT) return false;
  for (size_t t = 0; t < out->count && out->terms[t].degree < degree; t++) {
    if (t % 256 == 255 && !cpt_may_continue()) return false;
    int monomial[CPT_MAX_DEGREE], members[CPT_MAX_DEGREE], count = 0;
    int length = out->terms[t].degree;
    for (int k = 0; k < length; k++) {
      monomial[k] = cpt_poly_monomial(out, t)[k];
      if (!k || monomial[k] != monomial[k - 1]) members[count++] = monomial[k];
    }
    for (int i = length ? monomial[length - 1] : 0; i < a->dim; i++) {
      monomial[length] = members[count] = i;
      bool repeated = length && i == monomial[length - 1];
      if ((repeated || extends_clique(a, zero, members, count + 1, i)) &&
          cpt_poly_insert(out, monomial, length + 1) == CPT_ABSENT)
        return false;
    }
  }
  return true;
}

typedef struct {
  double priority;
  int place;
} candidate;

static int by_descending_priority(const void *left, const void *right) {
  const candidate *a = left, *b = right;
  if (a->priority != b->priority) return a->priority < b->priority ? 1 : -1;
  return a->place - b->place;
}

bool cpt_support_cliques(cpt_matrix cliques, const cpt_tensor *a, double zero,
                         cpt_matrix priority) {
  cpt_arena arena = {0};
  size_t n = (size_t)a->dim;
  candidate *queue = CPT_TAKE(&arena, candidate, n);
  int *members = CPT_TAKE(&arena, int, n), *trial = CPT_TAKE(&arena, int, n);
  bool ok = !arena.failed;
  for (int row = 0; ok && row < priority.rows; row++, ok = cpt_may_continue()) {
    for (int i = 0; i < a->dim; i++) queue[i] = (candidate){CPT_AT(priority, row, i), i};
    qsort(queue, n, sizeof *queue, by_descending_priority);
    for (int k = 0, count = 0; k < a->dim; k++) {
      int i = queue[k].place;
      cpt_index_merge(trial, members, count, &i, 1);
      bool joins = extends_clique(a, zero, trial, count + 1, i);
      if (joins) memcpy(members, trial, (size_t)++count * sizeof *members);
      CPT_AT(cliques, row, i) = joins;
    }
  }
  cpt_arena_free(&arena);
  return ok;
}

/* Candidates gather until there are twice as many as wanted; then the better half stays. */
bool cpt_support_greatest(cpt_poly *out, const cpt_tensor *a, size_t count) {
  size_t room = count < a->size / 2 ? 2 * count + 64 : a->size + 1, positive = 0;
  candidate *queue = cpt_alloc(room, sizeof *queue);
  if (!queue) return false;
  double floor = 0;
  for (size_t p = 0; count && p < a->size && cpt_keeps_going(p, 4); p++) {
    if (a->values[p] > floor) queue[positive++] = (candidate){a->values[p], (int)p};
    if (positive < room) continue;
    qsort(queue, positive, sizeof *queue, by_descending_priority);
    positive = count, floor = queue[count - 1].priority;
  }
  qsort(queue, positive, sizeof *queue, by_descending_priority);
  bool ok = true;
  for (size_t k = 0; ok && k < count && k < positive; k++) {
    int index[CPT_MAX_ORDER];
    cpt_tensor_index_at(index, a, (size_t)queue[k].place);
    ok = cpt_poly_insert(out, index, a->order) != CPT_ABSENT;
  }
  free(queue);
  return ok;
}

/* Adds the index's variables to a clique. Returns its new size, or -1 if it is none any more. */
static int join_clique(int *members, int count, const cpt_tensor *a, const int *index, int degree) {
  for (int k = 0; k < degree; k++) {
    bool is_new = true;
    for (int l = 0; l < count; l++) is_new &= members[l] != index[k];
    if (!is_new) continue;
    members[count++] = index[k];
    cpt_index_sort(members, count);
    if (!extends_clique(a, 0, members, count, index[k])) return -1;
  }
  return count;
}

static bool share_clique(const cpt_tensor *a, const int *index, const int *other, int degree) {
  int members[2 * CPT_MAX_ORDER], count = join_clique(members, 0, a, index, a->order);
  return count >= 0 && join_clique(members, count, a, other, degree) >= 0;
}

/* Entries whose clique few variables extend come first, since they rule out the fewest others. */
bool cpt_support_separate(cpt_poly *out, const cpt_tensor *a, double floor, cpt_random *random) {
  candidate *queue = cpt_alloc(a->size, sizeof *queue);
  size_t count = 0;
  bool ok = queue;
  CPT_EACH_ENTRY(a, p, index) {
    if (!ok || !(a->values[p] > floor)) continue;
    double reach = 2 * cpt_random_uniform(random);
    for (int i = 0; i < a->dim; i++) reach += share_clique(a, index, &i, 1);
    queue[count++] = (candidate){cpt_index_multiplicity(index, a->order) - reach, (int)p};
    ok = cpt_may_continue();
  }
  if (ok) qsort(queue, count, sizeof *queue, by_descending_priority);
  for (size_t k = 0; ok && k < count; k++) {
    size_t t = 0;
    cpt_tensor_index_at(index, a, (size_t)queue[k].place);
    while (t < out->count && !share_clique(a, index, cpt_poly_monomial(out, t), a->order)) t++;
    ok = (t < out->count || cpt_poly_insert(out, index, a->order) != CPT_ABSENT) &&
         cpt_may_continue();
  }
  free(queue);
  return ok;
}
