/* Tensors and text, from and to files. */
#include "bind/bind.h"
#include "io/data.h"
#include <stdlib.h>

static int free_bytes(lua_State *L) {
  char **bytes = lua_touserdata(L, 1);
  free(*bytes);
  *bytes = NULL;
  return 0;
}

/* A place for memory that is freed when the calling function ends. */
static char **push_holder(lua_State *L) {
  return cpt_push_owner(L, sizeof(char *), "cpt.bytes", free_bytes);
}

static int push_text(lua_State *L, const char *path, const char *bytes, size_t length) {
  char **text = push_holder(L);
  if (!cpt_decode_text(text, &length, bytes)) luaL_error(L, "%s: %s", path, cpt_last_error());
  lua_pushlstring(L, *text ? *text : bytes, length);
  return 1;
}

static int read_text(lua_State *L) {
  const char *path = luaL_checkstring(L, 1);
  size_t length;
  char **bytes = push_holder(L);
  *bytes = cpt_read_file(&length, path);
  cpt_ensure(L, *bytes);
  return push_text(L, path, *bytes, length);
}

static int write_file(lua_State *L) {
  size_t length;
  const char *path = luaL_checkstring(L, 1), *text = luaL_checklstring(L, 2, &length);
  cpt_draft draft;
  cpt_ensure(L, cpt_draft_open(&draft, path));
  cpt_draft_write(draft.file, text, length);
  cpt_ensure(L, cpt_draft_commit(&draft));
  return 0;
}

/* load(path, format, variable, symmetrize, order) is the tensor, the notes, and whether the file
 * has variables; or, for a JSON object, nil and its text. */
static int load(lua_State *L) {
  cpt_source source = {
      .path = luaL_checkstring(L, 1),
      .format = luaL_optstring(L, 2, NULL),
      .variable = luaL_optstring(L, 3, NULL),
      .symmetrize = lua_toboolean(L, 4),
      .order = lua_isnoneornil(L, 5) ? 0 : cpt_check_range(L, 5, "the order", 1, CPT_MAX_ORDER)};
  char **bytes = push_holder(L);
  source.data = *bytes = cpt_read_file(&source.length, source.path);
  cpt_ensure(L, source.data);
  cpt_tensor **slot = cpt_push_tensor(L);
  *slot = cpt_tensor_parse(&source);
  if (source.is_result) {
    push_text(L, source.path, source.data, source.length);
    lua_pushnil(L);
    lua_pushvalue(L, -2);
    return 2;
  }
  cpt_return_tensor(L, slot);
  lua_pushstring(L, source.notes);
  lua_pushboolean(L, source.has_variables);
  return 3;
}

static int clear_rows(lua_State *L) {
  cpt_rows_clear(lua_touserdata(L, 1));
  return 0;
}

/* load_table(path) is the matrix, its columns' labels or nil, and the notes. */
static int load_table(lua_State *L) {
  cpt_source source = {.path = luaL_checkstring(L, 1)};
  char **bytes = push_holder(L);
  cpt_rows *rows = cpt_push_owner(L, sizeof *rows, "cpt.rows", clear_rows);
  source.data = *bytes = cpt_read_file(&source.length, source.path);
  cpt_ensure(L, source.data && cpt_rows_parse(rows, &source));
  cpt_push_dense_terms(L, &rows->terms);
  cpt_push_labels(L, rows->names ? rows->names : &(cpt_tensor){0});
  lua_pushstring(L, source.notes);
  return 3;
}

/* Leaves the option on the stack. */
static const char *string_option(lua_State *L, int arg, const char *name) {
  int type = lua_getfield(L, arg, name);
  if (type != LUA_TNIL && type != LUA_TSTRING)
    cpt_argument_error(L, arg, "option '%s' must be a string", name);
  return lua_tostring(L, -1);
}

static int save(lua_State *L) {
  cpt_tensor *a = cpt_check_partial_stored(L, 1);
  const char *path = luaL_checkstring(L, 2);
  cpt_check_options(L, 3, (const char *[]){"format", "variable", "quiet", NULL});
  const char *format = string_option(L, 3, "format"), *variable = string_option(L, 3, "variable");
  lua_getfield(L, 3, "quiet");
  bool quiet = lua_toboolean(L, -1);
  size_t rounded = quiet ? 0 : cpt_format_rounds(a, path, format);
  cpt_ensure(L, cpt_tensor_write(a, path, format, variable));
  if (rounded)
    fprintf(stderr, "cpt: %s: note: %zu exact %s rounded to double precision; .tns keeps %s\n",
            path, rounded, rounded > 1 ? "entries are" : "entry is", rounded > 1 ? "them" : "it");
  if (variable && !quiet && !cpt_format_has_variables(path, format))
    fprintf(stderr, "cpt: %s: note: this format has no variables, so the name '%s' is not used\n",
            path, variable);
  return 0;
}

static int save_table(lua_State *L) {
  cpt_matrix a = cpt_check_matrix(L, 1);
  const char *path = luaL_checkstring(L, 2);
  cpt_check_options(L, 3, (const char *[]){"format", NULL});
  cpt_ensure(L, cpt_matrix_write(a, path, string_option(L, 3, "format")));
  return 0;
}

/* check_extension(path, own, content) */
static int check_extension(lua_State *L) {
  const char *path = luaL_checkstring(L, 1), *own = luaL_checkstring(L, 2);
  cpt_ensure(L, cpt_extension_allows(path, own, luaL_checkstring(L, 3)));
  return 0;
}

/* saves_variable(path, format) */
static int saves_variable(lua_State *L) {
  lua_pushboolean(L, cpt_format_has_variables(luaL_checkstring(L, 1), luaL_optstring(L, 2, NULL)));
  return 1;
}

static int write_ktensor(lua_State *L) {
  const char *path = luaL_checkstring(L, 1);
  int order = cpt_check_range(L, 2, "the order", 1, CPT_MAX_ORDER);
  cpt_matrix terms = cpt_check_matrix(L, 4);
  cpt_ensure(L, cpt_write_ktensor(path, order, cpt_check_numbers(L, 3, &terms.rows), terms));
  return 0;
}

void cpt_open_files(lua_State *L) {
  static const luaL_Reg functions[] = {{"load", load},
                                       {"load_table", load_table},
                                       {"check_extension", check_extension},
                                       {"read_text", read_text},
                                       {"saves_variable", saves_variable},
                                       {"write_file", write_file},
                                       {"write_ktensor", write_ktensor},
                                       {NULL, NULL}};
  luaL_setfuncs(L, functions, 0);
  cpt_add_methods(L, CPT_MATRIX, (const luaL_Reg[]){{"save", save_table}, {NULL, NULL}});
  cpt_add_methods(L, CPT_TENSOR, (const luaL_Reg[]){{"save", save}, {NULL, NULL}});
}
