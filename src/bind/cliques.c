/* A tensor's positive entries, and the fits of terms that lie on its cliques. */
#include "bind/bind.h"
#include "cliques/jacobian.h"
#include "cliques/lattice.h"
#include <string.h>

#define CPT_ENTRIES "cpt.entries"

typedef struct {
  cpt_entries entries;
  cpt_arena arena;
  double *weights, *levels;
  bool are_counts;
} held_entries;

static held_entries *check_entries(lua_State *L) {
  held_entries *held = luaL_checkudata(L, 1, CPT_ENTRIES);
  luaL_argcheck(L, held->levels, 1, "the entries have been collected");
  return held;
}

static int collect(lua_State *L) {
  held_entries *held = lua_touserdata(L, 1);
  cpt_tensor_free(held->entries.positive);
  cpt_arena_free(&held->arena);
  *held = (held_entries){0};
  return 0;
}

/* entries(A, zero) */
static int make(lua_State *L) {
  const cpt_tensor *a = cpt_check_stored(L, 1);
  double zero = fmax(0, cpt_check_finite(L, 2));
  luaL_argcheck(L, a->order > 1, 1, "the order must be at least 2");
  held_entries *held = cpt_push_scratch(L, 1, sizeof *held);
  cpt_entries *e = &held->entries;
  luaL_setmetatable(L, CPT_ENTRIES);
  cpt_ensure(L, cpt_entries_init(e, &held->arena, a, zero));
  held->weights = CPT_TAKE(&held->arena, double, e->count + 1);
  held->levels = CPT_TAKE(&held->arena, double, (size_t)e->dim);
  cpt_ensure(L, held->levels && cpt_entries_levels(&held->are_counts, held->levels, e));
  /* Else a variable's typical component is the less, the more terms it seems to be in. */
  for (int i = 0; !held->are_counts && i < e->dim; i++)
    held->levels[i] = pow(1.0 + (double)(e->first[i + 1] - e->first[i]), -1.0 / e->order);
  cpt_note_allocation(L, 80.0 * (double)e->count);
  return 1;
}

/* Under `emphasis` e, an entry a weighs a^-e. Fixed shapes have their own size taken out first. */
static const double *check_weights(lua_State *L, int arg, held_entries *held, bool keeps_shapes) {
  const cpt_entries *e = &held->entries;
  double emphasis = cpt_number_option(L, arg, "emphasis", 0, 0, 2);
  for (size_t row = 0; row < e->count; row++) {
    double shape =
        keeps_shapes ? cpt_index_power(held->levels, cpt_entries_index(e, row), e->order) : 1;
    held->weights[row] =
        pow(e->positive->values[row] / shape + (keeps_shapes ? 0 : 1e-8), -emphasis) / shape;
  }
  return held->weights;
}

static bool flag_option(lua_State *L, int arg, const char *name) {
  bool is_set = (lua_getfield(L, arg, name), lua_toboolean(L, -1));
  lua_pop(L, 1);
  return is_set;
}

/* entries:cover(random, options) is the terms, and the work. */
static int cover(lua_State *L) {
  const cpt_entries *e = &check_entries(L)->entries;
  cpt_random *random = luaL_checkudata(L, 2, CPT_RANDOM);
  cpt_check_options(L, 3, (const char *[]){"passes", "count", "spread", "locality", "rare", NULL});
  cpt_cover_options options = {(int)cpt_number_option(L, 3, "passes", 1, 0, 100),
                               (size_t)cpt_number_option(L, 3, "count", 0, 0, 1e8),
                               cpt_number_option(L, 3, "spread", 0, 0, 20),
                               cpt_number_option(L, 3, "locality", 0, 0, 20), NULL};
  lua_settop(L, 3);
  if (lua_getfield(L, 3, "rare") != LUA_TNIL)
    options.rare = cpt_check_numbers(L, 4, &(int){e->dim});
  double work;
  cpt_terms *out = cpt_push_terms(L, e->dim);
  cpt_ensure(L, cpt_cover(out, &work, e, &options, random));
  cpt_return_terms(L, out);
  return lua_pushnumber(L, work), 2;
}

static const cpt_terms *check_positive_terms(lua_State *L, int arg, int dim) {
  const cpt_terms *terms = cpt_check_terms(L, arg, dim);
  for (size_t k = 0; k < cpt_terms_nonzeros(terms); k++)
    luaL_argcheck(L, terms->values[k] > 0, arg, "a component is negative");
  return terms;
}

