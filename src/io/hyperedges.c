/* One set of nodes a line, as in an edge list or a file of shopping baskets. Nodes that are all
 * named by whole numbers become variables in the order of those; else in the order in which they
 * first occur. */
#include "io/data.h"
#include <stdlib.h>
#include <string.h>

typedef struct {
  cpt_cell name;
  int number; /* in the order of first occurrence */
  size_t last_line;
} node;

typedef struct {
  cpt_source *source;
  char separator;
  node *nodes;
  size_t count, capacity, header_line;
  int *slots, *places; /* open addressing, of a number + 1; and each node's variable */
  bool are_numbers;
} graph;

enum { SLOTS = 1 << 21 }; /* twice the limit on the dimension */

static cpt_lines lines_of(const graph *g) {
  return (cpt_lines){.source = g->source, .next = g->source->data, .separator = g->separator};
}

/* The first of these that any line has; else blanks. */
static char choose_separator(graph *g) {
  for (const char *separator = "\t;,"; *separator; separator++) {
    g->separator = *separator;
    cpt_lines lines = lines_of(g);
    while (cpt_lines_next(&lines) && lines.count == 1) continue;
    cpt_lines_free(&lines);
    if (lines.count) return *separator;
  }
  return ' ';
}

static bool is_whole(cpt_cell cell) {
  size_t k = 0;
  while (k < cell.length && cell.text[k] >= '0' && cell.text[k] <= '9') k++;
  return k == cell.length;
}

static bool is_column_name(cpt_cell cell) {
  static const char *const names[] = {"source", "target", "from",  "to",     "src",
                                      "dst",    "node1",  "node2", "weight", NULL};
  return cpt_cell_is_among(cell, names);
}

/* A first line of words is a header if only numbers follow, or if it has the usual names. A
 * fraction among whole numbers would be a weight. */
static bool survey(graph *g) {
  cpt_lines lines = lines_of(g);
  bool ok = cpt_lines_next(&lines), has_no_number = true, has_usual_names = lines.count > 1,
       has_words = false;
  bool is_weighted = false;
  size_t first = lines.line, later = 0, fraction_line = 0;
  for (size_t k = 0; k < lines.count; k++) {
    has_no_number &= !cpt_cell_is_number(lines.cells[k]),
        has_usual_names &= is_column_name(lines.cells[k]);
    is_weighted |= cpt_cell_is(lines.cells[k], "weight");
  }
  for (bool is_first = true; ok && lines.count; ok = cpt_lines_next(&lines), is_first = false)
    for (size_t k = 0; k < lines.count && !(is_first && has_no_number); k++, later++) {
      bool is_fraction = !is_whole(lines.cells[k]) && cpt_cell_is_number(lines.cells[k]);
      has_words |= !is_whole(lines.cells[k]) && !is_fraction;
      if (is_fraction && !fraction_line) fraction_line = lines.line;
    }
  cpt_lines_free(&lines);
  g->header_line = has_usual_names || (has_no_number && later && !has_words) ? first : 0;
  g->are_numbers = !has_words && later;
  if (ok && (fraction_line || (is_weighted && g->header_line)))
    return CPT_REFUSE(g->source, fraction_line ? fraction_line : first,
                      "a node is named by a word or a whole number; for weights, list the entries "
                      "as .tns or .mtx");
  if (g->header_line) cpt_source_note(g->source, "line %zu is taken for the header", first);
  return ok;
}

/* NULL if there is no room for it. */
static node *node_of(graph *g, cpt_cell name, size_t line) {
  while (g->are_numbers && name.length > 1 && *name.text == '0') name.text++, name.length--;
  uint64_t key = 0;
  for (size_t k = 0; k < name.length; k++)
    key = cpt_index_hash((int[]){(int)(key >> 33), name.text[k]}, 2);
  size_t at = key % SLOTS;
  for (; g->nodes && g->slots[at]; at = (at + 1) % SLOTS)
    if (cpt_cells_match(g->nodes[g->slots[at] - 1].name, name)) return &g->nodes[g->slots[at] - 1];
  if (g->count == CPT_MAX_DIM)
    return cpt_source_error(g->source, line, "there are more nodes than the limit of %d",
                            CPT_MAX_DIM),
           NULL;
  if (!CPT_RESERVE(g->nodes, g->capacity, g->count + 1) || !g->nodes) return NULL;
  g->nodes[g->count] = (node){name, (int)g->count, 0};
  g->slots[at] = (int)++g->count;
  return &g->nodes[g->count - 1];
}

static int ascending(const void *left, const void *right) {
  return *(const int *)left - *(const int *)right;
}

/* Without `out`, it only gets to know the nodes. */
static bool list_sets(cpt_terms *out, graph *g, int *at, const double *ones) {
  cpt_lines lines = lines_of(g);
  bool ok;
  while ((ok = cpt_lines_next(&lines)) && lines.count) {
    size_t size = 0;
    for (size_t k = 0; ok && lines.line != g->header_line && k < lines.count; k++) {
      node *member = lines.cells[k].length ? node_of(g, lines.cells[k], lines.line) : NULL;
      ok = member || !lines.cells[k].length;
      if (out && member && member->last_line != lines.line)
        at[size++] = g->places[member->number], member->last_line = lines.line;
    }
    if (size) qsort(at, size, sizeof *at, ascending);
    if (!(ok = ok && (!size || cpt_terms_add(out, at, ones, (int)size)))) break;
  }
  cpt_lines_free(&lines);
  return ok;
}

static int by_number(const void *left, const void *right) {
  cpt_cell a = ((const node *)left)->name, b = ((const node *)right)->name;
  return a.length != b.length ? (a.length < b.length ? -1 : 1) : memcmp(a.text, b.text, a.length);
}

/* Nodes 1 to n need no labels. */
static bool name_variables(cpt_rows *rows, graph *g, node *ordered) {
  memcpy(ordered, g->nodes, g->count * sizeof *ordered);
  if (g->are_numbers) qsort(ordered, g->count, sizeof *ordered, by_number);
  char count[32];
  snprintf(count, sizeof count, "%zu", g->count);
  bool is_plain = g->are_numbers && cpt_cell_is(ordered->name, "1") &&
                  cpt_cell_is(ordered[g->count - 1].name, count);
  rows->names = cpt_tensor_new_sparse(1, rows->terms.dim = (int)g->count);
  for (size_t k = 0; rows->names && k < g->count; k++) {
    g->places[ordered[k].number] = (int)k;
    if (!is_plain &&
        !cpt_tensor_add_label(rows->names, ordered[k].name.text, ordered[k].name.length))
      return false;
  }
  return rows->names;
}

bool cpt_read_hyperedges(cpt_rows *rows, cpt_source *source) {
  cpt_arena arena = {0};
  graph g = {.source = source, .slots = CPT_TAKE(&arena, int, SLOTS)};
  g.separator = choose_separator(&g);
  bool ok = g.slots && survey(&g) && list_sets(NULL, &g, NULL, NULL) &&
            (g.nodes || CPT_REFUSE(source, 0, "the file has no set of nodes"));
  node *ordered = CPT_TAKE(&arena, node, g.count);
  int *at = CPT_TAKE(&arena, int, g.count);
  double *ones = CPT_TAKE(&arena, double, g.count);
  g.places = CPT_TAKE(&arena, int, g.count);
  for (size_t k = 0; ones && k < g.count; k++) ones[k] = 1;
  ok = ok && !arena.failed && name_variables(rows, &g, ordered) &&
       list_sets(&rows->terms, &g, at, ones);
  free(g.nodes);
  cpt_arena_free(&arena);
  return ok;
}
