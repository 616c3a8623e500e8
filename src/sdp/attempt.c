/* One solve: presolve, run the solver, test its claim on the scaled problem, and map it back. */
#include "sdp/backend.h"
#include "sdp/residuals.h"
#include <math.h>
#include <string.h>

/* A block without variables is feasible or not by itself. If not, an eigenvector is the ray. */
static bool check_constant_blocks(cpt_sdp_solution *found, const cpt_presolved *problem,
                                  cpt_arena *arena, double tolerance) {
  const cpt_sdp *p = &problem->reduced;
  found->y[0] = 1;
  if (!cpt_sdp_measure(found, p)) return false;
  for (int b = 0; b < p->block_count; b++) {
    if (problem->varies[b]) continue;
    cpt_matrix z = cpt_sdp_square(p, found->z, b), vectors = cpt_matrix_take(arena, z.rows, z.cols);
    double *values = CPT_TAKE(arena, double, (size_t)z.rows);
    if (arena->failed || !cpt_matrix_eig(values, vectors, z)) return false;
    if (values[0] >= -tolerance) continue;
    vectors.cols = 1;
    cpt_matrix_multiply(cpt_sdp_square(p, found->x, b), "NT", -1 / values[0], vectors, vectors, 0);
    found->status = CPT_SDP_INFEASIBLE;
    break;
  }
  return true;
}

/* CSDP's codes can be false, so a status stands only if the residuals bear it out. */
static cpt_sdp_status judged(const cpt_sdp_solution *s, double tolerance) {
  if (s->status == CPT_SDP_INFEASIBLE)
    return s->dual_residual <= 1e-6 && s->bound > 0 ? s->status : CPT_SDP_STALLED;
  if (s->status == CPT_SDP_UNBOUNDED)
    return s->primal_residual <= 1e-6 && s->objective < 0 ? s->status : CPT_SDP_STALLED;
  double error = fmax(fmax(s->primal_residual, s->dual_residual), s->gap);
  if (error <= 100 * tolerance) return CPT_SDP_OPTIMAL;
  return error <= fmax(1e-4, 1000 * tolerance) ? CPT_SDP_INACCURATE : CPT_SDP_STALLED;
}

static bool attempt(cpt_sdp_solution *found, const cpt_presolved *problem,
                    const cpt_sdp_options *options, bool perturb) {
  if (!cpt_worker_solve(found, problem, options, perturb)) return false;
  found->y[0] = found->status != CPT_SDP_UNBOUNDED;
  if (!cpt_sdp_measure(found, &problem->reduced)) return false;
  found->status = judged(found, options->tolerance);
  found->y[0] = found->status != CPT_SDP_UNBOUNDED;
  return true;
}

/* The solver's own status is tried first, and then the first that the residuals bear out. One that
 * it does not share is reported as inaccurate at best. */
static bool take_answer(cpt_sdp_solution *found, const cpt_sdp *p, const cpt_sdp_options *options) {
  cpt_sdp_status own = cpt_solution_status(options->answer, options->verdict);
  bool names_ray = own == CPT_SDP_INFEASIBLE || own == CPT_SDP_UNBOUNDED;
  const cpt_sdp_status claims[] = {names_ray ? own : CPT_SDP_OPTIMAL, CPT_SDP_OPTIMAL,
                                   CPT_SDP_INFEASIBLE, CPT_SDP_UNBOUNDED, CPT_SDP_OPTIMAL};
  if (!cpt_solution_parse(found, p, options->answer)) return false;
  for (int k = 0; k < 5 && (!k || found->status == CPT_SDP_STALLED); k++) {
    found->status = claims[k];
    found->y[0] = claims[k] != CPT_SDP_UNBOUNDED;
    if (!cpt_sdp_measure(found, p)) return false;
    found->status = judged(found, options->tolerance);
    bool is_ray = claims[k] != CPT_SDP_OPTIMAL;
    found->is_disowned =
        own != CPT_SDP_INACCURATE && own != claims[k] && (!is_ray || own == CPT_SDP_OPTIMAL);
  }
  return true;
}

static bool solve_reduced(cpt_sdp_solution *found, cpt_arena *arena, const cpt_presolved *problem,
                          const cpt_sdp_options *options) {
  const cpt_sdp *p = &problem->reduced;
  if (!check_constant_blocks(found, problem, arena, options->tolerance)) return false;
  if (found->status == CPT_SDP_INFEASIBLE || !p->variable_count) return true;
  if (options->answer) return take_answer(found, p, options);
  if (!cpt_memory_fits(cpt_sdp_memory(p->variable_count, (double)p->area), "the SDP")) return false;
  if (options->progress && !options->progress(options->context, p->variable_count, 0, 1))
    return false;
  if (!attempt(found, problem, options, !options->interior)) return false;
  /* CSDP's perturbation helps where there is no interior, and harms where there is a thin one. A
   * small problem can afford both. */
  if (found->status != CPT_SDP_STALLED || p->variable_count > 200 ||
      found->iterations >= options->max_iterations)
    return true;
  cpt_sdp_solution second;
  cpt_sdp_solution_take(&second, arena, p);
  if (arena->failed || !attempt(&second, problem, options, options->interior)) return false;
  if (second.status != CPT_SDP_STALLED) *found = second;
  return true;
}

