/* Running the user's code so that Ctrl-C, or any error, ends that code and nothing more. */
#include "shell/shell.h"
#include <signal.h>
#include <stdio.h>

static void note_interrupt(int number) {
  (void)number;
  cpt_set_interrupted(true);
}

void cpt_catch_interrupts(void) {
  sigaction(SIGINT, &(struct sigaction){.sa_handler = note_interrupt}, NULL);
}

/* guard(handler, f, ...) is xpcall, except that an interrupt gives false and "interrupted". */
static int guard(lua_State *L) {
  luaL_checktype(L, 2, LUA_TFUNCTION);
  cpt_catch_interrupts();
  cpt_set_interrupted(false);
  cpt_watch(L);
  bool ok = lua_pcall(L, lua_gettop(L) - 2, LUA_MULTRET, 1) == LUA_OK;
  lua_sethook(L, NULL, 0, 0);
  cpt_end_unwinding();
  if (!ok && cpt_interrupted()) {
    lua_settop(L, 1);
    lua_pushliteral(L, "interrupted");
  }
  cpt_set_interrupted(false);
  lua_pushboolean(L, ok);
  lua_replace(L, 1);
  return lua_gettop(L);
}

/* Ends the program as Ctrl-C would have, so that a shell's loop around it ends too. */
static int end_as_interrupted(lua_State *L) {
  (void)L;
  fflush(NULL);
  signal(SIGINT, SIG_DFL);
  return raise(SIGINT);
}

void cpt_open_guard(lua_State *L) {
  lua_pushcfunction(L, end_as_interrupted);
  lua_setfield(L, -2, "end_as_interrupted");
  lua_pushcfunction(L, guard);
  lua_setfield(L, -2, "guard");
}
