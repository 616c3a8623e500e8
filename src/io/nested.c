/* Arrays within brackets: JSON, and the literals and prints of other languages. In JSON a number
 * means its double, a string is exact, and null is unknown. The first pass finds the shape, and the
 * second lists the entries. */
#include "io/brackets.h"
#include <string.h>

typedef struct {
  size_t order, dim;
  enum { FULL, LOWER, UPPER } kind;
  bool is_json;
} shape;

static bool find_shape(shape *found, cpt_source *source) {
  cpt_brackets in;
  size_t breaks[CPT_MAX_ORDER] = {0}, rows[2] = {0}, highest = 0;
  bool ok = cpt_brackets_start(&in, source);
  for (size_t count = 0; ok && (ok = cpt_brackets_next(&in)) && !in.has_ended; count++) {
    breaks[in.level] += count > 0;
    highest = in.level > highest ? in.level : highest;
    if (breaks[1] < 2) rows[breaks[1]]++;
  }
  if (!ok) return false;
  found->order = in.value_depth > 1 ? in.value_depth : highest + 1;
  found->dim = breaks[found->order - 1] + 1, found->is_json = in.is_json;
  bool may_be_triangle = found->order == 2 && found->dim > 1;
  found->kind = may_be_triangle && rows[0] == 1 && rows[1] == 2 ? LOWER
                : may_be_triangle && rows[0] == found->dim && rows[1] == rows[0] - 1 &&
                        breaks[0] == rows[0] * rows[1] / 2
                    ? UPPER
                    : FULL;
  return true;
}

static bool read_string(cpt_number *number, cpt_brackets *in, char *room, size_t size) {
  cpt_cell cell = {in->value.text + 1, in->value.length - 2};
  const char *escape = memchr(cell.text, '\\', cell.length);
  if (memchr(cell.text, ',', cell.length) || memchr(cell.text, ' ', cell.length))
    return CPT_REFUSE(in->lines.source, in->lines.line,
                      "a number in a string has a comma or a space");
  if (escape && escape[1] == '/' && cell.length < size) { /* some writers escape a slash */
    int before = (int)(escape - cell.text);
    sprintf(room, "%.*s%.*s", before, cell.text, (int)cell.length - before - 1, escape + 1);
    cell = (cpt_cell){room, cell.length - 1};
  }
  return cpt_lines_value(number, &in->lines, cell);
}

static bool put_value(cpt_brackets *in, const int *index, bool is_json) {
  cpt_number number = {.unknown = true};
  cpt_cell cell = in->value;
  char room[1024];
  bool exact;
  if (cpt_value_is_quoted(cell)) {
    if (!read_string(&number, in, room, sizeof room)) return false;
  } else if (is_json && !memchr(cell.text, '/', cell.length) &&
             cpt_scan_number(&number.value, &exact, cell.text) == cell.text + cell.length) {
    number.unknown = false;
  } else if (!cpt_cell_is(cell, "null") && !cpt_lines_value(&number, &in->lines, cell)) {
    return false;
  }
  return cpt_assembly_put(in->lines.source, index, &number, in->lines.line);
}

/* How many items the array at this depth must have, counting the outermost as 0. */
static size_t length_at(const shape *s, const size_t *place, size_t depth) {
  return !depth || s->kind == FULL ? s->dim : s->kind == LOWER ? place[0] + 1 : s->dim - place[0];
}

/* Checks the innermost `count` arrays, which end here, and starts them anew. */
static bool close_arrays(size_t *place, const shape *s, size_t count, cpt_source *source,
                         size_t line) {
  for (size_t depth = s->order - 1; count > 0; count--, place[depth--] = 0)
    if (place[depth] + 1 != length_at(s, place, depth))
      return CPT_REFUSE(source, line, "%s has %zu items, but must have %zu, since there are %zu %s",
                        s->order == 2 ? "a row" : "an inner array", place[depth] + 1,
                        length_at(s, place, depth), s->dim,
                        s->order == 2 ? "rows and a matrix must be square" : "in the outermost");
  return true;
}

static bool list_entries(const shape *s, cpt_source *source) {
  cpt_brackets in;
  size_t place[CPT_MAX_ORDER] = {0}, line = 0;
  if (!cpt_brackets_start(&in, source)) return false;
  for (; cpt_brackets_next(&in); line = in.lines.line) {
    if (in.has_ended) return close_arrays(place, s, s->order - 1, source, line);
    if (!close_arrays(place, s, in.level, source, line)) return false;
    place[s->order - 1 - in.level] += line > 0;
    int index[CPT_MAX_ORDER] = {0};
    bool fits = true; /* an array that is too long is refused where it ends */
    for (size_t k = 0; k < s->order; k++)
      index[k] = (int)place[k], fits &= place[k] < length_at(s, place, k);
    if (s->kind == UPPER) index[1] += index[0];
    if (fits && !put_value(&in, index, s->is_json)) return false;
  }
  return false;
}

bool cpt_read_nested(cpt_source *source) {
  shape s;
  size_t sizes[CPT_MAX_ORDER];
  source->is_result =
      cpt_is_json_object(source) && source->data[strspn(source->data, " \t\n")] == '{';
  if (cpt_is_json_object(source))
    return CPT_REFUSE(source, 0, "this is a JSON object%s; a tensor is nested arrays",
                      source->is_result ? ", such as a result"
                                        : " under a comment, which a result cannot have");
  if (!find_shape(&s, source)) return false;
  for (size_t k = 0; k < s.order; k++) sizes[k] = s.dim;
  if (s.order == 1 && !s.is_json) cpt_source_note(source, "it is one list, so its order is 1");
  return cpt_assembly_begin(source, s.order, sizes, s.kind == FULL ? CPT_GENERAL : CPT_MIRRORED) &&
         list_entries(&s, source);
}

bool cpt_write_nested(cpt_sink sink) {
  const cpt_tensor *a = sink.a;
  int index[CPT_MAX_ORDER] = {0};
  for (size_t step = 1, more = true; more && cpt_may_take_step(step); step++) {
    for (int k = a->order - 1; k >= 0 && index[k] == 0; k--) fputc('[', sink.file);
    size_t p = cpt_tensor_locate(sink.a, index);
    if (cpt_tensor_is_unknown(a, p))
      fputs("null", sink.file);
    else
      cpt_print_double(sink.file, a->values[p]);
    for (int k = a->order - 1; k >= 0 && index[k] == a->dim - 1; k--) fputc(']', sink.file);
    more = cpt_array_next(index, a->order, a->dim, false);
    fputs(!more ? "\n" : index[a->order - 1] ? ", " : ",\n", sink.file);
  }
  return true;
}
