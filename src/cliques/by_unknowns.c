/* The step for fewer unknowns than entries. Conjugate gradients have as preconditioner each term's
 * own block, which is nearly all there is where terms overlap little; or a factor of the whole. */
#include "cliques/jacobian.h"
#include <string.h>

#define SLACK 0.02
enum { LARGEST_BLOCK = 24 };

typedef struct {
  cpt_linear_step *s;
  cpt_arena arena;
  double *image, *squares; /* for each row: scratch, and the weight's square */
  double *blocks; /* the factors, end to end; a large term has a 1 by 1 block for each unknown */
  cpt_matrix factor;
} normal_system;

static void apply(double *out, void *context, const double *v) {
  const normal_system *h = context;
  const cpt_jacobian *j = h->s->j;
  cpt_jacobian_apply(h->image, j, v);
  for (size_t row = 0; row < j->entries->count; row++) h->image[row] *= h->squares[row];
  cpt_jacobian_transpose(out, j, h->image);
  for (size_t u = 0; u < j->unknowns; u++) out[u] += h->s->damping / h->s->d[u] * v[u];
}

static size_t block_size(const cpt_jacobian *j, size_t t) {
  size_t size = j->starts[t + 1] - j->starts[t];
  return size > LARGEST_BLOCK ? 1 : size;
}

/* Blocks are lower triangles by rows, with the inverses of their pivots. */
static const double *solve_block(double *x, const double *block, size_t size) {
  for (size_t p = 0; p < size; block += ++p) {
    for (size_t q = 0; q < p; q++) x[p] -= block[q] * x[q];
    x[p] *= block[p];
  }
  const double *row = block;
  for (size_t p = size; p-- > 0;) {
    row -= p + 1, x[p] *= row[p];
    for (size_t q = 0; q < p; q++) x[q] -= row[q] * x[p];
  }
  return block;
}

static void precondition(double *out, void *context, const double *r) {
  const normal_system *h = context;
  const cpt_jacobian *j = h->s->j;
  const double *block = h->blocks;
  memcpy(out, r, j->unknowns * sizeof *out);
  if (h->factor.data) cpt_matrix_solve_factored(out, h->factor);
  for (size_t t = 0; !h->factor.data && t < j->length; t++)
    for (size_t u = j->starts[t], size = block_size(j, t); u < j->starts[t + 1]; u += size)
      block = solve_block(out + u, block, size);
}

/* Entries (u, first) to (u, u) of the matrix. */
static void fill_row(double *out, size_t stride, const normal_system *h, size_t first, size_t u) {
  const cpt_jacobian *j = h->s->j;
  for (size_t k = j->columns[u]; k < j->columns[u + 1]; k++)
    h->image[j->rows[k]] = h->squares[j->rows[k]] * j->values[k];
  for (size_t v = first; v <= u; v++, out += stride) {
    double sum = 0;
    for (size_t k = j->columns[v]; k < j->columns[v + 1]; k++)
      sum += j->values[k] * h->image[j->rows[k]];
    *out = v < u ? sum : sum * (1 + 1e-13) + h->s->damping / h->s->d[u];
  }
  for (size_t k = j->columns[u]; k < j->columns[u + 1]; k++) h->image[j->rows[k]] = 0;
}

static double *factor_block(double *row, const normal_system *h, size_t first, size_t size) {
  const double *top = row;
  for (size_t p = 0; p < size; row += ++p) {
    fill_row(row, 1, h, first, first + p);
    double pivot = row[p];
    const double *above = top;
    for (size_t q = 0; q < p; above += ++q) {
      for (size_t k = 0; k < q; k++) row[q] -= row[k] * above[k];
      row[q] *= above[q], pivot -= row[q] * row[q];
    }
    row[p] = 1 / sqrt(fmax(pivot, 1e-13 * row[p]));
  }
  return row;
}

