/* The values between brackets, one at a time, each with the kind of break that came before it. */
#ifndef CPT_BRACKETS_H
#define CPT_BRACKETS_H

#include "io/reader.h"

typedef struct {
  cpt_lines lines; /* for its source, `next` and `line` */
  cpt_cell value;
  size_t level; /* 0 within a row, 1 at a new row, 2 at a new page, and so on */
  size_t depth, value_depth, steps;
  size_t calls; /* such as array( , that are open around the brackets */
  bool is_assigned, is_json, has_ended;
} cpt_brackets;

/* brackets.c */
bool cpt_brackets_next(cpt_brackets *in);
static inline bool cpt_value_is_quoted(cpt_cell value) {
  return value.length > 1 && *value.text == '"' && value.text[value.length - 1] == '"';
}

/* brackets_around.c: what may stand before and after the brackets, and between any two things. */
bool cpt_brackets_start(cpt_brackets *in, cpt_source *source);
bool cpt_brackets_finish(cpt_brackets *in);
const char *cpt_skip_comment(const char *at); /* `at` itself, if none begins there */
void cpt_brackets_advance(cpt_brackets *in, const char *to);

#endif
