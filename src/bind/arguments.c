/* Reading and checking arguments, and pushing lists. */
#include "bind/bind.h"
#include <stdlib.h>
#include <string.h>

void cpt_raise(lua_State *L) {
  if (cpt_take_cut_short() && !cpt_may_continue()) cpt_begin_unwinding(L);
  luaL_error(L, "%s", cpt_last_error());
  abort(); /* not reached */
}

void cpt_argument_error(lua_State *L, int arg, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *message = lua_pushvfstring(L, format, arguments);
  va_end(arguments);
  luaL_argerror(L, arg, message);
  abort(); /* not reached */
}

void *cpt_push_scratch(lua_State *L, size_t count, size_t size) {
  cpt_ensure(L, cpt_memory_fits((double)count * (double)size, "the result"));
  return memset(lua_newuserdatauv(L, count * size, 0), 0, count * size);
}

static int free_arena(lua_State *L) {
  cpt_arena_free(lua_touserdata(L, 1));
  return 0;
}

cpt_arena *cpt_push_arena(lua_State *L) {
  cpt_arena *arena = cpt_push_scratch(L, 1, sizeof *arena);
  if (luaL_newmetatable(L, "cpt.arena")) {
    lua_pushcfunction(L, free_arena);
    lua_setfield(L, -2, "__gc");
  }
  lua_setmetatable(L, -2);
  return arena;
}

void *cpt_push_owner(lua_State *L, size_t size, const char *type, lua_CFunction release) {
  void *owner = cpt_push_scratch(L, 1, size);
  if (luaL_newmetatable(L, type))
    luaL_setfuncs(L, (const luaL_Reg[]){{"__close", release}, {"__gc", release}, {NULL, NULL}}, 0);
  lua_setmetatable(L, -2);
  lua_toclose(L, -1);
  return owner;
}

void cpt_note_allocation(lua_State *L, double bytes) {
  if (bytes >= 1024 && lua_gc(L, LUA_GCISRUNNING) == 1)
    lua_gc(L, LUA_GCSTEP, (int)fmin(bytes / 1024, 1e9));
}

int cpt_check_range(lua_State *L, int arg, const char *what, int low, int high) {
  lua_Integer value = luaL_checkinteger(L, arg);
  if (value < low || value > high)
    cpt_argument_error(L, arg, "%s is %I, but must be from %d to %d", what, value, low, high);
  return (int)value;
}

double cpt_pop_finite(lua_State *L, int arg) {
  if (lua_type(L, -1) != LUA_TNUMBER)
    cpt_argument_error(L, arg, "number expected, got %s", luaL_typename(L, -1));
  double value = lua_tonumber(L, -1);
  if (!isfinite(value))
    cpt_argument_error(L, arg, "finite number expected, got %s", isnan(value) ? "NaN" : "infinity");
  lua_pop(L, 1);
  return value;
}

double cpt_check_finite(lua_State *L, int arg) {
  luaL_checktype(L, arg, LUA_TNUMBER);
  lua_pushvalue(L, arg);
  return cpt_pop_finite(L, arg);
}

double cpt_opt_finite(lua_State *L, int arg, double fallback) {
  return lua_isnoneornil(L, arg) ? fallback : cpt_check_finite(L, arg);
}

int cpt_pop_index(lua_State *L, int arg, int high) {
  lua_Integer index = lua_type(L, -1) == LUA_TNUMBER ? lua_tointeger(L, -1) : 0;
  if (index < 1 || index > high)
    cpt_argument_error(L, arg, "an index is %s, but must be a whole number from 1 to %d",
                       lua_isnumber(L, -1) ? luaL_tolstring(L, -1, NULL) : luaL_typename(L, -1),
                       high);
  lua_pop(L, 1);
  return (int)index - 1;
}

static void check_count(lua_State *L, int arg, int *count, size_t length) {
  if (length > INT32_MAX || (*count >= 0 && length != (size_t)*count))
    cpt_argument_error(L, arg, "%d numbers expected, got %I", *count, (lua_Integer)length);
  *count = (int)length;
}

