/* What a solution is worth, computed from the data alone. */
#ifndef CPT_RESIDUALS_H
#define CPT_RESIDUALS_H

#include "sdp/sdp.h"

/* Zeroed arrays for a solution of this problem. */
void cpt_sdp_solution_take(cpt_sdp_solution *solution, cpt_arena *arena, const cpt_sdp *sdp);
void cpt_sdp_solution_copy(cpt_sdp_solution *out, const cpt_sdp_solution *solution,
                           const cpt_sdp *sdp);
void cpt_sdp_evaluate_blocks(cpt_sdp_solution *solution, const cpt_sdp *sdp); /* sets z */
/* slacks[v] = s_v; `sizes` gets the sum of the sizes of its terms. An entry of X has the size that
 * its two diagonal entries allow it. */
void cpt_sdp_slacks(double *slacks, double *sizes, const cpt_sdp *sdp,
                    const cpt_sdp_solution *solution);
/* Sets z, the objective, the bound, and the residuals and gap of a problem whose data are all of
 * size about 1. That tells a solver's failure from its success; cpt_sdp_judge has the last word. */
bool cpt_sdp_measure(cpt_sdp_solution *solution, const cpt_sdp *sdp);

#endif
