/* The derivative J of the sum of the terms' powers, on the positive entries. By Euler's identity
 * the sum itself is J x / m. A vector of rows has one more number, for the entries that are left
 * out.
 *
 * Terms with small supports keep J by columns. Those with large ones keep their powers of degree
 * m - 1, and J is then products of dense matrices, with a slot for every variable of every term. */
#ifndef CPT_JACOBIAN_H
#define CPT_JACOBIAN_H

#include "cliques/entries.h"

typedef struct {
  const cpt_entries *entries;
  size_t length, unknowns, *starts; /* term t has the unknowns from starts[t] on */
  const int *at;                    /* their variables, unless it is dense */
  bool is_dense;
  double product_work, normal_work;
  /* By columns, or with a row for each variable and a column for each index of length m - 1. */
  size_t *columns;
  uint32_t *rows;
  double *values; /* J's own; or how often the variable occurs in the entry */
  cpt_matrix powers, cells;
} cpt_jacobian;

/* jacobian.c. Also lays the terms out in `x`. */
bool cpt_jacobian_init(cpt_jacobian *j, double **x, cpt_arena *arena, const cpt_entries *entries,
                       const cpt_terms *terms);
void cpt_jacobian_move(cpt_jacobian *j, const double *x);
void cpt_jacobian_apply(double *out, const cpt_jacobian *j, const double *v);
void cpt_jacobian_transpose(double *out, const cpt_jacobian *j, const double *y);
/* The diagonal of J D J', and its lower triangle, added to a zeroed output. */
bool cpt_jacobian_diagonal(double *out, const cpt_jacobian *j, const double *d);
bool cpt_jacobian_normal(cpt_matrix out, const cpt_jacobian *j, const double *d);

/* face.c. A term is orthogonal to column q if it has variables[q], or if that is negative. */
typedef struct {
  cpt_matrix vectors;
  const int *variables;
} cpt_kernel;

typedef struct {
  const cpt_jacobian *j;
  const double *d;
  size_t width;
  int *ranks;
  double work, setup_work, *bases, *along;
} cpt_face;
bool cpt_face_init(cpt_face *face, cpt_arena *arena, const cpt_jacobian *j, cpt_kernel kernel,
                   const double *d);
void cpt_face_project(double *v, const cpt_face *face);

#define CPT_FACTOR_WORK(size) (0.06 * (size) * (size) * (size) + 30 * (size) * (size))

/* gradients.c: preconditioned conjugate gradients for H x = b, from 0. */
typedef struct {
  size_t size;
  void *context;
  void (*apply)(double *out, void *context, const double *in);
  void (*precondition)(double *out, void *context, const double *in);
  int most; /* iterations */
  /* With weights, it stops once |weights (b - H x)| is within `goal`, and returns the best blend of
   * its iterates by that measure. Without, `misfit` - b'x is a squared misfit, and it stops once
   * that is within goal^2 or has ceased to fall. */
  const double *weights;
  double goal, misfit;
  int iterations;
  bool converged;
} cpt_gradients;
bool cpt_conjugate_gradients(double *x, cpt_gradients *g, const double *b);

/* The damped step, which minimizes |W (r - J s)|^2 + damping s' D^-1 s. */
typedef struct {
  cpt_jacobian *j;
  const double *x, *d, *weights, *residual;
  double damping, misfit;
  double direct;     /* the most work for a dense factor, or 0 */
  double iterative;  /* the most for conjugate gradients */
  bool needs_direct; /* is set when they fall short, and the factor is then within reach */
  cpt_kernel kernel;
  double work;
  int iterations;
} cpt_linear_step;
/* by_entries.c: s = D J' y, where (J D J' + damping W^-2) y = r. */
bool cpt_step_by_entries(double *step, cpt_linear_step *s);
/* by_unknowns.c: (J' W^2 J + damping D^-1) s = J' W^2 r. J must be kept by columns. */
bool cpt_step_by_unknowns(double *step, cpt_linear_step *s);

typedef struct {
  const double *weights;
  int warm_ups, max_steps, window;
  double target;   /* for the largest error in an entry */
  double progress; /* stalled when `window` steps remove less than this share of the misfit */
  double damping;  /* as a multiple of the misfit */
  double direct, iterative; /* as above */
  double budget;            /* of work */
  double release;           /* frees a small component that the gradient would raise */
  bool needs_direct;
  cpt_kernel kernel;
} cpt_settle_options;

typedef struct {
  double misfit, distance, damping, work;
  int steps, iterations;
  bool stalled, needs_direct;
} cpt_settle_report;

/* interior.c: moves the terms within their supports, all components staying positive. */
bool cpt_fit_interior(cpt_terms *out, cpt_settle_report *report, const cpt_entries *entries,
                      const cpt_terms *terms, const cpt_settle_options *options);
/* weights.c: keeps their shapes, and finds the best weights. Those of weight 0 are left out. */
bool cpt_fit_weights(cpt_terms *out, cpt_settle_report *report, const cpt_entries *entries,
                     const cpt_terms *terms, const cpt_settle_options *options);

#endif
