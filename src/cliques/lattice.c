#include "cliques/lattice.h"

/* A site has whole coordinates, all even or all odd, in half spacings. */
typedef struct {
  cpt_matrix points;
  double half, reach; /* the squared distance from a point within which a site counts */
  cpt_tensor *sites;  /* as a set, and a queue */
} walk;

static double squared_distance(const walk *w, const int *site, int i) {
  double square = 0;
  for (int k = 0; k < w->points.cols; k++)
    square += pow(site[k] * w->half - CPT_AT(w->points, i, k), 2);
  return square;
}

static bool visit_neighbours(const walk *w, const int *site) {
  int d = w->points.cols, next[CPT_MAX_ORDER] = {0};
  for (unsigned corner = 0; corner < 1U << d; corner++) {
    size_t position;
    for (int k = 0; k < d; k++) next[k] = site[k] + (corner >> k & 1 ? 1 : -1);
    if (!cpt_tensor_place(&position, w->sites, next)) return false;
  }
  return true;
}

static bool explore(cpt_terms *out, const walk *w, double *x, double weight, size_t most) {
  int site[CPT_MAX_ORDER] = {0}, n = w->points.rows;
  for (int i = 0; i < n; i++) {
    for (int k = 0; k < w->points.cols; k++)
      site[k] = 2 * (int)lround(CPT_AT(w->points, i, k) / w->half / 2);
    if (!visit_neighbours(w, site)) return false;
  }
  for (size_t next = 0; next < w->sites->size && out->count <= most; next++) {
    double nearest = INFINITY;
    cpt_tensor_index_at(site, w->sites, next);
    for (int i = 0; i < n; i++) nearest = fmin(nearest, x[i] = squared_distance(w, site, i));
    if (nearest > w->reach) continue;
    /* A component that adds less than 1e-13 to any entry is left out. */
    for (int i = 0; i < n; i++)
      x[i] = x[i] + nearest < 30 + log(weight) ? sqrt(weight) * exp(-x[i]) : 0;
    if (!cpt_terms_add(out, NULL, x, n) || !visit_neighbours(w, site) || !cpt_may_continue())
      return false;
  }
  if (out->count > most) cpt_terms_clear(out);
  return true;
}

bool cpt_lattice_terms(cpt_terms *out, cpt_matrix points, double spacing, double floor,
                       size_t most) {
  cpt_arena arena = {0};
  double weight = pow(spacing * sqrt(2 / M_PI), points.cols) / 2;
  walk w = {points, spacing / 2, log(weight / floor) / 2, cpt_tensor_new_sparse(points.cols, 1)};
  double *x = CPT_TAKE(&arena, double, (size_t)points.rows);
  bool ok = w.sites && x && explore(out, &w, x, weight, most);
  cpt_tensor_free(w.sites);
  cpt_arena_free(&arena);
  return ok;
}
