/* A single call of LAPACK cannot be stopped, so a long one runs in a child process, which can. */
#include "core/child.h"
#include <string.h>
#include <sys/mman.h>

typedef struct {
  void (*work)(void *context);
  void *context;
  const cpt_output *outputs;
  char *shared;
} errand;

static int run_and_hand_over(void *context) {
  const errand *e = context;
  e->work(e->context);
  char *next = e->shared;
  for (const cpt_output *out = e->outputs; out->bytes; next += out++->bytes)
    if (out->data) memcpy(next, out->data, out->bytes);
  return 0;
}

bool cpt_run_stoppably(double flops, void (*work)(void *context), void *context,
                       const cpt_output *outputs) {
  if (flops < CPT_FLOPS_WITHOUT_POLLING) return work(context), true;
  size_t bytes = 0;
  for (const cpt_output *out = outputs; out->bytes; out++) bytes += out->bytes;
  char *shared = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED) return CPT_FAIL("out of memory");
  int status;
  bool ok =
      cpt_run_child(&status, run_and_hand_over, NULL, &(errand){work, context, outputs, shared}) &&
      (status == 0 || CPT_FAIL("out of memory: a factorization was ended"));
  char *next = shared;
  for (const cpt_output *out = outputs; ok && out->bytes; next += out++->bytes)
    if (out->data) memcpy(out->data, next, out->bytes);
  munmap(shared, bytes);
  return ok;
}
