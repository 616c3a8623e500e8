/* A tensor in other shapes: a slice, nested lists, a matrix. */
#include "bind/bind.h"

#define MOST_LISTED 2e7

/* A:slice(k, ...) fixes one index for each argument. Exact and unknown entries stay so. */
static int slice(lua_State *L) {
  const cpt_tensor *a = cpt_check_partial_stored(L, 1);
  int count = lua_gettop(L) - 1, fixed[CPT_MAX_ORDER] = {0};
  if (count < 1 || count >= a->order)
    luaL_error(L, "a slice fixes at least one index, and fewer than the order, %d", a->order);
  for (int k = 0; k < count; k++) fixed[k] = cpt_check_range(L, k + 2, "an index", 1, a->dim) - 1;
  cpt_index_sort(fixed, count);
  cpt_tensor **slot = cpt_push_tensor(L),
             *part = *slot = cpt_tensor_new_dense(a->order - count, a->dim);
  cpt_ensure(L, part && cpt_tensor_copy_labels(part, a, NULL));
  CPT_EACH_ENTRY(part, p, index) {
    int whole[CPT_MAX_ORDER] = {0};
    cpt_index_merge(whole, index, part->order, fixed, count);
    cpt_ensure(L, cpt_tensor_transfer(part, p, a, cpt_tensor_position(a, whole)));
  }
  return cpt_return_tensor(L, slot);
}

static void push_nested(lua_State *L, const cpt_tensor *a, int *index, int depth) {
  if (depth == a->order) {
    size_t p = cpt_tensor_locate(a, index);
    if (cpt_tensor_is_unknown(a, p))
      lua_pushliteral(L, "?");
    else
      lua_pushnumber(L, a->values[p]);
    return;
  }
  cpt_ensure(L, depth + 1 < a->order || a->dim < 64 || cpt_may_continue());
  lua_createtable(L, a->dim, 0);
  for (index[depth] = 0; index[depth] < a->dim; index[depth]++) {
    push_nested(L, a, index, depth + 1);
    lua_rawseti(L, -2, index[depth] + 1);
  }
}

static int to_table(lua_State *L) {
  const cpt_tensor *a = cpt_check_partial_stored(L, 1);
  cpt_ensure(L, pow(a->dim, a->order) <= MOST_LISTED ||
                    CPT_FAIL("nested lists would have %.3g entries, and the limit is %.0e; see "
                             "A:entries()",
                             pow(a->dim, a->order), MOST_LISTED));
  luaL_checkstack(L, CPT_MAX_ORDER + 2, NULL);
  push_nested(L, a, (int[CPT_MAX_ORDER]){0}, 0);
  return 1;
}

static int matrix(lua_State *L) {
  const cpt_tensor *a = cpt_check_stored(L, 1);
  if (a->order != 2)
    luaL_error(L, "a tensor of order %d is no matrix; see A:slice and A:catalecticant", a->order);
  cpt_matrix out = cpt_push_matrix(L, a->dim, a->dim);
  CPT_EACH_ENTRY(a, p, index) {
    CPT_AT(out, index[0], index[1]) = CPT_AT(out, index[1], index[0]) = a->values[p];
  }
  return 1;
}

/* as_tensor(x) is a matrix as a tensor, and anything else as it is. */
static int as_tensor(lua_State *L) {
  lua_settop(L, 1);
  cpt_accept_matrix(L, 1);
  return 1;
}

void cpt_open_tensor_views(lua_State *L) {
  static const luaL_Reg methods[] = {
      {"slice", slice}, {"to_table", to_table}, {"matrix", matrix}, {NULL, NULL}};
  cpt_add_methods(L, CPT_TENSOR, methods);
  cpt_set_functions(L, (const luaL_Reg[]){{"as_tensor", as_tensor}, {NULL, NULL}});
}
