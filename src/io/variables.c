#include "io/variables.h"
#include <string.h>

enum { LONGEST_FIELD = 255 };

cpt_variable *cpt_variable_add(cpt_arena *arena, cpt_variable *parent, cpt_cell field,
                               size_t order) {
  int length = field.length < LONGEST_FIELD ? (int)field.length : LONGEST_FIELD;
  size_t stem = strlen(parent->name);
  cpt_variable *v = CPT_TAKE(arena, cpt_variable, 1);
  size_t *sizes = CPT_TAKE(arena, size_t, order + 2);
  char *name = CPT_TAKE(arena, char, stem + (size_t)length + 2);
  if (arena->failed || !v || !name) return NULL;
  bool has_dot = stem && !(length && (*field.text == '{' || *field.text == '('));
  sprintf(name, "%s%s%.*s", parent->name, has_dot ? "." : "", length, field.text);
  *v = (cpt_variable){.kind = CPT_FOREIGN,
                      .name = name,
                      .field = name + stem + has_dot,
                      .order = order,
                      .sizes = sizes,
                      .depth = parent->depth + 1,
                      .parent = parent};
  *(parent->last ? &parent->last->next : &parent->first) = v;
  return parent->last = v;
}

double cpt_variable_size(const cpt_variable *v) {
  double size = 1;
  for (size_t k = 0; k < v->order; k++) size *= (double)v->sizes[k];
  return size;
}

static bool is_array(const cpt_variable *v) {
  return v->kind == CPT_REAL || v->kind == CPT_COMPLEX;
}

static bool is_square(const cpt_variable *v) {
  for (size_t k = 1; k < v->order; k++)
    if (v->sizes[k] != v->sizes[0]) return false;
  return true;
}

static bool is_vector(const cpt_variable *v) {
  return v->order == 2 && !is_square(v) && (v->sizes[0] == 1 || v->sizes[1] == 1);
}

typedef enum { NOTHING, SCALAR, OTHER, INNER_TENSOR, TENSOR, FITS } fit;

typedef struct {
  size_t counts[FITS];
  const cpt_variable *last[FITS];
  char names[FITS][300];
} census;

static void append_name(char *names, size_t room, const cpt_variable *v, bool with_sizes) {
  size_t used = strlen(names);
  snprintf(names + used, room - used, "%s%s", used ? ", " : "", v->name);
  for (size_t k = 0; with_sizes && k < v->order; k++) {
    used = strlen(names);
    snprintf(names + used, room - used, "%s%zu%s", k ? "x" : " (", v->sizes[k],
             k + 1 < v->order ? "" : ")");
  }
}

static void take_census(census *c, const cpt_variable *v, size_t top_depth) {
  bool is_object = cpt_is_toolbox_object(v);
  if (!is_object && (v->kind == CPT_STRUCT || v->kind == CPT_CELLS)) {
    for (const cpt_variable *part = v->first; part; part = part->next)
      take_census(c, part, top_depth);
    return;
  }
  double size = is_array(v) ? cpt_variable_size(v) : 2;
  fit f = v->kind == CPT_STRING || size == 0             ? NOTHING
          : size == 1                                    ? SCALAR
          : !is_object && !(is_array(v) && is_square(v)) ? OTHER
          : v->depth > top_depth                         ? INNER_TENSOR
                                                         : TENSOR;
  c->counts[f]++, c->last[f] = v;
  append_name(c->names[f], sizeof c->names[f], v, f == OTHER && is_array(v));
}

static const cpt_variable *refuse(cpt_source *source, const char *cause, const census *c) {
  char all[sizeof c->names + 16] = "";
  for (int f = TENSOR, used = 0; f >= NOTHING; f--)
    if (c->counts[f]) used += sprintf(all + used, "%s%s", used ? ", " : "", c->names[f]);
  if (*all)
    cpt_source_error(source, 0, "%s; it has %s", cause, all);
  else
    cpt_source_error(source, 0, "it has no variable that can be read");
  return NULL;
}

