/* An outside solver's answer to the problem that sdpa.c wrote, in either of two formats.
 *
 *   SDPA   "xVec =" and y; later "yMat =" and each block of X in full, among braces and commas
 *   CSDP   y; then lines of matrix, block, row, column and value, where matrix 2 is X */
#include "io/text.h"
#include "sdp/backend.h"
#include <math.h>
#include <string.h>

static bool scan(double *value, const char **at) {
  bool exact;
  const char *end = cpt_scan_number(value, &exact, *at + strspn(*at, " \t\r\n{},="));
  if (end) *at = end;
  return end && isfinite(*value);
}

static bool scan_all(double *values, size_t count, const char **at) {
  for (size_t k = 0; k < count; k++)
    if (!scan(&values[k], at)) return false;
  return true;
}

/* The file has the blocks above size 1 in their order, and then one diagonal block of the rest. */
static bool read_sdpa_blocks(double *x, const cpt_sdp *p, const char *at) {
  for (int scalars = 0; scalars < 2; scalars++)
    for (int b = 0; b < p->block_count; b++) {
      cpt_matrix square = cpt_sdp_square(p, x, b);
      if ((square.rows == 1) == scalars && !scan_all(square.data, cpt_matrix_size(square), &at))
        return false;
    }
  return true;
}

static bool is_within(double value, int count) {
  return value >= 1 && value <= count && value == floor(value);
}

static bool read_csdp_blocks(double *x, const cpt_sdp *p, const char *at, int *places) {
  int matrices = 0, scalars = 0;
  for (int b = 0; b < p->block_count; b++) matrices += p->blocks[b].size > 1;
  for (int b = 0, seen = 0; b < p->block_count; b++)
    places[p->blocks[b].size > 1 ? seen++ : matrices + scalars++] = b;
  for (double line[5]; at[strspn(at, " \t\r\n")];) {
    if (!scan_all(line, 5, &at) || !is_within(line[0], 2) || !is_within(line[1], matrices + 1))
      return false;
    bool is_scalar = line[1] > matrices;
    if (is_scalar && (!is_within(line[2], scalars) || line[2] != line[3])) return false;
    cpt_matrix square =
        cpt_sdp_square(p, x, places[is_scalar ? matrices + (int)line[2] - 1 : (int)line[1] - 1]);
    if (is_scalar) line[2] = line[3] = 1;
    if (!is_within(line[2], square.rows) || !is_within(line[3], square.rows)) return false;
    int i = (int)line[2] - 1, j = (int)line[3] - 1;
    if (line[0] == 2) CPT_AT(square, i, j) = CPT_AT(square, j, i) = line[4];
  }
  return true;
}

bool cpt_solution_parse(cpt_sdp_solution *solution, const cpt_sdp *problem, const char *text) {
  cpt_arena arena = {0};
  int *places = CPT_TAKE(&arena, int, (size_t)problem->block_count);
  const char *y = strstr(text, "xVec"), *x = y ? strstr(y, "yMat") : NULL, *at = y ? y + 4 : text;
  bool ok = places && scan_all(solution->y + 1, (size_t)problem->variable_count, &at) &&
            (y ? x && read_sdpa_blocks(solution->x, problem, x + 4)
               : read_csdp_blocks(solution->x, problem, at, places));
  for (int b = 0; ok && b < problem->block_count; b++)
    cpt_matrix_mirror_lower(cpt_sdp_square(problem, solution->x, b));
  cpt_arena_free(&arena);
  ok = ok && cpt_largest_size(solution->x, problem->area) < 1e100 &&
       cpt_largest_size(solution->y, (size_t)problem->variable_count + 1) < 1e100;
  return ok || CPT_FAIL("this is not a solution of the problem, as SDPA or CSDP would write it");
}

/* In the phase of SDPA's file, p is our problem and d its dual. */
cpt_sdp_status cpt_solution_status(const char *text, const char *verdict) {
  static const struct {
    const char *word;
    cpt_sdp_status status;
  } words[] = {{"pdOPT", CPT_SDP_OPTIMAL},         {"optimal", CPT_SDP_OPTIMAL},
               {"pINF_dFEAS", CPT_SDP_INFEASIBLE}, {"dUNBD", CPT_SDP_INFEASIBLE},
               {"infeasible", CPT_SDP_INFEASIBLE}, {"pFEAS_dINF", CPT_SDP_UNBOUNDED},
               {"pUNBD", CPT_SDP_UNBOUNDED},       {"unbounded", CPT_SDP_UNBOUNDED},
               {"pdINF", CPT_SDP_STALLED},         {"noINFO", CPT_SDP_STALLED},
               {"stalled", CPT_SDP_STALLED}};
  const char *phase = strstr(text, "phase.value");
  if (phase) phase += 11 + strspn(phase + 11, " =");
  for (size_t k = 0; k < sizeof words / sizeof *words; k++)
    for (int source = 0; source < 2; source++) {
      const char *said = source ? verdict : phase;
      if (said && strncmp(said, words[k].word, strlen(words[k].word)) == 0) return words[k].status;
    }
  return CPT_SDP_INACCURATE;
}
