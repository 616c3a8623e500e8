/* Storage, entries, and the numbers that summarize a tensor. */
#include "core/tensor.h"
#include <stdlib.h>
#include <string.h>

bool cpt_shape_is_allowed(int order, int dim) {
  if (order < 1 || order > CPT_MAX_ORDER)
    return CPT_FAIL("the order is %d, but must be from 1 to %d", order, CPT_MAX_ORDER);
  return (dim >= 1 && dim <= CPT_MAX_DIM) ||
         CPT_FAIL("the dimension is %d, but must be from 1 to %d", dim, CPT_MAX_DIM);
}

bool cpt_dense_is_allowed(int order, int dim) {
  if (!cpt_shape_is_allowed(order, dim)) return false;
  double size = cpt_index_count(dim, order);
  if (size > CPT_MOST_DENSE_ENTRIES)
    return CPT_FAIL("this needs the tensor in dense form, but one of order %d and dimension %d is "
                    "too large: it has %.3g distinct entries, and the limit is 2.5e8",
                    order, dim, size);
  return cpt_memory_fits(8 * size, "the tensor");
}

cpt_tensor *cpt_tensor_new(int order, int dim) {
  bool is_small = cpt_shape_is_allowed(order, dim) && cpt_index_count(dim, order) <= 1e7;
  return is_small ? cpt_tensor_new_dense(order, dim) : cpt_tensor_new_sparse(order, dim);
}

cpt_tensor *cpt_tensor_new_dense(int order, int dim) {
  if (!cpt_dense_is_allowed(order, dim)) return NULL;
  cpt_tensor *a = cpt_alloc(1, sizeof *a);
  if (!a) return NULL;
  *a = (cpt_tensor){.order = order, .dim = dim, .size = (size_t)cpt_index_count(dim, order)};
  a->values = cpt_alloc(a->size, sizeof *a->values);
  a->later = cpt_alloc((size_t)order * (size_t)dim, sizeof *a->later);
  if (!a->values || !a->later) {
    cpt_tensor_free(a);
    return NULL;
  }
  uint32_t *later = a->later;
  for (int k = 0; k < order; k++)
    for (int i = 0; i < dim; i++) *later++ = (uint32_t)cpt_index_count(dim - 1 - i, order - k);
  return a;
}

void cpt_tensor_free(cpt_tensor *tensor) {
  if (!tensor) return;
  free(tensor->values);
  free(tensor->later);
  free(tensor->text);
  free(tensor->spelling);
  free(tensor->unknown);
  free(tensor->labels);
  free(tensor->indices);
  free(tensor->slots);
  free(tensor);
}

static size_t room_of(const cpt_tensor *a) {
  return cpt_tensor_is_sparse(a) ? a->capacity : a->size;
}

static void *duplicate(const void *array, size_t count, size_t size) {
  void *copy = cpt_alloc(count, size);
  return copy ? memcpy(copy, array, count * size) : NULL;
}

cpt_tensor *cpt_tensor_copy(const cpt_tensor *a) {
  cpt_tensor *copy = cpt_alloc(1, sizeof *copy);
  if (!copy) return NULL;
  size_t room = room_of(a), order = (size_t)a->order;
  *copy = (cpt_tensor){.order = a->order,
                       .dim = a->dim,
                       .size = a->size,
                       .capacity = a->capacity,
                       .is_unsorted = a->is_unsorted};
  copy->values = duplicate(a->values, room, sizeof *a->values);
  if (a->unknown) copy->unknown = duplicate(a->unknown, room, sizeof *a->unknown);
  if (a->later) copy->later = duplicate(a->later, order * (size_t)a->dim, sizeof *a->later);
  if (a->slots) copy->slots = duplicate(a->slots, 2 * room, sizeof *a->slots);
  if (a->slots) copy->indices = duplicate(a->indices, order * room, sizeof *a->indices);
  if (copy->values && !copy->unknown == !a->unknown &&
      (copy->later || (copy->slots && copy->indices)) && cpt_tensor_copy_labels(copy, a, NULL))
    return copy;
  cpt_tensor_free(copy);
  return NULL;
}

size_t cpt_tensor_nonzeros(const cpt_tensor *a) {
  size_t count = 0;
  for (size_t p = 0; p < a->size; p++) count += a->values[p] != 0;
  return count;
}

cpt_tensor *cpt_tensor_clone(const cpt_tensor *a) {
  cpt_tensor *copy = cpt_tensor_copy(a);
  if (!copy || !a->text) return copy;
  copy->spelling = duplicate(a->spelling, room_of(a), sizeof *a->spelling);
  copy->text = duplicate(a->text, a->text_size, 1);
  if (!copy->spelling || !copy->text) {
    cpt_tensor_free(copy);
    return NULL;
  }
  copy->text_size = copy->text_capacity = a->text_size;
  return copy;
}

