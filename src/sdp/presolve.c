#include "sdp/presolve.h"
#include <math.h>
#include <stdlib.h>

/* Each variable's entries, at their places among the blocks' squares. The place after the last
 * square holds the cost. */
static cpt_row *columns_of(cpt_arena *arena, const cpt_sdp *sdp) {
  size_t width = (size_t)sdp->variable_count + 1;
  cpt_row *columns = CPT_TAKE(arena, cpt_row, width);
  if (!columns) return NULL;
  for (size_t k = 0; k < sdp->entry_count; k++) columns[sdp->entries[k].variable].count++;
  for (size_t k = 0; k < sdp->cost_count; k++) columns[sdp->costs[k].variable].count++;
  cpt_rows_allot(columns, width, arena);
  if (arena->failed) return NULL;
  for (size_t k = 0; k < sdp->entry_count; k++) {
    cpt_sdp_entry e = sdp->entries[k];
    cpt_sdp_block block = sdp->blocks[e.block];
    cpt_row_push(&columns[e.variable],
                 block.offset + (size_t)e.col * (size_t)block.size + (size_t)e.row, e.value);
  }
  for (size_t k = 0; k < sdp->cost_count; k++)
    cpt_row_push(&columns[sdp->costs[k].variable], sdp->area, sdp->costs[k].value);
  return columns;
}

/* For each free variable, the variables whose formulas contain it. */
static cpt_row *dependents_of(cpt_arena *arena, const cpt_row *formulas, size_t width) {
  cpt_row *dependents = CPT_TAKE(arena, cpt_row, width);
  if (!dependents) return NULL;
  for (size_t v = 0; v < width; v++)
    for (size_t k = 0; k < formulas[v].count; k++) dependents[formulas[v].items[k].at].count++;
  cpt_rows_allot(dependents, width, arena);
  if (arena->failed) return NULL;
  for (size_t v = 0; v < width; v++)
    for (size_t k = 0; k < formulas[v].count; k++)
      cpt_row_push(&dependents[formulas[v].items[k].at], v, formulas[v].items[k].value);
  return dependents;
}

static int by_place(const void *left, const void *right) {
  const cpt_item *a = left, *b = right;
  return (a->at > b->at) - (a->at < b->at);
}

static bool add_column(cpt_presolved *out, size_t original, cpt_row column) {
  cpt_sdp *reduced = &out->reduced;
  qsort(column.items, column.count, sizeof *column.items, by_place);
  bool priced = column.count && column.items[column.count - 1].at == reduced->area;
  double cost = priced ? column.items[--column.count].value : 0;
  if (original && !column.count) {
    if (priced) out->loose = original, out->loose_cost = cost;
    return true;
  }
  int variable = original ? ++reduced->variable_count : 0, b = 0;
  out->originals[variable] = original;
  for (size_t k = 0; k < column.count; k++) {
    while (b + 1 < reduced->block_count && reduced->blocks[b + 1].offset <= column.items[k].at) b++;
    size_t at = column.items[k].at - reduced->blocks[b].offset,
           size = (size_t)reduced->blocks[b].size;
    cpt_sdp_entry entry = {variable, b, (int)(at % size), (int)(at / size), column.items[k].value};
    if (!cpt_sdp_add_entry(reduced, entry)) return false;
    out->varies[b] |= variable > 0;
  }
  return !variable || cpt_sdp_add_cost(reduced, variable, cost);
}

static bool substitute(cpt_presolved *out, cpt_arena *arena, const cpt_sdp *sdp) {
  size_t width = (size_t)sdp->variable_count + 1;
  cpt_accumulator sum = cpt_accumulator_take(arena, sdp->area + 1);
  cpt_row *columns = columns_of(arena, sdp);
  cpt_row *dependents = dependents_of(arena, out->elimination.formulas, width);
  bool ok = columns && dependents;
  for (int b = 0; ok && b < sdp->block_count; b++)
    ok = cpt_sdp_add_block(&out->reduced, sdp->blocks[b].size);
  for (size_t v = 0; ok && v < width; v++) {
    for (size_t k = 0; k < dependents[v].count; k++)
      cpt_accumulate(&sum, dependents[v].items[k].value, columns[dependents[v].items[k].at]);
    cpt_arena scratch = {0};
    cpt_row column = cpt_accumulator_drain(&sum, &scratch);
    ok = !scratch.failed && add_column(out, v, column) && cpt_may_continue();
    cpt_arena_free(&scratch);
  }
  return ok;
}

static void invert_sizes(double *sizes, int count) {
  for (int k = 0; k < count; k++) sizes[k] = sizes[k] > 1e-300 ? 1 / sizes[k] : 1;
}

/* Brings the largest coefficient of each block, then of each variable and of the constant, and
 * then of the cost, to 1. Scaling the constant rescales y. */
static bool scale(cpt_presolved *out) {
  cpt_sdp *p = &out->reduced;
  double *blocks = out->block_scales, *variables = out->variable_scales;
  cpt_sdp_entry *end = p->entries + p->entry_count;
  for (cpt_sdp_entry *e = p->entries; e != end; e++)
    if (e->variable || !out->varies[e->block])
      blocks[e->block] = fmax(blocks[e->block], fabs(e->value));
  invert_sizes(blocks, p->block_count);
  for (cpt_sdp_entry *e = p->entries; e != end; e++) {
    e->value *= blocks[e->block];
    if (out->varies[e->block])
      variables[e->variable] = fmax(variables[e->variable], fabs(e->value));
  }
  invert_sizes(variables, p->variable_count + 1);
  bool finite = true;
  for (cpt_sdp_entry *e = p->entries; e != end; e++) {
    if (out->varies[e->block]) e->value *= variables[e->variable];
    finite &= isfinite(e->value) != 0;
  }
  for (size_t k = 0; k < p->cost_count; k++) {
    p->costs[k].value *= variables[p->costs[k].variable];
    out->cost_scale = fmax(out->cost_scale, fabs(p->costs[k].value));
  }
  finite &= isfinite(out->cost_scale) != 0;
  invert_sizes(&out->cost_scale, 1);
  for (size_t k = 0; k < p->cost_count; k++) p->costs[k].value *= out->cost_scale;
  out->constant_scale = variables[0];
  for (int k = 0; k <= p->variable_count; k++) variables[k] /= out->constant_scale;
  return finite || CPT_FAIL("the SDP's coefficients span too many orders of magnitude");
}

static bool keep_scale(cpt_presolved *out) {
  for (int b = 0; b < out->reduced.block_count; b++) out->block_scales[b] = 1;
  for (int k = 0; k <= out->reduced.variable_count; k++) out->variable_scales[k] = 1;
  out->constant_scale = out->cost_scale = 1;
  return true;
}

bool cpt_presolve(cpt_presolved *out, cpt_arena *arena, const cpt_sdp *sdp, bool scales) {
  size_t width = (size_t)sdp->variable_count + 1, blocks = (size_t)sdp->block_count;
  *out = (cpt_presolved){.original = sdp,
                         .originals = CPT_TAKE(arena, size_t, width),
                         .variable_scales = CPT_TAKE(arena, double, width),
                         .block_scales = CPT_TAKE(arena, double, blocks),
                         .varies = CPT_TAKE(arena, bool, blocks)};
  if (arena->failed || !cpt_eliminate(&out->elimination, arena, sdp)) return false;
  return out->elimination.contradicted ||
         (substitute(out, arena, sdp) && (scales ? scale(out) : keep_scale(out)));
}
