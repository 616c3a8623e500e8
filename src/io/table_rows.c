/* The survey of a table: which lines are rows, and what each row holds. */
#include "io/table.h"
#include <string.h>

bool cpt_cell_is_total(cpt_cell cell) {
  static const char *const names[] = {"total",     "totals",  "grand total",  "sum",        "all",
                                      "row total", "row sum", "column total", "column sum", "Σ",
                                      "summe",     "gesamt",  "total:",       NULL};
  return cpt_cell_is_among(cell, names);
}

bool cpt_line_names(cpt_cell line, cpt_cell label) {
  static const char borders[] = " \t,;\"";
  if (!line.length || !label.length) return false;
  const char *end = line.text + line.length;
  for (const char *at = line.text; (at = memmem(at, (size_t)(end - at), label.text, label.length));
       at++)
    if ((at == line.text || strchr(borders, at[-1])) &&
        (at + label.length == end || strchr(borders, at[label.length])))
      return true;
  return false;
}

/* Empties the cells of further labels and of totals. */
static void trim(cpt_table *t) {
  cpt_lines *lines = &t->lines;
  size_t end = lines->count;
  while (t->labels_last && end &&
         (!lines->cells[end - 1].length || cpt_cell_is_word(lines->cells[end - 1])))
    end--;
  if (end) lines->count = end;
  if (t->totals_column && lines->count &&
      (lines->count == t->totals_column + 1 || cpt_cell_is_total(lines->cells[lines->count - 1])))
    lines->count--;
  for (size_t k = 0; k < t->outer_labels && k < lines->count; k++) lines->cells[k].length = 0;
  while (lines->count && !lines->cells[lines->count - 1].length) lines->count--;
}

static bool describe(cpt_row *r, const cpt_lines *lines) {
  *r = (cpt_row){.whole = lines->whole, .line = lines->line, .end = lines->count, .counts = true};
  while (!lines->cells[r->first].length) r->first++;
  r->label = lines->cells[r->first], r->tail = lines->cells[r->end - 1];
  for (size_t k = r->first, word = 0; k < lines->count; k++) {
    cpt_number number;
    cpt_cell cell = lines->cells[k];
    if (!cpt_may_take_step(k + 1)) return false;
    if (!cell.length) continue;
    if (!cpt_cell_parse(&number, cell)) {
      bool is_gap = cpt_cell_is_gap(cell);
      r->labelled |= k == r->first, r->words++;
      r->gaps += k > r->first && is_gap, r->missing += k > r->first && cpt_cell_is_missing(cell);
      if (!is_gap) word = k;
      continue;
    }
    if (!r->numbers) r->lead = number.value;
    r->counts &= !number.unknown && (r->lead == 0 || r->lead == 1) &&
                 number.value == r->lead + (double)r->numbers;
    r->numbers++, r->last_word = word;
  }
  r->counts &= r->numbers + r->words == r->end - r->first;
  return true;
}

/* A line that begins with # or % is a comment, unless that begins its label, as in "% fat". */
static bool is_marked_row(cpt_table *t, const cpt_row *r, cpt_cell header) {
  bool by_blanks = t->lines.separator == ' ';
  size_t label_cells = by_blanks ? r->last_word + 1 : 1;
  if (!r->numbers || r->words - r->gaps != label_cells) return false;
  cpt_cell label = r->label, last = t->lines.cells[r->last_word];
  if (by_blanks) label.length = (size_t)(last.text + last.length - label.text);
  if (by_blanks && label.length == 1) return false;
  if (cpt_line_names(header, label)) return true;
  size_t mark = strspn(label.text, "#% ");
  bool is_struck_out = mark < label.length &&
                       cpt_line_names(header, (cpt_cell){label.text + mark, label.length - mark});
  bool others_are_named = t->count && t->rows[t->count - 1].numbers &&
                          cpt_line_names(header, t->rows[t->count - 1].label);
  if (!t->guesses || is_struck_out || others_are_named || label_cells > 1) return false;
  t->guessed_line = r->line;
  return true;
}

bool cpt_table_survey(cpt_table *t) {
  cpt_lines *lines = &t->lines;
  cpt_cell header = {0};
  bool in_data = false;
  lines->next = lines->source->data, lines->line = 0, t->count = 0, t->guessed_line = 0;
  for (size_t widest = 0; cpt_lines_next(lines);) {
    cpt_row r;
    if (!lines->count) return t->count || CPT_REFUSE(lines->source, 0, "the file has no entries");
    trim(t);
    if (!lines->count) continue;
    if (!describe(&r, lines)) return false;
    bool is_row = !lines->is_marked || is_marked_row(t, &r, header);
    in_data |= is_row && r.numbers > r.words;
    /* Between blanks, a comment's words cannot be told from names. */
    if (!in_data && !r.numbers && r.words > 1 && (is_row || lines->separator != ' '))
      header = r.whole;
    if (!is_row) continue;
    if (!CPT_RESERVE(t->rows, t->capacity, t->count + 1) || !t->rows)
      return CPT_REFUSE(lines->source, 0, "%s", cpt_last_error());
    t->rows[t->count++] = r;
    widest = r.end > widest ? r.end : widest;
    if (t->count > widest + 1000)
      return CPT_REFUSE(lines->source, 0,
                        "the table has %zu columns and far more rows, but a matrix must be square",
                        widest);
  }
  return false;
}

bool cpt_table_revisit(cpt_table *t, const cpt_row *r) {
  t->lines.next = r->whole.text, t->lines.line = r->line - 1;
  if (!cpt_lines_next(&t->lines)) return false;
  trim(t);
  return true;
}
