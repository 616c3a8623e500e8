#include "sdp/residuals.h"
#include <math.h>
#include <string.h>

void cpt_sdp_solution_take(cpt_sdp_solution *solution, cpt_arena *arena, const cpt_sdp *sdp) {
  *solution =
      (cpt_sdp_solution){.y = CPT_TAKE(arena, double, (size_t)sdp->variable_count + 1),
                         .units = CPT_TAKE(arena, double, (size_t)sdp->variable_count + 1),
                         .multipliers = CPT_TAKE(arena, double, (size_t)sdp->equality_count),
                         .x = CPT_TAKE(arena, double, sdp->area),
                         .z = CPT_TAKE(arena, double, sdp->area)};
}

void cpt_sdp_solution_copy(cpt_sdp_solution *out, const cpt_sdp_solution *solution,
                           const cpt_sdp *sdp) {
  cpt_sdp_solution copy = *solution;
  size_t width = ((size_t)sdp->variable_count + 1) * sizeof(double);
  copy.y = memcpy(out->y, solution->y, width);
  copy.units = memcpy(out->units, solution->units, width);
  copy.multipliers =
      memcpy(out->multipliers, solution->multipliers, (size_t)sdp->equality_count * sizeof(double));
  copy.x = memcpy(out->x, solution->x, sdp->area * sizeof(double));
  copy.z = memcpy(out->z, solution->z, sdp->area * sizeof(double));
  *out = copy;
}

void cpt_sdp_slacks(double *slacks, double *sizes, const cpt_sdp *sdp,
                    const cpt_sdp_solution *solution) {
  for (int v = 0; v <= sdp->variable_count; v++) slacks[v] = sizes[v] = 0;
  for (size_t k = 0; solution->status != CPT_SDP_INFEASIBLE && k < sdp->cost_count; k++) {
    slacks[sdp->costs[k].variable] += sdp->costs[k].value;
    sizes[sdp->costs[k].variable] += fabs(sdp->costs[k].value);
  }
  for (size_t k = 0; k < sdp->entry_count; k++) {
    cpt_sdp_entry e = sdp->entries[k];
    cpt_matrix x = cpt_sdp_square(sdp, solution->x, e.block);
    double term =
        e.value * (CPT_AT(x, e.row, e.col) + (e.row == e.col ? 0 : CPT_AT(x, e.col, e.row)));
    slacks[e.variable] -= term;
    sizes[e.variable] += e.row == e.col ? fabs(term)
                                        : 2 * fabs(e.value) * sqrt(fabs(CPT_AT(x, e.row, e.row))) *
                                              sqrt(fabs(CPT_AT(x, e.col, e.col)));
  }
  for (size_t k = 0; k < sdp->coefficient_count; k++) {
    cpt_sdp_coefficient c = sdp->coefficients[k];
    slacks[c.variable] -= c.value * solution->multipliers[c.equality];
    sizes[c.variable] += fabs(c.value * solution->multipliers[c.equality]);
  }
}

void cpt_sdp_evaluate_blocks(cpt_sdp_solution *solution, const cpt_sdp *sdp) {
  memset(solution->z, 0, sdp->area * sizeof(double));
  for (size_t k = 0; k < sdp->entry_count; k++) {
    cpt_sdp_entry e = sdp->entries[k];
    CPT_AT(cpt_sdp_square(sdp, solution->z, e.block), e.col, e.row) +=
        e.value * solution->y[e.variable];
  }
  for (int b = 0; b < sdp->block_count; b++)
    cpt_matrix_mirror_lower(cpt_sdp_square(sdp, solution->z, b));
}

/* Raises `violation` to the size of the matrix's most negative eigenvalue. */
static bool note_indefiniteness(double *violation, cpt_matrix z) {
  cpt_arena arena = {0};
  cpt_matrix work = cpt_matrix_take(&arena, z.rows, z.cols);
  double *values = CPT_TAKE(&arena, double, (size_t)z.rows);
  bool ok = !arena.failed;
  if (ok) cpt_matrix_copy(work, z);
  if (ok && !cpt_matrix_cholesky(work)) {
    ok = cpt_matrix_eig(values, work, z);
    *violation = fmax(*violation, -values[0]);
  }
  cpt_arena_free(&arena);
  return ok;
}

static bool measure_primal(cpt_sdp_solution *solution, const cpt_sdp *sdp, double *rows) {
  double size = fmax(1, cpt_largest_size(solution->z, sdp->area));
  for (size_t k = 0; k < sdp->coefficient_count; k++) {
    cpt_sdp_coefficient c = sdp->coefficients[k];
    rows[c.equality] += c.value * solution->y[c.variable];
    size = fmax(size, fabs(c.value * solution->y[c.variable]));
  }
  double violation = cpt_largest_size(rows, (size_t)sdp->equality_count);
  for (int b = 0; b < sdp->block_count; b++)
    if (!note_indefiniteness(&violation, cpt_sdp_square(sdp, solution->z, b))) return false;
  solution->primal_residual = violation / size;
  return true;
}

bool cpt_sdp_measure(cpt_sdp_solution *solution, const cpt_sdp *sdp) {
  cpt_arena arena = {0};
  size_t count = (size_t)sdp->variable_count;
  double *slacks = CPT_TAKE(&arena, double, count + 1),
         *sizes = CPT_TAKE(&arena, double, count + 1);
  double *rows = CPT_TAKE(&arena, double, (size_t)sdp->equality_count);
  bool ok = !arena.failed;
  if (ok) {
    cpt_sdp_evaluate_blocks(solution, sdp);
    cpt_sdp_slacks(slacks, sizes, sdp, solution);
    solution->objective = 0;
    for (size_t k = 0; k < sdp->cost_count; k++)
      solution->objective += sdp->costs[k].value * solution->y[sdp->costs[k].variable];
    solution->bound = slacks[0];
    solution->gap = fabs(solution->objective - solution->bound) /
                    (1 + fabs(solution->objective) + fabs(solution->bound));
    /* A ray must beat its own value, however large its terms are. */
    double size = solution->status == CPT_SDP_INFEASIBLE
                      ? fmax(solution->bound, 1e-300)
                      : fmax(1, cpt_largest_size(sizes + 1, count));
    solution->dual_residual = cpt_largest_size(slacks + 1, count) / size;
    ok = measure_primal(solution, sdp, rows);
  }
  cpt_arena_free(&arena);
  return ok;
}
