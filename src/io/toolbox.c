/* The text that the Tensor Toolbox's export_data writes. Each kind has its name, the order and the
 * sizes, and then:
 *
 *   tensor     every value, with the first index fastest
 *   matrix     every value, row by row
 *   sptensor   the number of entries, and then indices and a value for each
 *   ktensor    the number of terms, their weights, and a matrix for each mode */
#include "io/reader.h"

typedef struct {
  cpt_words words;
  size_t order, sizes[CPT_MAX_ORDER];
} toolbox;

static bool read_shape(size_t *order, size_t *sizes, cpt_words *words) {
  if (!cpt_words_whole(order, words, "the order")) return false;
  if (*order < 1 || *order > CPT_MAX_ORDER)
    return CPT_REFUSE(words->lines.source, words->lines.line,
                      "the order is %zu, and the limit is 1 to %d", *order, CPT_MAX_ORDER);
  for (size_t k = 0; k < *order; k++)
    if (!cpt_words_whole(&sizes[k], words, "a size")) return false;
  return true;
}

static bool put_value(toolbox *in, const int *index) {
  cpt_number number;
  return cpt_words_value(&number, &in->words) &&
         cpt_assembly_put(in->words.lines.source, index, &number, in->words.lines.line);
}

static bool read_dense(toolbox *in, bool first_fastest) {
  int index[CPT_MAX_ORDER] = {0};
  do {
    if (!put_value(in, index)) return false;
  } while (cpt_array_next(index, (int)in->order, (int)in->sizes[0], first_fastest));
  return true;
}

static bool read_sparse(toolbox *in) {
  size_t count;
  if (!cpt_words_whole(&count, &in->words, "the number of entries")) return false;
  size_t base = cpt_words_base(&in->words, (int)in->order);
  for (int index[CPT_MAX_ORDER]; count > 0; count--)
    if (!cpt_words_index(index, &in->words, (int)in->order, in->sizes[0], base) ||
        !put_value(in, index))
      return false;
  return true;
}

static bool read_values(double *out, size_t count, cpt_words *words) {
  for (size_t k = 0; k < count; k++) {
    cpt_number number;
    if (!cpt_words_value(&number, words)) return false;
    if (number.unknown)
      return CPT_REFUSE(words->lines.source, words->lines.line, "a ktensor cannot hold ?");
    out[k] = number.value;
  }
  return true;
}

/* Row by row in the file, which is a matrix of terms in memory. */
static bool read_factor(cpt_matrix factor, cpt_words *words) {
  cpt_cell kind;
  size_t order, sizes[CPT_MAX_ORDER];
  if (!cpt_words_next(&kind, words, "a factor matrix") || !read_shape(&order, sizes, words))
    return false;
  if (order != 2 || sizes[0] != (size_t)factor.cols || sizes[1] != (size_t)factor.rows)
    return CPT_REFUSE(words->lines.source, words->lines.line,
                      "each factor must be a %d by %d matrix", factor.cols, factor.rows);
  return read_values(factor.data, cpt_matrix_size(factor), words);
}

static bool read_terms(toolbox *in, cpt_arena *arena) {
  cpt_source *source = in->words.lines.source;
  size_t length;
  if (!cpt_words_whole(&length, &in->words, "the number of terms")) return false;
  if (in->sizes[0] > CPT_MAX_DIM ||
      (double)length * ((double)in->sizes[0] * (double)in->order + 1) > (double)source->length)
    return CPT_REFUSE(source, in->words.lines.line,
                      "the file is too short for its sizes and %zu terms", length);
  cpt_matrix factors[CPT_MAX_ORDER] = {0};
  double *weights = CPT_TAKE(arena, double, length);
  bool ok = weights && read_values(weights, length, &in->words);
  for (size_t k = 0; ok && k < in->order; k++) {
    factors[k] = cpt_matrix_take(arena, (int)length, (int)in->sizes[0]);
    ok = !arena->failed && read_factor(factors[k], &in->words);
  }
  return ok && cpt_assembly_put_terms(source, in->order, in->sizes, factors, weights);
}

static bool read_body(toolbox *in, cpt_arena *arena) {
  cpt_source *source = in->words.lines.source;
  cpt_cell kind;
  if (!cpt_words_next(&kind, &in->words, "its kind")) return false;
  bool sparse = cpt_cell_is(kind, "sptensor"), terms = cpt_cell_is(kind, "ktensor");
  if (!sparse && !terms && !cpt_cell_is(kind, "tensor") && !cpt_cell_is(kind, "matrix"))
    return CPT_REFUSE(source, in->words.lines.line, "expected tensor, sptensor, ktensor or matrix");
  if (!read_shape(&in->order, in->sizes, &in->words)) return false;
  if (terms) return read_terms(in, arena);
  return cpt_assembly_begin(source, in->order, in->sizes, CPT_GENERAL | (sparse ? CPT_ONCE : 0)) &&
         (sparse ? read_sparse(in) : read_dense(in, cpt_cell_is(kind, "tensor")));
}

bool cpt_read_toolbox(cpt_source *source) {
  toolbox in = {.words.lines = {.source = source, .next = source->data, .separator = ' '}};
  cpt_arena arena = {0};
  bool ok = read_body(&in, &arena) && cpt_words_end(&in.words);
  cpt_arena_free(&arena);
  cpt_lines_free(&in.words.lines);
  return ok;
}

bool cpt_write_tensor(cpt_sink sink) {
  int index[CPT_MAX_ORDER] = {0};
  size_t step = 0;
  fprintf(sink.file, "tensor\n%d\n", sink.a->order);
  cpt_sink_sizes(sink);
  do {
    cpt_sink_entry(sink, cpt_tensor_locate(sink.a, index), false);
    fputc('\n', sink.file);
  } while (cpt_may_take_step(++step) && cpt_array_next(index, sink.a->order, sink.a->dim, true));
  return true;
}

bool cpt_write_sptensor(cpt_sink sink) {
  fprintf(sink.file, "sptensor\n%d\n", sink.a->order);
  cpt_sink_sizes(sink);
  fprintf(sink.file, "%.0f\n", cpt_sink_count_permutations(sink));
  cpt_sink_permutations(sink);
  return true;
}

static void print_line(FILE *file, const double *values, int count) {
  for (int t = 0; t < count; t++) {
    if (t) fputc(' ', file);
    cpt_print_double(file, values[t]);
  }
  fputc('\n', file);
}

bool cpt_write_ktensor(const char *path, int order, const double *weights, cpt_matrix terms) {
  cpt_draft draft;
  if (!cpt_draft_open(&draft, path)) return false;
  fprintf(draft.file, "ktensor\n%d\n", order);
  cpt_sink_sizes(
      (cpt_sink){.file = draft.file, .a = &(cpt_tensor){.order = order, .dim = terms.cols}});
  fprintf(draft.file, "%d\n", terms.rows);
  print_line(draft.file, weights, terms.rows);
  for (int k = 0; k < order; k++) {
    fprintf(draft.file, "matrix\n2\n%d %d\n", terms.cols, terms.rows);
    for (int i = 0; i < terms.cols && cpt_may_continue(); i++)
      print_line(draft.file, cpt_matrix_column(terms, i), terms.rows);
  }
  return cpt_draft_commit(&draft);
}
