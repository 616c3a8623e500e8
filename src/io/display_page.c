/* A page has as many columns as rows. So whatever else a row's lines hold, over all the blocks, is
 * its label once in each. That finds labels of several words, such as "Item 1". */
#include "io/display.h"
#include "io/table.h"

static const cpt_printed_row *row_at(const cpt_display *d, size_t block, size_t i) {
  return &d->rows[block * d->height + i];
}

static bool revisit(cpt_display *d, const cpt_printed_row *r) {
  d->lines.next = r->whole.text, d->lines.line = r->line - 1;
  return cpt_lines_next(&d->lines);
}

static size_t count_cells(const cpt_display *d, size_t i) {
  size_t cells = 0;
  for (size_t block = 0; block < d->blocks; block++) cells += row_at(d, block, i)->cells;
  return cells;
}

static size_t label_cells(const cpt_display *d, size_t i) {
  size_t cells = count_cells(d, i);
  return d->labelled && cells > d->height ? (cells - d->height) / d->blocks : 0;
}

static bool is_in_header(const cpt_display *d, cpt_cell label) {
  for (size_t k = 0; k < d->header_count; k++)
    if (cpt_line_names(d->headers[k], label)) return true;
  return false;
}

/* A label is the same in every block. One that holds a number might be data, unless a header has it
 * too, or it is pandas' index. */
static bool has_label(cpt_display *d, size_t i, size_t cells) {
  cpt_cell label = {0};
  bool all_words = true;
  for (size_t block = 0; block < d->blocks; block++) {
    if (!cells || !revisit(d, row_at(d, block, i)) || d->lines.count <= cells) return false;
    const cpt_cell *first = d->lines.cells, *last = first + cells - 1;
    cpt_cell own = {first->text, (size_t)(last->text + last->length - first->text)};
    if (block && !cpt_cells_match(own, label)) return false;
    label = own;
  }
  bool any_word = false;
  for (size_t k = 0; k < cells; k++) {
    bool is_word = cpt_cell_is_word(d->lines.cells[k]);
    all_words &= is_word, any_word |= is_word;
  }
  return all_words || (cells == 1 && d->is_continued) ||
         ((any_word || d->blocks > 1) && is_in_header(d, label));
}

static bool has_no_ellipsis(cpt_display *d) {
  cpt_number number;
  for (size_t r = 0; r < d->count; r++) {
    if (!revisit(d, &d->rows[r])) return false;
    for (size_t k = 0; k < d->lines.count; k++)
      if (cpt_cell_is_ellipsis(d->lines.cells[k]))
        return cpt_lines_value(&number, &d->lines, d->lines.cells[k]);
  }
  return true;
}

static bool is_square(cpt_display *d) {
  for (size_t i = 0; i < d->height; i++) {
    size_t cells = count_cells(d, i), label = label_cells(d, i);
    if (cells == d->height + label * d->blocks && (!d->labelled || has_label(d, i, label)))
      continue;
    if (d->labelled) cells -= cells < d->blocks ? cells : d->blocks;
    return has_no_ellipsis(d) &&
           CPT_REFUSE(d->lines.source, row_at(d, 0, i)->line,
                      "this row has %zu values and there are %zu rows, but a matrix must be square",
                      cells, d->height);
  }
  return true;
}

static bool put_row(cpt_display *d, size_t i) {
  d->index[0] = (int)i, d->index[1] = 0;
  for (size_t block = 0, label = label_cells(d, i); block < d->blocks; block++) {
    if (!revisit(d, row_at(d, block, i))) return false;
    for (size_t k = label; k < d->lines.count; k++, d->index[1]++) {
      cpt_cell cell = d->lines.cells[k];
      cpt_number number = {0};
      bool is_zero = cpt_cell_is(cell, "⋅") || (d->dot_is_zero && cpt_cell_is(cell, "."));
      if ((!is_zero && !cpt_lines_scaled_value(&number, &d->lines, cell, d->exponent)) ||
          !cpt_assembly_put(d->lines.source, d->index, &number, d->lines.line))
        return false;
    }
  }
  return true;
}

/* In a labelled print the names of the columns, block after block, must not be the rows' labels in
 * another order. The first of each is enough to show a shift. */
static bool starts_in_line(cpt_display *d) {
  if (!d->labelled || d->blocks > 1 || d->header_count != 1) return true;
  if (!revisit(d, row_at(d, 0, 0))) return false;
  cpt_cell label = d->lines.cells[0], header = d->headers[0];
  if (!cpt_line_names(header, label)) return true;
  if (!revisit(d, &(cpt_printed_row){header, 1, 0})) return false;
  return cpt_cells_match(d->lines.cells[0], label) ||
         CPT_REFUSE(d->lines.source, d->rows->line, "the rows are not in the order of the columns");
}

bool cpt_display_put_page(cpt_display *d) {
  cpt_source *source = d->lines.source;
  if (!d->order && d->height < 2 && d->labelled)
    return CPT_REFUSE(source, 0, "it has only one row");
  if (!is_square(d) || !starts_in_line(d)) return false;
  source->looks.printed = source->looks.square = true;
  if (!d->pages) {
    size_t sizes[CPT_MAX_ORDER];
    d->dim = d->height, d->order = d->order ? d->order : 2;
    for (size_t k = 0; k < d->order; k++) sizes[k] = d->dim;
    if (!cpt_assembly_begin(source, d->order, sizes, CPT_GENERAL)) return false;
  }
  if (d->height != d->dim)
    return CPT_REFUSE(source, d->rows->line, "this page has %zu rows, but the first has %zu",
                      d->height, d->dim);
  for (size_t i = 0; i < d->dim; i++)
    if (!put_row(d, i)) return false;
  return true;
}
