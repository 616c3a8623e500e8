/* Arrays as Matlab, Octave, Julia, R and pandas print them: in pages, each under a heading such as
 * A(:,:,2), and each in blocks of columns that fit the screen. */
#ifndef CPT_DISPLAY_H
#define CPT_DISPLAY_H

#include "io/reader.h"

typedef struct {
  cpt_cell whole;
  size_t line, cells;
} cpt_printed_row;

typedef struct {
  cpt_lines lines;
  bool labelled; /* as by R and pandas: each block has a header, and each row a label */
  bool dot_is_zero, is_continued; /* R's sparse matrices; a header ends with pandas' backslash */
  size_t order, dim, pages;
  int index[CPT_MAX_ORDER]; /* of the page, from the third place on */
  /* The page that is being gathered. Its rows go block by block. */
  cpt_printed_row *rows;
  size_t count, capacity, blocks, height;
  cpt_cell *headers;
  size_t header_count, header_capacity;
  int exponent;
} cpt_display;

/* display_page.c: lists the entries of the page that has been gathered. */
bool cpt_display_put_page(cpt_display *d);

#endif
