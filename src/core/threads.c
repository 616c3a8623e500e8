#include "core/base.h"
#include <cblas.h>

/* About a quarter of a millisecond on one core. */
#define FLOPS_WORTH_SHARING 1e7

static int available; /* what OpenBLAS chose at start-up, from the machine and the environment */

void cpt_share_threads(int shares) {
  cpt_use_threads_for(0);
  available = available > shares ? available / shares : 1;
}

int cpt_cores(void) {
  if (!available) available = openblas_get_num_threads();
  return available;
}

void cpt_use_threads_for(double flops) {
  int cores = cpt_cores(), wanted = flops >= FLOPS_WORTH_SHARING ? cores : 1;
  if (wanted != openblas_get_num_threads()) openblas_set_num_threads(wanted);
}
