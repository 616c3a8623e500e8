/* Dense matrices: construction, entries and arithmetic. The numbers live in the userdata, whose
 * two user values are the bases that label a moment matrix. */
#include "bind/bind.h"
#include <string.h>

cpt_matrix cpt_push_matrix(lua_State *L, double rows, double cols) {
  cpt_ensure(L, cpt_memory_fits(8 * rows * cols, "the matrix"));
  if (rows > INT32_MAX || cols > INT32_MAX) luaL_error(L, "the matrix is too large");
  size_t bytes = sizeof(cpt_matrix) + (size_t)rows * (size_t)cols * sizeof(double);
  cpt_matrix *a = memset(lua_newuserdatauv(L, bytes, 2), 0, bytes);
  *a = (cpt_matrix){(int)rows, (int)cols, (double *)(a + 1)};
  luaL_setmetatable(L, CPT_MATRIX);
  return *a;
}

int cpt_return_matrix(lua_State *L, cpt_matrix result) {
  if (!cpt_all_finite(result.data, cpt_matrix_size(result))) luaL_error(L, "the result overflows");
  return 1;
}

static size_t row_length(lua_State *L, int arg, int row) {
  if (lua_rawgeti(L, arg, row + 1) != LUA_TTABLE)
    cpt_argument_error(L, arg, "row %d is a %s, not a list of numbers", row + 1,
                       luaL_typename(L, -1));
  size_t length = lua_rawlen(L, -1);
  lua_pop(L, 1);
  return length;
}

cpt_matrix cpt_check_matrix(lua_State *L, int arg) {
  if (luaL_testudata(L, arg, CPT_TERMS)) {
    cpt_push_dense_terms(L, lua_touserdata(L, arg));
    lua_replace(L, arg);
  }
  if (!lua_istable(L, arg)) return *(cpt_matrix *)luaL_checkudata(L, arg, CPT_MATRIX);
  size_t rows = lua_rawlen(L, arg), cols = rows ? row_length(L, arg, 0) : 0;
  cpt_matrix a = cpt_push_matrix(L, (double)rows, (double)cols);
  for (int i = 0; i < a.rows; i++) {
    if (row_length(L, arg, i) != cols)
      cpt_argument_error(L, arg, "rows 1 and %d differ in length", i + 1);
    lua_rawgeti(L, arg, i + 1);
    for (int j = 0; j < a.cols; j++) {
      lua_rawgeti(L, -1, j + 1);
      CPT_AT(a, i, j) = cpt_pop_finite(L, arg);
    }
    lua_pop(L, 1);
  }
  lua_replace(L, arg);
  return a;
}

cpt_matrix cpt_check_shape(lua_State *L, int arg, int rows, int cols) {
  cpt_matrix a = cpt_check_matrix(L, arg);
  if (!a.rows && cols >= 0) a.cols = cols; /* {} has no rows to tell its width */
  if (rows >= 0 && a.rows != rows)
    cpt_argument_error(L, arg, "%d rows expected, got %d", rows, a.rows);
  if (cols >= 0 && a.cols != cols)
    cpt_argument_error(L, arg, "%d columns expected, got %d", cols, a.cols);
  return a;
}

cpt_matrix cpt_push_matrix_copy(lua_State *L, cpt_matrix a) {
  cpt_matrix out = cpt_push_matrix(L, a.rows, a.cols);
  cpt_matrix_copy(out, a);
  return out;
}

static int copy(lua_State *L) {
  cpt_push_matrix_copy(L, cpt_check_matrix(L, 1));
  return 1;
}

static int zeros(lua_State *L) {
  cpt_push_matrix(L, cpt_check_range(L, 1, "the number of rows", 0, INT32_MAX),
                  cpt_check_range(L, 2, "the number of columns", 0, INT32_MAX));
  return 1;
}

