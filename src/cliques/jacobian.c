#include "cliques/jacobian.h"
#include <cblas.h>
#include <string.h>

/* The work of one number of J by columns, and of one flop of a dense product. */
#define SCATTERED_WORK 10.0
#define PRODUCT_WORK 0.2

/* The row of the entry (at[choice], variable), and how often the variable occurs in it. */
static uint32_t locate(double *copies, const cpt_entries *e, const int *at, const int *choice,
                       int variable) {
  int index[CPT_MAX_ORDER];
  *copies = 1, index[e->order - 1] = variable;
  for (int k = 0; k < e->order - 1; k++)
    *copies += (index[k] = at ? at[choice[k]] : choice[k]) == variable;
  return (uint32_t)cpt_entries_row(e, index);
}

static bool init_dense(cpt_jacobian *j, double **x, cpt_arena *arena, const cpt_terms *terms) {
  const cpt_entries *e = j->entries;
  size_t n = (size_t)e->dim, cell = 0;
  int prefixes = (int)cpt_index_count(e->dim, e->order - 1);
  j->unknowns = n * j->length;
  j->starts = CPT_TAKE(arena, size_t, j->length + 1), *x = CPT_TAKE(arena, double, j->unknowns);
  j->powers = cpt_matrix_take(arena, prefixes, (int)j->length);
  j->cells = cpt_matrix_take(arena, e->dim, prefixes);
  j->rows = CPT_TAKE(arena, uint32_t, cpt_matrix_size(j->cells));
  j->values = CPT_TAKE(arena, double, cpt_matrix_size(j->cells));
  if (arena->failed) return false;
  for (size_t t = 0; t < j->length; t++) {
    j->starts[t + 1] = (t + 1) * n;
    for (size_t k = terms->starts[t]; k < terms->starts[t + 1]; k++)
      (*x)[t * n + (size_t)terms->at[k]] = terms->values[k];
  }
  CPT_EACH_CHOICE(prefix, e->order - 1, e->dim) {
    for (int i = 0; i < e->dim; i++, cell++)
      j->rows[cell] = locate(&j->values[cell], e, NULL, prefix, i);
  }
  return cpt_may_continue();
}

static bool init_columns(cpt_jacobian *j, double **x, cpt_arena *arena, const cpt_terms *terms,
                         size_t numbers) {
  const cpt_entries *e = j->entries;
  j->unknowns = cpt_terms_nonzeros(terms), j->starts = terms->starts, j->at = terms->at;
  j->columns = CPT_TAKE(arena, size_t, j->unknowns + 1), *x = CPT_TAKE(arena, double, j->unknowns);
  j->rows = CPT_TAKE(arena, uint32_t, numbers), j->values = CPT_TAKE(arena, double, numbers);
  if (arena->failed) return false;
  for (size_t t = 0, cell = 0; t < j->length && (t % 64 || cpt_may_continue()); t++)
    for (size_t u = j->starts[t]; u < j->starts[t + 1]; j->columns[++u] = cell) {
      (*x)[u] = terms->values[u];
      CPT_EACH_CHOICE(choice, e->order - 1, cpt_term_size(terms, t)) {
        j->rows[cell++] = locate(&(double){0}, e, terms->at + j->starts[t], choice, terms->at[u]);
      }
    }
  return cpt_may_continue();
}

bool cpt_jacobian_init(cpt_jacobian *j, double **x, cpt_arena *arena, const cpt_entries *entries,
                       const cpt_terms *terms) {
  *j = (cpt_jacobian){.entries = entries, .length = terms->count};
  double numbers = 0, pairs = 0, length = (double)terms->count;
  for (size_t t = 0; t < terms->count; t++) {
    double height = cpt_index_count(cpt_term_size(terms, t), entries->order - 1);
    numbers += cpt_term_size(terms, t) * height,
        pairs += cpt_term_size(terms, t) * height * height / 2;
  }
  double prefixes = cpt_index_count(entries->dim, entries->order - 1),
         cells = entries->dim * prefixes;
  double dense_work =
      cells * (2 * PRODUCT_WORK * length + SCATTERED_WORK) + 3 * length * (prefixes + entries->dim);
  j->is_dense = dense_work < SCATTERED_WORK * numbers;
  j->product_work = j->is_dense
                        ? dense_work
                        : SCATTERED_WORK * (numbers + 2.0 * (double)cpt_terms_nonzeros(terms));
  j->normal_work = j->is_dense ? cells * prefixes * (PRODUCT_WORK * length + 2 * SCATTERED_WORK)
                               : 3 * SCATTERED_WORK * pairs;
  if (!cpt_memory_fits(j->is_dense ? 20 * cells + 16 * prefixes * length : 12 * numbers, "the fit"))
    return false;
  return j->is_dense ? init_dense(j, x, arena, terms)
                     : init_columns(j, x, arena, terms, (size_t)numbers);
}

/* The monomials of this degree in x[0 .. size), times a factor, in order. Returns their end. */
static double *list_powers(double *out, const double *x, int size, int degree, double factor) {
  if (degree == 0) return *out = factor, out + 1;
  for (int i = 0; i < size; i++)
    if (degree == 1)
      *out++ = factor * x[i];
    else
      out = list_powers(out, x + i, size - i, degree - 1, factor * x[i]);
  return out;
}

/* Each column starts as the powers, and gains one more copy for each time its variable is in them.
 */
