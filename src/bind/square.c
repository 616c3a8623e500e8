/* What only a square matrix has: its trace, determinant and inverse. */
#include "bind/bind.h"
#include "core/child.h"
#include <float.h>
#include <lapack.h>

static cpt_matrix check_square(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  if (a.rows != a.cols) luaL_error(L, "the matrix must be square, and is %d by %d", a.rows, a.cols);
  return a;
}

static int trace(lua_State *L) {
  cpt_matrix a = check_square(L);
  double sum = 0;
  for (int i = 0; i < a.rows; i++) sum += CPT_AT(a, i, i);
  lua_pushnumber(L, sum);
  return 1;
}

typedef struct {
  cpt_matrix a, result;
  lapack_int *pivots;
  double *room, nearness; /* to a singular matrix: 1 over the condition, after equilibration */
} elimination;

static void factorize(void *context) {
  elimination *e = context;
  lapack_int n = e->a.rows, info;
  LAPACK_dgetrf(&n, &n, e->a.data, &n, e->pivots, &info);
}

static int determinant(lua_State *L) {
  cpt_matrix a = cpt_push_matrix_copy(L, check_square(L));
  size_t n = (size_t)a.rows;
  elimination e = {a, .pivots = cpt_push_scratch(L, n, sizeof(lapack_int))};
  const cpt_output outputs[] = {
      {a.data, n * n * sizeof(double)}, {e.pivots, n * sizeof(lapack_int)}, {0}};
  cpt_ensure(L, !n || cpt_run_stoppably(pow(a.rows, 3), factorize, &e, outputs));
  double mantissa = 1;
  long exponent = 0;
  for (int i = 0, gain; i < a.rows; i++, exponent += gain)
    mantissa = frexp(mantissa * CPT_AT(a, i, i) * (e.pivots[i] == i + 1 ? 1 : -1), &gain);
  double value = scalbln(mantissa, exponent) + 0.0;
  if (!isfinite(value)) luaL_error(L, "the determinant overflows");
  lua_pushnumber(L, value);
  return 1;
}

static void invert(void *context) {
  elimination *e = context;
  lapack_int n = e->a.rows, info;
  size_t area = cpt_matrix_size(e->a);
  double *identity = e->room + area, *lists = identity + area;
  char scaling = 'N';
  for (int i = 0; i < n; i++) identity[(size_t)i * ((size_t)n + 1)] = 1;
  LAPACK_dgesvx("E", "N", &n, &n, e->a.data, &n, e->room, &n, e->pivots, &scaling, lists, lists + n,
                identity, &n, e->result.data, &n, &e->nearness, lists + 2 * n, lists + 3 * n,
                lists + 4 * n, e->pivots + n, &info);
}

static int inverse(lua_State *L) {
  cpt_matrix a = cpt_push_matrix_copy(L, check_square(L));
  size_t n = (size_t)a.rows;
  elimination e = {a, .pivots = cpt_push_scratch(L, 2 * n, sizeof(lapack_int))};
  e.room = cpt_push_scratch(L, (2 * n + 8) * n, sizeof(double));
  e.result = cpt_push_matrix(L, a.rows, a.rows);
  const cpt_output outputs[] = {
      {e.result.data, n * n * sizeof(double)}, {&e.nearness, sizeof(double)}, {0}};
  cpt_ensure(L, !n || cpt_run_stoppably(100 * pow(a.rows, 3), invert, &e, outputs));
  if (n && !(e.nearness > DBL_EPSILON))
    luaL_error(L, "the matrix is singular to working precision; M:solve gives least squares");
  return cpt_return_matrix(L, e.result);
}

void cpt_open_square(lua_State *L) {
  static const luaL_Reg methods[] = {
      {"trace", trace}, {"det", determinant}, {"inv", inverse}, {NULL, NULL}};
  cpt_add_methods(L, CPT_MATRIX, methods);
}
