/* The sparse SDPA format: minimize c'y subject to sum y_i F_i - F_0 >= 0. A negative size marks a
 * diagonal block, which here holds all blocks of size 1. */
#include "io/text.h"
#include "sdp/presolve.h"

static void write_problem(FILE *file, const cpt_presolved *problem, int *numbers) {
  const cpt_sdp *p = &problem->reduced;
  int matrices = 0, scalars = 0;
  for (int b = 0; b < p->block_count; b++)
    numbers[b] = p->blocks[b].size > 1 ? ++matrices : ++scalars;
  fprintf(file, "%d\n%d\n", p->variable_count, matrices + (scalars > 0));
  for (int b = 0; b < p->block_count; b++)
    if (p->blocks[b].size > 1) fprintf(file, "%d ", p->blocks[b].size);
  if (scalars) fprintf(file, "%d", -scalars);
  fputc('\n', file);
  for (size_t k = 0; k < p->cost_count; k++) fprintf(file, "%.17g ", p->costs[k].value);
  fputc('\n', file);
  for (size_t k = 0; k < p->entry_count; k++) {
    cpt_sdp_entry e = p->entries[k];
    bool scalar = p->blocks[e.block].size == 1;
    int number = numbers[e.block];
    fprintf(file, "%d %d %d %d %.17g\n", e.variable, scalar ? matrices + 1 : number,
            scalar ? number : e.row + 1, scalar ? number : e.col + 1,
            e.variable ? e.value : -e.value);
  }
}

bool cpt_sdp_write(int *unknowns, const cpt_sdp *sdp, const char *path) {
  cpt_arena arena = {0};
  cpt_presolved problem = {0};
  cpt_draft draft;
  int *numbers = CPT_TAKE(&arena, int, (size_t)sdp->block_count);
  bool ok = numbers && cpt_presolve(&problem, &arena, sdp, true);
  *unknowns = !ok || problem.elimination.contradicted ? 0 : problem.reduced.variable_count;
  ok = ok && (!*unknowns || cpt_draft_open(&draft, path));
  if (ok && *unknowns) {
    write_problem(draft.file, &problem, numbers);
    ok = cpt_draft_commit(&draft);
  }
  cpt_sdp_clear(&problem.reduced);
  cpt_arena_free(&arena);
  return ok;
}
