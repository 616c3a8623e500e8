/* Nested brackets give the shape by themselves. Within a single pair, as Matlab and Julia write it,
 * a semicolon or a line's end begins a row, and k > 2 semicolons a step in mode k. */
#include "io/brackets.h"
#include <string.h>

#define REFUSE(in, ...) CPT_REFUSE((in)->lines.source, (in)->lines.line, __VA_ARGS__)

/* What lies between two values. */
typedef struct {
  size_t lowest, semicolons;
  bool has_comma, has_newline;
  char last; /* the last bracket or comma */
} gap;

static bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

static const char *end_of_value(const char *at) {
  if (*at == '"') {
    const char *closing = at + 1 + strcspn(at + 1, "\"\n");
    return closing + (*closing == '"');
  }
  for (;; at++) {
    at += strcspn(at, " \t\n,;[]{}/");
    if (*at != '/' || at[1] == '*' || (at[1] == '/' && !is_digit(at[2]))) return at;
    at += at[1] == '/';
  }
}

/* Matlab's three dots join a line to the next. Among nested brackets they are NumPy's ellipsis. */
static const char *skip_continuation(const cpt_brackets *in, const char *at) {
  if (in->depth != 1 || in->value_depth > 1 || strncmp(at, "...", 3) != 0) return at;
  const char *end = at + 3 + strspn(at + 3, " \t");
  if (*end == '%') end = strchrnul(end, '\n');
  return *end == '\n' && !in->calls ? end + 1 : at;
}

static bool take_mark(cpt_brackets *in, gap *g, const char *at) {
  char c = *at;
  bool opens = c == '[' || c == '{', closes = c == ']' || c == '}';
  if (c == ',' && (g->last == ',' || g->last == '['))
    return REFUSE(in, "an item is empty; write 0, or ? if it is unknown");
  if (closes && g->last == '[') return REFUSE(in, "an array is empty");
  if (opens && in->depth == CPT_MAX_ORDER)
    return REFUSE(in, "the arrays are nested deeper than the limit of %d", CPT_MAX_ORDER);
  in->depth += opens, in->depth -= closes;
  g->lowest = in->depth < g->lowest ? in->depth : g->lowest;
  g->has_comma |= c == ',', g->has_newline |= c == '\n';
  if (c == ';' && (at[-1] == ';' || !g->semicolons)) g->semicolons++;
  if (opens || closes || c == ',') g->last = (char)(opens ? '[' : c);
  in->is_json &= c != ';' && c != '{';
  in->lines.line += c == '\n', in->lines.next = at + 1;
  return true;
}

static bool take_value(cpt_brackets *in, const gap *g) {
  const char *at = in->lines.next;
  bool is_first = !in->value_depth;
  in->lines.next = end_of_value(at);
  if (in->lines.next == at) in->lines.next++;
  in->value = (cpt_cell){at, (size_t)(in->lines.next - at)};
  if (is_first) in->value_depth = in->depth;
  cpt_number number;
  /* An ellipsis or a stray word spoils the shape, so it is named before that is. */
  bool needs_look = in->depth != in->value_depth || (!is_digit(*at) && !is_digit(at[1]));
  if (needs_look && !cpt_value_is_quoted(in->value) && !cpt_cell_is(in->value, "null") &&
      !cpt_lines_value(&number, &in->lines, in->value))
    return false;
  if (in->depth != in->value_depth)
    return REFUSE(in, "this value is %zu arrays deep, but the first is %zu", in->depth,
                  in->value_depth);
  in->is_json &= is_first || g->has_comma;
  bool ends_line = g->has_newline && (!g->has_comma || (in->is_assigned && !in->calls));
  in->level = is_first            ? 0
              : in->depth > 1     ? in->depth - g->lowest
              : g->semicolons > 2 ? g->semicolons - 1
                                  : g->semicolons || ends_line;
  return in->level < CPT_MAX_ORDER || REFUSE(in, "the limit on the order is %d", CPT_MAX_ORDER);
}

bool cpt_brackets_next(cpt_brackets *in) {
  for (gap g = {.lowest = in->depth}; cpt_may_take_step(++in->steps);) {
    const char *at = in->lines.next + strspn(in->lines.next, " \t"), *past = cpt_skip_comment(at);
    in->lines.next = at;
    if (past == at) past = skip_continuation(in, at);
    if (past != at) {
      cpt_brackets_advance(in, past);
      continue;
    }
    if (!*at) return REFUSE(in, "the file ends before its brackets are closed");
    if (!strchr("[]{},;\n", *at)) return take_value(in, &g);
    if (!take_mark(in, &g, at)) return false;
    if (!in->depth) return in->has_ended = true, cpt_brackets_finish(in);
  }
  return false;
}
