/* Version 4 of the .mat format. Each variable is five whole numbers (type, rows, columns, whether
 * complex, the name's length), the name, and the columns. A sparse matrix is stored as a table of
 * row, column and value, whose last line gives the size. matio takes that table to be sorted by
 * column, which SciPy's is not, so this version is read here. */
#include "io/binary.h"
#include "io/variables.h"
#include <string.h>

enum { HEADER = 20, NUMERIC = 0, TEXT = 1, SPARSE = 2 };

typedef struct {
  cpt_binary_type type;
  size_t kind, rows, columns;
  bool is_complex;
  const char *name, *data;
  double bytes; /* of the data */
} stored;

static bool scan_header(stored *s, const char *at, size_t left) {
  static const cpt_binary_type types[] = {{'f', 8, false}, {'f', 4, false}, {'i', 4, false},
                                          {'i', 2, false}, {'u', 2, false}, {'u', 1, false}};
  if (left < HEADER) return false;
  bool big_endian = cpt_binary_bits(at, 4, false) >= 1000;
  size_t word[5];
  for (size_t k = 0; k < 5; k++) word[k] = cpt_binary_bits(at + 4 * k, 4, big_endian);
  size_t code = word[0] - (big_endian ? 1000 : 0), name_length = word[4];
  if (code >= 60 || code % 10 > SPARSE || word[1] > INT_MAX || word[2] > INT_MAX || word[3] > 1 ||
      !name_length || name_length > left - HEADER || !memchr(at + HEADER, '\0', name_length))
    return false;
  *s = (stored){.type = types[code / 10],
                .kind = code % 10,
                .rows = word[1],
                .columns = word[2],
                .is_complex = word[3],
                .name = at + HEADER,
                .data = at + HEADER + name_length};
  s->type.big_endian = big_endian;
  size_t parts = s->is_complex && s->kind != SPARSE ? 2 : 1;
  s->bytes = (double)s->rows * (double)s->columns * (double)(s->type.width * parts);
  return true;
}

bool cpt_is_mat4(const cpt_source *source) {
  stored s;
  return scan_header(&s, source->data, source->length);
}

static double value_at(cpt_number *number, const stored *s, size_t row, size_t column) {
  cpt_binary_decode(number, s->data + (column * s->rows + row) * s->type.width, s->type);
  return number->value;
}

static bool is_whole(double value, double least, double most) {
  return value >= least && value <= most && value == floor(value);
}

static bool list_dense(const cpt_variable *v, const cpt_visitor *visitor) {
  const stored *s = v->origin;
  cpt_number number = cpt_binary_number(s->type);
  for (size_t j = 0; j < s->columns; j++)
    for (size_t i = 0; i < s->rows; i++) {
      value_at(&number, s, i, j);
      if (!visitor->put(visitor, (int[]){(int)i, (int)j}, &number, 0)) return false;
    }
  return true;
}

static bool list_sparse(const cpt_variable *v, const cpt_visitor *visitor) {
  const stored *s = v->origin;
  cpt_number number = cpt_binary_number(s->type);
  for (size_t k = 0; k + 1 < s->rows; k++) {
    int index[2];
    for (size_t mode = 0; mode < 2; mode++) {
      if (!is_whole(value_at(&number, s, k, mode), 1, (double)v->sizes[mode]))
        return CPT_REFUSE(visitor->source, 0,
                          "this .mat file is damaged: an index is out of range");
      index[mode] = (int)number.value - 1;
    }
    value_at(&number, s, k, 2);
    if (!visitor->put(visitor, index, &number, 0)) return false;
  }
  return true;
}

static bool describe(cpt_variable *v, const stored *s) {
  v->origin = s, v->is_sparse = s->kind == SPARSE;
  v->list = v->is_sparse ? list_sparse : list_dense;
  bool is_complex = s->is_complex || (v->is_sparse && s->columns == 4);
  v->kind = s->kind == TEXT ? CPT_STRING : is_complex ? CPT_COMPLEX : CPT_REAL;
  v->sizes[0] = s->rows, v->sizes[1] = s->columns;
  for (size_t mode = 0; v->is_sparse && mode < 2; mode++) {
    cpt_number size;
    if (!s->rows || s->columns < 3 || !is_whole(value_at(&size, s, s->rows - 1, mode), 0, INT_MAX))
      return false;
    v->sizes[mode] = (size_t)size.value;
  }
  return true;
}

static bool describe_all(cpt_variable *root, cpt_arena *arena, cpt_source *source) {
  const char *at = source->data, *end = at + source->length;
  for (size_t step = 1; at < end; step++) {
    stored *s = CPT_TAKE(arena, stored, 1);
    if (!s || !cpt_may_take_step(step)) return CPT_REFUSE(source, 0, "%s", cpt_last_error());
    if (!scan_header(s, at, (size_t)(end - at)) || s->bytes > (double)(end - s->data))
      return CPT_REFUSE(source, 0, "this .mat file is damaged, or cut short");
    cpt_variable *v = cpt_variable_add(arena, root, (cpt_cell){s->name, strlen(s->name)}, 2);
    if (!v) return CPT_REFUSE(source, 0, "%s", cpt_last_error());
    if (!describe(v, s)) return CPT_REFUSE(source, 0, "this .mat file has a damaged sparse matrix");
    at = s->data + (size_t)s->bytes;
  }
  return true;
}

cpt_tensor *cpt_read_mat4(cpt_source *source) {
  cpt_arena arena = {0};
  cpt_variable root = {.kind = CPT_STRUCT, .name = ""};
  cpt_tensor *a = describe_all(&root, &arena, source)
                      ? cpt_variable_read(source, cpt_variable_choose(source, &root))
                      : NULL;
  cpt_arena_free(&arena);
  return a;
}
