/* From any SDP to one that CSDP can take: no equalities, no variable without an entry, no
 * repeated entry, entries sorted by variable and block, and, if it `scales`, all data of size
 * about 1. */
#ifndef CPT_PRESOLVE_H
#define CPT_PRESOLVE_H

#include "sdp/eliminate.h"

typedef struct {
  const cpt_sdp *original;
  cpt_sdp reduced; /* with the same blocks; the caller clears it */
  cpt_elimination elimination;
  /* The free variable originals[k] is variable_scales[k] times the reduced y_k. Reduced block b
   * is constant_scale block_scales[b] times the original, and the reduced cost is cost_scale times
   * it. */
  size_t *originals;
  double *variable_scales, *block_scales, constant_scale, cost_scale;
  bool *varies; /* for each block: does a variable occur in it? */
  size_t loose; /* a free variable with a cost and no entry, or 0 */
  double loose_cost;
} cpt_presolved;

bool cpt_presolve(cpt_presolved *out, cpt_arena *arena, const cpt_sdp *sdp, bool scales);

#endif
