/* Sorts the lines of a print into headings, headers and rows. */
#include "io/display.h"
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TITLES = 12 };

#define REFUSE(d, ...) CPT_REFUSE((d)->lines.source, (d)->lines.line, __VA_ARGS__)

static const char *find(cpt_cell line, const char *part) {
  return memmem(line.text, line.length, part, strlen(part));
}

/* Where the indices of a page's heading begin: in A(:,:,2) =, in [:, :, 2] = or in R's , , 2. */
static const char *page_indices(const cpt_lines *lines) {
  cpt_cell line = lines->whole;
  if (line.length > 4 && strncmp(line.text, ", , ", 4) == 0)
    return !strchr(", ", line.text[4]) && *lines->next == '\n' ? line.text + 4 : NULL;
  if (!cpt_cell_is(lines->cells[lines->count - 1], "=")) return NULL;
  const char *tight = find(line, "(:,:,"), *loose = find(line, "[:, :, ");
  return tight ? tight + 5 : loose ? loose + 7 : NULL;
}

/* "Columns 8 through 12", "Columns 8 and 9:" or "Column 8". */
static bool is_column_heading(const cpt_lines *lines) {
  static const char *const links[] = {"through", "to", "and", NULL};
  const cpt_cell *word = lines->cells;
  return ((lines->count == 2 && cpt_cell_is(word[0], "Column")) ||
          (lines->count == 4 && cpt_cell_is(word[0], "Columns") &&
           cpt_cell_is_among(word[2], links))) &&
         isdigit((unsigned char)*word[1].text);
}

static bool is_all_values(const cpt_lines *lines) {
  for (size_t k = 0; k < lines->count; k++)
    if (!cpt_may_take_step(k + 1) || cpt_cell_is_word(lines->cells[k])) return false;
  return true;
}

/* Looks through the titles for the style. True if they leave no doubt that this is a print. */
static bool read_style(cpt_display *d, cpt_source *source) {
  cpt_lines lines = {.source = source, .next = source->data, .separator = ' '};
  bool is_sure = false;
  d->labelled = true;
  for (int n = 0; !is_sure && n < MOST_TITLES && cpt_lines_next(&lines) && lines.count; n++) {
    if (cpt_line_is_factor(&lines) || (is_column_heading(&lines) && lines.count > 2))
      is_sure = true, d->labelled = false;
    else if (page_indices(&lines))
      is_sure = true, d->labelled = *lines.whole.text == ',';
    else if (find(lines.whole, "×") && find(lines.whole, "{")) /* Julia's 3×3 Matrix{Int64}: */
      d->labelled = false;
    else if (is_all_values(&lines))
      break;
    d->dot_is_zero |= find(lines.whole, "Matrix of class") != NULL;
  }
  cpt_lines_free(&lines);
  return is_sure;
}

bool cpt_is_display(cpt_source *source) {
  return read_style(&(cpt_display){0}, source);
}

/* Ends the block, unless it has no rows yet. */
static bool end_block(cpt_display *d) {
  size_t rows = d->count - d->blocks * d->height;
  if (!rows) return true;
  if (d->blocks && rows != d->height)
    return CPT_REFUSE(d->lines.source, d->rows[d->count - 1].line,
                      "this block of columns has %zu rows, but the first has %zu", rows, d->height);
  d->height = rows, d->blocks++;
  return true;
}

static bool end_page(cpt_display *d) {
  if (!end_block(d)) return false;
  if (!d->count) return REFUSE(d, "a matrix should come before this, but there are no rows");
  const char *next = d->lines.next;
  size_t line = d->lines.line;
  bool ok = cpt_display_put_page(d);
  d->lines.next = next, d->lines.line = line;
  d->count = d->blocks = d->height = d->header_count = 0, d->exponent = 0, d->pages++;
  return ok;
}

