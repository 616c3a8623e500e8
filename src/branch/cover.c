/* Least squares first, which is exact where the bounds are such sums already. Then the t are
 * raised until they cover, and lowered as far as they stay so. */
#include "branch/branch.h"

enum { MOST_SWEEPS = 200, TIGHTENINGS = 12 };

/* The mean of what variable i lacks, over its bounds. Without any, it is -infinity. */
static double mean_need(cpt_matrix bounds, int i, const double *t, double share) {
  const double *column = cpt_matrix_column(bounds, i);
  double sum = 0;
  int count = 0;
  for (int j = 0; j < bounds.rows; j++)
    if (j != i && column[j] > -INFINITY) sum += column[j] - share * t[j], count++;
  return count ? sum / count : -INFINITY;
}

static double greatest_need(cpt_matrix bounds, int i, const double *t) {
  const double *column = cpt_matrix_column(bounds, i);
  double need = -INFINITY;
  for (int j = 0; j < bounds.rows; j++)
    if (j != i && column[j] > -INFINITY && column[j] - t[j] > need) need = column[j] - t[j];
  return need;
}

void cpt_cover_by_sums(double *t, cpt_matrix bounds, double *room) {
  int n = bounds.rows;
  for (int i = 0; i < n; i++) room[i] = 0;
  for (int i = 0; i < n; i++) t[i] = mean_need(bounds, i, room, 0) / 2;
  double change = 1;
  for (int sweep = 0; sweep < MOST_SWEEPS && change > 1e-14 && cpt_may_continue(); sweep++) {
    change = 0;
    for (int i = 0; i < n; i++) {
      if (t[i] == -INFINITY) continue;
      double next = mean_need(bounds, i, t, 1);
      change = fmax(change, fabs(next - t[i])), t[i] = next;
    }
  }
  /* Going half of the way from both ends covers each bound, whether it did before or not. */
  change = 1;
  for (int round = 0; round < TIGHTENINGS && change > 1e-14; round++) {
    change = 0;
    for (int i = 0; i < n; i++) room[i] = greatest_need(bounds, i, t);
    for (int i = 0; i < n; i++)
      if (t[i] > -INFINITY)
        change = fmax(change, fabs(room[i] - t[i])), t[i] = (t[i] + room[i]) / 2;
  }
}
