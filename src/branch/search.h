/* One thread's way down the tree. */
#ifndef CPT_SEARCH_H
#define CPT_SEARCH_H

#include "branch/branch.h"

/* A pivot below this is not trusted to be positive. The diagonal is of size 1. */
#define CPT_TINY_PIVOT 1e-12

/* What belongs to the node at one depth of the present path. With I the variables that are in, and
 * F the others, the tableau is [-T_II^-1, W; W', M], where W = T_II^-1 T_IF and M = T_FF - T_FI W.
 */
typedef struct {
  int size, *variables; /* of the tableau, I first */
  double *tableau;
  size_t capacity;
  bool is_ready;
  int *branches; /* the variables to split on */
  cpt_text leaf; /* which closes the node once they are out */
} cpt_level;

typedef struct cpt_search {
  const cpt_brancher *b;
  cpt_rules rules;
  int depth, *inside;
  cpt_bits *free_at;
  cpt_level *levels;
  cpt_subtree *out; /* its status stays "closed" while the search goes on */
  double next_poll, tableau_bytes;
  void (*poll)(struct cpt_search *s);
  void (*postpone)(struct cpt_search *s); /* if set, takes the nodes below the first few splits */
  void *context;
  /* Scratch, of dim numbers unless it says otherwise. */
  cpt_bits *sets; /* two */
  int *live, *list, *spare;
  double *vector, *margin, *rounded, *weights, *slopes, *room; /* the last has dim^2 */
  cpt_arena arena;
} cpt_search;

static inline cpt_bits *cpt_free_at(const cpt_search *s, int depth) {
  return s->free_at + depth * s->b->t.words;
}

static inline bool cpt_is_going(const cpt_search *s) {
  return s->out->status == CPT_TREE_CLOSED;
}

/* node.c */
bool cpt_search_init(cpt_search *s, const cpt_brancher *b, cpt_rules rules);
void cpt_search_clear(cpt_search *s); /* also after a failure */
void cpt_search_from(cpt_search *s, const int *inside, int depth, const cpt_bits *free_set);

/* text.c. Where memory runs out, the search ends as too large. */
char *cpt_text_extend(cpt_search *s, cpt_text *text, size_t most); /* the place to write at */
void cpt_text_add(cpt_search *s, cpt_text *text, const char *data, size_t length);
void cpt_text_add_number(cpt_search *s, cpt_text *text, int64_t number, char after);
void cpt_text_add_big(cpt_search *s, cpt_text *text, const mpz_t number, char after);

/* tableau.c. Makes the tableaus down to the present depth. Returns that depth, or the first at
 * which the next pivot is not clearly positive. */
int cpt_make_tableaus(cpt_search *s);

/* Each of these picks variables whose removal lets a leaf close the node. It writes them to
 * `branches`, and returns their number. Those that take `live` choose among these places of the
 * tableau, and may return `limit` to say that they need no fewer. */
int cpt_branches_by_colours(cpt_search *s, int *branches);                        /* colours.c */
int cpt_branches_by_convexity(cpt_search *s, int *branches, int live, int limit); /* convex.c */
/* vectors.c. The first only counts, and leaves its choice in `weights` for the second. That, and
 * the third, also write the level's leaf. */
int cpt_count_by_gradient(cpt_search *s, int live);
int cpt_branches_by_gradient(cpt_search *s, int *branches);
int cpt_branches_at_bad_pivot(cpt_search *s, int *branches, int depth);
/* exact.c: the same in whole numbers, with the variable that is in at `last` eliminated last. */
int cpt_branches_exactly(cpt_search *s, int *branches, int last);

#endif
