/* The Tensor Toolbox's classes, known by their fields, since a struct made from one has no class.
 * No single field is the tensor, even if it happens to be square. */
#include "io/variables.h"
#include <string.h>
#include <strings.h>

typedef struct {
  cpt_source *source;
  const cpt_variable *v;
  cpt_arena arena;
  size_t order, sizes[CPT_MAX_ORDER];
  cpt_matrix subscripts;
} object;

/* Octave wraps each field of an object in a cell. */
static const cpt_variable *field(const cpt_variable *v, const char *name) {
  const cpt_variable *part = v->first;
  while (part && strcasecmp(part->field, name) != 0) part = part->next;
  while (part && part->kind == CPT_CELLS && part->first && !part->first->next) part = part->first;
  return part;
}

static bool refuse(const object *o, const char *fault) {
  return CPT_REFUSE(o->source, 0, "the variable %s %s", o->v->name, fault);
}

static bool is_real(const object *o, const cpt_variable *part) {
  if (part->kind == CPT_COMPLEX) return refuse(o, "is complex, but must be real");
  bool fits = part->kind == CPT_REAL && part->order <= CPT_MAX_ORDER;
  for (size_t k = 0; fits && k < part->order; k++) fits = part->sizes[k] <= INT_MAX;
  return fits || refuse(o, "has a field that is not a numeric array");
}

static bool store(const cpt_visitor *visitor, const int *index, const cpt_number *number,
                  size_t line) {
  const cpt_matrix *out = visitor->context;
  CPT_AT(*out, index[1], index[0]) = number->value;
  return (isfinite(number->value) && !number->unknown) ||
         CPT_REFUSE(visitor->source, line, "a field holds NaN or an infinite value");
}

/* A matrix, transposed. */
static bool load(cpt_matrix *out, object *o, const cpt_variable *part) {
  if (!is_real(o, part)) return false;
  if (part->order != 2) return refuse(o, "has a field that is not a matrix");
  *out = cpt_matrix_take(&o->arena, (int)part->sizes[1], (int)part->sizes[0]);
  if (o->arena.failed) return CPT_REFUSE(o->source, 0, "%s", cpt_last_error());
  return !cpt_matrix_size(*out) || part->list(part, &(cpt_visitor){o->source, store, out});
}

static bool is_count(double value, double most) {
  return value >= 1 && value <= most && value == floor(value);
}

static bool load_count(size_t *count, object *o, const char *name, double most) {
  cpt_matrix m;
  if (!load(&m, o, field(o->v, name))) return false;
  if (cpt_matrix_size(m) != 1 || !is_count(*m.data, most))
    return refuse(o, "has an order or a size that is not a whole number within the limits");
  *count = (size_t)*m.data;
  return true;
}

static bool load_sizes(object *o) {
  cpt_matrix m;
  if (!load(&m, o, field(o->v, "size"))) return false;
  o->order = cpt_matrix_size(m);
  bool ok = is_count((double)o->order, CPT_MAX_ORDER);
  for (size_t k = 0; ok && k < o->order; k++)
    if ((ok = is_count(m.data[k], INT_MAX))) o->sizes[k] = (size_t)m.data[k];
  return ok || refuse(o, "has an order or a size that is not a whole number within the limits");
}

static size_t linear_index(const cpt_variable *part, const int *index) {
  size_t position = 0;
  for (size_t k = part->order; k-- > 0;) position = position * part->sizes[k] + (size_t)index[k];
  return position;
}

typedef struct {
  const object *o;
  const cpt_variable *part;
  void (*locate)(int *index, const object *o, size_t position);
} values;

static bool put_value(const cpt_visitor *visitor, const int *at, const cpt_number *number,
                      size_t line) {
  const values *in = visitor->context;
  int index[CPT_MAX_ORDER] = {0};
  in->locate(index, in->o, linear_index(in->part, at));
  return cpt_assembly_put(visitor->source, index, number, line);
}

/* Lists a field of `count` values, each at the index that `locate` finds for it. */
static bool put_values(object *o, const char *name, double count, int rules,
                       void (*locate)(int *, const object *, size_t)) {
  values in = {o, field(o->v, name), locate};
  if (!is_real(o, in.part)) return false;
  if (cpt_variable_size(in.part) != count) return refuse(o, "has fields whose sizes do not agree");
  return cpt_assembly_begin(o->source, o->order, o->sizes, rules) &&
         (count == 0 || in.part->list(in.part, &(cpt_visitor){o->source, put_value, &in}));
}

static void locate_dense(int *index, const object *o, size_t position) {
  for (size_t k = 0; k < o->order; position /= o->sizes[k++])
    index[k] = (int)(position % o->sizes[k]);
}

static bool read_dense(object *o) {
  if (!load_sizes(o)) return false;
  double count = cpt_variable_size(&(cpt_variable){.order = o->order, .sizes = o->sizes});
  return put_values(o, "data", count, CPT_GENERAL, locate_dense);
}

