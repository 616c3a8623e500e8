/* The same SDP in other units. */
#ifndef CPT_RESCALE_H
#define CPT_RESCALE_H

#include "sdp/sdp.h"

/* Factors for each variable's coefficients, for each row and column of a block, for each equality,
 * and for the cost. */
typedef struct {
  double *variables, *rows, *equalities, cost;
} cpt_sdp_scales;

void cpt_sdp_scales_take(cpt_sdp_scales *scales, cpt_arena *arena, const cpt_sdp *sdp);
/* Brings the coefficients as near to 1 as least squares on their logarithms can. */
bool cpt_sdp_scales_of_data(cpt_sdp_scales *scales, const cpt_sdp *sdp);
/* Brings the terms of a rough optimum to about 1. */
bool cpt_sdp_scales_of_solution(cpt_sdp_scales *scales, const cpt_sdp *sdp,
                                const cpt_sdp_solution *solution);
/* `out` starts empty, and the caller clears it. */
bool cpt_sdp_rescale(cpt_sdp *out, const cpt_sdp *sdp, const cpt_sdp_scales *scales);
/* Turns a solution of the rescaled problem into one of the problem. */
void cpt_sdp_scale_back(cpt_sdp_solution *solution, const cpt_sdp *sdp,
                        const cpt_sdp_scales *scales);

#endif
