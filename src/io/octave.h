/* Octave's own text format. A variable is lines of "# key: value", beginning with its name and its
 * type, and then its data. The parts of a struct or a cell follow it, as further variables. */
#ifndef CPT_OCTAVE_H
#define CPT_OCTAVE_H

#include "io/variables.h"

typedef struct {
  enum { CPT_BY_ROWS, CPT_BY_COLUMNS, CPT_DIAGONAL, CPT_TRIPLES, CPT_PERMUTATION } layout;
  enum { CPT_DOUBLES, CPT_SINGLES, CPT_INTEGERS } precision;
  const char *data, *end;
  size_t line;  /* before the data */
  size_t count; /* of triples */
} cpt_octave_array;

/* octave_values.c: the `list` of a variable whose origin is such an array. */
bool cpt_octave_list(const cpt_variable *v, const cpt_visitor *visitor);

#endif
