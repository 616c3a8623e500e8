/* Tensors that store only some of their entries, found by hashing. An entry that is set to 0 stays
 * stored, so a position is valid until the tensor is settled. */
#include "core/tensor.h"
#include <stdlib.h>
#include <string.h>

/* A stored entry takes about as much as five dense ones, and far longer to find. */
#define LEAST_SPARSE_SIZE 2e5
#define SPARSE_SHARE (1.0 / 16)

bool cpt_suits_sparse(int order, int dim, double nonzeros) {
  double size = cpt_index_count(dim, order);
  return size > CPT_MOST_DENSE_ENTRIES ||
         (size > LEAST_SPARSE_SIZE && nonzeros < SPARSE_SHARE * size);
}

static const int *index_of(const cpt_tensor *a, size_t position) {
  return a->indices + position * (size_t)a->order;
}

/* Where the index is, or would go. */
static uint32_t *slot_of(const cpt_tensor *a, const int *index) {
  size_t mask = 2 * a->capacity - 1, at = cpt_index_hash(index, a->order) & mask;
  while (a->slots[at] && cpt_index_compare(index_of(a, a->slots[at] - 1), index, a->order))
    at = (at + 1) & mask;
  return &a->slots[at];
}

size_t cpt_sparse_position(const cpt_tensor *a, const int *index) {
  uint32_t slot = *slot_of(a, index);
  return slot ? slot - 1 : a->size;
}

/* Moves the entries to new arrays. Position p takes what was at from[p], or with NULL at p. */
static bool rearrange(cpt_tensor *a, size_t capacity, const uint32_t *from) {
  if (capacity > (size_t)1 << 30) return CPT_FAIL("the tensor has too many entries that are not 0");
  cpt_tensor old = *a;
  size_t order = (size_t)a->order;
  a->capacity = capacity;
  a->values = cpt_alloc(capacity, sizeof *a->values);
  a->indices = cpt_alloc(capacity * order, sizeof *a->indices);
  a->slots = cpt_alloc(2 * capacity, sizeof *a->slots);
  if (old.spelling) a->spelling = cpt_alloc(capacity, sizeof *a->spelling);
  if (old.unknown) a->unknown = cpt_alloc(capacity, sizeof *a->unknown);
  bool ok = a->values && a->indices && a->slots && !a->spelling == !old.spelling &&
            !a->unknown == !old.unknown;
  for (size_t p = 0; ok && p < old.size; p++, ok = cpt_keeps_going(p, 16)) {
    size_t source = from ? from[p] : p;
    a->values[p] = old.values[source];
    if (old.spelling) a->spelling[p] = old.spelling[source];
    if (old.unknown) a->unknown[p] = old.unknown[source];
    memcpy(a->indices + p * order, index_of(&old, source), order * sizeof(int));
    *slot_of(a, index_of(a, p)) = (uint32_t)p + 1;
  }
  const cpt_tensor *spent = ok ? &old : a;
  free(spent->values), free(spent->indices), free(spent->slots);
  free(spent->spelling), free(spent->unknown);
  if (!ok) *a = old;
  return ok;
}

cpt_tensor *cpt_tensor_new_sparse(int order, int dim) {
  cpt_tensor *a = cpt_shape_is_allowed(order, dim) ? cpt_alloc(1, sizeof *a) : NULL;
  if (!a) return NULL;
  *a = (cpt_tensor){.order = order, .dim = dim};
  if (rearrange(a, 16, NULL)) return a;
  free(a);
  return NULL;
}

cpt_tensor *cpt_tensor_new_for(int order, int dim, double nonzeros) {
  if (!cpt_shape_is_allowed(order, dim)) return NULL;
  return cpt_suits_sparse(order, dim, nonzeros) ? cpt_tensor_new_sparse(order, dim)
                                                : cpt_tensor_new_dense(order, dim);
}

bool cpt_tensor_place(size_t *position, cpt_tensor *a, const int *index) {
  *position = cpt_tensor_position(a, index);
  if (*position < a->size) return true;
  if (a->size + 1 == a->capacity && !rearrange(a, 2 * a->capacity, NULL)) return false;
  a->is_unsorted |= a->size && cpt_index_compare(index_of(a, a->size - 1), index, a->order) > 0;
  memcpy(a->indices + a->size * (size_t)a->order, index, (size_t)a->order * sizeof *index);
  *slot_of(a, index) = (uint32_t)++a->size;
  return true;
}

/* By counting, from the last index to the first. */
static bool sort(cpt_tensor *a) {
  cpt_arena arena = {0};
  size_t n = (size_t)a->dim;
  uint32_t *from = CPT_TAKE(&arena, uint32_t, a->size), *to = CPT_TAKE(&arena, uint32_t, a->size);
  uint32_t *starts = CPT_TAKE(&arena, uint32_t, n + 1);
  bool ok = !arena.failed;
  for (size_t p = 0; ok && p < a->size; p++) from[p] = (uint32_t)p;
  for (int k = a->order - 1; ok && k >= 0; k--, ok = cpt_may_continue()) {
    memset(starts, 0, (n + 1) * sizeof *starts);
    for (size_t p = 0; p < a->size; p++) starts[index_of(a, p)[k] + 1]++;
    for (size_t i = 0; i < n; i++) starts[i + 1] += starts[i];
    for (size_t p = 0; p < a->size; p++) to[starts[index_of(a, from[p])[k]]++] = from[p];
    memcpy(from, to, a->size * sizeof *from);
  }
  ok = ok && rearrange(a, a->capacity, from);
  a->is_unsorted = !ok;
  cpt_arena_free(&arena);
  return ok;
}

static cpt_tensor *filled_from(cpt_tensor *out, const cpt_tensor *a) {
  if (!out) return NULL;
  bool ok = cpt_tensor_copy_labels(out, a, NULL);
  out->digits = a->digits;
  CPT_EACH_ENTRY(a, p, index) {
    size_t to;
    if (ok && (a->values[p] != 0 || cpt_tensor_is_unknown(a, p)))
      ok = cpt_tensor_place(&to, out, index) && cpt_tensor_transfer(out, to, a, p);
  }
  if (ok && cpt_may_continue()) return out;
  cpt_tensor_free(out);
  return NULL;
}

cpt_tensor *cpt_tensor_as_dense(const cpt_tensor *a) {
  return filled_from(cpt_tensor_new_dense(a->order, a->dim), a);
}

cpt_tensor *cpt_tensor_as_sparse(const cpt_tensor *a) {
  return filled_from(cpt_tensor_new_sparse(a->order, a->dim), a);
}

bool cpt_tensor_settle(cpt_tensor *a) {
  if (!cpt_tensor_is_sparse(a)) return true;
  double size = cpt_index_count(a->dim, a->order);
  if (size <= LEAST_SPARSE_SIZE || cpt_suits_sparse(a->order, a->dim, (double)a->size / 2))
    return !a->is_unsorted || sort(a);
  cpt_tensor *dense = cpt_tensor_as_dense(a), old = *a;
  if (!dense) return false;
  *a = *dense, *dense = old;
  cpt_tensor_free(dense);
  return true;
}