/* Pages must come in order. R may give them names, which say nothing of that. */
static bool begin_page(cpt_display *d, const char *at) {
  const char *end = d->lines.whole.text + d->lines.whole.length;
  bool is_first = !d->order;
  if (is_first && d->count) return REFUSE(d, "this page follows a matrix that has no heading");
  if (!is_first && !end_page(d)) return false;
  if (!is_first && !cpt_array_next(d->index + 2, (int)d->order - 2, (int)d->dim, true))
    return REFUSE(d, "this page is one too many for a symmetric tensor of dimension %zu", d->dim);
  size_t order = 2;
  for (; at && order < CPT_MAX_ORDER; order++) {
    if (!d->labelled && strtol(at, NULL, 10) != d->index[order] + 1)
      return REFUSE(d, "a page is missing before this one, or the pages are out of order");
    at = memchr(at, ',', (size_t)(end - at));
    if (at) at++;
  }
  if (at || (!is_first && order != d->order))
    return REFUSE(d, "this page has another number of indices than the first, or too many");
  d->order = order;
  return true;
}

static bool add_row(cpt_display *d) {
  if (!CPT_RESERVE(d->rows, d->capacity, d->count + 1) || !d->rows)
    return REFUSE(d, "%s", cpt_last_error());
  d->rows[d->count++] = (cpt_printed_row){d->lines.whole, d->lines.line, d->lines.count};
  return d->count - d->blocks * d->height <= CPT_MAX_DIM || REFUSE(d, "there are too many rows");
}

/* A header is indented past the labels, or ends with a name. R indents its own [9,] as well. */
static bool take_labelled(cpt_display *d) {
  const cpt_lines *lines = &d->lines;
  cpt_cell first = lines->cells[0], last = lines->cells[lines->count - 1];
  bool is_numbered = *first.text == '[' && isdigit((unsigned char)first.text[1]);
  if (!cpt_cell_is_word(last) && (is_numbered || first.text == lines->whole.text))
    return add_row(d);
  if (!CPT_RESERVE(d->headers, d->header_capacity, d->header_count + 1) || !d->headers)
    return REFUSE(d, "%s", cpt_last_error());
  if (!d->header_count && d->count == 1) d->count = 0; /* a title that ends with a number */
  d->headers[d->header_count++] = lines->whole;
  d->is_continued |= cpt_cell_is(last, "\\");
  return end_block(d);
}

static bool take_plain(cpt_display *d) {
  cpt_lines *lines = &d->lines;
  cpt_cell first = lines->cells[0];
  if (cpt_line_is_factor(lines))
    return d->count ? REFUSE(d, "a common factor must come before the rows")
                    : cpt_lines_factor(&d->exponent, lines);
  if (is_column_heading(lines)) return end_block(d);
  if (!cpt_cell_is_word(first)) return add_row(d);
  bool is_prompt = lines->count == 1 && first.text[first.length - 1] == '>';
  return (!d->count && !d->exponent && !d->order) || is_prompt ||
         REFUSE(d, "'%.*s' is no part of the matrix; a file holds one array",
                first.length < 40 ? (int)first.length : 40, first.text);
}

static bool read_pages(cpt_display *d) {
  while (cpt_lines_next(&d->lines)) {
    if (!d->lines.count) {
      if (!end_page(d)) return false;
      double pages = pow((double)d->dim, (double)d->order - 2);
      return (double)d->pages == pages
                 ? cpt_lines_marks_are_clear(&d->lines)
                 : CPT_REFUSE(
                       d->lines.source, 0,
                       "it has %zu pages, but a symmetric tensor of dimension %zu needs %.0f",
                       d->pages, d->dim, pages);
    }
    const char *indices = page_indices(&d->lines);
    if (!(indices ? begin_page(d, indices) : d->labelled ? take_labelled(d) : take_plain(d)))
      return false;
  }
  return false;
}

bool cpt_read_display(cpt_source *source) {
  cpt_display d = {.lines = {.source = source, .next = source->data, .separator = ' '}};
  read_style(&d, source);
  if (d.labelled) d.lines.comments = CPT_NO_COMMENTS;
  bool ok = read_pages(&d);
  cpt_lines_free(&d.lines);
  free(d.rows), free(d.headers);
  return ok;
}
