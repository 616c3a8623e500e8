/* Polynomials. They never change once made, and hold no zero terms. */
#include "bind/bind.h"

static int collect(lua_State *L) {
  cpt_poly_clear(lua_touserdata(L, 1));
  return 0;
}

cpt_poly *cpt_push_poly(lua_State *L, const char *type) {
  cpt_note_allocation(L, 2048);
  cpt_poly *p = cpt_push_scratch(L, 1, sizeof *p);
  luaL_setmetatable(L, type);
  return p;
}

void cpt_define_monomial_type(lua_State *L, const char *name, const luaL_Reg *methods,
                              const luaL_Reg *metamethods, lua_CFunction field) {
  cpt_define_type(L, name, methods, metamethods, field);
  luaL_getmetatable(L, name);
  lua_pushcfunction(L, collect);
  lua_setfield(L, -2, "__gc");
  lua_pop(L, 1);
}

int cpt_monomial_field(lua_State *L, const cpt_poly *p) {
  if (cpt_key_is(L, "degree")) return lua_pushinteger(L, cpt_poly_degree(p)), 1;
  if (cpt_key_is(L, "dim")) return lua_pushinteger(L, cpt_poly_dim(p)), 1;
  return 0;
}

int cpt_return_poly(lua_State *L, double factor, const cpt_poly *p) {
  cpt_ensure(L, cpt_poly_add(cpt_push_poly(L, CPT_POLY), factor, p));
  cpt_note_allocation(L, 128.0 * (double)p->count);
  return 1;
}

static void read_terms(lua_State *L, int arg, cpt_poly *p) {
  for (lua_Integer t = 1; t <= (lua_Integer)lua_rawlen(L, arg); t++) {
    if (lua_rawgeti(L, arg, t) != LUA_TTABLE)
      cpt_argument_error(L, arg, "term %I must be {monomial, coefficient}", t);
    int monomial[CPT_MAX_DEGREE];
    lua_rawgeti(L, -1, 1);
    int degree = cpt_read_monomial(L, -1, arg, monomial, CPT_MAX_DIM);
    lua_rawgeti(L, -2, 2);
    cpt_ensure(L, cpt_poly_add_term(p, monomial, degree, cpt_pop_finite(L, arg)));
    lua_pop(L, 2);
  }
}

cpt_poly *cpt_check_poly(lua_State *L, int arg) {
  if (!lua_istable(L, arg) && lua_type(L, arg) != LUA_TNUMBER)
    return luaL_checkudata(L, arg, CPT_POLY);
  cpt_poly *p = cpt_push_poly(L, CPT_POLY);
  if (lua_istable(L, arg))
    read_terms(L, arg, p);
  else
    cpt_ensure(L, cpt_poly_add_term(p, NULL, 0, cpt_check_finite(L, arg)));
  lua_replace(L, arg);
  return p;
}

static int make(lua_State *L) {
  return cpt_return_poly(L, 1, cpt_check_poly(L, 1));
}

static int field(lua_State *L) {
  cpt_poly *p = cpt_check_poly(L, 1);
  if (!lua_istable(L, 2)) return cpt_monomial_field(L, p);
  int monomial[CPT_MAX_DEGREE];
  size_t term = cpt_poly_find(p, monomial, cpt_read_monomial(L, 2, 2, monomial, CPT_MAX_DIM));
  lua_pushnumber(L, term == CPT_ABSENT ? 0 : p->terms[term].value);
  return 1;
}

static int length(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)cpt_check_poly(L, 1)->count);
  return 1;
}

static int terms(lua_State *L) {
  cpt_poly *p = cpt_check_poly(L, 1);
  lua_createtable(L, (int)p->count, 0);
  for (size_t t = 0; t < p->count; t++) {
    lua_createtable(L, 2, 0);
    cpt_push_indices(L, cpt_poly_monomial(p, t), p->terms[t].degree);
    lua_rawseti(L, -2, 1);
    lua_pushnumber(L, p->terms[t].value);
    lua_rawseti(L, -2, 2);
    lua_rawseti(L, -2, (lua_Integer)t + 1);
  }
  return 1;
}

static cpt_poly *push_combination(lua_State *L, double sign) {
  cpt_poly *p = cpt_check_poly(L, 1), *q = cpt_check_poly(L, 2), *sum = cpt_push_poly(L, CPT_POLY);
  cpt_ensure(L, cpt_poly_add(sum, 1, p) && cpt_poly_add(sum, sign, q));
  return sum;
}

static int add(lua_State *L) {
  return cpt_return_poly(L, 1, push_combination(L, 1));
}

static int subtract(lua_State *L) {
  return cpt_return_poly(L, 1, push_combination(L, -1));
}

static int equal(lua_State *L) {
  bool same = luaL_testudata(L, 1, CPT_POLY) && luaL_testudata(L, 2, CPT_POLY);
  cpt_poly *difference = same ? push_combination(L, -1) : NULL;
  for (size_t t = 0; same && t < difference->count; t++) same = difference->terms[t].value == 0;
  lua_pushboolean(L, same);
  return 1;
}

static int negate(lua_State *L) {
  return cpt_return_poly(L, -1, cpt_check_poly(L, 1));
}

static int divide(lua_State *L) {
  double divisor = cpt_check_finite(L, 2);
  if (divisor == 0) luaL_error(L, "division of a polynomial by zero");
  cpt_poly *p = cpt_check_poly(L, 1), *quotient = cpt_push_poly(L, CPT_POLY);
  for (size_t t = 0; t < p->count; t++)
    cpt_ensure(L, cpt_poly_add_term(quotient, cpt_poly_monomial(p, t), p->terms[t].degree,
                                    p->terms[t].value / divisor));
  return cpt_return_poly(L, 1, quotient);
}

