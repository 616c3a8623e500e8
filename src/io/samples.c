/* A table with a row for each observation. A column is text if it has more words than numbers, and
 * is then left out. Every cell of the others must be a number. The first pass tells them apart. */
#include "io/data.h"
#include "io/table.h"
#include <stdlib.h>
#include <string.h>

enum { SAMPLE_LINES = 50 };

typedef struct {
  size_t numbers, words;
  bool is_used, counts; /* its numbers go up by 1 from row to row */
  double last;
  cpt_cell name;
} column;

typedef struct {
  cpt_source *source;
  char separator;
  column *columns;
  size_t width, capacity, rows, first_line;
  size_t totals_line;    /* the last, if it is named so; or 0 */
  cpt_lines header, top; /* the last line without numbers above the data; and the first with some */
} table;

static cpt_lines lines_of(const table *t) {
  return (cpt_lines){.source = t->source, .next = t->source->data, .separator = t->separator};
}

static bool has_separator(cpt_cell cell) {
  bool has_digit = false, has_mark = false;
  for (size_t k = 0; k < cell.length; k++)
    has_digit |= cell.text[k] >= '0' && cell.text[k] <= '9',
        has_mark |= strchr(";\t", cell.text[k]) != NULL;
  return has_digit && has_mark;
}

/* The one that gives the most numbers, and leaves the fewest other separators between digits.
 * Blanks come last, since a cell of text may hold some. */
static char choose_separator(table *t) {
  double best = -INFINITY;
  char chosen = ',';
  for (const char *separator = "\t;, "; *separator; separator++) {
    t->separator = *separator;
    cpt_lines lines = lines_of(t);
    double score = 0;
    size_t widths[2] = {0};
    for (int n = 0; n < SAMPLE_LINES && cpt_lines_next(&lines) && lines.count; n++) {
      for (size_t k = 0; k < lines.count; k++)
        score += cpt_cell_is_number(lines.cells[k]) ? 1 : has_separator(lines.cells[k]) ? -1 : 0;
      widths[0] = widths[1], widths[1] = lines.count;
    }
    cpt_lines_free(&lines);
    if (*separator == ' ' && best > 0 && widths[0] != widths[1]) break;
    if (score > best) best = score, chosen = *separator;
  }
  return chosen;
}

static size_t count_numbers(const cpt_lines *lines) {
  size_t numbers = 0;
  for (size_t k = 0; k < lines->count; k++) numbers += cpt_cell_is_number(lines->cells[k]);
  return numbers;
}

/* Takes the line's cells along, so that they outlast it. */
static void keep(cpt_lines *kept, cpt_lines *lines) {
  cpt_lines_free(kept);
  *kept = *lines;
  lines->cells = NULL, lines->capacity = 0;
}

static bool tally(table *t, const cpt_lines *lines) {
  if (!CPT_RESERVE(t->columns, t->capacity, lines->count) || !t->columns) return false;
  for (; t->width < lines->count; t->width++) t->columns[t->width] = (column){.counts = true};
  for (size_t k = 0; k < lines->count; k++) {
    column *c = &t->columns[k];
    cpt_number number;
    if (lines->cells[k].length && cpt_cell_parse(&number, lines->cells[k])) {
      /* The top row comes last. */
      c->counts &= !c->numbers || number.value == c->last + 1 ||
                   number.value == c->last - (double)c->numbers;
      c->numbers++, c->last = number.value;
    } else {
      c->words += cpt_cell_is_word(lines->cells[k]);
    }
  }
  if (lines != &t->top) t->totals_line = cpt_cell_is_total(*lines->cells) ? lines->line : 0;
  t->rows++;
  return true;
}

/* Whether its numbers rise by 1 from 0, or rise as years do. */
static bool looks_like_names(const cpt_lines *top) {
  size_t numbers = 0;
  double first = 0, last = 0;
  for (size_t k = 0; k < top->count; k++) {
    cpt_number number;
    if (!top->cells[k].length || !cpt_cell_parse(&number, top->cells[k])) continue;
    if (!numbers++) first = number.value;
    bool is_year = number.value >= 1800 && number.value <= 2200 && number.value > last;
    if (number.value != floor(number.value) ||
        (first == 0 ? number.value != (double)numbers - 1 : !is_year))
      return false;
    last = number.value;
  }
  return numbers > 1;
}

/* The first line with numbers is the header, if it has a word above a column of numbers. */
static bool is_header(const table *t) {
  const cpt_lines *top = &t->top;
  if (t->header.count >= top->count || !t->rows) return false;
  for (size_t k = 0; k < top->count && k < t->width; k++)
    if (t->columns[k].numbers > t->columns[k].words && cpt_cell_is_word(top->cells[k])) return true;
  return count_numbers(top) < top->count && looks_like_names(top);
}

