#include "cliques/entries.h"
#include <string.h>

void cpt_clique_init(cpt_clique *clique, cpt_arena *arena, const cpt_entries *entries,
                     const double *gains, const double *costs) {
  *clique = (cpt_clique){.entries = entries, .gains = gains, .costs = costs};
  clique->members = CPT_TAKE(arena, int, (size_t)entries->dim + 1);
  clique->candidates = CPT_TAKE(arena, cpt_candidate, (size_t)entries->dim);
}

static bool count_in(cpt_clique *c, cpt_candidate *candidate, const int *index) {
  size_t row = cpt_entries_row(c->entries, index);
  c->lookups++;
  candidate->gain += c->gains[row], candidate->cost += c->costs[row];
  return row < c->entries->count;
}

static void offer(cpt_clique *c, int variable) {
  int index[CPT_MAX_ORDER] = {0};
  for (int k = 0; k < c->entries->order; k++) index[k] = variable;
  c->candidates[c->candidate_count] = (cpt_candidate){.variable = variable};
  c->candidate_count += count_in(c, &c->candidates[c->candidate_count], index);
}

/* Counts in the entries that have both the candidate and the last member. */
static bool still_fits(cpt_clique *c, cpt_candidate *candidate) {
  int rest = c->entries->order - 2, index[CPT_MAX_ORDER];
  index[0] = c->members[c->size - 1], index[1] = c->members[c->size] = candidate->variable;
  if (!rest) return count_in(c, candidate, index);
  CPT_EACH_CHOICE(choice, rest, c->size + 1) {
    for (int k = 0; k < rest; k++) index[k + 2] = c->members[choice[k]];
    if (!count_in(c, candidate, index)) return false;
  }
  return true;
}

static void admit(cpt_clique *c, cpt_candidate taken) {
  c->members[c->size++] = taken.variable;
  c->gain += taken.gain, c->cost += taken.cost;
  int kept = 0;
  for (int k = 0; k < c->candidate_count; k++)
    if (c->candidates[k].variable != taken.variable && still_fits(c, &c->candidates[k]))
      c->candidates[kept++] = c->candidates[k];
  c->candidate_count = kept;
}

void cpt_clique_take(cpt_clique *clique, int candidate) {
  admit(clique, clique->candidates[candidate]);
}

bool cpt_clique_start(cpt_clique *clique, const int *variables, int count) {
  const cpt_entries *e = clique->entries;
  int first = variables[0]; /* the one with the fewest neighbours */
  for (int k = 1; k < count; k++)
    if (e->first[variables[k] + 1] - e->first[variables[k]] < e->first[first + 1] - e->first[first])
      first = variables[k];
  clique->size = clique->candidate_count = 0, clique->gain = clique->cost = 0;
  offer(clique, first);
  if (!clique->candidate_count) return false;
  for (size_t k = e->first[first]; k < e->first[first + 1]; k++) offer(clique, e->neighbours[k]);
  cpt_clique_take(clique, 0);
  for (int k = 0; k < count; k++) {
    if (variables[k] == first || (k && variables[k] == variables[k - 1])) continue;
    int place = 0;
    while (place < clique->candidate_count && clique->candidates[place].variable != variables[k])
      place++;
    if (place == clique->candidate_count) return false;
    cpt_clique_take(clique, place);
  }
  return true;
}

/* A support is known by a hash of 57 bits, as an index of three variables. */
cpt_tensor *cpt_supports_new(void) {
  return cpt_tensor_new_sparse(3, CPT_MAX_DIM);
}

bool cpt_supports_add(bool *is_new, cpt_tensor *seen, const int *ascending, int size) {
  uint64_t key = cpt_index_hash(ascending, size), mask = (1U << 19) - 1;
  size_t before = seen->size, position;
  int index[CPT_MAX_ORDER] = {(int)(key & mask), (int)(key >> 19 & mask), (int)(key >> 38 & mask)};
  bool ok = cpt_tensor_place(&position, seen, index);
  *is_new = seen->size > before;
  return ok;
}