static int ones(lua_State *L) {
  zeros(L);
  cpt_matrix out = cpt_check_matrix(L, lua_gettop(L));
  for (size_t k = 0; k < cpt_matrix_size(out); k++) out.data[k] = 1;
  return 1;
}

static int identity(lua_State *L) {
  int n = cpt_check_range(L, 1, "the size", 0, INT32_MAX);
  cpt_matrix out = cpt_push_matrix(L, n, n);
  for (int i = 0; i < n; i++) CPT_AT(out, i, i) = 1;
  return 1;
}

static int stack(lua_State *L) {
  for (int arg = 1; arg <= lua_gettop(L); arg++)
    if (luaL_testudata(L, arg, CPT_TERMS)) return cpt_stack_terms(L);
  int count = lua_gettop(L), cols = cpt_check_matrix(L, 1).cols, top = 0;
  double rows = 0;
  for (int arg = 1; arg <= count; arg++) rows += cpt_check_shape(L, arg, -1, cols).rows;
  cpt_matrix out = cpt_push_matrix(L, rows, cols);
  for (int arg = 1; arg <= count; arg++) {
    cpt_matrix a = cpt_check_matrix(L, arg);
    for (int j = 0; a.rows && j < cols; j++)
      memcpy(&CPT_AT(out, top, j), cpt_matrix_column(a, j), (size_t)a.rows * sizeof(double));
    top += a.rows;
  }
  return 1;
}

static double *keyed_entry(lua_State *L, cpt_matrix a) {
  if (!lua_istable(L, 2) || lua_rawlen(L, 2) != 2) luaL_error(L, "index a matrix as M[{i, j}]");
  lua_rawgeti(L, 2, 1);
  int i = cpt_pop_index(L, 2, a.rows);
  lua_rawgeti(L, 2, 2);
  return &CPT_AT(a, i, cpt_pop_index(L, 2, a.cols));
}

static int field(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  if (cpt_key_is(L, "rows")) return lua_pushinteger(L, a.rows), 1;
  if (cpt_key_is(L, "cols")) return lua_pushinteger(L, a.cols), 1;
  if (cpt_key_is(L, "row_basis")) return lua_getiuservalue(L, 1, 1), 1;
  if (cpt_key_is(L, "column_basis")) return lua_getiuservalue(L, 1, 2), 1;
  if (lua_type(L, 2) == LUA_TSTRING) return 0;
  lua_pushnumber(L, *keyed_entry(L, a));
  return 1;
}

static int assign(lua_State *L) {
  double *entry = keyed_entry(L, cpt_check_matrix(L, 1));
  *entry = cpt_check_finite(L, 3);
  return 0;
}

static int row(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  cpt_push_numbers(L, a.data + cpt_check_range(L, 2, "the row", 1, a.rows) - 1, (size_t)a.cols,
                   (size_t)a.rows);
  return 1;
}

static int column(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  cpt_push_numbers(L, cpt_matrix_column(a, cpt_check_range(L, 2, "the column", 1, a.cols) - 1),
                   (size_t)a.rows, 1);
  return 1;
}

static int diagonal(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  cpt_push_numbers(L, a.data, (size_t)(a.rows < a.cols ? a.rows : a.cols), (size_t)a.rows + 1);
  return 1;
}

static int to_table(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  lua_createtable(L, a.rows, 0);
  for (int i = 0; i < a.rows; i++) {
    cpt_push_numbers(L, a.data + i, (size_t)a.cols, (size_t)a.rows);
    lua_rawseti(L, -2, i + 1);
  }
  return 1;
}

/* A list of indices; or NULL for the first *count, which a number gives, and nil makes all. */
static int *optional_indices(lua_State *L, int arg, int *count, int high) {
  if (lua_type(L, arg) == LUA_TNUMBER)
    return *count = cpt_check_range(L, arg, "the count", 0, high), NULL;
  *count = lua_isnoneornil(L, arg) ? high : -1;
  return *count < 0 ? cpt_check_indices(L, arg, count, high) : NULL;
}