static bool survey(table *t) {
  cpt_lines lines = lines_of(t);
  bool ok;
  while ((ok = cpt_lines_next(&lines)) && lines.count && !count_numbers(&lines))
    keep(&t->header, &lines);
  if (ok && !lines.count) ok = CPT_REFUSE(t->source, 0, "the file has no row of numbers");
  keep(&t->top, &lines);
  while (ok && (ok = cpt_lines_next(&lines)) && lines.count) ok = tally(t, &lines);
  cpt_lines_free(&lines);
  t->first_line = t->top.line;
  if (!ok || !is_header(t)) return ok && tally(t, &t->top);
  t->first_line++;
  keep(&t->header, &t->top);
  return true;
}

/* R leaves the name of the rows' own column out, and pandas leaves it empty. */
static size_t name_columns(table *t) {
  static const char *const index_names[] = {"", "id", "index", "row", "no", "Unnamed: 0", NULL};
  size_t shift = t->header.count + 1 == t->width && t->header.count > 1, used = 0;
  bool has_names = t->header.count + shift >= t->width;
  for (size_t k = 0; k < t->width; k++) {
    column *c = &t->columns[k];
    c->name = has_names && k >= shift ? t->header.cells[k - shift] : (cpt_cell){"", 0};
    bool is_index = !k && has_names && t->width > 1 && cpt_cell_is_among(c->name, index_names) &&
                    (!shift || c->counts || c->words);
    c->is_used = c->numbers && c->numbers >= c->words && !is_index;
    used += c->is_used;
    if (!k && shift && !is_index) has_names = false;
    if (c->is_used || (!c->numbers && !c->words && !c->name.length)) continue;
    cpt_source_note(t->source, "column %zu%s%.*s%s %s, and is skipped", k + 1,
                    c->name.length ? " ('" : "", (int)fmin((double)c->name.length, 30),
                    c->name.text, c->name.length ? "')" : "",
                    is_index   ? "names the rows"
                    : c->words ? "is text"
                               : "is empty");
  }
  if (t->totals_line)
    cpt_source_note(t->source, "line %zu is taken for totals, and is skipped", t->totals_line);
  if (t->header.count)
    cpt_source_note(t->source, "line %zu is taken for %s", t->header.line,
                    has_names ? "the header" : "a title");
  else if (t->top.count > 2 && looks_like_names(&t->top))
    cpt_source_note(t->source, "line %zu is taken for data; if it is a header, remove it",
                    t->top.line);
  if (!has_names) t->header.count = 0;
  return used;
}

static bool read_row(double *values, const table *t, cpt_lines *lines, size_t widest) {
  if (lines->count > widest)
    return CPT_REFUSE(t->source, lines->line, "this row has %zu cells, but those above have %zu",
                      lines->count, widest);
  for (size_t k = 0; k < t->width; k++) {
    if (!t->columns[k].is_used) continue;
    cpt_number number;
    if (k >= lines->count || !lines->cells[k].length)
      return CPT_REFUSE(t->source, lines->line, "this row has no value in column %zu", k + 1);
    cpt_cell cell = lines->cells[k];
    if (!cpt_cell_parse(&number, cell) || number.unknown)
      return CPT_REFUSE(t->source, lines->line,
                        "'%.*s' in column %zu is not a number; mend or remove the row",
                        (int)fmin((double)cell.length, 40), cell.text, k + 1);
    if (!cpt_lines_value(&number, lines, cell)) return false;
    *values++ = number.value;
  }
  return true;
}

/* A cell of text may be missing from the end of a row, but a number must not be surplus. */
static size_t widest_row(const table *t) {
  size_t widest = t->width;
  while (widest > t->header.count && t->columns[widest - 1].numbers &&
         2 * (t->columns[widest - 1].numbers + t->columns[widest - 1].words) < t->rows)
    widest--;
  return widest;
}

static bool read_rows(cpt_rows *rows, table *t) {
  size_t widest = t->width = widest_row(t), used = name_columns(t);
  if (!used) return CPT_REFUSE(t->source, 0, "the table has no column of numbers");
  if (used > CPT_MAX_DIM)
    return CPT_REFUSE(t->source, 0, "there are %zu columns, and the limit is %d", used,
                      CPT_MAX_DIM);
  rows->terms.dim = (int)used;
  rows->names = cpt_tensor_new_sparse(1, (int)used);
  double *values = cpt_alloc(used, sizeof *values);
  bool ok = rows->names && values;
  for (size_t k = 0; ok && t->header.count && k < t->width; k++)
    ok = !t->columns[k].is_used ||
         cpt_tensor_add_label(rows->names, t->columns[k].name.text, t->columns[k].name.length);
  cpt_lines lines = lines_of(t);
  while (ok && (ok = cpt_lines_next(&lines)) && lines.count)
    ok = lines.line < t->first_line || lines.line == t->totals_line ||
         (read_row(values, t, &lines, widest) &&
          cpt_terms_add(&rows->terms, NULL, values, (int)used));
  ok = ok && cpt_lines_marks_are_clear(&lines);
  cpt_lines_free(&lines);
  free(values);
  return ok;
}

bool cpt_read_samples(cpt_rows *rows, cpt_source *source) {
  table t = {.source = source};
  t.separator = choose_separator(&t);
  bool ok = survey(&t) && read_rows(rows, &t);
  cpt_lines_free(&t.header), cpt_lines_free(&t.top);
  free(t.columns);
  return ok;
}