static const cpt_variable *find(const cpt_variable *parent, const char *name) {
  const cpt_variable *found = NULL;
  for (const cpt_variable *v = parent->first; v && !found; v = v->next)
    found = strcmp(v->name, name) == 0 ? v : find(v, name);
  return found;
}

/* A square array wins over anything else, and one in the open over one within a struct or a cell.
 * A scalar or a vector is taken only if there is nothing else at all. */
static const cpt_variable *choose_within(cpt_source *source, const cpt_variable *scope) {
  census c = {0};
  take_census(&c, scope, scope->depth + 1);
  size_t arrays = c.counts[TENSOR] + c.counts[INNER_TENSOR] + c.counts[OTHER];
  fit best = TENSOR;
  while (best > NOTHING && !c.counts[best]) best--;
  if (best == NOTHING) return refuse(source, "it has no numeric array", &c);
  if (best == OTHER && arrays + c.counts[SCALAR] > 1)
    return refuse(source,
                  "no variable is a square array that can be read (save double(X) for an "
                  "object, or choose with --variable)",
                  &c);
  if (c.counts[best] > 1) return refuse(source, "choose a variable with --variable", &c);
  if (arrays > 1 || c.last[best]->depth > scope->depth + 1)
    cpt_source_note(source, "the variable %s is read; --variable chooses another",
                    c.last[best]->name);
  return c.last[best];
}

const cpt_variable *cpt_variable_choose(cpt_source *source, const cpt_variable *root) {
  const cpt_variable *v = source->variable ? find(root, source->variable) : root;
  source->has_variables = true;
  if (source->variable && !v) {
    census c = {0};
    take_census(&c, root, 1);
    return refuse(source, "it has no such variable", &c);
  }
  if (v->kind == CPT_STRUCT || v->kind == CPT_CELLS) v = choose_within(source, v);
  if (!v || cpt_is_toolbox_object(v)) return v;
  const char *fault = v->kind == CPT_COMPLEX  ? "is complex, but must be real"
                      : v->kind == CPT_STRING ? "is text, not a numeric array"
                      : v->kind != CPT_REAL
                          ? "is not a numeric array; for an object, save double(X)"
                      : cpt_variable_size(v) == 0 ? "is empty"
                                                  : NULL;
  if (fault) cpt_source_error(source, 0, "the variable %s %s", v->name, fault);
  return fault ? NULL : v;
}

static bool put_entry(const cpt_visitor *visitor, const int *index, const cpt_number *number,
                      size_t line) {
  return cpt_assembly_put(visitor->source, index, number, line);
}

static bool put_in_vector(const cpt_visitor *visitor, const int *index, const cpt_number *number,
                          size_t line) {
  return cpt_assembly_put(visitor->source, (int[]){index[0] + index[1]}, number, line);
}

static bool read_chosen(cpt_source *source) {
  const cpt_variable *v = source->chosen;
  if (cpt_is_toolbox_object(v)) return cpt_read_toolbox_object(source, v);
  int rules = CPT_GENERAL | (v->is_sparse ? CPT_ONCE : 0);
  if (!is_vector(v))
    return cpt_assembly_begin(source, v->order, v->sizes, rules) &&
           v->list(v, &(cpt_visitor){.source = source, .put = put_entry});
  cpt_source_note(source, "the variable %s is a vector, so its order is 1", v->name);
  return cpt_assembly_begin(source, 1, &v->sizes[v->sizes[0] == 1], rules) &&
         v->list(v, &(cpt_visitor){.source = source, .put = put_in_vector});
}

cpt_tensor *cpt_variable_read(cpt_source *source, const cpt_variable *v) {
  source->chosen = v;
  cpt_tensor *a = v ? cpt_assemble(source, read_chosen) : NULL;
  source->chosen = NULL;
  return a;
}