static int submatrix(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  int height, width;
  int *rows = optional_indices(L, 2, &height, a.rows),
      *cols = optional_indices(L, 3, &width, a.cols);
  cpt_matrix out = cpt_push_matrix(L, height, width);
  for (int j = 0; j < width; j++)
    for (int i = 0; i < height; i++)
      CPT_AT(out, i, j) = CPT_AT(a, rows ? rows[i] : i, cols ? cols[j] : j);
  return 1;
}

static int spread(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  int width = cpt_check_range(L, 3, "the width", 0, INT32_MAX);
  int *cols = cpt_check_indices(L, 2, &a.cols, width);
  cpt_matrix out = cpt_push_matrix(L, a.rows, width);
  for (int j = 0; j < a.cols; j++)
    memcpy(cpt_matrix_column(out, cols[j]), cpt_matrix_column(a, j),
           (size_t)a.rows * sizeof(double));
  return 1;
}

static int transpose(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  cpt_matrix_transpose(cpt_push_matrix(L, a.cols, a.rows), a);
  return 1;
}

static int combine(lua_State *L, double sign) {
  if (luaL_testudata(L, 2, CPT_TENSOR)) {
    cpt_accept_matrix(L, 1);
    lua_settop(L, 2);
    lua_arith(L, sign > 0 ? LUA_OPADD : LUA_OPSUB);
    return 1;
  }
  cpt_matrix a = cpt_check_matrix(L, 1), b = cpt_check_shape(L, 2, a.rows, a.cols),
             out = cpt_push_matrix_copy(L, a);
  cpt_add_scaled(out.data, sign, b.data, cpt_matrix_size(a));
  return cpt_return_matrix(L, out);
}

static int add(lua_State *L) {
  return combine(L, 1);
}

static int subtract(lua_State *L) {
  return combine(L, -1);
}

static int multiple(lua_State *L, cpt_matrix a, double factor) {
  cpt_matrix out = cpt_push_matrix(L, a.rows, a.cols);
  cpt_add_scaled(out.data, factor, a.data, cpt_matrix_size(a));
  return cpt_return_matrix(L, out);
}

static int negate(lua_State *L) {
  return multiple(L, cpt_check_matrix(L, 1), -1);
}

static int divide(lua_State *L) {
  return multiple(L, cpt_check_matrix(L, 1), 1 / cpt_check_finite(L, 2));
}

static bool is_flat_list(lua_State *L, int arg) {
  if (!lua_istable(L, arg)) return false;
  bool is_flat = lua_rawgeti(L, arg, 1) == LUA_TNUMBER;
  lua_pop(L, 1);
  return is_flat;
}

static int times_list(lua_State *L, cpt_matrix a) {
  cpt_matrix x = {a.cols, 1, cpt_check_numbers(L, 2, &a.cols)}, out = cpt_push_matrix(L, a.rows, 1);
  cpt_matrix_multiply(out, "NN", 1, a, x, 0);
  cpt_return_matrix(L, out);
  cpt_push_numbers(L, out.data, (size_t)out.rows, 1);
  return 1;
}

static int no_length(lua_State *L) {
  return luaL_error(L, "a matrix has no length; write M.rows or M.cols");
}

static int no_call(lua_State *L) {
  return luaL_error(L,
                    "write M[{1, 2}] for an entry, and M * {1, 2} for the product with a vector");
}

static int multiply(lua_State *L) {
  if (lua_type(L, 1) == LUA_TNUMBER)
    return multiple(L, cpt_check_matrix(L, 2), cpt_check_finite(L, 1));
  cpt_matrix a = cpt_check_matrix(L, 1);
  if (lua_type(L, 2) == LUA_TNUMBER) return multiple(L, a, cpt_check_finite(L, 2));
  if (is_flat_list(L, 2)) return times_list(L, a);
  cpt_matrix b = cpt_check_shape(L, 2, a.cols, -1), out = cpt_push_matrix(L, a.rows, b.cols);
  cpt_ensure(L, cpt_may_continue());
  cpt_matrix_multiply(out, "NN", 1, a, b, 0);
  return cpt_return_matrix(L, out);
}

