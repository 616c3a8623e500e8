/* Where a table's data lies: under which titles, beside which labels, and in what shape. */
#include "io/table.h"
#include <string.h>

/* Names the row's first cell that is no number, but for a label that the data's rows have too. */
static bool refuse_row(cpt_table *t, const cpt_row *r, bool labelled) {
  cpt_number number;
  if (!cpt_table_revisit(t, r)) return false;
  for (size_t k = r->first + (labelled && r->labelled); k < r->end; k++)
    if (t->lines.cells[k].length && !cpt_lines_value(&number, &t->lines, t->lines.cells[k]))
      return false;
  return CPT_REFUSE(t->lines.source, t->lines.line,
                    r->numbers ? "this row does not belong to the table below it"
                               : "this row has a label and no values; if the diagonal is blank, "
                                 "fill it in, or write ? there");
}

static bool is_column_name(const cpt_table *t, const cpt_row *last) {
  const cpt_row *r = t->rows;
  while (r < last && !r->numbers && !cpt_line_names(r->whole, last->label)) r++;
  return r < last && !r->numbers;
}

/* Whether this row lists the rising whole numbers, such as years, that begin the rows below it. */
static bool lists_index(cpt_table *t, const cpt_row *header) {
  size_t n = (size_t)(t->rows + t->count - header) - 1;
  if (n < 2 || header->numbers != n || header->words > (size_t)header->labelled ||
      header[n].labelled || !cpt_table_revisit(t, header))
    return false;
  cpt_number number;
  for (size_t i = 1; i <= n; i++)
    if (!cpt_cell_parse(&number, t->lines.cells[header->end - n + i - 1]) ||
        number.value != header[i].lead || number.value != floor(number.value) ||
        (i > 1 && number.value <= header[i - 1].lead))
      return false;
  return true;
}

/* The data is the last run of rows of numbers. What lies above must not look like more of it. */
static bool find_top(cpt_table *t) {
  const cpt_row *last = &t->rows[t->count - 1];
  for (t->top = t->count; t->top > 0; t->top--) {
    const cpt_row *r = &t->rows[t->top - 1];
    if (!r->numbers || r->labelled != last->labelled || r->words != (size_t)r->labelled) break;
  }
  bool follows_label = t->count > 1 && last[-1].labelled && last[-1].numbers;
  t->lines.source->looks.labelled = last->labelled && follows_label;
  if (t->top == t->count) return refuse_row(t, last, last->numbers > 0 || is_column_name(t, last));
  const cpt_row *below = &t->rows[t->top];
  for (size_t i = t->top; i-- > 0;) {
    const cpt_row *r = &t->rows[i];
    bool both_labelled = r->labelled && last->labelled;
    bool is_header = r->counts && r->words <= (size_t)r->labelled && r->numbers == cpt_table_dim(t);
    bool is_data = (r->numbers > r->words - both_labelled && r->numbers > 1) ||
                   (r->numbers && !r->labelled && r->numbers >= r->words && r->end >= below->end);
    is_data |= r->labelled && !last->labelled && r->words == 1 && r->numbers == below->numbers;
    /* A row with a bad cell, or a label of several words, must not pass for a title. */
    is_data |=
        both_labelled && r + 1 == below && r->numbers &&
        (t->lines.separator == ' ' ? below == last && r->numbers > 1
                                   : r->end == below->end && below->numbers > cpt_table_dim(t));
    if (!is_data || is_header || (r + 1 == below && lists_index(t, r))) continue;
    return refuse_row(t, r->words || !last->labelled ? r : below, both_labelled);
  }
  return true;
}

static bool find_columns(cpt_table *t) {
  const cpt_row *top = &t->rows[t->top], *last = &t->rows[t->count - 1];
  size_t n = cpt_table_dim(t);
  if (!top->labelled && top->numbers == n - 1 &&
      (top->counts ? n > 2 || top->first > last->first : lists_index(t, top)))
    t->top++, n--, top++;
  t->left = SIZE_MAX, t->width = 0;
  t->has_index = !top->labelled && (top->lead == 0 || top->lead == 1);
  for (const cpt_row *r = top; r <= last; r++) {
    t->left = r->first < t->left ? r->first : t->left;
    t->width = r->end > t->width ? r->end : t->width;
    t->has_index &= r->first == top->first && r->lead == top->lead + (double)(r - top);
  }
  bool is_listed =
      !t->has_index && t->top && t->width - t->left == n + 1 && lists_index(t, top - 1);
  if (is_listed) cpt_source_note(t->lines.source, "its first row and column are taken for labels");
  t->has_index = is_listed || (t->has_index && t->width - t->left == n + 1);
  t->left += top->labelled || t->has_index;
  t->lines.source->looks.square = t->width - t->left == n;
  return t->lines.source->looks.square ||
         CPT_REFUSE(t->lines.source, 0,
                    "the table has %zu rows and %zu columns, but a matrix must be square. If each "
                    "row is an observation, use --from samples",
                    n, t->width - t->left);
}

static bool has_shape(const cpt_table *t, cpt_shape shape) {
  size_t i = 0;
  while (i < cpt_table_dim(t) &&
         t->rows[t->top + i].numbers - t->has_index == cpt_table_row_length(t, shape, i))
    i++;
  return i == cpt_table_dim(t);
}

