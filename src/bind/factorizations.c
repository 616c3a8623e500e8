/* The methods of a matrix that call LAPACK. */
#include "bind/bind.h"
#include <float.h>

static int smaller_side(cpt_matrix a) {
  return a.rows < a.cols ? a.rows : a.cols;
}

static cpt_matrix check_square(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  if (a.rows != a.cols) luaL_error(L, "the matrix is %d by %d, but must be square", a.rows, a.cols);
  return a;
}

static cpt_matrix check_symmetric(lua_State *L) {
  cpt_matrix a = check_square(L);
  for (int j = 0; j < a.cols && cpt_keeps_going((size_t)j, (size_t)a.rows); j++)
    for (int i = 0; i < j; i++)
      if (!cpt_matrix_mirrors(a, i, j, 1e-6))
        luaL_error(L, "the matrix is not symmetric: entries (%d,%d) and (%d,%d) differ", i + 1,
                   j + 1, j + 1, i + 1);
  return a;
}

/* Replaces the array at this stack position by a list. */
static void to_list(lua_State *L, int at, const double *values, int count) {
  cpt_push_numbers(L, values, (size_t)count, 1);
  lua_replace(L, at - 1);
}

/* Descending, like singular values, so that a rank cut keeps a prefix. */
static int eig(lua_State *L) {
  cpt_matrix a = check_symmetric(L);
  double *values = cpt_push_scratch(L, (size_t)a.rows, sizeof *values);
  cpt_matrix vectors = cpt_push_matrix(L, a.rows, a.rows);
  cpt_ensure(L, cpt_matrix_eig(values, vectors, a));
  for (int low = 0, high = a.rows - 1; low < high; low++, high--)
    for (int i = -1; i < a.rows; i++) {
      double *x = i < 0 ? &values[low] : &CPT_AT(vectors, i, low);
      double *y = i < 0 ? &values[high] : &CPT_AT(vectors, i, high), held = *x;
      *x = *y;
      *y = held;
    }
  to_list(L, -2, values, a.rows);
  return 2;
}

static int svd(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  int k = smaller_side(a);
  cpt_matrix vt = cpt_push_matrix(L, k, a.cols), u = cpt_push_matrix(L, a.rows, k);
  double *values = cpt_push_scratch(L, (size_t)k, sizeof *values);
  cpt_ensure(L, cpt_matrix_svd(values, u, vt, a));
  cpt_matrix_transpose(cpt_push_matrix(L, a.cols, k), vt);
  to_list(L, -2, values, k);
  return 3;
}

static double *push_singular_values(lua_State *L, cpt_matrix a) {
  double *values = cpt_push_scratch(L, (size_t)smaller_side(a), sizeof *values);
  cpt_ensure(L, cpt_matrix_svd(values, (cpt_matrix){0}, (cpt_matrix){0}, a));
  return values;
}

static int singular_values(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  to_list(L, -1, push_singular_values(L, a), smaller_side(a));
  return 1;
}

static int rank(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  double threshold = cpt_opt_finite(L, 2, -1), *values = push_singular_values(L, a);
  if (threshold < 0) threshold = fmax(a.rows, a.cols) * DBL_EPSILON * values[0];
  int count = 0;
  while (count < smaller_side(a) && values[count] > threshold) count++;
  lua_pushinteger(L, count);
  return 1;
}

static int qr(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  cpt_matrix q = cpt_push_matrix(L, a.rows, smaller_side(a)),
             r = cpt_push_matrix(L, q.cols, a.cols);
  int *pivots = cpt_push_scratch(L, (size_t)a.cols, sizeof *pivots);
  cpt_ensure(L, cpt_matrix_qr(q, r, pivots, a));
  for (int j = 0; j < a.cols; j++) pivots[j]--;
  cpt_push_indices(L, pivots, a.cols);
  lua_remove(L, -2);
  return 3;
}

static int schur(lua_State *L) {
  cpt_matrix a = check_square(L);
  cpt_matrix q = cpt_push_matrix(L, a.rows, a.rows), t = cpt_push_matrix(L, a.rows, a.rows);
  cpt_ensure(L, cpt_matrix_schur(q, t, a));
  return 2;
}

static int cholesky(lua_State *L) {
  cpt_matrix a = check_symmetric(L), factor = cpt_push_matrix(L, a.rows, a.rows);
  for (int j = 0; j < a.cols; j++)
    for (int i = j; i < a.rows; i++) CPT_AT(factor, i, j) = CPT_AT(a, i, j);
  if (!cpt_matrix_cholesky(factor)) lua_pushnil(L);
  return 1;
}

static int solve(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  bool is_list = lua_istable(L, 2) && lua_rawgeti(L, 2, 1) == LUA_TNUMBER;
  lua_settop(L, 2);
  cpt_matrix b = is_list ? (cpt_matrix){a.rows, 1, cpt_check_numbers(L, 2, &(int){a.rows})}
                         : cpt_check_shape(L, 2, a.rows, -1);
  cpt_matrix x = cpt_push_matrix(L, a.cols, b.cols);
  cpt_ensure(L, cpt_matrix_least_squares(x, a, b));
  cpt_return_matrix(L, x);
  if (is_list) to_list(L, -1, x.data, x.rows);
  return 1;
}

static int nnls(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  const double *b = cpt_check_numbers(L, 2, &a.rows);
  double *x = cpt_push_scratch(L, (size_t)a.cols, sizeof *x);
  cpt_ensure(L, cpt_matrix_nnls(x, a, b));
  cpt_push_numbers(L, x, (size_t)a.cols, 1);
  return 1;
}

void cpt_open_factorizations(lua_State *L) {
  static const luaL_Reg methods[] = {{"eig", eig},
                                     {"svd", svd},
                                     {"singular_values", singular_values},
                                     {"rank", rank},
                                     {"qr", qr},
                                     {"schur", schur},
                                     {"cholesky", cholesky},
                                     {"solve", solve},
                                     {"nnls", nnls},
                                     {NULL, NULL}};
  cpt_add_methods(L, CPT_MATRIX, methods);
}
