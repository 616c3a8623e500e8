/* Around the brackets, only what leaves the values as they are is skipped: comments, titles, an
 * assignment, and a constructor such as array(...). Nothing is evaluated. */
#include "io/brackets.h"
#include <ctype.h>
#include <string.h>

enum { MOST_TITLES = 10 };

#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_."

const char *cpt_skip_comment(const char *at) {
  if ((*at == '#' && strncmp(at, "#N/A", 4) != 0) || *at == '%' || (*at == '/' && at[1] == '/'))
    return strchrnul(at, '\n');
  if ((*at != '/' && *at != '(') || at[1] != '*') return at;
  const char *end = strstr(at + 2, *at == '/' ? "*/" : "*)");
  return end ? end + 2 : at;
}

void cpt_brackets_advance(cpt_brackets *in, const char *to) {
  for (; in->lines.next < to; in->lines.next++) in->lines.line += *in->lines.next == '\n';
}

static const char *skip_blanks(const char *at) {
  for (size_t step = 1; cpt_may_take_step(step); step++) {
    at += strspn(at, " \t\n");
    const char *past = cpt_skip_comment(at);
    if (past == at) break;
    at = past;
  }
  return at;
}

bool cpt_is_json_object(const cpt_source *source) {
  const char *at = skip_blanks(source->data);
  if (*at != '{') return false;
  at = skip_blanks(at + 1);
  return *at == '"' || *at == '}' || !*at;
}

/* Past "A =", "double a[2][2] =" or "Out[3]:", if the line begins so. */
static const char *skip_assignment(const char *at) {
  const char *end = at + strspn(at, NAME_LETTERS " \t[]>");
  if (*at == '[' || isdigit((unsigned char)*at)) return at;
  if (*end == ':' && end[1] == '=') end++;
  return *end == '=' || *end == ':' ? skip_blanks(end + 1) : at;
}

/* Past np.array( and its like, and past Julia's element type in Float64[ or Rational{Int64}[. */
static const char *skip_constructors(const char *at, size_t *calls) {
  static const char *const constructors[] = {"array",  "asarray", "matrix", "tensor",
                                             "sparse", "double",  NULL};
  static const char *const types[] = {"Float64", "Float32", "Int64",           "Int32",
                                      "Int",     "Bool",    "Rational{Int64}", NULL};
  for (*calls = 0; *calls < CPT_MAX_ORDER; ++*calls) {
    const char *end = at + strspn(at, NAME_LETTERS), *name = end;
    while (name > at && name[-1] != '.') name--;
    if (*end != '(' || !cpt_cell_is_among((cpt_cell){name, (size_t)(end - name)}, constructors))
      break;
    at = skip_blanks(end + 1);
  }
  size_t length = strspn(at, NAME_LETTERS "{}");
  return at[length] == '[' && cpt_cell_is_among((cpt_cell){at, length}, types) ? at + length : at;
}

/* Not so R's labels [,1] and [1,], nor a word in brackets. */
static bool opens_array(const char *at) {
  if (*at != '[' && *at != '{') return false;
  const char *digits_end = at + 1 + strspn(at + 1, "0123456789"), *first = skip_blanks(at + 1);
  if (at[1] == ',' || (strncmp(digits_end, ",] ", 3) == 0 && *skip_blanks(digits_end + 2)))
    return false;
  cpt_cell word = {first, strcspn(first, " \t\n,;]}")};
  return !isalpha((unsigned char)*first) || cpt_cell_is_missing(word);
}

/* As in "range: [0, 1]", with more below it. */
static bool is_list_in_title(const char *opening) {
  const char *end = opening + 1 + strcspn(opening + 1, "[]{};\n");
  if (*end != ']' && *end != '}') return false;
  char next = *skip_blanks(strchrnul(end, '\n'));
  return next && next != '>';
}

/* The first bracket, or NULL. A line that begins with a number is no title. */
static const char *find_opening(cpt_brackets *in, const char *line) {
  for (int titles = 0; *line && titles < MOST_TITLES; titles++) {
    const char *value = skip_assignment(line), *at = skip_constructors(value, &in->calls);
    in->is_assigned = value != line;
    if (opens_array(at) && !(in->is_assigned && is_list_in_title(at))) return at;
    if (cpt_cell_is_number((cpt_cell){line, strcspn(line, " \t\n,;")})) break;
    line = skip_blanks(strchrnul(line, '\n'));
  }
  return NULL;
}

bool cpt_is_nested(const cpt_source *source) {
  cpt_brackets in;
  return find_opening(&in, skip_blanks(source->data));
}

bool cpt_brackets_start(cpt_brackets *in, cpt_source *source) {
  *in = (cpt_brackets){.lines = {.source = source, .next = source->data, .line = 1}};
  const char *start = skip_blanks(source->data), *opening = find_opening(in, start);
  if (!opening && *start == '[') opening = start, in->calls = 0, in->is_assigned = false;
  if (!opening) return CPT_REFUSE(source, 0, "expected an array in brackets");
  in->is_json = opening == start;
  cpt_brackets_advance(in, opening);
  return true;
}

/* Past ", dtype=float32" and its like. Other arguments may change the values. */
static const char *skip_keywords(const char *at) {
  while (*at == ',') {
    const char *name = skip_blanks(at + 1), *end = name + strspn(name, NAME_LETTERS);
    if (*end != '=') break;
    at = skip_blanks(end + 1 + strspn(end + 1, NAME_LETTERS "'\":<>"));
  }
  return at;
}

bool cpt_brackets_finish(cpt_brackets *in) {
  const char *at = skip_blanks(in->lines.next + (*in->lines.next == '\''));
  for (; in->calls && *skip_keywords(at) == ')'; in->calls--)
    at = skip_blanks(skip_keywords(at) + 1);
  if (*at == ';') at = skip_blanks(at + 1);
  at = skip_blanks(at + strspn(at, ">`")); /* a prompt, or the fence of a pasted block */
  if (!*at) return true;
  cpt_brackets_advance(in, at);
  size_t length = strcspn(at, "\n");
  return CPT_REFUSE(in->lines.source, in->lines.line,
                    "'%.*s' follows the array; a file holds one array, and no expression",
                    length < 20 ? (int)length : 20, at);
}