static int gram(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1), out = cpt_push_matrix(L, a.cols, a.cols);
  cpt_matrix_gram(out, a);
  return cpt_return_matrix(L, out);
}

static int equal(lua_State *L) {
  cpt_matrix *a = luaL_testudata(L, 1, CPT_MATRIX), *b = luaL_testudata(L, 2, CPT_MATRIX);
  bool same = a && b && a->rows == b->rows && a->cols == b->cols;
  for (size_t k = 0; same && k < cpt_matrix_size(*a); k++) same = a->data[k] == b->data[k];
  lua_pushboolean(L, same);
  return 1;
}

static int hadamard(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1), b = cpt_check_shape(L, 2, a.rows, a.cols),
             out = cpt_push_matrix_copy(L, a);
  for (size_t k = 0; k < cpt_matrix_size(a); k++) out.data[k] *= b.data[k];
  return cpt_return_matrix(L, out);
}

static int power(lua_State *L) {
  double exponent = cpt_check_finite(L, 2);
  cpt_matrix out = cpt_push_matrix_copy(L, cpt_check_matrix(L, 1));
  for (size_t k = 0; k < cpt_matrix_size(out) && cpt_keeps_going(k, 4); k++)
    out.data[k] = exponent == -1 ? 1 / out.data[k] : pow(out.data[k], exponent);
  if (!cpt_all_finite(out.data, cpt_matrix_size(out)))
    luaL_error(L, "an entry's power is not a finite number");
  return 1;
}

static int clamp(lua_State *L) {
  double low = cpt_opt_finite(L, 2, -INFINITY), high = cpt_opt_finite(L, 3, INFINITY);
  cpt_matrix a = cpt_check_matrix(L, 1), out = cpt_push_matrix(L, a.rows, a.cols);
  for (size_t k = 0; k < cpt_matrix_size(a); k++) {
    double raised = a.data[k] > low ? a.data[k] : low;
    out.data[k] = raised < high ? raised : high;
  }
  return 1;
}

static int absolute(lua_State *L) {
  cpt_matrix out = cpt_push_matrix_copy(L, cpt_check_matrix(L, 1));
  for (size_t k = 0; k < cpt_matrix_size(out); k++) out.data[k] = fabs(out.data[k]);
  return 1;
}

static int above(lua_State *L) {
  double threshold = cpt_check_finite(L, 2);
  cpt_matrix out = cpt_push_matrix_copy(L, cpt_check_matrix(L, 1));
  for (size_t k = 0; k < cpt_matrix_size(out); k++) out.data[k] = out.data[k] > threshold;
  return 1;
}

static int round_entries(lua_State *L) {
  cpt_matrix out = cpt_push_matrix_copy(L, cpt_check_matrix(L, 1));
  for (size_t k = 0; k < cpt_matrix_size(out); k++) out.data[k] = round(out.data[k]) + 0.0;
  return 1;
}

static int chop(lua_State *L) {
  double threshold = cpt_check_finite(L, 2);
  cpt_matrix out = cpt_push_matrix_copy(L, cpt_check_matrix(L, 1));
  for (size_t k = 0; k < cpt_matrix_size(out); k++)
    if (fabs(out.data[k]) < threshold) out.data[k] = 0;
  return 1;
}

