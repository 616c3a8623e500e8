#include "sdp/sdp.h"
#include <math.h>
#include <stdlib.h>

void cpt_sdp_clear(cpt_sdp *sdp) {
  free(sdp->blocks);
  free(sdp->entries);
  free(sdp->coefficients);
  free(sdp->costs);
  *sdp = (cpt_sdp){0};
}

/* CSDP keeps the Schur complement and about eleven copies of the blocks; we keep five more. */
double cpt_sdp_memory(double unknowns, double area) {
  return 8 * (unknowns * unknowns + 16 * area);
}

bool cpt_sdp_add_block(cpt_sdp *sdp, int size) {
  size_t area = sdp->area + (size_t)size * (size_t)size;
  if (!cpt_memory_fits(cpt_sdp_memory(0, (double)area), "the SDP") ||
      !CPT_RESERVE(sdp->blocks, sdp->block_capacity, (size_t)sdp->block_count + 1))
    return false;
  sdp->blocks[sdp->block_count++] = (cpt_sdp_block){size, sdp->area, sdp->row_count};
  sdp->area = area, sdp->row_count += (size_t)size;
  return true;
}

static bool is_finite(double value) {
  return isfinite(value) || CPT_FAIL("a coefficient of the SDP is not finite");
}

bool cpt_sdp_add_entry(cpt_sdp *sdp, cpt_sdp_entry entry) {
  if (entry.value == 0) return true;
  if (!is_finite(entry.value) ||
      !CPT_RESERVE(sdp->entries, sdp->entry_capacity, sdp->entry_count + 1))
    return false;
  sdp->entries[sdp->entry_count++] = entry;
  return true;
}

bool cpt_sdp_add_coefficient(cpt_sdp *sdp, int equality, int variable, double value) {
  if (value == 0) return true;
  if (!is_finite(value) ||
      !CPT_RESERVE(sdp->coefficients, sdp->coefficient_capacity, sdp->coefficient_count + 1))
    return false;
  sdp->coefficients[sdp->coefficient_count++] =
      (cpt_sdp_coefficient){equality, variable, value, false};
  return true;
}

bool cpt_sdp_add_cost(cpt_sdp *sdp, int variable, double value) {
  if (!is_finite(value) || !CPT_RESERVE(sdp->costs, sdp->cost_capacity, sdp->cost_count + 1))
    return false;
  sdp->costs[sdp->cost_count++] = (cpt_sdp_coefficient){0, variable, value, false};
  return true;
}
