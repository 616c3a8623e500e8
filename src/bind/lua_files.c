#include "bind/bind.h"
#include <errno.h>
#include <string.h>
#include <unistd.h>

void cpt_find_lua_files(lua_State *L, char *prefix) {
  for (int level = 0; level < 2 && strrchr(prefix, '/'); level++) *strrchr(prefix, '/') = '\0';
  const char *root = lua_pushfstring(L, "%s/lua", prefix);
  if (access(lua_pushfstring(L, "%s/cpt/init.lua", root), R_OK) != 0) {
    root = lua_pushfstring(L, "%s/share/lua/5.4", prefix);
    if (access(lua_pushfstring(L, "%s/cpt/init.lua", root), R_OK) != 0)
      luaL_error(L, "cannot find its Lua files: %s: %s", lua_tostring(L, -1), strerror(errno));
  }
  lua_getglobal(L, "package");
  lua_getfield(L, -1, "path");
  lua_pushfstring(L, "%s/?.lua;%s/?/init.lua;%s", root, root, lua_tostring(L, -1));
  lua_setfield(L, -3, "path");
}