static bool factor_blocks(normal_system *h) {
  const cpt_jacobian *j = h->s->j;
  size_t room = 0;
  for (size_t t = 0; t < j->length; t++)
    room += (j->starts[t + 1] - j->starts[t]) * (block_size(j, t) + 1);
  double *block = h->blocks = CPT_TAKE(&h->arena, double, room / 2);
  for (size_t t = 0; block && t < j->length && (t % 256 || cpt_may_continue()); t++)
    for (size_t u = j->starts[t], size = block_size(j, t); u < j->starts[t + 1]; u += size)
      block = factor_block(block, h, u, size);
  return block;
}

/* J' W^2 J, from J by rows. Where rounding leaves it indefinite, there is no factor. */
static bool factorize(normal_system *h) {
  const cpt_jacobian *j = h->s->j;
  size_t count = j->entries->count, numbers = j->columns[j->unknowns];
  cpt_matrix normal = cpt_matrix_take(&h->arena, (int)j->unknowns, (int)j->unknowns);
  size_t *next = CPT_TAKE(&h->arena, size_t, count + 2),
         *first = CPT_TAKE(&h->arena, size_t, count + 2);
  uint32_t *unknowns = CPT_TAKE(&h->arena, uint32_t, numbers);
  double *values = CPT_TAKE(&h->arena, double, numbers);
  if (h->arena.failed) return false;
  for (size_t k = 0; k < numbers; k++) first[j->rows[k] + 1]++;
  for (size_t row = 0; row <= count; row++) first[row + 1] += next[row] = first[row];
  for (size_t u = j->unknowns; u-- > 0 && (u % 64 || cpt_may_continue());) {
    for (size_t k = j->columns[u]; k < j->columns[u + 1]; k++) {
      size_t row = j->rows[k];
      unknowns[next[row]] = (uint32_t)u, values[next[row]++] = j->values[k];
      for (size_t l = first[row]; l < next[row]; l++)
        CPT_AT(normal, unknowns[l], u) += h->squares[row] * j->values[k] * values[l];
    }
    CPT_AT(normal, u, u) = CPT_AT(normal, u, u) * (1 + 1e-13) + h->s->damping / h->s->d[u];
  }
  if (cpt_matrix_cholesky(normal)) h->factor = normal;
  return cpt_may_continue();
}

bool cpt_step_by_unknowns(double *step, cpt_linear_step *s) {
  normal_system h = {.s = s};
  const cpt_jacobian *j = s->j;
  size_t count = j->entries->count;
  double *gradient = CPT_TAKE(&h.arena, double, j->unknowns), size = (double)j->unknowns;
  h.image = CPT_TAKE(&h.arena, double, count + 1),
  h.squares = CPT_TAKE(&h.arena, double, count + 1);
  double each = 2 * j->product_work + 100 * size, direct = CPT_FACTOR_WORK(size) + 10 * each;
  bool may_factor = direct <= s->direct && 8 * size * size < cpt_memory_limit() / 2,
       ok = !h.arena.failed;
  bool factors = may_factor && s->needs_direct;
  for (size_t row = 0; ok && row < count; row++)
    h.image[row] = (h.squares[row] = s->weights[row] * s->weights[row]) * s->residual[row];
  if (ok) cpt_jacobian_transpose(gradient, j, h.image), memset(h.image, 0, count * sizeof *h.image);
  cpt_gradients g = {j->unknowns,
                     &h,
                     apply,
                     precondition,
                     .goal = SLACK * s->misfit,
                     .misfit = s->misfit * s->misfit};
  g.most =
      factors ? 2 : (int)fmax(10, fmin(400, (may_factor ? 1.5 * direct : s->iterative) / each));
  ok = ok && (!factors || factorize(&h)) && (h.factor.data || factor_blocks(&h)) &&
       cpt_conjugate_gradients(step, &g, gradient);
  s->work += (factors ? direct : 0) + (g.iterations + 4) * each, s->iterations += g.iterations;
  s->needs_direct = factors || (may_factor && !g.converged);
  cpt_arena_free(&h.arena);
  return ok;
}
