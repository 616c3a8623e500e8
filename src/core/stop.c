#include "core/base.h"
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>

static double deadline = INFINITY, reprieve = -INFINITY;
static volatile sig_atomic_t interrupt_pending;
static atomic_bool has_cut_short; /* the verifier's threads poll too */

double cpt_clock(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double cpt_deadline(void) {
  return deadline;
}

void cpt_set_deadline(double clock_time) {
  deadline = clock_time;
}

void cpt_set_interrupted(bool interrupted) {
  interrupt_pending = interrupted;
}

bool cpt_interrupted(void) {
  return interrupt_pending;
}

void cpt_set_reprieve(double clock_time) {
  reprieve = clock_time;
}

bool cpt_may_continue(void) {
  if (!interrupt_pending && deadline == INFINITY) return true;
  double now = cpt_clock();
  if (now < reprieve || (!interrupt_pending && now < deadline)) return true;
  has_cut_short = true;
  return CPT_FAIL("%s", interrupt_pending ? "interrupted" : "the time limit was reached");
}

bool cpt_take_cut_short(void) {
  bool was_cut_short = has_cut_short;
  has_cut_short = false;
  return was_cut_short;
}
