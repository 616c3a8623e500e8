/* Files that hold named variables, perhaps within structs and cells. Each such format describes its
 * variables as a tree, and the choice among them is made in one way for all. */
#ifndef CPT_VARIABLES_H
#define CPT_VARIABLES_H

#include "io/reader.h"

enum { CPT_DEEPEST_VARIABLE = 16 };

typedef enum {
  CPT_REAL,
  CPT_COMPLEX,
  CPT_STRING,
  CPT_STRUCT,
  CPT_CELLS,
  CPT_FOREIGN, /* whatever cannot be looked into */
} cpt_variable_kind;

typedef struct cpt_visitor {
  cpt_source *source;
  bool (*put)(const struct cpt_visitor *visitor, const int *index, const cpt_number *number,
              size_t line);
  const void *context;
} cpt_visitor;

typedef struct cpt_variable {
  cpt_variable_kind kind;
  const char *name;  /* in full, as in results.runs{2} */
  const char *field; /* the end of that, after the parent's name and any dot */
  size_t order, *sizes, depth;
  bool is_sparse;
  /* Of a real array: visits its entries, with indices that are within `sizes`. */
  bool (*list)(const struct cpt_variable *v, const cpt_visitor *visitor);
  const void *origin; /* for `list` */
  struct cpt_variable *parent, *first, *last, *next;
} cpt_variable;

/* variables.c. The root is a CPT_STRUCT with an empty name. A field's name is joined to its
 * parent's by a dot, unless it begins with a bracket. NULL if memory is short. */
cpt_variable *cpt_variable_add(cpt_arena *arena, cpt_variable *parent, cpt_cell field,
                               size_t order);
double cpt_variable_size(const cpt_variable *v);
/* The one that the source names, or else the only one that fits. */
const cpt_variable *cpt_variable_choose(cpt_source *source, const cpt_variable *root);
cpt_tensor *cpt_variable_read(cpt_source *source, const cpt_variable *v);

/* objects.c: the Tensor Toolbox's objects, and structs with the same fields. */
bool cpt_is_toolbox_object(const cpt_variable *v);
bool cpt_read_toolbox_object(cpt_source *source, const cpt_variable *v);

#endif
