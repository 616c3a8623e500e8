/* The metatables of bound types. How each prints is Lua's business, in cpt.shell.display. */
#include "bind/bind.h"
#include <string.h>

static int look_up(lua_State *L) {
  lua_settop(L, 2);
  lua_pushvalue(L, 2);
  if (lua_rawget(L, lua_upvalueindex(1)) != LUA_TNIL) return 1;
  lua_CFunction field = lua_tocfunction(L, lua_upvalueindex(2));
  lua_pop(L, 1);
  return field ? field(L) : 0;
}

static int display(lua_State *L) {
  lua_getglobal(L, "require");
  lua_pushliteral(L, "cpt.shell.display");
  lua_call(L, 1, 1);
  lua_getfield(L, -1, lua_tostring(L, lua_upvalueindex(1)));
  lua_pushvalue(L, 1);
  lua_call(L, 1, 1);
  return 1;
}

void cpt_define_type(lua_State *L, const char *name, const luaL_Reg *methods,
                     const luaL_Reg *metamethods, lua_CFunction field) {
  luaL_newmetatable(L, name);
  if (metamethods) cpt_set_functions(L, metamethods);
  lua_pushstring(L, name + strlen("cpt."));
  lua_pushcclosure(L, display, 1);
  lua_setfield(L, -2, "__tostring");
  /* getmetatable gives this table, so Lua can list the methods but not reach a finalizer. */
  lua_newtable(L);
  cpt_set_functions(L, methods);
  lua_pushvalue(L, -1);
  lua_setfield(L, -3, "__metatable");
  if (field)
    lua_pushcfunction(L, field);
  else
    lua_pushnil(L);
  lua_pushcclosure(L, look_up, 2);
  lua_setfield(L, -2, "__index");
  lua_pop(L, 1);
}

void cpt_add_methods(lua_State *L, const char *name, const luaL_Reg *methods) {
  luaL_getmetatable(L, name);
  lua_getfield(L, -1, "__metatable");
  cpt_set_functions(L, methods);
  lua_pop(L, 2);
}

bool cpt_key_is(lua_State *L, const char *name) {
  return lua_type(L, 2) == LUA_TSTRING && strcmp(lua_tostring(L, 2), name) == 0;
}

void cpt_add_library(lua_State *L, const char *name, const luaL_Reg *functions) {
  luaL_getsubtable(L, -1, name);
  cpt_set_functions(L, functions);
  lua_pop(L, 1);
}