static int scale(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  double *rows = lua_isnoneornil(L, 2) ? NULL : cpt_check_numbers(L, 2, &a.rows);
  double *cols = lua_isnoneornil(L, 3) ? NULL : cpt_check_numbers(L, 3, &a.cols);
  cpt_matrix out = cpt_push_matrix_copy(L, a);
  for (int j = 0; j < a.cols; j++)
    for (int i = 0; i < a.rows; i++)
      CPT_AT(out, i, j) *= (rows ? rows[i] : 1) * (cols ? cols[j] : 1);
  return cpt_return_matrix(L, out);
}

static int inner(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1), b = cpt_check_shape(L, 2, a.rows, a.cols);
  lua_pushnumber(L, cpt_dot(a.data, b.data, cpt_matrix_size(a)));
  return 1;
}

static int norm(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  lua_pushnumber(L, cpt_norm(a.data, cpt_matrix_size(a), 1));
  return 1;
}

static int row_norms(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  double *norms = cpt_push_scratch(L, (size_t)a.rows, sizeof *norms);
  for (int i = 0; i < a.rows; i++) norms[i] = cpt_norm(a.data + i, (size_t)a.cols, a.rows);
  cpt_push_numbers(L, norms, (size_t)a.rows, 1);
  return 1;
}

static int row_sums(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1), sums = cpt_push_matrix(L, a.rows, 1);
  for (int j = 0; j < a.cols; j++)
    cpt_add_scaled(sums.data, 1, cpt_matrix_column(a, j), (size_t)a.rows);
  cpt_return_matrix(L, sums);
  cpt_push_numbers(L, sums.data, (size_t)a.rows, 1);
  return 1;
}

static int unit_rows(lua_State *L) {
  cpt_matrix out = cpt_push_matrix_copy(L, cpt_check_matrix(L, 1));
  for (int i = 0; i < out.rows; i++) {
    double length = cpt_norm(out.data + i, (size_t)out.cols, out.rows);
    if (!isfinite(length)) luaL_error(L, "the length of row %d overflows", i + 1);
    for (int j = 0; length > 0 && j < out.cols; j++) CPT_AT(out, i, j) /= length;
  }
  return 1;
}

static int range(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  double low = INFINITY, high = -INFINITY;
  for (size_t k = 0; k < cpt_matrix_size(a); k++) {
    low = a.data[k] < low ? a.data[k] : low;
    high = a.data[k] > high ? a.data[k] : high;
  }
  lua_pushnumber(L, low);
  lua_pushnumber(L, high);
  return 2;
}

static int least(lua_State *L) {
  range(L), lua_pop(L, 1);
  return 1;
}

static int greatest(lua_State *L) {
  range(L);
  return 1;
}

void cpt_open_matrix(lua_State *L) {
  static const luaL_Reg constructors[] = {{"from_table", copy},   {"zeros", zeros}, {"ones", ones},
                                          {"identity", identity}, {"stack", stack}, {NULL, NULL}};
  static const luaL_Reg methods[] = {{"copy", copy},           {"row", row},
                                     {"column", column},       {"diagonal", diagonal},
                                     {"to_table", to_table},   {"sub", submatrix},
                                     {"spread", spread},       {"t", transpose},
                                     {"gram", gram},           {"hadamard", hadamard},
                                     {"power", power},         {"clamp", clamp},
                                     {"chop", chop},           {"scale", scale},
                                     {"inner", inner},         {"norm", norm},
                                     {"row_norms", row_norms}, {"range", range},
                                     {"min", least},           {"max", greatest},
                                     {"round", round_entries}, {"abs", absolute},
                                     {"above", above},         {"row_sums", row_sums},
                                     {"unit_rows", unit_rows}, {NULL, NULL}};
  static const luaL_Reg operators[] = {
      {"__newindex", assign}, {"__add", add},    {"__sub", subtract}, {"__mul", multiply},
      {"__div", divide},      {"__unm", negate}, {"__eq", equal},     {"__len", no_length},
      {"__call", no_call},    {NULL, NULL}};
  cpt_define_type(L, CPT_MATRIX, methods, operators, field);
  cpt_add_library(L, "matrix", constructors);
}