/* From {vectors = columns, variables = list}, where the variable 0 stands for every term. */
static cpt_kernel check_kernel(lua_State *L, int at, int dim) {
  luaL_checktype(L, at, LUA_TTABLE);
  lua_getfield(L, at, "vectors"), lua_getfield(L, at, "variables");
  cpt_matrix vectors = cpt_check_shape(L, at + 1, dim, -1);
  const double *numbers = cpt_check_numbers(L, at + 2, &vectors.cols);
  int *variables = cpt_push_scratch(L, (size_t)vectors.cols, sizeof *variables);
  for (int q = 0; q < vectors.cols; q++) variables[q] = (int)fmax(0, fmin(numbers[q], dim)) - 1;
  return (cpt_kernel){vectors, variables};
}

static int fit_terms(lua_State *L, bool keeps_shapes) {
  held_entries *held = check_entries(L);
  const cpt_entries *e = &held->entries;
  const cpt_terms *terms = check_positive_terms(L, 2, e->dim);
  cpt_check_options(L, 3,
                    (const char *[]){"emphasis", "warm_ups", "steps", "window", "target",
                                     "progress", "damping", "direct", "iterative", "budget",
                                     "release", "needs_direct", "kernel", NULL});
  lua_settop(L, 3);
  cpt_settle_options options = {.weights = check_weights(L, 3, held, keeps_shapes),
                                .warm_ups = (int)cpt_number_option(L, 3, "warm_ups", 0, 0, 1e6),
                                .max_steps = (int)cpt_number_option(L, 3, "steps", 100, 0, 1e6),
                                .window = (int)cpt_number_option(L, 3, "window", 5, 1, 32),
                                .target = cpt_number_option(L, 3, "target", 0, 0, INFINITY),
                                .progress = cpt_number_option(L, 3, "progress", 0.05, 0, 1),
                                .damping = cpt_number_option(L, 3, "damping", 0.01, 1e-12, 1e12),
                                .direct = cpt_number_option(L, 3, "direct", 0, 0, 1e14),
                                .iterative =
                                    cpt_number_option(L, 3, "iterative", INFINITY, 0, INFINITY),
                                .budget = cpt_number_option(L, 3, "budget", INFINITY, 0, INFINITY),
                                .release = cpt_number_option(L, 3, "release", 0, 0, 1e3),
                                .needs_direct = flag_option(L, 3, "needs_direct")};
  if (lua_getfield(L, 3, "kernel") != LUA_TNIL) options.kernel = check_kernel(L, 4, e->dim);
  cpt_settle_report report;
  cpt_terms *out = cpt_push_terms(L, e->dim);
  cpt_ensure(L,
             (keeps_shapes ? cpt_fit_weights : cpt_fit_interior)(out, &report, e, terms, &options));
  cpt_return_terms(L, out);
  lua_newtable(L);
  cpt_set_number(L, "misfit", report.misfit),
      cpt_set_number(L, "distance", fmax(report.distance, e->stray));
  cpt_set_number(L, "damping", report.damping), cpt_set_number(L, "work", report.work);
  lua_pushinteger(L, report.steps), lua_setfield(L, -2, "steps");
  lua_pushinteger(L, report.iterations), lua_setfield(L, -2, "iterations");
  lua_pushboolean(L, report.stalled), lua_setfield(L, -2, "stalled");
  lua_pushboolean(L, report.needs_direct), lua_setfield(L, -2, "needs_direct");
  return 2;
}

/* entries:refine(terms, options) and entries:reweigh(terms, options) are the terms, and a report.
 */
static int refine(lua_State *L) {
  return fit_terms(L, false);
}

static int reweigh(lua_State *L) {
  return fit_terms(L, true);
}

/* Pushes the positive entries less the terms' sum. Their positions are the rows. */
static const cpt_tensor *push_residual(lua_State *L, const cpt_entries *e, const cpt_terms *terms) {
  cpt_tensor **slot = cpt_push_tensor(L);
  *slot = cpt_tensor_copy(e->positive);
  cpt_ensure(L, *slot && cpt_terms_add_powers(*slot, -1, terms, NULL));
  cpt_return_tensor(L, slot);
  return *slot;
}

static int residual(lua_State *L) {
  const cpt_entries *e = &check_entries(L)->entries;
  push_residual(L, e, cpt_check_terms(L, 2, e->dim));
  return 1;
}

/* entries:price(terms, random, options) is the new terms, and the work. */
static int price(lua_State *L) {
  held_entries *held = check_entries(L);
  const cpt_entries *e = &held->entries;
  const cpt_terms *terms = cpt_check_terms(L, 2, e->dim);
  cpt_random *random = luaL_checkudata(L, 3, CPT_RANDOM);
  cpt_check_options(L, 4, (const char *[]){"count", "emphasis", "keeps_shapes", "noise", NULL});
  cpt_pricing_options options = {.count = (size_t)cpt_number_option(L, 4, "count", 1, 1, 1e8),
                                 .levels = held->levels,
                                 .keeps_shapes = flag_option(L, 4, "keeps_shapes"),
                                 .noise = cpt_number_option(L, 4, "noise", 0, 0, 10)};
  options.weights = check_weights(L, 4, held, options.keeps_shapes);
  options.residual = push_residual(L, e, terms)->values;
  double work;
  cpt_terms *out = cpt_push_terms(L, e->dim);
  cpt_ensure(L, cpt_price(out, &work, e, terms, &options, random));
  cpt_return_terms(L, out);
  return lua_pushnumber(L, work + 300 * cpt_terms_products(terms, e->order)), 2;
}

