/* How a time limit or an interrupt ends Lua code.
 *
 * It raises an error. Code that catches the error must not carry on, but the __close handlers that
 * the error sets off must run. So from then on every call and return is watched: whatever the
 * unwinding itself calls is a handler, and runs until it returns or the grace is over. Any other
 * instruction raises the error again. */
#include "bind/bind.h"
#include <string.h>

enum { INSTRUCTIONS_BETWEEN_LOOKS = 2000 };
#define GRACE_SECONDS 0.4

static struct {
  bool is_stopping;
  double grace_ends;
  const void *handler; /* the call that is running as one */
} unwinding;

static void look(lua_State *L, lua_Debug *event);

static void watch_closely(lua_State *L) {
  lua_sethook(L, look, LUA_MASKCOUNT | LUA_MASKCALL | LUA_MASKRET, 1);
}

void cpt_watch(lua_State *L) {
  lua_sethook(L, look, LUA_MASKCOUNT, INSTRUCTIONS_BETWEEN_LOOKS);
}

static void leave_handler(void) {
  unwinding.handler = NULL;
  cpt_set_reprieve(-INFINITY);
}

void cpt_end_unwinding(void) {
  leave_handler();
  unwinding.is_stopping = false;
  cpt_take_cut_short();
}

void cpt_begin_unwinding(lua_State *L) {
  if (!unwinding.is_stopping) unwinding.grace_ends = cpt_clock() + GRACE_SECONDS;
  unwinding.is_stopping = true;
  leave_handler();
  cpt_take_cut_short();
  watch_closely(L);
  lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD); /* a coroutine's error goes on there */
  if (lua_gethook(lua_tothread(L, -1)) == look) watch_closely(lua_tothread(L, -1));
  lua_pop(L, 1);
}

static void look(lua_State *L, lua_Debug *event) {
  if (event->event == LUA_HOOKCALL && unwinding.is_stopping && !unwinding.handler) {
    unwinding.handler = event->i_ci;
    cpt_set_reprieve(unwinding.grace_ends);
  } else if (event->event == LUA_HOOKRET && event->i_ci == unwinding.handler) {
    leave_handler();
  }
  if (event->event != LUA_HOOKCOUNT) return;
  if (cpt_may_continue()) {
    if (!unwinding.is_stopping && lua_gethookcount(L) == 1) cpt_watch(L);
    return;
  }
  lua_pushstring(L, cpt_last_error());
  cpt_begin_unwinding(L);
  lua_error(L);
}

/* A loop in C may end early at a stop. What it leaves is then no result. */
static int checked_call(lua_State *L) {
  int count = lua_tocfunction(L, lua_upvalueindex(1))(L);
  if (cpt_take_cut_short()) cpt_ensure(L, cpt_may_continue());
  return count;
}

void cpt_set_functions(lua_State *L, const luaL_Reg *functions) {
  for (; functions->name; functions++) {
    lua_pushcfunction(L, functions->func);
    if (strcmp(functions->name, "__gc") != 0) lua_pushcclosure(L, checked_call, 1);
    lua_setfield(L, -2, functions->name);
  }
}

/* limit(seconds, f, ...) is true and f's results, or false if the time ran out. */
static int limit(lua_State *L) {
  double outer = cpt_deadline(), own = cpt_clock() + luaL_checknumber(L, 1);
  luaL_checktype(L, 2, LUA_TFUNCTION);
  lua_Hook hook = lua_gethook(L);
  int mask = lua_gethookmask(L), count = lua_gethookcount(L);
  bool is_in_handler = unwinding.is_stopping;
  cpt_set_deadline(fmin(outer, own));
  if (!is_in_handler) cpt_watch(L);
  int status = lua_pcall(L, lua_gettop(L) - 2, LUA_MULTRET, 0);
  cpt_set_deadline(outer);
  bool was_stopped = unwinding.is_stopping && !is_in_handler;
  if (was_stopped) leave_handler();
  if (cpt_may_continue() || !was_stopped) {
    if (was_stopped) cpt_end_unwinding();
    lua_sethook(L, hook, mask, count);
  }
  if (was_stopped) cpt_ensure(L, cpt_may_continue());
  if (status != LUA_OK && !was_stopped && cpt_clock() < own) return lua_error(L);
  bool in_time = status == LUA_OK && !was_stopped;
  lua_pushboolean(L, in_time);
  lua_replace(L, 1);
  return in_time ? lua_gettop(L) : (lua_settop(L, 1), 1);
}

void cpt_open_stop(lua_State *L) {
  lua_pushcfunction(L, limit);
  lua_setfield(L, -2, "limit");
}