static void move_term(cpt_jacobian *j, size_t t, const double *x) {
  int size = (int)(j->starts[t + 1] - j->starts[t]), degree = j->entries->order - 1;
  double *block = j->values + j->columns[j->starts[t]];
  size_t height = (size_t)(list_powers(block, x + j->starts[t], size, degree, 1) - block),
         place = 0;
  for (size_t k = height; k < height * (size_t)size; k++) block[k] = block[k - height];
  CPT_EACH_CHOICE(choice, degree, size) {
    double power = block[place];
    for (int k = 0; k < degree; k++) block[(size_t)choice[k] * height + place] += power;
    place++;
  }
}

void cpt_jacobian_move(cpt_jacobian *j, const double *x) {
  for (size_t t = 0; t < j->length; t++)
    if (j->is_dense)
      list_powers(cpt_matrix_column(j->powers, (int)t), x + j->starts[t], j->entries->dim,
                  j->entries->order - 1, 1);
    else if (j->starts[t + 1] > j->starts[t])
      move_term(j, t, x);
}

static cpt_matrix as_terms(const cpt_jacobian *j, const double *v) {
  return (cpt_matrix){j->entries->dim, (int)j->length, (double *)v};
}

void cpt_jacobian_apply(double *out, const cpt_jacobian *j, const double *v) {
  memset(out, 0, j->entries->count * sizeof *out);
  if (j->is_dense) cpt_matrix_multiply(j->cells, "NT", 1, as_terms(j, v), j->powers, 0);
  for (size_t k = 0; k < cpt_matrix_size(j->cells); k++)
    out[j->rows[k]] += j->values[k] * j->cells.data[k];
  for (size_t u = 0; !j->is_dense && u < j->unknowns; u++) {
    double factor = v[u];
    for (size_t k = j->columns[u], end = j->columns[u + 1]; k < end; k++)
      out[j->rows[k]] += j->values[k] * factor;
  }
  out[j->entries->count] = 0;
}

void cpt_jacobian_transpose(double *out, const cpt_jacobian *j, const double *y) {
  for (size_t k = 0; k < cpt_matrix_size(j->cells); k++)
    j->cells.data[k] = j->values[k] * y[j->rows[k]];
  if (j->is_dense) cpt_matrix_multiply(as_terms(j, out), "NN", 1, j->cells, j->powers, 0);
  for (size_t u = 0; !j->is_dense && u < j->unknowns; u++) {
    double sum = 0;
    for (size_t k = j->columns[u], end = j->columns[u + 1]; k < end; k++)
      sum += j->values[k] * y[j->rows[k]];
    out[u] = sum;
  }
}

bool cpt_jacobian_diagonal(double *out, const cpt_jacobian *j, const double *d) {
  for (size_t u = 0; !j->is_dense && u < j->unknowns; u++)
    for (size_t k = j->columns[u]; k < j->columns[u + 1]; k++)
      out[j->rows[k]] += d[u] * j->values[k] * j->values[k];
  if (!j->is_dense) return true;
  cpt_arena arena = {0};
  cpt_matrix squares = cpt_matrix_take(&arena, j->powers.rows, j->powers.cols);
  if (arena.failed) return false;
  for (size_t k = 0; k < cpt_matrix_size(squares); k++)
    squares.data[k] = j->powers.data[k] * j->powers.data[k];
  cpt_matrix_multiply(j->cells, "NT", 1, as_terms(j, d), squares, 0);
  for (size_t k = 0; k < cpt_matrix_size(j->cells); k++)
    out[j->rows[k]] += j->values[k] * j->values[k] * j->cells.data[k];
  cpt_arena_free(&arena);
  return true;
}

/* All columns of one variable have the same rows, which ascend. */
static void add_variable(cpt_matrix out, const cpt_jacobian *j, const double *d, size_t i,
                         cpt_matrix scaled, cpt_matrix gram) {
  size_t n = (size_t)j->entries->dim;
  int used = 0;
  for (size_t t = 0; t < j->length; t++) {
    if (d[t * n + i] == 0) continue;
    double root = sqrt(d[t * n + i]), *column = cpt_matrix_column(scaled, used++);
    for (int p = 0; p < scaled.rows; p++) column[p] = root * CPT_AT(j->powers, p, t);
  }
  cpt_use_threads_for(1.0 * used * gram.rows * gram.rows);
  cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, gram.rows, used, 1, scaled.data, scaled.rows,
              0, gram.data, gram.rows);
  for (size_t q = 0; q < (size_t)gram.rows; q++)
    for (size_t p = q, column = j->rows[q * n + i];
         column < j->entries->count && p < (size_t)gram.rows; p++)
      if (j->rows[p * n + i] < j->entries->count)
        CPT_AT(out, j->rows[p * n + i], column) +=
            j->values[p * n + i] * j->values[q * n + i] * CPT_AT(gram, p, q);
}

bool cpt_jacobian_normal(cpt_matrix out, const cpt_jacobian *j, const double *d) {
  size_t count = j->entries->count;
  for (size_t u = 0; !j->is_dense && u < j->unknowns && (u % 64 || cpt_may_continue()); u++)
    for (size_t l = j->columns[u], end = j->columns[u + 1]; l < end; l++)
      for (size_t k = l; j->rows[l] < count && k < end; k++)
        if (j->rows[k] < count)
          CPT_AT(out, j->rows[k], j->rows[l]) += d[u] * j->values[k] * j->values[l];
  cpt_arena arena = {0};
  cpt_matrix scaled = cpt_matrix_take(&arena, j->powers.rows, j->powers.cols);
  cpt_matrix gram = cpt_matrix_take(&arena, j->powers.rows, j->powers.rows);
  for (int i = 0; j->is_dense && !arena.failed && i < j->entries->dim && cpt_may_continue(); i++)
    add_variable(out, j, d, (size_t)i, scaled, gram);
  cpt_arena_free(&arena);
  return !arena.failed && cpt_may_continue();
}
