#include "core/slices.h"
#include <stdlib.h>
#include <string.h>

enum { LARGEST_WHOLE = 1500, LARGEST_STAR = 48 };

typedef struct {
  uint32_t shift;
  int row, column;
  double value;
} cell;

typedef struct {
  const cpt_tensor *a;
  cpt_tensor *shifts; /* numbers them by its positions */
  cell *cells;
  size_t count, capacity;
  int *places; /* of each variable among the slice's, from 1 */
  cpt_slice *slice;
  double tolerance;
} screen;

/* Each entry lies in one slice for each pair of its variables, on both sides of the diagonal. */
static bool add_cells(screen *s, const int *index, double value) {
  int order = s->a->order;
  for (int k = 0; k < order; k++)
    for (int l = 0; l < order; l++) {
      if (l == k || (k && index[k] == index[k - 1])) continue;
      if (l && index[l] == index[l - 1] && l - 1 != k) continue;
      int shift[CPT_MAX_ORDER] = {0};
      for (int j = 0, used = 0; j < order; j++)
        if (j != k && j != l) shift[used++] = index[j];
      size_t number;
      if (!cpt_tensor_place(&number, s->shifts, shift) ||
          !CPT_RESERVE(s->cells, s->capacity, s->count + 1) || !s->cells)
        return false;
      s->cells[s->count++] = (cell){(uint32_t)number, index[k], index[l], value};
    }
  return true;
}

static int by_row_then_size(const void *left, const void *right) {
  const cell *a = left, *b = right;
  if (a->row != b->row) return a->row - b->row;
  return a->value != b->value ? (a->value < b->value ? 1 : -1) : a->column - b->column;
}

/* Fills in the slice on its variables. */
static void fill(screen *s) {
  cpt_slice *slice = s->slice;
  for (int q = 0; q < slice->matrix.cols; q++)
    for (int p = q; p < slice->matrix.rows; p++) {
      int index[CPT_MAX_ORDER] = {slice->variables[p], slice->variables[q]};
      memcpy(index + 2, slice->shift, (size_t)(s->a->order - 2) * sizeof *index);
      CPT_AT(slice->matrix, p, q) = s->a->values[cpt_tensor_locate(s->a, index)];
    }
  cpt_matrix_mirror_lower(slice->matrix);
}

/* Numbers the variables that these cells have as columns, and `row`, until there are too many. */
static int gather(screen *s, const cell *cells, size_t count, int row) {
  int size = 0;
  for (size_t k = 0; k <= count && size <= LARGEST_WHOLE; k++) {
    int variable = k < count ? cells[k].column : row;
    if (!s->places[variable]) s->slice->variables[size] = variable, s->places[variable] = ++size;
  }
  return s->slice->matrix.rows = s->slice->matrix.cols = size;
}

static void release(screen *s) {
  for (int k = 0; k < s->slice->matrix.rows; k++) s->places[s->slice->variables[k]] = 0;
  s->slice->matrix.rows = s->slice->matrix.cols = 0;
}

static bool is_indefinite(screen *s) {
  cpt_matrix matrix = s->slice->matrix;
  for (int k = 0; k < matrix.rows; k++) CPT_AT(matrix, k, k) += s->tolerance;
  if (!cpt_matrix_cholesky(matrix)) return fill(s), true;
  return release(s), false;
}

static bool has_indefinite_part(screen *s, cell *cells, size_t count) {
  size_t rows = (size_t)gather(s, cells, count, cells->row);
  /* Only where a factorization of the whole costs little more than reading it. */
  if (rows <= LARGEST_WHOLE && (s->a->order == 2 || rows * rows <= 100 * count)) {
    memset(s->slice->matrix.data, 0, rows * rows * sizeof(double));
    for (const cell *c = cells; c != cells + count; c++)
      CPT_AT(s->slice->matrix, s->places[c->row] - 1, s->places[c->column] - 1) = c->value;
    return is_indefinite(s);
  }
  release(s);
  qsort(cells, count, sizeof *cells, by_row_then_size);
  for (size_t first = 0, end = 0; first < count && cpt_may_continue(); first = end) {
    while (end < count && cells[end].row == cells[first].row) end++;
    gather(s, cells + first, end - first < LARGEST_STAR ? end - first : LARGEST_STAR,
           cells[first].row);
    if (fill(s), is_indefinite(s)) return true;
  }
  return false;
}

static bool search(screen *s, cpt_arena *arena) {
  size_t shifts = s->shifts->size, *ends = CPT_TAKE(arena, size_t, shifts + 1);
  cell *grouped = CPT_TAKE(arena, cell, s->count);
  if (arena->failed) return false;
  for (size_t k = 0; k < s->count; k++) ends[s->cells[k].shift + 1]++;
  for (size_t k = 0; k < shifts; k++) ends[k + 1] += ends[k];
  for (size_t k = 0; k < s->count; k++) grouped[ends[s->cells[k].shift]++] = s->cells[k];
  for (size_t k = 0, first = 0; k < shifts && (k % 16 || cpt_may_continue()); first = ends[k++]) {
    cpt_tensor_index_at(s->slice->shift, s->shifts, k);
    if (has_indefinite_part(s, grouped + first, ends[k] - first)) break;
  }
  return cpt_may_continue();
}

bool cpt_find_indefinite_slice(cpt_slice *found, cpt_arena *arena, const cpt_tensor *a,
                               double tolerance) {
  size_t most = a->dim < LARGEST_WHOLE ? (size_t)a->dim : LARGEST_WHOLE;
  *found = (cpt_slice){.variables = CPT_TAKE(arena, int, most + 1),
                       .matrix.data = CPT_TAKE(arena, double, most *most)};
  screen s = {.a = a, .slice = found, .tolerance = tolerance};
  s.places = CPT_TAKE(arena, int, (size_t)a->dim);
  s.shifts = cpt_tensor_new_sparse(a->order > 2 ? a->order - 2 : 1, a->dim);
  bool ok = !arena->failed && s.shifts;
  CPT_EACH_ENTRY(a, p, index) {
    ok = ok && (a->values[p] == 0 || add_cells(&s, index, a->values[p]));
  }
  ok = ok && search(&s, arena);
  cpt_tensor_free(s.shifts);
  free(s.cells);
  return ok;
}
