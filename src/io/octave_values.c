/* The values of an array in Octave's text. A float is printed with enough digits to tell it from
 * any other, so it means that float, and not the decimal. */
#include "io/octave.h"
#include <float.h>

typedef struct {
  cpt_words words;
  const cpt_variable *v;
  const cpt_octave_array *array;
  const cpt_visitor *visitor;
} listing;

/* The words run on into the next variable, since its keys look like comments. */
static bool is_within(const listing *in) {
  return in->words.lines.whole.text < in->array->end ||
         CPT_REFUSE(in->visitor->source, in->array->line,
                    "the variable %s has fewer values than its size needs", in->v->name);
}

static bool put_value(listing *in, const int *index) {
  cpt_number number;
  if (!cpt_words_value(&number, &in->words) || !is_within(in)) return false;
  if (in->array->precision != CPT_INTEGERS) number.text = NULL;
  if (in->array->precision == CPT_SINGLES && fabs(number.value) <= FLT_MAX)
    number.value = (float)number.value, number.digits = 7;
  return in->visitor->put(in->visitor, index, &number, in->words.lines.line);
}

static bool read_index(int *index, listing *in, size_t mode) {
  return cpt_words_index(index, &in->words, 1, in->v->sizes[mode], 1) && is_within(in);
}

static bool list_dense(listing *in) {
  const cpt_variable *v = in->v;
  int index[CPT_MAX_ORDER] = {0};
  for (size_t k = 0; k < v->order;) {
    if (!put_value(in, index)) return false;
    for (k = 0; k < v->order; k++) {
      size_t mode = in->array->layout == CPT_BY_ROWS ? v->order - 1 - k : k;
      if ((size_t)++index[mode] < v->sizes[mode]) break;
      index[mode] = 0;
    }
  }
  return true;
}

/* A permutation matrix is symmetric by rows just if it is by columns, so its orientation is moot.
 */
static bool list_sparse(listing *in) {
  const size_t *sizes = in->v->sizes;
  size_t shorter = sizes[0] < sizes[1] ? sizes[0] : sizes[1];
  size_t count = in->array->layout == CPT_TRIPLES ? in->array->count : shorter;
  for (size_t k = 0; k < count; k++) {
    int index[CPT_MAX_ORDER] = {(int)k, (int)k};
    if (in->array->layout != CPT_DIAGONAL && !read_index(&index[0], in, 0)) return false;
    if (in->array->layout == CPT_TRIPLES && !read_index(&index[1], in, 1)) return false;
    if (in->array->layout == CPT_PERMUTATION
            ? !in->visitor->put(in->visitor, index, &(cpt_number){.value = 1}, in->words.lines.line)
            : !put_value(in, index))
      return false;
  }
  return true;
}

static bool has_ended(listing *in) {
  cpt_lines *lines = &in->words.lines;
  bool is_used_up = in->words.used == lines->count;
  if (is_used_up && !cpt_lines_next(lines)) return false;
  return (is_used_up && (!lines->count || lines->whole.text >= in->array->end)) ||
         CPT_REFUSE(lines->source, lines->line,
                    "the variable %s has more values than its size allows", in->v->name);
}

bool cpt_octave_list(const cpt_variable *v, const cpt_visitor *visitor) {
  const cpt_octave_array *array = v->origin;
  listing in = {.words.lines = {.source = visitor->source,
                                .next = array->data,
                                .line = array->line,
                                .separator = ' '},
                .v = v,
                .array = array,
                .visitor = visitor};
  bool is_dense = array->layout == CPT_BY_ROWS || array->layout == CPT_BY_COLUMNS;
  bool ok = (is_dense ? list_dense(&in) : list_sparse(&in)) && has_ended(&in);
  cpt_lines_free(&in.words.lines);
  return ok;
}