static bool find_matrix(cpt_table *t) {
  if (!find_top(t) || !find_columns(t)) return false;
  t->shape = has_shape(t, CPT_WHOLE)   ? CPT_WHOLE
             : has_shape(t, CPT_LOWER) ? CPT_LOWER
             : has_shape(t, CPT_UPPER) ? CPT_UPPER
                                       : CPT_WHOLE;
  /* A guess stands only if it completes the shape. */
  return !t->guessed_line || (cpt_table_dim(t) > 1 && has_shape(t, t->shape));
}

static bool is_whole_matrix(cpt_table *t) {
  return t->count && find_matrix(t) && cpt_table_dim(t) > 1 && has_shape(t, CPT_WHOLE);
}

/* Not so a number that is spoiled, as in 2] or 3i. */
static bool may_be_last_label(cpt_cell cell) {
  return cpt_cell_is_word(cell) && !strchr("+-.0123456789]})", *cell.text);
}

/* The last two rows show whether there are labels after the numbers, or several before them. */
static bool find_more_labels(cpt_table *t) {
  if (t->count < 2) return false;
  const cpt_row *last = &t->rows[t->count - 1], *before = last - 1;
  if (!last->numbers || !before->numbers) return false;
  t->labels_last =
      may_be_last_label(last->tail) && may_be_last_label(before->tail) &&
      (t->lines.separator != ' ' || !cpt_cells_match(last->tail, before->tail)); /* no unit */
  if (t->lines.separator != ' ' && last->last_word > last->first &&
      last->last_word == before->last_word)
    t->outer_labels = last->last_word;
  return t->labels_last || t->outer_labels;
}

/* Whether `totals` holds the sums of the data's rows, as far as printed digits can show. */
static bool holds_sums(cpt_table *t, const cpt_row *totals) {
  cpt_table margin = *t;
  margin.lines.cells = NULL, margin.lines.capacity = 0;
  size_t n = cpt_table_dim(t);
  bool holds = cpt_table_revisit(&margin, totals) && margin.lines.count == t->width;
  for (size_t i = 0; holds && i < n; i++) {
    cpt_number number;
    double sum = 0, size = 0;
    holds = cpt_table_revisit(t, &t->rows[t->top + i]) && t->lines.count == t->width;
    for (size_t j = 0; holds && j < n; j++) {
      holds = cpt_cell_parse(&number, t->lines.cells[t->left + j]);
      sum += number.value, size += fabs(number.value);
    }
    holds = holds && cpt_cell_parse(&number, margin.lines.cells[t->left + i]) &&
            fabs(number.value - sum) <= 0.01 * size;
  }
  cpt_lines_free(&margin.lines);
  return holds;
}

/* With totals on one side only, the shape shows what they are. With both, the table is square
 * either way, so they must add up. */
static bool find_within_totals(cpt_table *t) {
  const cpt_row *last = &t->rows[t->count - 1];
  bool has_row = last->numbers && cpt_cell_is_total(last->label), has_column = false;
  for (const cpt_row *r = t->rows; r < last; r++)
    has_column |= r->end > 2 && cpt_cell_is_total(r->tail);
  if (!has_row && !has_column) return false;
  size_t columns[] = {last->end - 1, 0};
  for (size_t k = 0; k < 1U + has_row; k++) {
    t->totals_column = columns[k];
    if (!cpt_table_survey(t)) return false;
    t->count -= has_row;
    if (is_whole_matrix(t) && (!has_row || !columns[k] || holds_sums(t, &t->rows[t->count])))
      return true;
  }
  t->totals_column = 0;
  cpt_table_survey(t);
  return false;
}

static bool is_footnote(const cpt_row *r) {
  char first = *r->label.text;
  bool is_prose = (first | ' ') >= 'a' && (first | ' ') <= 'z';
  return (is_prose || strchr(">[`", first)) && !r->missing && cpt_cell_is_word(r->label) &&
         r->numbers < r->words;
}

/* Under a triangle, such a line might be a damaged last row. Under a square it cannot. */
static bool find_above_footnotes(cpt_table *t) {
  size_t count = t->count;
  while (t->count && is_footnote(&t->rows[t->count - 1])) t->count--;
  if (t->count < count && is_whole_matrix(t)) return true;
  t->count = count;
  return false;
}

static bool lay_out(cpt_table *t) {
  cpt_source *source = t->lines.source;
  t->labels_last = false, t->outer_labels = 0, t->totals_column = 0;
  if (!cpt_table_survey(t) || (find_more_labels(t) && !cpt_table_survey(t))) return false;
  if (find_within_totals(t))
    cpt_source_note(source, "its totals are left out; if they are a variable, name it otherwise");
  else if (t->count && find_above_footnotes(t))
    cpt_source_note(source, "the text from line %zu on is skipped", t->rows[t->count].line);
  else if (!t->count || !find_matrix(t))
    return false;
  if (t->labels_last) cpt_source_note(source, "the words after each row are taken for its label");
  if (t->outer_labels)
    cpt_source_note(source, "the first %zu columns are taken for labels", t->outer_labels + 1);
  if (t->guessed_line >= t->rows[t->top].line)
    cpt_source_note(source, "line %zu is taken for a row, and not for a comment", t->guessed_line);
  return true;
}

bool cpt_table_find_data(cpt_table *t) {
  t->guesses = true;
  if (lay_out(t)) return true;
  t->guesses = false;
  return t->guessed_line && lay_out(t);
}
