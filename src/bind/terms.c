/* Sparse terms. They have the methods of a matrix that the way from a step to a result needs, and
 * will do wherever a matrix is expected. */
#include "bind/evidence.h"
#include <stdlib.h>

cpt_terms *cpt_push_terms(lua_State *L, int dim) {
  cpt_terms *terms = cpt_push_scratch(L, 1, sizeof *terms);
  terms->dim = dim;
  luaL_setmetatable(L, CPT_TERMS);
  return terms;
}

int cpt_return_terms(lua_State *L, const cpt_terms *terms) {
  size_t count = cpt_terms_nonzeros(terms);
  if (count && !cpt_all_finite(terms->values, count)) luaL_error(L, "the result overflows");
  cpt_note_allocation(L, 24.0 * (double)count);
  return 1;
}

cpt_terms *cpt_check_terms(lua_State *L, int arg, int dim) {
  cpt_terms *terms = luaL_testudata(L, arg, CPT_TERMS);
  if (terms && dim >= 0 && terms->dim != dim)
    cpt_argument_error(L, arg, "%d columns expected, got %d", dim, terms->dim);
  if (terms) return terms;
  cpt_matrix dense = cpt_check_shape(L, arg, -1, dim);
  double *row = cpt_push_scratch(L, (size_t)dense.cols, sizeof *row);
  terms = cpt_push_terms(L, dense.cols);
  for (int t = 0; t < dense.rows; t++) {
    for (int i = 0; i < dense.cols; i++) row[i] = CPT_AT(dense, t, i);
    cpt_ensure(L, cpt_terms_add(terms, NULL, row, dense.cols) &&
                      cpt_keeps_going((size_t)t, (size_t)dense.cols));
  }
  cpt_return_terms(L, terms);
  lua_replace(L, arg);
  lua_pop(L, 1);
  return terms;
}

cpt_matrix cpt_push_dense_terms(lua_State *L, const cpt_terms *terms) {
  cpt_matrix dense = cpt_push_matrix(L, (double)terms->count, terms->dim);
  for (size_t t = 0; t < terms->count; t++)
    for (size_t k = terms->starts[t]; k < terms->starts[t + 1]; k++)
      CPT_AT(dense, t, terms->at[k]) = terms->values[k];
  return dense;
}

static void append(lua_State *L, cpt_terms *out, const cpt_terms *terms, size_t t) {
  size_t start = terms->starts[t];
  cpt_ensure(L,
             cpt_terms_add(out, terms->at + start, terms->values + start, cpt_term_size(terms, t)));
}

int cpt_stack_terms(lua_State *L) {
  int count = lua_gettop(L);
  cpt_terms *out = cpt_push_terms(L, cpt_check_terms(L, 1, -1)->dim);
  for (int arg = 1; arg <= count; arg++) {
    const cpt_terms *terms = cpt_check_terms(L, arg, out->dim);
    for (size_t t = 0; t < terms->count; t++) append(L, out, terms, t);
  }
  return cpt_return_terms(L, out);
}

/* read(vectors, dim) takes a matrix, or plain vectors of either form, and rounds them. */
static int read_plain(lua_State *L) {
  int dim = cpt_check_range(L, 2, "the dimension", 0, CPT_MAX_DIM);
  lua_settop(L, 1);
  if (!lua_istable(L, 1)) return cpt_check_terms(L, 1, dim), 1;
  lua_createtable(L, (int)lua_rawlen(L, 1), 0);
  for (lua_Integer t = 1; t <= (lua_Integer)lua_rawlen(L, 1); t++)
    lua_pushinteger(L, 1), lua_rawseti(L, 2, t);
  lua_insert(L, 1);
  cpt_terms *out = cpt_push_terms(L, dim);
  cpt_arena *arena = cpt_push_arena(L);
  cpt_decomposition read;
  bool ok = cpt_read_terms(&read, L, 1, arena, dim);
  for (size_t t = 0; ok && t < read.length; t++) {
    size_t start = cpt_vector_start(&read, t, dim), end = cpt_vector_start(&read, t + 1, dim);
    for (size_t k = start; read.exact_vectors && k < end; k++)
      read.vectors[k] = cpt_rational_nearest(read.exact_vectors[k]);
    ok = cpt_terms_add(out, read.at ? read.at + start : NULL, read.vectors + start,
                       (int)(end - start));
  }
  cpt_clear_terms(&read, dim);
  cpt_arena_free(arena);
  cpt_ensure(L, ok);
  lua_settop(L, 3);
  return cpt_return_terms(L, out);
}

/* Each as {at = ..., values = ...}. */
static int to_sparse(lua_State *L) {
  const cpt_terms *terms = cpt_check_terms(L, 1, -1);
  lua_createtable(L, (int)terms->count, 0);
  for (size_t t = 0; t < terms->count && cpt_keeps_going(t, 256); t++) {
    lua_createtable(L, 0, 2);
    cpt_push_indices(L, terms->at + terms->starts[t], cpt_term_size(terms, t));
    lua_setfield(L, -2, "at");
    cpt_push_numbers(L, terms->values + terms->starts[t], (size_t)cpt_term_size(terms, t), 1);
    lua_setfield(L, -2, "values");
    lua_rawseti(L, -2, (lua_Integer)t + 1);
  }
  return 1;
}