/* entries:eliminate() is the terms, or none; and the work. */
static int eliminate(lua_State *L) {
  const held_entries *held = check_entries(L);
  double work;
  cpt_terms *out = cpt_push_terms(L, held->entries.dim);
  cpt_ensure(L, cpt_eliminate_sets(out, &work, &held->entries, held->levels));
  cpt_return_terms(L, out);
  return lua_pushnumber(L, work), 2;
}

/* entries:sample(terms, random, count, residual) is the new terms, the work, and the entries of
 * all powers, old and new. The residual is from entries:residual. */
static int sample(lua_State *L) {
  const held_entries *held = check_entries(L);
  const cpt_entries *e = &held->entries;
  const cpt_terms *terms = cpt_check_terms(L, 2, e->dim);
  cpt_random *random = luaL_checkudata(L, 3, CPT_RANDOM);
  size_t count = (size_t)cpt_check_range(L, 4, "the count", 0, INT32_MAX);
  const cpt_tensor *residual = cpt_check_stored(L, 5);
  luaL_argcheck(L, residual->size >= e->count, 5, "a residual of these entries expected");
  double work;
  cpt_terms *out = cpt_push_terms(L, e->dim);
  cpt_ensure(L,
             cpt_sample_sets(out, &work, e, terms, count, held->levels, residual->values, random));
  double products = cpt_terms_products(terms, e->order) + cpt_terms_products(out, e->order);
  cpt_return_terms(L, out);
  return lua_pushnumber(L, work), lua_pushnumber(L, products), 3;
}

/* entries:prune(terms, floor, cost) */
static int prune(lua_State *L) {
  const cpt_entries *e = &check_entries(L)->entries;
  const cpt_terms *terms = check_positive_terms(L, 2, e->dim);
  double floor = fmax(0, cpt_check_finite(L, 3)), cost = cpt_check_finite(L, 4);
  cpt_terms *out = cpt_push_terms(L, e->dim);
  cpt_ensure(L, cpt_prune(out, terms, e->order, floor, cost));
  return cpt_return_terms(L, out);
}

/* lattice(points, spacing, floor, most) */
static int lattice(lua_State *L) {
  cpt_matrix points = cpt_check_matrix(L, 1);
  double spacing = cpt_check_finite(L, 2), floor = cpt_check_finite(L, 3);
  size_t most = (size_t)cpt_check_range(L, 4, "the count", 1, INT32_MAX);
  luaL_argcheck(L,
                points.rows && points.cols && points.cols <= CPT_LATTICE_MOST_DIM &&
                    cpt_largest_size(points.data, cpt_matrix_size(points)) < 1e6,
                1, "these points have no lattice");
  luaL_argcheck(L, spacing >= 0.01 && floor > 0, 2, "the lattice is too fine");
  cpt_terms *out = cpt_push_terms(L, points.rows);
  cpt_ensure(L, cpt_lattice_terms(out, points, spacing, floor, most));
  return cpt_return_terms(L, out);
}

/* logarithms(M), of a positive matrix */
static int logarithms(lua_State *L) {
  cpt_matrix out = cpt_push_matrix_copy(L, cpt_check_matrix(L, 1));
  for (size_t k = 0; k < cpt_matrix_size(out); k++) out.data[k] = log(out.data[k]);
  return cpt_return_matrix(L, out);
}

static int field(lua_State *L) {
  const held_entries *held = check_entries(L);
  if (cpt_key_is(L, "count")) return lua_pushinteger(L, (lua_Integer)held->entries.count), 1;
  if (cpt_key_is(L, "are_counts")) return lua_pushboolean(L, held->are_counts), 1;
  if (cpt_key_is(L, "levels"))
    return cpt_push_numbers(L, held->levels, (size_t)held->entries.dim, 1), 1;
  return 0;
}

void cpt_open_cliques(lua_State *L) {
  static const luaL_Reg methods[] = {
      {"cover", cover},         {"refine", refine}, {"reweigh", reweigh},
      {"residual", residual},   {"price", price},   {"prune", prune},
      {"eliminate", eliminate}, {"sample", sample}, {NULL, NULL}};
  cpt_define_type(L, CPT_ENTRIES, methods, (const luaL_Reg[]){{"__gc", collect}, {NULL, NULL}},
                  field);
  cpt_add_library(
      L, "sparse",
      (const luaL_Reg[]){
          {"entries", make}, {"lattice", lattice}, {"logarithms", logarithms}, {NULL, NULL}});
}
