/* The status of a solution, from the problem as its user wrote it. */
#ifndef CPT_JUDGE_H
#define CPT_JUDGE_H

#include "sdp/sdp.h"

/* Sets the residuals, the gap and `is_shown`: whether the solution bears out its status, which is
 * a ray or else counts as optimal. Numbers that stand for 0 become 0, where that shows it. */
bool cpt_sdp_judge(cpt_sdp_solution *solution, const cpt_sdp *sdp, double tolerance,
                   double ray_tolerance);

/* For each row of each block, end to end: the sum of the sizes of its diagonal entry's terms. */
void cpt_sdp_row_sizes(double *rows, const cpt_sdp *sdp, const double *y);

#endif
