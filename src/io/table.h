/* A matrix as a table of text: whole or one triangle, perhaps under a title, and with the labels of
 * rows and columns that spreadsheets and pandas add. Labels that are numbers must count up from 0
 * or 1, or rise and be on both rows and columns, or they could not be told from data. */
#ifndef CPT_TABLE_H
#define CPT_TABLE_H

#include "io/reader.h"

typedef struct {
  cpt_cell whole, label, tail; /* the line; its first and last cells that are not empty */
  size_t line;
  size_t first, end;     /* of the cells that are not empty */
  size_t numbers, words; /* a word is any other cell */
  size_t gaps, missing;  /* words after the first cell that are gaps, and that are NA or its like */
  size_t last_word;      /* the column of the last word before a number that is no gap, or 0 */
  bool labelled;         /* its first cell is a word */
  bool counts;           /* its numbers are 0, 1, 2, ... or 1, 2, 3, ... */
  double lead;           /* its first number */
} cpt_row;

typedef enum { CPT_WHOLE, CPT_LOWER, CPT_UPPER } cpt_shape;

typedef struct {
  cpt_lines lines;
  cpt_row *rows;
  size_t count, capacity;
  /* What the survey leaves out. */
  bool guesses;         /* a marked line may be a row, even though no header names it */
  size_t outer_labels;  /* the columns before the last one of labels */
  bool labels_last;     /* words after a row's numbers */
  size_t totals_column; /* or 0 */
  size_t guessed_line;  /* the last row that was so guessed, or 0 */
  /* Where the data is: its first row and column, and where its columns end. */
  size_t top, left, width;
  bool has_index;
  cpt_shape shape;
} cpt_table;

static inline size_t cpt_table_dim(const cpt_table *t) {
  return t->count - t->top;
}

/* How many values row i of the data must have. */
static inline size_t cpt_table_row_length(const cpt_table *t, cpt_shape shape, size_t i) {
  return shape == CPT_WHOLE ? cpt_table_dim(t) : shape == CPT_LOWER ? i + 1 : cpt_table_dim(t) - i;
}

/* table_rows.c */
bool cpt_table_survey(cpt_table *t);
bool cpt_table_revisit(cpt_table *t, const cpt_row *r); /* brings its cells into `lines` */
bool cpt_cell_is_total(cpt_cell cell);
bool cpt_line_names(cpt_cell line, cpt_cell label); /* as a whole word or cell */

/* table_layout.c: finds the data among the rows. */
bool cpt_table_find_data(cpt_table *t);

/* table_checks.c */
/* False, with the cause, if what was set aside shows the data to be part of a larger matrix. */
bool cpt_table_is_complete(cpt_table *t);
/* False, with the cause, if an NA or its like lies among the numbers. */
bool cpt_table_has_no_gaps(cpt_table *t);

#endif
