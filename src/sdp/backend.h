/* Solving a presolved SDP with CSDP. */
#ifndef CPT_BACKEND_H
#define CPT_BACKEND_H

#include "sdp/presolve.h"

/* What the solver writes, in memory that its parent shares. */
typedef struct {
  volatile int iteration;
  volatile double gap;
  double gaps[CPT_SDP_HISTORY];
  bool finished;
  cpt_sdp_status status; /* as CSDP claims it */
  double numbers[];      /* y_0 to y_n, then the blocks of X */
} cpt_backend_output;

/* csdp.c. May print, end the process or never return, so only the worker calls it. */
void cpt_csdp_run(cpt_backend_output *output, const cpt_presolved *problem,
                  const cpt_sdp_options *options, bool perturb);

/* worker.c: runs CSDP in a child process, which a time limit or an interrupt ends at once.
 * Sets the status, iterations, y and x. Blocks that no variable occurs in are left out. */
bool cpt_worker_solve(cpt_sdp_solution *solution, const cpt_presolved *problem,
                      const cpt_sdp_options *options, bool perturb);

/* attempt.c: one solve. Its status is the solver's, where the scaled residuals agree with that. */
bool cpt_sdp_attempt(cpt_sdp_solution *solution, cpt_arena *arena, const cpt_sdp *sdp,
                     const cpt_sdp_options *options);

/* solution_file.c: sets y and x from an outside solver's text. */
bool cpt_solution_parse(cpt_sdp_solution *solution, const cpt_sdp *problem, const char *text);
/* What the solver says of it, in the text or in `verdict`. Inaccurate stands for no clear word. */
cpt_sdp_status cpt_solution_status(const char *text, const char *verdict);

#endif
