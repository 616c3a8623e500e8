/* Storage, entries, and the numbers that summarize a tensor. */
#include "core/tensor.h"
#include <stdlib.h>
#include <string.h>

static bool shape_is_allowed(int order, int dim) {
  if (order < 1 || order > CPT_MAX_ORDER)
    return CPT_FAIL("the order is %d, but must be from 1 to %d", order, CPT_MAX_ORDER);
  if (dim < 1 || dim > CPT_MAX_DIM)
    return CPT_FAIL("the dimension is %d, but must be from 1 to %d", dim, CPT_MAX_DIM);
  double size = cpt_index_count(dim, order);
  if (size > 2.5e8)
    return CPT_FAIL("a tensor of order %d and dimension %d is too large: it has %.3g distinct "
                    "entries, and the limit is 2.5e8",
                    order, dim, size);
  return cpt_memory_fits(8 * size, "the tensor");
}

cpt_tensor *cpt_tensor_new(int order, int dim) {
  if (!shape_is_allowed(order, dim)) return NULL;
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
  free(tensor);
}

cpt_tensor *cpt_tensor_copy(const cpt_tensor *a) {
  cpt_tensor *copy = cpt_tensor_new(a->order, a->dim);
  if (copy) memcpy(copy->values, a->values, a->size * sizeof *a->values);
  for (size_t p = 0; copy && a->unknown && p < a->size; p++)
    if (a->unknown[p] && !cpt_tensor_forget(copy, p)) {
      cpt_tensor_free(copy);
      return NULL;
    }
  return copy;
}

cpt_tensor *cpt_tensor_clone(const cpt_tensor *a) {
  cpt_tensor *copy = cpt_tensor_copy(a);
  if (!copy || !a->text) return copy;
  copy->spelling = cpt_alloc(a->size, sizeof *a->spelling);
  copy->text = cpt_alloc(a->text_size, 1);
  if (!copy->spelling || !copy->text) {
    cpt_tensor_free(copy);
    return NULL;
  }
  memcpy(copy->spelling, a->spelling, a->size * sizeof *a->spelling);
  memcpy(copy->text, a->text, a->text_size);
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
  if (!a->unknown) a->unknown = cpt_alloc(a->size, sizeof *a->unknown);
  if (!a->unknown) return false;
  cpt_tensor_store(a, position, 0);
  a->unknown[position] = true;
  return true;
}

bool cpt_tensor_spell(cpt_tensor *a, size_t position, const char *number, size_t length) {
  if (!a->spelling) a->spelling = cpt_alloc(a->size, sizeof *a->spelling);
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
  cpt_tensor_store(tensor, position, value);
  return true;
}

void cpt_tensor_index_at(int *index, const cpt_tensor *a, size_t position) {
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
    sum += cpt_index_multiplicity(index, a->order) * a->values[p] * b->values[p];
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
