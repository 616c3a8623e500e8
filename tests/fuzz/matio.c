/* Builds from the input the structures that matio could return, and reads them as a .mat file's
 * variables. As with matio, each array is as long as its own count says, and nothing else need
 * agree. An input that is a file of version 5 goes through the mending instead. */
#include "io/mat.h"
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const uint8_t *at, *end;
  cpt_arena arena;
} builder;

static size_t pick(builder *b, size_t choices) {
  return b->at < b->end ? *b->at++ % choices : 0;
}

/* Mostly what would be right. */
static size_t pick_near(builder *b, size_t right) {
  return pick(b, 16) < 15 ? right : pick(b, 2 * right + 2);
}

static void *take(builder *b, size_t count, size_t size) {
  void *memory = cpt_arena_take(&b->arena, count, size);
  if (!memory) abort();
  return memory;
}

static const struct {
  enum matio_types type;
  size_t width;
} TYPES[] = {{MAT_T_DOUBLE, 8}, {MAT_T_UINT8, 1},  {MAT_T_SINGLE, 4}, {MAT_T_INT8, 1},
             {MAT_T_INT16, 2},  {MAT_T_UINT16, 2}, {MAT_T_INT32, 4},  {MAT_T_UINT32, 4},
             {MAT_T_INT64, 8},  {MAT_T_UINT64, 8}, {MAT_T_UTF8, 1},   {MAT_T_UNKNOWN, 1}};

/* Small whole numbers, which can serve as sizes and subscripts, or else any bits. */
static void *build_values(builder *b, size_t count, size_t type) {
  uint8_t *bytes = take(b, count, TYPES[type].width);
  if (TYPES[type].type == MAT_T_DOUBLE && pick(b, 8) < 7)
    for (size_t k = 0; k < count; k++) ((double *)bytes)[k] = (double)pick(b, 5);
  else
    for (size_t k = 0; k < count * TYPES[type].width; k++) bytes[k] = (uint8_t)pick(b, 256);
  return bytes;
}

static mat_sparse_t *build_sparse(builder *b, size_t columns, size_t type) {
  mat_sparse_t *s = take(b, 1, sizeof *s);
  s->njc = (mat_uint32_t)pick_near(b, columns + 1);
  s->jc = take(b, s->njc, sizeof *s->jc);
  for (size_t j = 0, count = 0; j < s->njc; j++, count += pick(b, 3))
    s->jc[j] = (mat_uint32_t)pick_near(b, count);
  size_t count = s->njc ? s->jc[s->njc - 1] : 0;
  s->nir = (mat_uint32_t)pick_near(b, count), s->ndata = (mat_uint32_t)pick_near(b, count);
  s->ir = take(b, s->nir, sizeof *s->ir);
  for (size_t k = 0; k < s->nir; k++) s->ir[k] = (mat_uint32_t)pick(b, 5);
  s->data = build_values(b, s->ndata, type);
  return s;
}

static matvar_t *build_variable(builder *b, int depth) {
  static char *const names[] = {"A", "data", "size", "subs", "vals", "lambda", "u",
                                "m", "n",    "val",  "core", "",     NULL};
  static const enum matio_classes classes[] = {MAT_C_DOUBLE, MAT_C_SPARSE, MAT_C_STRUCT,
                                               MAT_C_CELL,   MAT_C_UINT8,  MAT_C_CHAR,
                                               MAT_C_EMPTY,  MAT_C_OPAQUE};
  matvar_t *m = take(b, 1, sizeof *m);
  m->name = names[pick(b, sizeof names / sizeof *names)];
  m->class_type = classes[pick(b, sizeof classes / sizeof *classes)];
  size_t type = pick(b, sizeof TYPES / sizeof *TYPES), oddity = pick(b, 32), count = 1;
  m->data_type = TYPES[type].type, m->isLogical = oddity == 1, m->isComplex = oddity == 2;
  m->rank = oddity == 3 ? CPT_MAX_ORDER + 1 : (int)pick_near(b, 2);
  m->dims = take(b, (size_t)m->rank, sizeof *m->dims);
  for (int k = 0; k < m->rank; k++) count *= m->dims[k] = k < 4 ? pick(b, 5) : 1;
  if (oddity == 4 && m->rank) m->dims[0] = m->dims[m->rank - 1] = SIZE_MAX >> pick(b, 64);
  if (oddity == 5) return m;
  if (m->class_type == MAT_C_STRUCT || m->class_type == MAT_C_CELL) {
    count = depth < 3 ? pick(b, 5) : 0;
    matvar_t **parts = m->data = take(b, count, sizeof(matvar_t *));
    m->nbytes = count * sizeof(matvar_t *);
    for (size_t k = 0; k < count; k++) parts[k] = oddity == 6 ? NULL : build_variable(b, depth + 1);
  } else if (m->class_type == MAT_C_SPARSE) {
    m->data = build_sparse(b, m->rank > 1 ? m->dims[1] % 8 : 0, type);
  } else {
    count = pick_near(b, count);
    m->data = build_values(b, count, type), m->nbytes = count * TYPES[type].width;
  }
  return m;
}

static void read_variables(builder *b) {
  static const char *const wanted[] = {NULL, "A", "A.data", "A{1}"};
  cpt_source source = {.path = "input", .variable = wanted[pick(b, 4)], .symmetrize = pick(b, 2)};
  cpt_variable root = {.kind = CPT_STRUCT, .name = ""};
  for (size_t count = 1 + pick(b, 3); count > 0; count--)
    if (!cpt_mat_describe(&b->arena, &root, build_variable(b, 0))) abort();
  cpt_tensor *a = cpt_variable_read(&source, cpt_variable_choose(&source, &root));
  if (!a && strncmp(cpt_last_error(), "input", 5) != 0) abort(); /* every refusal names the file */
  for (size_t p = 0; a && p < a->size; p++)
    if (!isfinite(a->values[p])) abort();
  cpt_tensor_free(a);
}

static void mend_file(const uint8_t *data, size_t size) {
  static union {
    void *found;
    cpt_inflate *call;
  } inflate;
  if (!inflate.found) inflate.found = dlsym(dlopen(CPT_MATIO_LIBRARY, RTLD_LAZY), "uncompress");
  char *mended = NULL;
  size_t length;
  FILE *out = open_memstream(&mended, &length);
  cpt_mat_mend(out, (const char *)data, size, inflate.call);
  fclose(out);
  free(mended);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  builder b = {.at = data, .end = data + size};
  cpt_set_memory_limit(2e7);
  cpt_set_error("no message");
  if (size > 6 && memcmp(data, "MATLAB", 6) == 0)
    mend_file(data, size);
  else
    read_variables(&b);
  cpt_arena_free(&b.arena);
  return 0;
}
