/* Starts Lua, finds our Lua files beside the program, and hands over to cpt.shell.start. */
#include "shell/shell.h"
#include <errno.h>
#include <limits.h>
#include <lualib.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { STATUS_ERROR = 2 };

/* Below the folder above the program's: where an installed tree has them, or a checkout. */
static void find_lua_files(lua_State *L) {
  char prefix[PATH_MAX] = "";
  bool found = readlink("/proc/self/exe", prefix, sizeof prefix - 1) > 0;
  for (int level = 0; found && level < 2 && strrchr(prefix, '/'); level++)
    *strrchr(prefix, '/') = '\0';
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

/* At exit, so that a script's os.exit is covered too. */
static void check_output(void) {
  if (fflush(stdout) == 0 && !ferror(stdout)) return;
  fputs("cpt: cannot write to standard output\n", stderr);
  _exit(STATUS_ERROR);
}

static void end_on_broken_pipe(int number) {
  (void)number;
  _exit(STATUS_ERROR);
}

static int open_shell(lua_State *L) {
  lua_newtable(L);
  cpt_open_editor(L);
  cpt_open_guard(L);
  return 1;
}

static int run(lua_State *L) {
  char **words = lua_touserdata(L, 1);
  luaL_openlibs(L);
  luaL_requiref(L, "cpt.core", luaopen_cpt_core, false);
  luaL_requiref(L, "cpt.shell", open_shell, false);
  find_lua_files(L);
  lua_getglobal(L, "require");
  lua_pushliteral(L, "cpt.shell.start");
  lua_call(L, 1, 1);
  lua_newtable(L);
  for (int k = 0; words[k]; k++) {
    lua_pushstring(L, words[k]);
    lua_rawseti(L, -2, k);
  }
  lua_call(L, 1, 1);
  return 1;
}

int main(int argc, char **argv) {
  (void)argc;
  /* Large temporaries come and go; fresh pages from the kernel each time cost more than their use.
   */
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
  atexit(check_output);
  signal(SIGPIPE, end_on_broken_pipe);
  signal(SIGXFSZ, SIG_IGN); /* the write then fails, and the save cleans up */
  lua_State *L = luaL_newstate();
  if (!L) return STATUS_ERROR;
  lua_pushcfunction(L, run);
  lua_pushlightuserdata(L, argv);
  bool ran = lua_pcall(L, 1, 1, 0) == LUA_OK;
  int status = ran ? (int)lua_tointeger(L, -1) : STATUS_ERROR;
  if (!ran) fprintf(stderr, "cpt: %s\n", lua_isstring(L, -1) ? lua_tostring(L, -1) : "failed");
  lua_close(L);
  return status;
}
