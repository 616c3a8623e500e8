/* Seeded generators, each with a state of its own. */
#include "bind/bind.h"

static int make(lua_State *L) {
  lua_Integer seed = luaL_checkinteger(L, 1);
  cpt_random_seed(cpt_push_scratch(L, 1, sizeof(cpt_random)), (uint64_t)seed);
  luaL_setmetatable(L, CPT_RANDOM);
  return 1;
}

static int draw(lua_State *L, double (*next)(cpt_random *)) {
  cpt_random *random = luaL_checkudata(L, 1, CPT_RANDOM);
  if (lua_isnone(L, 2)) return lua_pushnumber(L, next(random)), 1;
  int rows = cpt_check_range(L, 2, "the number of rows", 0, INT32_MAX);
  cpt_matrix out =
      cpt_push_matrix(L, rows, cpt_check_range(L, 3, "the number of columns", 0, INT32_MAX));
  for (size_t k = 0; k < cpt_matrix_size(out); k++) out.data[k] = next(random);
  return 1;
}

static int uniform(lua_State *L) {
  return draw(L, cpt_random_uniform);
}

static int normal(lua_State *L) {
  return draw(L, cpt_random_normal);
}

static int integer(lua_State *L) {
  cpt_random *random = luaL_checkudata(L, 1, CPT_RANDOM);
  int low = cpt_check_range(L, 2, "the least value", -INT32_MAX, INT32_MAX);
  int high = cpt_check_range(L, 3, "the greatest value", low, INT32_MAX);
  lua_pushinteger(L, low + (lua_Integer)(cpt_random_uniform(random) * ((double)high - low + 1)));
  return 1;
}

void cpt_open_random(lua_State *L) {
  static const luaL_Reg methods[] = {
      {"uniform", uniform}, {"normal", normal}, {"integer", integer}, {NULL, NULL}};
  cpt_define_type(L, CPT_RANDOM, methods, NULL, NULL);
  lua_pushcfunction(L, make);
  lua_setfield(L, -2, "random");
}
