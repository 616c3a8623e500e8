/* A sparse matrix as it is printed, an entry a line: (2,1) 5 by Matlab, (2, 1) -> 5 by Octave, and
 * (1, 0)<tab>5 by SciPy, which counts from 0. A title may give the size. */
#include "io/reader.h"
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TITLES = 12 };

typedef struct {
  size_t index[2];
  cpt_cell value;
  bool by_scipy;
} entry;

typedef struct {
  size_t sizes[2], largest, base;
  int exponent;
} shape;

/* Reads two whole numbers with `between` in between, and returns their end or NULL. */
static const char *scan_pair(size_t *pair, const char *at, const char *between) {
  for (int k = 0; k < 2; k++) {
    char *end;
    if (!isdigit((unsigned char)*at)) return NULL;
    pair[k] = strtoul(at, &end, 10);
    if (!k && strncmp(end, between, strlen(between)) != 0) return NULL;
    at = k ? end : end + strlen(between) + strspn(end + strlen(between), " ");
  }
  return at;
}

static bool scan_entry(entry *e, const cpt_lines *lines) {
  const char *start = lines->cells[0].text;
  const char *at = *start == '(' ? scan_pair(e->index, start + 1, ",") : NULL;
  if (!at || *at++ != ')') return false;
  e->by_scipy = *at == '\t' && lines->cells[0].text[lines->cells[0].length - 1] == ',';
  at += strspn(at, " \t");
  if (strncmp(at, "->", 2) == 0) at += 2 + strspn(at + 2, " ");
  e->value = lines->cells[lines->count - 1];
  return e->value.text == at;
}

bool cpt_is_coordinates(cpt_source *source) {
  cpt_lines lines = {.source = source, .next = source->data, .separator = ' '};
  entry e;
  bool found = false;
  for (int n = 0; !found && n < MOST_TITLES && cpt_lines_next(&lines) && lines.count; n++)
    found = scan_entry(&e, &lines) && !cpt_cell_is_word(e.value);
  cpt_lines_free(&lines);
  return found;
}

/* "rows = 3, cols = 3", "3×3 sparse" or "shape (3, 3)". */
static void scan_sizes(size_t *sizes, cpt_cell line) {
  static const char *const forms[][2] = {
      {"rows = ", ", cols ="}, {"shape (", ","}, {"", "×"}, {"", "x"}};
  for (size_t k = 0, pair[2]; k < sizeof forms / sizeof *forms; k++) {
    const char *at = memmem(line.text, line.length, forms[k][0], strlen(forms[k][0]));
    if (at) at += strlen(forms[k][0]);
    if (at && scan_pair(pair, at + strspn(at, " "), forms[k][1])) memcpy(sizes, pair, sizeof pair);
  }
}

static bool refuse_line(const cpt_lines *lines) {
  return CPT_REFUSE(lines->source, lines->line,
                    cpt_cell_is(lines->cells[0], ":")
                        ? "':' is an ellipsis: this print leaves entries out. Save the whole array"
                        : "expected an entry, such as (2,1) 5");
}

static bool find_shape(shape *s, cpt_lines *lines) {
  for (bool begun = false; cpt_lines_next(lines);) {
    entry e;
    if (!lines->count) return true;
    if (scan_entry(&e, lines)) {
      begun = true;
      if (e.by_scipy || !e.index[0] || !e.index[1]) s->base = 0;
      for (int k = 0; k < 2; k++) s->largest = e.index[k] > s->largest ? e.index[k] : s->largest;
    } else if (begun || *lines->cells[0].text == '(') {
      if (lines->count > 1 || !cpt_cell_is(lines->cells[0], ">>")) return refuse_line(lines);
    } else if (!cpt_line_is_factor(lines)) {
      scan_sizes(s->sizes, lines->whole);
    } else if (!cpt_lines_factor(&s->exponent, lines)) {
      return false;
    }
  }
  return false;
}

static bool list_entries(const shape *s, cpt_lines *lines) {
  while (cpt_lines_next(lines)) {
    entry e;
    cpt_number number;
    if (!lines->count) return cpt_lines_marks_are_clear(lines);
    if (!scan_entry(&e, lines)) continue;
    if (e.index[0] - s->base >= s->sizes[0] || e.index[1] - s->base >= s->sizes[0])
      return CPT_REFUSE(lines->source, lines->line, "an index is beyond the size, %zu",
                        s->sizes[0]);
    int index[2] = {(int)(e.index[0] - s->base), (int)(e.index[1] - s->base)};
    if (!cpt_lines_scaled_value(&number, lines, e.value, s->exponent) ||
        !cpt_assembly_put(lines->source, index, &number, lines->line))
      return false;
  }
  return false;
}

bool cpt_read_coordinates(cpt_source *source) {
  cpt_lines lines = {.source = source, .next = source->data, .separator = ' '};
  shape s = {.base = 1};
  bool ok = find_shape(&s, &lines);
  if (!s.sizes[0]) {
    s.sizes[0] = s.sizes[1] = s.largest + 1 - s.base;
    cpt_source_note(source, "it gives no size, so the largest index makes that %zu", s.sizes[0]);
  }
  lines.next = source->data, lines.line = 0;
  ok = ok && cpt_assembly_begin(source, 2, s.sizes, CPT_GENERAL | CPT_ONCE) &&
       list_entries(&s, &lines);
  cpt_lines_free(&lines);
  return ok;
}