static void locate_sparse(int *index, const object *o, size_t position) {
  for (size_t k = 0; k < o->order; k++)
    index[k] = (int)o->subscripts.data[position * o->order + k] - 1;
}

static bool read_sparse(object *o) {
  if (!load_sizes(o) || !load(&o->subscripts, o, field(o->v, "subs"))) return false;
  size_t count = cpt_matrix_size(o->subscripts);
  if (count && (size_t)o->subscripts.rows != o->order)
    return refuse(o, "has fields whose sizes do not agree");
  for (size_t k = 0; k < count; k++)
    if (!is_count(o->subscripts.data[k], (double)o->sizes[k % o->order]))
      return refuse(o, "has a subscript that is not from 1 to its size");
  return put_values(o, "vals", count ? o->subscripts.cols : 0, CPT_GENERAL | CPT_ONCE,
                    locate_sparse);
}

/* A symtensor lists its ascending indices in lexicographic order. */
static void locate_packed(int *index, const object *o, size_t position) {
  double left = (double)position, block;
  for (int k = 0, i = 0, order = (int)o->order; k < order; index[k++] = i) {
    if (k + 1 == order) i += (int)left;
    while (k + 1 < order && left >= (block = cpt_index_count((int)o->sizes[0] - i, order - k - 1)))
      left -= block, i++;
  }
}

static bool read_packed(object *o) {
  if (!load_count(&o->order, o, "m", CPT_MAX_ORDER) || !load_count(o->sizes, o, "n", CPT_MAX_DIM))
    return false;
  for (size_t k = 1; k < o->order; k++) o->sizes[k] = o->sizes[0];
  return put_values(o, "val", cpt_index_count((int)o->sizes[0], (int)o->order), CPT_MIRRORED,
                    locate_packed);
}

static bool put_terms(object *o, const cpt_matrix *factors) {
  cpt_matrix weights;
  if (!load(&weights, o, field(o->v, "lambda"))) return false;
  for (size_t k = 0; k < o->order; k++) {
    if ((size_t)factors[k].rows != cpt_matrix_size(weights))
      return refuse(o, "has fields whose sizes do not agree");
    o->sizes[k] = (size_t)factors[k].cols;
  }
  return cpt_assembly_put_terms(o->source, o->order, o->sizes, factors, weights.data);
}

static bool read_terms(object *o) {
  cpt_matrix factors[CPT_MAX_ORDER] = {0};
  const cpt_variable *all = field(o->v, "u");
  if (all->kind != CPT_CELLS) return refuse(o, "needs a cell of factors in u, or its order in m");
  for (const cpt_variable *part = all->first; part; part = part->next) {
    if (o->order == CPT_MAX_ORDER) return refuse(o, "has more factors than the limit on the order");
    if (!load(&factors[o->order++], o, part)) return false;
  }
  return put_terms(o, factors);
}

static bool read_powers(object *o) {
  cpt_matrix factors[CPT_MAX_ORDER] = {0};
  if (!load_count(&o->order, o, "m", CPT_MAX_ORDER) || !load(factors, o, field(o->v, "u")))
    return false;
  for (size_t k = 1; k < o->order; k++) factors[k] = factors[0];
  return put_terms(o, factors);
}

static bool refuse_class(object *o) {
  return refuse(o, "is a kind of Toolbox object that is not read; save double(X) or full(X)");
}

static const struct class {
  const char *fields[5];
  bool (*read)(object *o);
  bool may_have_more; /* these names are so telling that other fields do not matter */
} CLASSES[] = {
    {{"subs", "vals", "size"}, read_sparse, true}, {{"data", "size"}, read_dense, false},
    {{"val", "m", "n"}, read_packed, false},       {{"lambda", "u", "m"}, read_powers, false},
    {{"lambda", "u"}, read_terms, false},          {{"subs", "vals"}, refuse_class, true},
    {{"core", "u"}, refuse_class, true},           {{"tsize", "data"}, refuse_class, true},
};

static const struct class *class_of(const cpt_variable *v) {
  if (v->kind != CPT_STRUCT || !v->parent) return NULL;
  size_t count = 0;
  for (const cpt_variable *part = v->first; part; part = part->next)
    count += part->kind != CPT_STRING;
  for (const struct class *c = CLASSES; c < CLASSES + sizeof CLASSES / sizeof *CLASSES; c++) {
    size_t found = 0;
    while (c->fields[found] && field(v, c->fields[found])) found++;
    if (!c->fields[found] && (found == count || c->may_have_more)) return c;
  }
  return NULL;
}

bool cpt_is_toolbox_object(const cpt_variable *v) {
  return class_of(v);
}

bool cpt_read_toolbox_object(cpt_source *source, const cpt_variable *v) {
  object o = {.source = source, .v = v};
  const struct class *c = class_of(v);
  bool ok = c && c->read(&o);
  cpt_arena_free(&o.arena);
  return ok;
}
