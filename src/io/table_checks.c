/* Setting titles and labels aside can leave a smaller matrix that reads without fault. These checks
 * look at what was set aside, and name the true cause. */
#include "io/table.h"
#include <string.h>

enum { LABELS_COMPARED = 50 };

static bool refuse_cell(cpt_table *t, const cpt_row *r, cpt_cell cell) {
  cpt_number number;
  t->lines.line = r->line;
  return cpt_lines_value(&number, &t->lines, cell);
}

/* Refuses the row's first gap from this column on. */
static bool refuse_gap(cpt_table *t, const cpt_row *r, size_t from, bool (*is_gap)(cpt_cell)) {
  if (!cpt_table_revisit(t, r)) return false;
  for (size_t k = from; k < t->lines.count; k++)
    if (is_gap(t->lines.cells[k])) return refuse_cell(t, r, t->lines.cells[k]);
  return true;
}

bool cpt_table_has_no_gaps(cpt_table *t) {
  bool has_labels = false;
  for (const cpt_row *r = t->rows; r < t->rows + t->count; r++)
    has_labels |= r->numbers && cpt_cell_is_word(r->label);
  for (const cpt_row *r = t->rows; r < t->rows + t->count; r++) {
    bool starts_with_gap = !has_labels && cpt_cell_is_gap(r->label);
    if (!r->gaps && !starts_with_gap) continue;
    if (r->numbers > 1 && !refuse_gap(t, r, r->first, cpt_cell_is_ellipsis)) return false;
    bool is_data = r->words == r->gaps + r->labelled &&
                   (r->numbers || (r->missing && (has_labels || starts_with_gap)) ||
                    cpt_cell_is_ellipsis(r->label) || cpt_cell_is_missing(r->label));
    if (is_data && !refuse_gap(t, r, r->first + !starts_with_gap, cpt_cell_is_gap)) return false;
  }
  return true;
}

/* A first variable that is all NaN looks like a header and a column of labels. */
static bool has_true_labels(cpt_table *t) {
  const cpt_row *top = &t->rows[t->top], *above = t->top ? top - 1 : NULL;
  bool all_gaps = top->labelled;
  for (const cpt_row *r = top; r < t->rows + t->count; r++) all_gaps &= cpt_cell_is_gap(r->label);
  bool above_is_missing = above && !above->numbers && above->missing + 1 == above->words;
  if (above_is_missing && cpt_cell_is_missing(above->label) && (all_gaps || above->missing))
    return refuse_cell(t, above, above->label);
  if (above_is_missing && above->missing > 1) return refuse_cell(t, above, above->tail);
  return !all_gaps || cpt_table_dim(t) == 1 || refuse_cell(t, top, top->label);
}

/* Tabs are mostly read as blanks, but they still show where a cell is empty. */
static char separator_of(const cpt_table *t) {
  return (char)(t->lines.separator == ' ' ? '\t' : t->lines.separator);
}

static size_t count_separators(const cpt_table *t, cpt_cell line) {
  size_t count = 0;
  bool quoted = false;
  for (size_t k = 0; k < line.length; k++) {
    quoted ^= line.text[k] == '"';
    count += !quoted && line.text[k] == separator_of(t);
  }
  return count;
}

static bool first_column_counts(const cpt_table *t) {
  const cpt_row *top = &t->rows[t->top];
  size_t i = 0;
  while (i < cpt_table_dim(t) && top[i].lead == top->lead + (double)i) i++;
  return i > 1 && i == cpt_table_dim(t) && (top->lead == 0 || top->lead == 1) && !t->has_index;
}

/* Whether the line next to a row, before or after it, is a row of empty cells. */
static bool borders_on_empty_row(const cpt_table *t, const cpt_row *r, bool after) {
  const char *data = t->lines.source->data, *end = r->whole.text + r->whole.length;
  if (after ? !*end : r->whole.text == data) return false;
  const char *start = after ? end + 1 : r->whole.text - 1;
  while (!after && start > data && start[-1] != '\n') start--;
  size_t length = strcspn(start, "\n");
  return length == count_separators(t, r->whole) &&
         length == count_separators(t, (cpt_cell){start, length});
}

/* A triangle without its diagonal is the whole triangle of a smaller matrix. */
static bool lacks_diagonal(const cpt_table *t) {
  const cpt_row *top = &t->rows[t->top], *last = &t->rows[t->count - 1];
  const cpt_row *above = t->top ? top - 1 : top;
  bool label_above = t->top && top->labelled && above->words == 1 && !above->numbers;
  if (t->shape == CPT_WHOLE && top < last) return false;
  if (t->top && top->labelled && above->first && cpt_cells_match(above->label, top->label))
    return false;
  if (label_above && t->top > 1 && cpt_line_names(above[-1].whole, above->label) &&
      cpt_line_names(above[-1].whole, top->label))
    return true;
  size_t separators = count_separators(t, top->whole);
  if (!separators || t->labels_last) return false;
  bool is_padded = separators == count_separators(t, last->whole);
  size_t names = t->top ? above->numbers + above->words : 0;
  bool names_one_more = names > cpt_table_dim(t);
  if (names > 1 && above->end == t->width + 1 && separators == t->width) return true;
  if (t->shape == CPT_UPPER)
    return is_padded && !top->labelled && !t->has_index && *top->whole.text == separator_of(t) &&
           t->left <= 1 &&
           (borders_on_empty_row(t, last, true) ||
            (names_one_more && above->first == 0 && above->end == t->width));
  return is_padded && separators == t->width &&
         (top->labelled ? label_above && count_separators(t, above->whole) == separators
                        : borders_on_empty_row(t, top, false) || first_column_counts(t));
}

/* A row must not bear the name of another column than its own. */
static bool labels_line_up(cpt_table *t) {
  const cpt_row *top = &t->rows[t->top];
  size_t n = cpt_table_dim(t);
  if (!t->top || !top->labelled || t->labels_last) return true;
  size_t count = top[-1].end - top[-1].first;
  if (count != n && (count != n + 1 || t->lines.separator == ' ')) return true;
  if (!cpt_table_revisit(t, top - 1)) return false;
  bool has_more = top[-1].first == t->left && count > n;
  const cpt_cell *names = t->lines.cells + t->lines.count - n - has_more;
  if (has_more)
    cpt_source_note(t->lines.source, "its header names %zu columns, but it has only %zu rows",
                    count, n);
  for (size_t i = 0; i < n && i < LABELS_COMPARED; i++)
    for (size_t j = 0; j < n && !cpt_cells_match(top[i].label, names[i]); j++)
      if (cpt_cells_match(top[i].label, names[j]))
        return CPT_REFUSE(t->lines.source, top[i].line,
                          "row %zu has the label of column %zu; the rows must be in the order of "
                          "the columns, and have their diagonal",
                          i + 1, j + 1);
  return true;
}

bool cpt_table_is_complete(cpt_table *t) {
  if (!has_true_labels(t)) return false;
  if (lacks_diagonal(t))
    return CPT_REFUSE(t->lines.source, t->rows[t->top].line,
                      "the diagonal is blank; fill it in, or write ? where it is unknown");
  return labels_line_up(t);
}