/* Uses `free_units`, and leaves it zeroed. */
static void find_units(double *units, const cpt_sdp *sdp, const cpt_presolved *problem,
                       double *free_units) {
  bool is_scaled = !problem->elimination.contradicted;
  for (int v = 0; v <= sdp->variable_count; v++) free_units[v] = 1;
  for (int k = 1; is_scaled && k <= problem->reduced.variable_count; k++)
    free_units[problem->originals[k]] = problem->variable_scales[k];
  for (int v = 0; v <= sdp->variable_count; v++) {
    cpt_row formula = problem->elimination.formulas[v];
    for (size_t k = 0; k < formula.count; k++)
      units[v] += fabs(formula.items[k].value) * free_units[formula.items[k].at];
  }
  memset(free_units, 0, ((size_t)sdp->variable_count + 1) * sizeof *free_units);
}

static void restore_primal(cpt_sdp_solution *solution, const cpt_sdp *sdp,
                           const cpt_presolved *problem, const double *reduced_y, double *free_y) {
  find_units(solution->units, sdp, problem, free_y);
  if (solution->status == CPT_SDP_INFEASIBLE) return;
  if (problem->loose && solution->status != CPT_SDP_STALLED) {
    solution->status = CPT_SDP_UNBOUNDED;
    free_y[problem->loose] = -1 / problem->loose_cost;
  } else {
    for (int k = 0; k <= problem->reduced.variable_count; k++)
      free_y[problem->originals[k]] = problem->variable_scales[k] * reduced_y[k];
  }
  for (int v = 0; v <= sdp->variable_count; v++) {
    cpt_row formula = problem->elimination.formulas[v];
    for (size_t k = 0; k < formula.count; k++)
      solution->y[v] += formula.items[k].value * free_y[formula.items[k].at];
  }
}

static void restore_dual(cpt_sdp_solution *solution, const cpt_sdp *sdp,
                         const cpt_presolved *problem, double *reduced_x, double *slacks) {
  if (solution->status == CPT_SDP_UNBOUNDED) return;
  for (int b = 0; b < problem->reduced.block_count; b++) {
    cpt_matrix x = cpt_sdp_square(sdp, reduced_x, b);
    cpt_add_scaled(cpt_sdp_square(sdp, solution->x, b).data,
                   problem->block_scales[b] / problem->cost_scale, x.data, cpt_matrix_size(x));
  }
  cpt_sdp_slacks(slacks, slacks + sdp->variable_count + 1, sdp, solution);
  cpt_elimination_multipliers(solution->multipliers, &problem->elimination, slacks);
}

static bool solve_presolved(cpt_sdp_solution *solution, cpt_arena *scratch, const cpt_sdp *sdp,
                            const cpt_presolved *problem, const cpt_sdp_options *options) {
  size_t width = (size_t)sdp->variable_count + 1;
  cpt_sdp_solution found;
  cpt_sdp_solution_take(&found, scratch, &problem->reduced);
  double *free_y = CPT_TAKE(scratch, double, width), *slacks = CPT_TAKE(scratch, double, 2 * width);
  if (scratch->failed) return false;
  if (problem->elimination.contradicted)
    found.status = CPT_SDP_INFEASIBLE;
  else if (!solve_reduced(&found, scratch, problem, options))
    return false;
  solution->status = found.status, solution->is_disowned = found.is_disowned;
  solution->iterations = found.iterations;
  memcpy(solution->gaps, found.gaps, sizeof solution->gaps);
  solution->unknowns = problem->reduced.variable_count;
  restore_primal(solution, sdp, problem, found.y, free_y);
  restore_dual(solution, sdp, problem, found.x, slacks);
  return true;
}

bool cpt_sdp_attempt(cpt_sdp_solution *solution, cpt_arena *arena, const cpt_sdp *sdp,
                     const cpt_sdp_options *options) {
  cpt_arena scratch = {0};
  cpt_presolved problem = {0};
  cpt_sdp_solution_take(solution, arena, sdp);
  bool ok = !arena->failed &&
            cpt_presolve(&problem, &scratch, sdp, options->scaling != CPT_SCALE_NEVER) &&
            solve_presolved(solution, &scratch, sdp, &problem, options);
  cpt_sdp_clear(&problem.reduced);
  cpt_arena_free(&scratch);
  return ok;
}
