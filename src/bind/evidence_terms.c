/* Reading weights and vectors. A vector is a list, or {at = places, values = numbers}. */
#include "bind/evidence.h"
#include <stdlib.h>

typedef struct {
  int variable, place;
} component;

typedef struct {
  lua_State *L;
  int at, dim;
  component *sorted; /* of one sparse vector */
  bool needs_exact;
} reader;

/* Pushes the vector's field `at` and is true, or pushes nothing. */
static bool is_sparse(lua_State *L) {
  return lua_istable(L, -1) && (cpt_push_field(L, -1, "at") != LUA_TNIL || (lua_pop(L, 1), false));
}

/* The sparse layout is for lists of which any vector is sparse. */
static bool lay_out(cpt_decomposition *terms, reader *in, cpt_arena *arena) {
  size_t *starts = CPT_TAKE(arena, size_t, terms->length + 1);
  if (!starts) return false;
  for (size_t t = 0; t < terms->length; t++, lua_pop(in->L, 1)) {
    size_t size = (size_t)in->dim;
    lua_rawgeti(in->L, in->at + 1, (lua_Integer)t + 1);
    if (is_sparse(in->L)) {
      if (!cpt_is_list(&size, in->L, "a sparse vector's 'at'")) return false;
      if (size > (size_t)in->dim) return CPT_FAIL("vector %zu lists too many variables", t + 1);
      terms->starts = starts;
      lua_pop(in->L, 1);
    }
    starts[t + 1] = starts[t] + size;
  }
  if (!terms->starts) return true;
  terms->at = CPT_TAKE(arena, int, starts[terms->length]);
  in->sorted = CPT_TAKE(arena, component, (size_t)in->dim);
  return !arena->failed;
}

static int by_variable(const void *left, const void *right) {
  return ((const component *)left)->variable - ((const component *)right)->variable;
}

/* Replaces the sparse vector and its `at` by its values, in the order of their variables. */
static bool sort_values(int *at, reader *in, int size) {
  lua_State *L = in->L;
  bool ascends = true;
  for (int k = 0; k < size; k++, lua_pop(L, 1)) {
    lua_Integer variable = lua_rawgeti(L, -1, k + 1) == LUA_TNUMBER ? lua_tointeger(L, -1) : 0;
    if (variable < 1 || variable > in->dim)
      return CPT_FAIL("a sparse vector has a variable outside 1 to %d", in->dim);
    in->sorted[k] = (component){(int)variable - 1, k};
    ascends &= !k || in->sorted[k - 1].variable < in->sorted[k].variable;
  }
  lua_pop(L, 1);
  size_t count;
  if (!cpt_has_only(L, "a sparse vector", (const char *[]){"at", "values", NULL})) return false;
  cpt_push_field(L, -1, "values");
  lua_remove(L, -2);
  if (!cpt_is_list(&count, L, "a sparse vector's 'values'")) return false;
  if (count != (size_t)size) return CPT_FAIL("a sparse vector must have one value for each place");
  if (!ascends) qsort(in->sorted, count, sizeof *in->sorted, by_variable);
  if (!ascends) lua_createtable(L, size, 0);
  for (int k = 0; k < size; k++) {
    at[k] = in->sorted[k].variable;
    if (k && at[k] == at[k - 1])
      return CPT_FAIL("a sparse vector lists variable %d twice", at[k] + 1);
    if (!ascends) lua_rawgeti(L, -2, in->sorted[k].place + 1), lua_rawseti(L, -2, k + 1);
  }
  if (!ascends) lua_remove(L, -2);
  return true;
}

static bool read_numbers(cpt_decomposition *terms, reader *in) {
  lua_State *L = in->L;
  lua_pushvalue(L, in->at);
  if (!cpt_pop_numbers(terms->weights, terms->exact_weights, &in->needs_exact, L, terms->length,
                       "the weights"))
    return false;
  for (size_t t = 0; t < terms->length; t++) {
    size_t start = cpt_vector_start(terms, t, in->dim);
    int size = (int)(cpt_vector_start(terms, t + 1, in->dim) - start);
    lua_rawgeti(L, in->at + 1, (lua_Integer)t + 1);
    if (terms->starts && is_sparse(L)) {
      if (!sort_values(terms->at + start, in, size)) return false;
    } else {
      for (int i = 0; terms->starts && i < size; i++) terms->at[start + (size_t)i] = i;
    }
    if (!cpt_pop_numbers(terms->vectors + start,
                         terms->exact_vectors ? terms->exact_vectors + start : NULL,
                         &in->needs_exact, L, (size_t)size, "a vector") ||
        !cpt_keeps_going(t, (size_t)size))
      return false;
  }
  return true;
}

bool cpt_read_terms(cpt_decomposition *terms, lua_State *L, int at, cpt_arena *arena, int dim) {
  reader in = {.L = L, .at = at, .dim = dim};
  *terms = (cpt_decomposition){0};
  lua_pushvalue(L, at + 1);
  if (!cpt_is_list(&terms->length, L, "the vectors") || !lay_out(terms, &in, arena)) return false;
  size_t components = cpt_vector_start(terms, terms->length, dim);
  terms->weights = CPT_TAKE(arena, double, terms->length);
  terms->vectors = CPT_TAKE(arena, double, components);
  bool read = !arena->failed && read_numbers(terms, &in);
  if (!in.needs_exact) return read;
  terms->exact_weights = cpt_rationals_take(arena, terms->length);
  terms->exact_vectors = cpt_rationals_take(arena, components);
  return !arena->failed && read_numbers(terms, &in);
}

void cpt_clear_terms(cpt_decomposition *terms, int dim) {
  cpt_rationals_clear(terms->exact_weights, terms->length);
  cpt_rationals_clear(terms->exact_vectors, cpt_vector_start(terms, terms->length, dim));
}