double *cpt_check_numbers(lua_State *L, int arg, int *count) {
  cpt_matrix *matrix = luaL_testudata(L, arg, CPT_MATRIX);
  if (matrix && (matrix->rows == 1 || matrix->cols == 1)) {
    check_count(L, arg, count, cpt_matrix_size(*matrix));
    return matrix->data;
  }
  if (!lua_istable(L, arg)) luaL_typeerror(L, arg, "list of numbers");
  check_count(L, arg, count, lua_rawlen(L, arg));
  double *numbers = cpt_push_scratch(L, (size_t)*count, sizeof *numbers);
  for (int k = 0; k < *count; k++) {
    lua_rawgeti(L, arg, k + 1);
    numbers[k] = cpt_pop_finite(L, arg);
  }
  lua_replace(L, arg);
  return numbers;
}

int *cpt_check_indices(lua_State *L, int arg, int *count, int high) {
  if (!lua_istable(L, arg)) luaL_typeerror(L, arg, "list of indices");
  check_count(L, arg, count, lua_rawlen(L, arg));
  int *indices = cpt_push_scratch(L, (size_t)*count, sizeof *indices);
  for (int k = 0; k < *count; k++) {
    lua_rawgeti(L, arg, k + 1);
    indices[k] = cpt_pop_index(L, arg, high);
  }
  lua_replace(L, arg);
  return indices;
}

int cpt_read_monomial(lua_State *L, int at, int arg, int *monomial, int dim) {
  at = lua_absindex(L, at);
  if (!lua_istable(L, at))
    cpt_argument_error(L, arg, "a list of variables, such as {1, 1, 3}, expected, got %s",
                       luaL_typename(L, at));
  if (lua_rawlen(L, at) > CPT_MAX_DEGREE)
    cpt_argument_error(L, arg, "a monomial's degree is above the limit of %d", CPT_MAX_DEGREE);
  int degree = (int)lua_rawlen(L, at);
  for (int k = 0; k < degree; k++) {
    lua_rawgeti(L, at, k + 1);
    monomial[k] = cpt_pop_index(L, arg, dim);
  }
  cpt_index_sort(monomial, degree);
  return degree;
}

void cpt_push_numbers(lua_State *L, const double *numbers, size_t count, size_t stride) {
  lua_createtable(L, (int)count, 0);
  for (size_t k = 0; k < count; k++) {
    lua_pushnumber(L, numbers[k * stride]);
    lua_rawseti(L, -2, (lua_Integer)k + 1);
  }
}

void cpt_set_number(lua_State *L, const char *name, double value) {
  lua_pushnumber(L, value);
  lua_setfield(L, -2, name);
}

void cpt_push_indices(lua_State *L, const int *indices, int count) {
  lua_createtable(L, count, 0);
  for (int k = 0; k < count; k++) {
    lua_pushinteger(L, indices[k] + 1);
    lua_rawseti(L, -2, k + 1);
  }
}

void cpt_check_options(lua_State *L, int arg, const char *const *names) {
  if (lua_isnoneornil(L, arg)) {
    lua_settop(L, arg - 1);
    lua_newtable(L);
  }
  luaL_checktype(L, arg, LUA_TTABLE);
  for (lua_pushnil(L); lua_next(L, arg); lua_pop(L, 1)) {
    const char *key = lua_type(L, -2) == LUA_TSTRING ? lua_tostring(L, -2) : "?";
    const char *const *name = names;
    while (*name && strcmp(*name, key) != 0) name++;
    if (*name) continue;
    const char *known = names[0];
    for (name = names + 1; *name; name++) known = lua_pushfstring(L, "%s, %s", known, *name);
    cpt_argument_error(L, arg, "unknown option '%s'; the options are %s", key, known);
  }
}

double cpt_number_option(lua_State *L, int arg, const char *name, double fallback, double low,
                         double high) {
  int type = lua_getfield(L, arg, name);
  double value = type == LUA_TNIL ? fallback : type == LUA_TNUMBER ? lua_tonumber(L, -1) : NAN;
  if (!(value >= low && value <= high))
    cpt_argument_error(L, arg, "option '%s' must be a number from %f to %f", name, low, high);
  lua_pop(L, 1);
  return value;
}
