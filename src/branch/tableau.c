#include "branch/search.h"

/* Far beyond any entry that matters, and far from overflow. */
#define CEILING 1e8
/* For the tableaus of one thread. */
#define MOST_BYTES 1e9

static bool make_room(cpt_search *s, cpt_level *level) {
  size_t size = (size_t)level->size;
  s->out->work += 0.6 * (double)(size * size) + 20;
  s->tableau_bytes -= 8.0 * (double)level->capacity;
  level->is_ready = s->tableau_bytes < MOST_BYTES &&
                    CPT_RESERVE(level->tableau, level->capacity, size * size + 1);
  s->tableau_bytes += 8.0 * (double)level->capacity;
  if (!level->is_ready) s->out->status = CPT_TREE_TOO_LARGE;
  return level->is_ready;
}

static void make_first(cpt_search *s) {
  const cpt_whole_matrix *t = &s->b->t;
  cpt_level *level = s->levels;
  int size = level->size = cpt_bits_list(level->variables, 0, s->free_at, t->words);
  if (!make_room(s, level)) return;
  for (int i = 0; i < size; i++)
    for (int j = 0; j < size; j++) {
      double entry = t->balanced[level->variables[i] * t->dim + level->variables[j]];
      level->tableau[i * size + j] = entry > CEILING    ? CEILING
                                     : entry < -CEILING ? -CEILING
                                                        : entry;
    }
}

/* Sweeps the tableau at `depth` on the place `pivot`, and keeps the variables that stay free. */
CPT_VECTORIZED
static void sweep(cpt_search *s, int depth, int pivot) {
  const cpt_level *outer = &s->levels[depth];
  cpt_level *inner = &s->levels[depth + 1];
  int *from = s->spare, size = 0;
  for (; size < depth; size++) from[size] = size;
  from[size++] = pivot;
  for (int p = depth; p < outer->size; p++)
    if (cpt_bits_have(cpt_free_at(s, depth + 1), outer->variables[p])) from[size++] = p;
  inner->size = size;
  if (!make_room(s, inner)) return;
  const double *pivots = outer->tableau + pivot * outer->size;
  double *restrict ratios = s->slopes, inverse = 1 / pivots[pivot];
  for (int j = 0; j < size; j++) {
    inner->variables[j] = outer->variables[from[j]];
    ratios[j] = pivots[from[j]] * inverse;
  }
  for (int i = 0; i < size; i++) {
    const double *old = outer->tableau + from[i] * outer->size, factor = old[pivot];
    double *restrict row = inner->tableau + i * size;
    for (int j = 0; j < size; j++) row[j] = old[from[j]] - factor * ratios[j];
    row[depth] = ratios[i];
  }
  for (int j = 0; j < size; j++) inner->tableau[depth * size + j] = ratios[j];
  inner->tableau[depth * size + depth] = -inverse;
}

int cpt_make_tableaus(cpt_search *s) {
  if (!s->levels->is_ready) make_first(s);
  for (int depth = 0; depth < s->depth && cpt_is_going(s); depth++) {
    const cpt_level *level = &s->levels[depth];
    if (level[1].is_ready) continue;
    int pivot = depth;
    while (level->variables[pivot] != s->inside[depth]) pivot++;
    if (!(level->tableau[pivot * (level->size + 1)] > CPT_TINY_PIVOT)) return depth;
    sweep(s, depth, pivot);
  }
  return s->depth;
}