bool cpt_tensor_transfer(cpt_tensor *out, size_t to, const cpt_tensor *a, size_t from) {
  if (cpt_tensor_is_unknown(a, from)) return cpt_tensor_forget(out, to);
  cpt_tensor_store(out, to, a->values[from]);
  if (!a->spelling || !a->spelling[from]) return true;
  const char *number = a->text + a->spelling[from] - 1;
  return cpt_tensor_spell(out, to, number, strlen(number));
}

void cpt_tensor_store(cpt_tensor *a, size_t position, double value) {
  a->values[position] = value;
  if (a->spelling) a->spelling[position] = 0;
  if (a->unknown) a->unknown[position] = false;
}

bool cpt_tensor_forget(cpt_tensor *a, size_t position) {
  if (!a->unknown) a->unknown = cpt_alloc(room_of(a), sizeof *a->unknown);
  if (!a->unknown) return false;
  cpt_tensor_store(a, position, 0);
  a->unknown[position] = true;
  return true;
}

bool cpt_tensor_spell(cpt_tensor *a, size_t position, const char *number, size_t length) {
  if (!a->spelling) a->spelling = cpt_alloc(room_of(a), sizeof *a->spelling);
  if (!a->spelling || !CPT_RESERVE(a->text, a->text_capacity, a->text_size + length + 1))
    return false;
  memcpy(a->text + a->text_size, number, length);
  a->text[a->text_size + length] = '\0';
  a->spelling[position] = a->text_size + 1;
  a->text_size += length + 1;
  return true;
}

int cpt_tensor_order(const cpt_tensor *tensor) {
  return tensor->order;
}

int cpt_tensor_dim(const cpt_tensor *tensor) {
  return tensor->dim;
}

static bool locate(size_t *position, const cpt_tensor *a, const int *index) {
  for (int k = 0; k < a->order; k++)
    if (index[k] < 0 || index[k] >= a->dim) return CPT_FAIL("an index is out of range");
  *position = cpt_tensor_locate(a, index);
  return true;
}

bool cpt_tensor_get(double *value, const cpt_tensor *tensor, const int *index) {
  size_t position;
  if (!locate(&position, tensor, index)) return false;
  if (tensor->unknown && tensor->unknown[position]) return CPT_FAIL("the entry is unknown");
  *value = tensor->values[position];
  return true;
}

bool cpt_tensor_set(cpt_tensor *tensor, const int *index, double value) {
  size_t position;
  if (!isfinite(value)) return CPT_FAIL("an entry must be finite");
  if (!locate(&position, tensor, index)) return false;
  int sorted[CPT_MAX_ORDER];
  memcpy(sorted, index, (size_t)tensor->order * sizeof *index);
  cpt_index_sort(sorted, tensor->order);
  if (!cpt_tensor_place(&position, tensor, sorted)) return false;
  cpt_tensor_store(tensor, position, value);
  return true;
}

void cpt_tensor_index_at(int *index, const cpt_tensor *a, size_t position) {
  if (cpt_tensor_is_sparse(a)) {
    cpt_tensor_step(index, a, position);
    return;
  }
  size_t after = a->size - 1 - position;
  const uint32_t *later = a->later;
  for (int k = 0, i = 0; k < a->order; k++, later += a->dim) {
    while (later[i] > after) i++;
    index[k] = i;
    after -= later[i];
  }
}

double cpt_tensor_inner(const cpt_tensor *a, const cpt_tensor *b) {
  double sum = 0;
  CPT_EACH_ENTRY(a, p, index) {
    size_t there =
        !cpt_tensor_is_sparse(a) && !cpt_tensor_is_sparse(b) ? p : cpt_tensor_position(b, index);
    sum += cpt_index_multiplicity(index, a->order) * a->values[p] * b->values[there];
  }
  return sum;
}

double cpt_tensor_norm(const cpt_tensor *a) {
  double largest = cpt_largest_size(a->values, a->size), sum = 0;
  if (largest == 0) return 0;
  CPT_EACH_ENTRY(a, p, index) {
    double ratio = a->values[p] / largest; /* the squares themselves might overflow */
    sum += cpt_index_multiplicity(index, a->order) * ratio * ratio;
  }
  return largest * sqrt(sum);
}

double cpt_tensor_evaluate(const cpt_tensor *a, const double *x) {
  double sum = 0;
  CPT_EACH_ENTRY(a, p, index) {
    if (a->values[p] != 0)
      sum += cpt_index_multiplicity(index, a->order) * a->values[p] *
             cpt_index_power(x, index, a->order);
  }
  return sum;
}

/* The Frobenius norm of each A[i, :, ..., :]. */
void cpt_tensor_slice_norms(double *norms, const cpt_tensor *a) {
  memset(norms, 0, (size_t)a->dim * sizeof *norms);
  CPT_EACH_ENTRY(a, p, index) {
    double share = cpt_index_multiplicity(index, a->order) * a->values[p] * a->values[p] / a->order;
    for (int k = 0; k < a->order; k++) norms[index[k]] += share;
  }
  for (int i = 0; i < a->dim; i++) norms[i] = sqrt(norms[i]);
}