static int multiply(lua_State *L) {
  cpt_poly *p = cpt_check_poly(L, 1), *q = cpt_check_poly(L, 2),
           *product = cpt_push_poly(L, CPT_POLY);
  cpt_ensure(L, cpt_poly_add_product(product, p, q));
  return cpt_return_poly(L, 1, product);
}

static int power(lua_State *L) {
  cpt_poly *p = cpt_check_poly(L, 1);
  int exponent = cpt_check_range(L, 2, "the exponent", 0, CPT_MAX_DEGREE);
  cpt_poly *result = cpt_push_poly(L, CPT_POLY);
  cpt_ensure(L, cpt_poly_add_term(result, NULL, 0, 1));
  for (int k = 0; k < exponent; k++) {
    cpt_poly *next = cpt_push_poly(L, CPT_POLY);
    cpt_ensure(L, cpt_poly_add_product(next, result, p));
    lua_remove(L, -2);
    result = next;
  }
  return cpt_return_poly(L, 1, result);
}

static int evaluate(lua_State *L) {
  cpt_poly *p = cpt_check_poly(L, 1);
  int count = -1;
  if (lua_type(L, 2) == LUA_TNUMBER) luaL_error(L, "write p{1, 2, 3} for the value at a point");
  double *x = cpt_check_numbers(L, 2, &count);
  if (count < cpt_poly_dim(p))
    cpt_argument_error(L, 2, "%d numbers expected, got %d", cpt_poly_dim(p), count);
  lua_pushnumber(L, cpt_poly_evaluate(p, x));
  return 1;
}

static int rename_variables(lua_State *L) {
  cpt_poly *p = cpt_check_poly(L, 1);
  int count = -1, *names = cpt_check_indices(L, 2, &count, CPT_MAX_DIM);
  if (count < cpt_poly_dim(p))
    cpt_argument_error(L, 2, "%d variables expected, got %d", cpt_poly_dim(p), count);
  cpt_poly *renamed = cpt_push_poly(L, CPT_POLY);
  for (size_t t = 0; t < p->count; t++) {
    int monomial[CPT_MAX_DEGREE], degree = p->terms[t].degree;
    for (int k = 0; k < degree; k++) monomial[k] = names[cpt_poly_monomial(p, t)[k]];
    cpt_index_sort(monomial, degree);
    cpt_ensure(L, cpt_poly_add_term(renamed, monomial, degree, p->terms[t].value));
  }
  return cpt_return_poly(L, 1, renamed);
}

static int differentiate(lua_State *L) {
  cpt_poly *p = cpt_check_poly(L, 1);
  int variable = cpt_check_range(L, 2, "the variable's number", 1, CPT_MAX_DIM) - 1;
  cpt_poly *derivative = cpt_push_poly(L, CPT_POLY);
  for (size_t t = 0; t < p->count; t++) {
    int monomial[CPT_MAX_DEGREE], degree = 0, exponent = 0;
    for (int k = 0; k < p->terms[t].degree; k++) {
      int i = cpt_poly_monomial(p, t)[k];
      if (i != variable || exponent++ > 0) monomial[degree++] = i;
    }
    if (exponent)
      cpt_ensure(L, cpt_poly_add_term(derivative, monomial, degree, exponent * p->terms[t].value));
  }
  return cpt_return_poly(L, 1, derivative);
}

/* p:subs(list), where the list has a polynomial or a number for each variable. */
static int substitute(lua_State *L) {
  cpt_poly *p = cpt_check_poly(L, 1);
  luaL_checktype(L, 2, LUA_TTABLE);
  if (lua_rawlen(L, 2) < (size_t)cpt_poly_dim(p))
    cpt_argument_error(L, 2, "a polynomial or a number for each of %d variables expected",
                       cpt_poly_dim(p));
  lua_settop(L, 2);
  cpt_poly *sum = cpt_push_poly(L, CPT_POLY);
  for (size_t t = 0; t < p->count; t++, lua_settop(L, 3)) {
    cpt_poly *product = cpt_push_poly(L, CPT_POLY);
    cpt_ensure(L, cpt_poly_add_term(product, NULL, 0, p->terms[t].value));
    for (int k = 0; k < p->terms[t].degree; k++, lua_settop(L, 4)) {
      int i = cpt_poly_monomial(p, t)[k];
      if (lua_rawgeti(L, 2, i + 1) != LUA_TNUMBER && !luaL_testudata(L, 5, CPT_POLY))
        cpt_argument_error(L, 2, "item %d is neither a polynomial nor a number", i + 1);
      cpt_poly *factor = cpt_check_poly(L, 5), *next = cpt_push_poly(L, CPT_POLY);
      cpt_ensure(L, cpt_poly_add_product(next, product, factor));
      lua_replace(L, 4);
      product = next;
    }
    cpt_ensure(L, cpt_poly_add(sum, 1, product) && cpt_may_continue());
  }
  return cpt_return_poly(L, 1, sum);
}

void cpt_open_poly(lua_State *L) {
  static const luaL_Reg methods[] = {{"terms", terms},
                                     {"rename", rename_variables},
                                     {"diff", differentiate},
                                     {"subs", substitute},
                                     {NULL, NULL}};
  static const luaL_Reg operators[] = {{"__len", length},   {"__call", evaluate}, {"__add", add},
                                       {"__sub", subtract}, {"__mul", multiply},  {"__div", divide},
                                       {"__pow", power},    {"__unm", negate},    {"__eq", equal},
                                       {NULL, NULL}};
  cpt_define_monomial_type(L, CPT_POLY, methods, operators, field);
  lua_pushcfunction(L, make);
  lua_setfield(L, -2, "poly");
}
