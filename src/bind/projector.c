/* The descents by L-BFGS: to the nearest sum of a few powers, and to a nonnegative factor. */
#include "bind/bind.h"
#include "fit/projection.h"
#include "fit/stiefel.h"

#define CPT_PROJECTOR "cpt.projector"

typedef struct {
  cpt_projector projector;
  cpt_arena arena;
} held_projector;

static const cpt_projector *check_projector(lua_State *L) {
  const held_projector *held = luaL_checkudata(L, 1, CPT_PROJECTOR);
  luaL_argcheck(L, held->projector.dim, 1, "the projector has been collected");
  return &held->projector;
}

static int collect(lua_State *L) {
  held_projector *held = lua_touserdata(L, 1);
  cpt_arena_free(&held->arena);
  *held = (held_projector){0};
  return 0;
}

static int make(lua_State *L) {
  const cpt_tensor *a = cpt_check_stored(L, 1);
  held_projector *held = cpt_push_scratch(L, 1, sizeof *held);
  luaL_setmetatable(L, CPT_PROJECTOR);
  cpt_ensure(L, cpt_projector_init(&held->projector, &held->arena, a));
  cpt_note_allocation(L, 16.0 * (double)a->size);
  return 1;
}

static cpt_descent_run check_run(lua_State *L, int arg) {
  cpt_check_options(L, arg, (const char *[]){"steps", "progress", "target", NULL});
  return (cpt_descent_run){.max_steps = (int)cpt_number_option(L, arg, "steps", 1000, 0, 1e9),
                           .progress = cpt_number_option(L, arg, "progress", 0, 0, 1),
                           .target = cpt_number_option(L, arg, "target", 0, 0, INFINITY)};
}

/* projector:descend(terms, options, holder) is the terms, their distance and the number of steps.
 * They are holder.latest from the start, so that a stop leaves them there. */
static int descend(lua_State *L) {
  const cpt_projector *p = check_projector(L);
  cpt_matrix start = cpt_check_shape(L, 2, -1, p->dim);
  cpt_descent_run run = check_run(L, 3);
  lua_settop(L, 4);
  cpt_matrix terms = cpt_push_matrix_copy(L, start);
  if (lua_istable(L, 4)) lua_pushvalue(L, -1), lua_setfield(L, 4, "latest");
  cpt_ensure(L, cpt_project(&run, terms, p));
  cpt_return_matrix(L, terms);
  lua_pushnumber(L, sqrt(fmax(2 * p->order * run.value, 0)));
  lua_pushinteger(L, run.steps);
  return 3;
}

/* orient(Q, B, options) is the new Q, its |min(Q B, 0)|^2 / 2, and the number of evaluations. */
static int orient(lua_State *L) {
  cpt_matrix start = cpt_check_matrix(L, 1), b = cpt_check_shape(L, 2, start.cols, -1);
  cpt_descent_run run = check_run(L, 3);
  cpt_matrix q = cpt_push_matrix_copy(L, start);
  cpt_ensure(L, cpt_orient(&run, q, b));
  cpt_return_matrix(L, q);
  lua_pushnumber(L, run.value);
  lua_pushinteger(L, run.evaluations);
  return 3;
}

/* projector:contract(points) has A x^(m-1) for each row x. */
static int contract(lua_State *L) {
  const cpt_projector *p = check_projector(L);
  cpt_matrix points = cpt_check_shape(L, 2, -1, p->dim),
             out = cpt_push_matrix(L, points.rows, points.cols);
  cpt_projector_contract(out, p, points);
  return cpt_return_matrix(L, out);
}

void cpt_open_projector(lua_State *L) {
  static const luaL_Reg methods[] = {{"descend", descend}, {"contract", contract}, {NULL, NULL}};
  cpt_define_type(L, CPT_PROJECTOR, methods, (const luaL_Reg[]){{"__gc", collect}, {NULL, NULL}},
                  NULL);
  cpt_set_functions(L, (const luaL_Reg[]){{"orient", orient}, {NULL, NULL}});
  cpt_add_library(L, "sparse", (const luaL_Reg[]){{"projector", make}, {NULL, NULL}});
}
