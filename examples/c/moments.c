/* The least of x^4 - 3 x^2 + x on [0, 2], by a moment relaxation. The answer is checked: the
 * moments are those of one point, and the polynomial has the relaxation's value there.
 *
 *   cc moments.c $(pkg-config --cflags --libs cpt) -lm -o moments */
#include <cpt/sdp.h>
#include <math.h>
#include <stdio.h>

enum { MOMENTS = 5, ROWS = 3 };

static const double objective[MOMENTS] = {0, 1, -3, 0, 1}, mass[MOMENTS] = {1};
static const double interval[ROWS] = {0, 2, -1}; /* x (2 - x) >= 0 */

static bool is_one_point(const cpt_solution *solution, const cpt_basis *all,
                         const cpt_basis *rows) {
  double x = solution->y[1], own[MOMENTS], found[ROWS * ROWS], wanted[ROWS * ROWS], value = 0;
  if (!cpt_moments_of_atoms(own, all, 1, &(double){1}, &x) ||
      !cpt_moment_matrix(found, (cpt_series){all, solution->y}, rows) ||
      !cpt_moment_matrix(wanted, (cpt_series){all, own}, rows))
    return false;
  bool agrees = true;
  for (int k = 0; k < ROWS * ROWS; k++) agrees &= fabs(found[k] - wanted[k]) < 1e-5;
  for (int k = 0; k < MOMENTS; k++) value += objective[k] * own[k];
  printf("%s: the least value is %.5f, at x = %.4f\n", solution->status, solution->bound, x);
  return agrees && fabs(value - solution->bound) < 1e-6;
}

int main(void) {
  cpt_basis *all = cpt_basis_new(1, 0, 4), *quadratic = cpt_basis_new(1, 0, 2);
  cpt_basis *linear = cpt_basis_new(1, 0, 1);
  cpt_program *program = cpt_program_new(MOMENTS);
  bool is_built =
      all && quadratic && linear && program && cpt_program_minimize(program, objective) &&
      cpt_program_add_equality(program, mass, 1) &&
      cpt_program_add_localizing(program, all, NULL, quadratic) >= 0 &&
      cpt_program_add_localizing(program, all, &(cpt_series){quadratic, interval}, linear) >= 0;
  const cpt_solution *solution = is_built ? cpt_program_solve(program, 1e-9) : NULL;
  bool ok = solution && solution->y && is_one_point(solution, all, quadratic);
  if (!ok) fprintf(stderr, "%s\n", solution ? "the answer does not check" : cpt_last_error());
  cpt_program_free(program);
  cpt_basis_free(all), cpt_basis_free(quadratic), cpt_basis_free(linear);
  return !ok;
}
