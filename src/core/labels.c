/* The names of a tensor's variables. */
#include "core/tensor.h"
#include <stdlib.h>
#include <string.h>

bool cpt_tensor_add_label(cpt_tensor *a, const char *text, size_t length) {
  if (!CPT_RESERVE(a->labels, a->labels_capacity, a->labels_size + length + 1)) return false;
  for (size_t k = 0; k < length; k++) /* each stays on one line, wherever it is written */
    a->labels[a->labels_size++] = (char)((unsigned char)text[k] < ' ' ? ' ' : text[k]);
  a->labels[a->labels_size++] = '\0';
  return true;
}

bool cpt_tensor_copy_labels(cpt_tensor *out, const cpt_tensor *a, const int *variables) {
  if (!a->labels) return true;
  const char **names = (const char **)cpt_alloc((size_t)a->dim, sizeof *names), *next = a->labels;
  bool ok = names;
  for (int i = 0; ok && i < a->dim; i++, next += strlen(next) + 1) names[i] = next;
  for (int k = 0; ok && k < out->dim; k++) {
    const char *name = names[variables ? variables[k] : k];
    ok = cpt_tensor_add_label(out, name, strlen(name));
  }
  free((void *)names);
  return ok;
}
