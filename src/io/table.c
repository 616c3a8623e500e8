/* A table's entries, read and written. */
#include "io/table.h"
#include <stdlib.h>

static bool list_row(cpt_table *t, size_t i) {
  cpt_lines *lines = &t->lines;
  size_t count = cpt_table_row_length(t, t->shape, i);
  bool upper = t->shape == CPT_UPPER;
  if (!cpt_table_revisit(t, &t->rows[t->top + i])) return false;
  if (lines->count < t->left + count)
    return CPT_REFUSE(lines->source, lines->line, "this row has %zu values, but %zu are expected",
                      t->rows[t->top + i].numbers - t->has_index, count);
  size_t from = upper && lines->count == t->width ? t->left + i : t->left;
  for (size_t j = 0; j < count; j++) {
    cpt_number number;
    if (!cpt_lines_value(&number, lines, lines->cells[from + j]) ||
        !cpt_assembly_put(lines->source, (int[]){(int)i, (int)(upper ? i + j : j)}, &number,
                          lines->line))
      return false;
  }
  return true;
}

/* The rows' words, or else those of a header with one for each column. */
static bool list_labels(cpt_table *t) {
  size_t n = cpt_table_dim(t);
  const cpt_row *top = &t->rows[t->top];
  bool by_header = !top->labelled && t->top && top[-1].words == n && top[-1].end == t->width &&
                   top[-1].end - top[-1].first == n;
  bool ok = !by_header || cpt_table_revisit(t, top - 1);
  for (size_t i = 0; ok && n > 1 && (by_header || top->labelled) && i < n; i++) {
    cpt_cell label = by_header ? t->lines.cells[top[-1].first + i] : top[i].label;
    ok = cpt_assembly_label(t->lines.source, label.text, label.length);
  }
  return ok;
}

static bool list_entries(cpt_table *t) {
  size_t n = cpt_table_dim(t);
  bool ok = cpt_assembly_begin(t->lines.source, 2, (size_t[]){n, n},
                               t->shape == CPT_WHOLE ? CPT_GENERAL : CPT_MIRRORED);
  for (size_t i = 0; ok && i < n; i++) ok = list_row(t, i);
  return ok && cpt_lines_marks_are_clear(&t->lines) && list_labels(t);
}

bool cpt_read_table(cpt_source *source) {
  cpt_table t = {.lines = cpt_lines_start(source)};
  t.lines.comments = CPT_COMMENTS_AFTER_VALUES;
  bool found = cpt_table_find_data(&t);
  /* A gap upsets the layout, so it is the truer cause. */
  if (!found && t.rows && !cpt_table_has_no_gaps(&t)) source->looks.labelled = true;
  bool ok = found && cpt_table_is_complete(&t) && list_entries(&t);
  cpt_lines_free(&t.lines);
  free(t.rows);
  return ok;
}

static bool write_table(cpt_sink sink, char separator) {
  int index[2] = {0};
  size_t step = 0;
  do {
    cpt_sink_entry(sink, cpt_tensor_locate(sink.a, index), false);
    fputc(index[1] + 1 < sink.a->dim ? separator : '\n', sink.file);
  } while (cpt_may_take_step(++step) && cpt_array_next(index, 2, sink.a->dim, false));
  return true;
}

bool cpt_write_csv(cpt_sink sink) {
  return write_table(sink, ',');
}

bool cpt_write_txt(cpt_sink sink) {
  return write_table(sink, '\t');
}