static int subset(lua_State *L) {
  const cpt_terms *terms = cpt_check_terms(L, 1, -1);
  int count = -1, *rows = cpt_check_indices(L, 2, &count, (int)terms->count);
  cpt_terms *out = cpt_push_terms(L, terms->dim);
  for (int k = 0; k < count; k++) append(L, out, terms, (size_t)rows[k]);
  return cpt_return_terms(L, out);
}

static int scale(lua_State *L) {
  lua_settop(L, 3);
  cpt_terms *terms = cpt_check_terms(L, 1, -1);
  const double *rows = lua_isnil(L, 2) ? NULL : cpt_check_numbers(L, 2, &(int){(int)terms->count});
  const double *cols = lua_isnil(L, 3) ? NULL : cpt_check_numbers(L, 3, &terms->dim);
  double *values = cpt_push_scratch(L, (size_t)terms->dim, sizeof *values);
  cpt_terms *out = cpt_push_terms(L, terms->dim);
  for (size_t t = 0; t < terms->count; t++) {
    const int *at = terms->at + terms->starts[t];
    for (int k = 0; k < cpt_term_size(terms, t); k++)
      values[k] = terms->values[terms->starts[t] + (size_t)k] * (rows ? rows[t] : 1) *
                  (cols ? cols[at[k]] : 1);
    cpt_ensure(L, cpt_terms_add(out, at, values, cpt_term_size(terms, t)));
  }
  return cpt_return_terms(L, out);
}

static int by_place(const void *left, const void *right, void *places) {
  return ((const int *)places)[*(const int *)left] - ((const int *)places)[*(const int *)right];
}

/* Moves column i to places[i], or leaves it out where that is negative. */
static int move_columns(lua_State *L, const cpt_terms *terms, const int *places, int width) {
  size_t n = (size_t)terms->dim;
  int *order = cpt_push_scratch(L, 3 * n, sizeof *order), *moved = order + n, *at = moved + n;
  double *values = cpt_push_scratch(L, n, sizeof *values);
  cpt_terms *out = cpt_push_terms(L, width);
  for (size_t t = 0; t < terms->count; t++) {
    size_t start = terms->starts[t], size = 0;
    for (int k = 0; k < cpt_term_size(terms, t); k++)
      if ((moved[k] = places[terms->at[start + (size_t)k]]) >= 0) order[size++] = k;
    qsort_r(order, size, sizeof *order, by_place, moved);
    for (size_t k = 0; k < size; k++) {
      at[k] = moved[order[k]], values[k] = terms->values[start + (size_t)order[k]];
      luaL_argcheck(L, !k || at[k] != at[k - 1], 2, "a column is listed twice");
    }
    cpt_ensure(L, cpt_terms_add(out, at, values, (int)size));
  }
  return cpt_return_terms(L, out);
}

static int spread(lua_State *L) {
  cpt_terms *terms = cpt_check_terms(L, 1, -1);
  int width = cpt_check_range(L, 3, "the width", 0, CPT_MAX_DIM);
  return move_columns(L, terms, cpt_check_indices(L, 2, &terms->dim, width), width);
}

/* columns(list) */
static int columns(lua_State *L) {
  const cpt_terms *terms = cpt_check_terms(L, 1, -1);
  int count = -1, *kept = cpt_check_indices(L, 2, &count, terms->dim);
  int *places = cpt_push_scratch(L, (size_t)terms->dim, sizeof *places);
  for (int i = 0; i < terms->dim; i++) places[i] = -1;
  for (int k = 0; k < count; k++) places[kept[k]] = k;
  return move_columns(L, terms, places, count);
}

static int row_norms(lua_State *L) {
  const cpt_terms *terms = cpt_check_terms(L, 1, -1);
  double *norms = cpt_push_scratch(L, terms->count, sizeof *norms);
  for (size_t t = 0; t < terms->count; t++)
    norms[t] = cpt_norm(terms->values + terms->starts[t], (size_t)cpt_term_size(terms, t), 1);
  cpt_push_numbers(L, norms, terms->count, 1);
  return 1;
}

static int field(lua_State *L) {
  const cpt_terms *terms = cpt_check_terms(L, 1, -1);
  if (cpt_key_is(L, "rows")) return lua_pushinteger(L, (lua_Integer)terms->count), 1;
  if (cpt_key_is(L, "cols")) return lua_pushinteger(L, terms->dim), 1;
  if (cpt_key_is(L, "nonzeros"))
    return lua_pushinteger(L, (lua_Integer)cpt_terms_nonzeros(terms)), 1;
  return 0;
}

static int collect(lua_State *L) {
  cpt_terms_clear(lua_touserdata(L, 1));
  return 0;
}

void cpt_open_terms(lua_State *L) {
  static const luaL_Reg methods[] = {
      {"to_sparse", to_sparse}, {"sub", subset},          {"scale", scale}, {"spread", spread},
      {"columns", columns},     {"row_norms", row_norms}, {NULL, NULL}};
  cpt_define_type(L, CPT_TERMS, methods, (const luaL_Reg[]){{"__gc", collect}, {NULL, NULL}},
                  field);
  cpt_add_library(L, "sparse", (const luaL_Reg[]){{"terms", read_plain}, {NULL, NULL}});
}
