/* L-BFGS with Armijo's rule, on a set that the caller describes: an orthant, or a manifold. */
#ifndef CPT_QUASI_NEWTON_H
#define CPT_QUASI_NEWTON_H

#include "core/matrix.h"

/* A smooth function f >= 0 on that set. Each callback is given the `context`. */
typedef struct {
  void *context;
  /* Returns f(x), and writes its gradient. */
  double (*evaluate)(void *context, cpt_matrix gradient, cpt_matrix x);
  /* Says where the next step starts: at the x that was evaluated last. The callbacks below are
   * about that point. `stride` is the factor of the preconditioner. */
  void (*prepare)(void *context, cpt_matrix x, cpt_matrix gradient, double stride);
  /* Projects v on the directions in which x is free to move. */
  void (*confine)(void *context, cpt_matrix v);
  /* out = an estimate of the inverse Hessian, but for the stride, times v. */
  void (*precondition)(void *context, cpt_matrix out, cpt_matrix v);
  /* out = the point of the set near x + length step. False if there is none. */
  bool (*retract)(void *context, cpt_matrix out, cpt_matrix step, double length);
} cpt_smooth_problem;

enum { CPT_DESCENT_WINDOW = 10 };

typedef struct {
  int memory; /* the pairs of a move and its change of the gradient that are kept */
  int max_steps;
  double target;   /* stop at this value */
  double progress; /* or when a window of steps removes less than this share of the value */
  double stride;   /* to begin with, and then the last estimate */
  double value;
  int steps, evaluations;
} cpt_descent_run;

/* Moves x downhill, in place. */
bool cpt_quasi_newton(cpt_descent_run *run, cpt_matrix x, const cpt_smooth_problem *problem);

#endif
