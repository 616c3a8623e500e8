/* The top of the tree is searched first, and the nodes below it become tasks for the threads. The
 * outcome is what one thread would get by taking the tasks in order: a task is given up only for
 * what earlier ones have found or spent. */
#include "branch/search.h"
#include "core/child.h"
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

#define WORK_BETWEEN_POLLS 1e6
enum { MOST_THREADS = 64 };

typedef struct {
  int depth, *inside;
  cpt_bits *free_set;
  size_t offset; /* of its place in the top's text */
  cpt_subtree tree;
  atomic_llong spent;
} task;

typedef struct {
  const cpt_brancher *b;
  const cpt_branching *request;
  cpt_subtree top;
  task *tasks;
  size_t count, capacity;
  cpt_arena arena;
  atomic_size_t next, first_unclosed, ended, nodes, bytes;
  atomic_bool is_stopped;
  int running;
  pthread_mutex_t lock;
  pthread_cond_t change;
} team;

typedef struct {
  team *all;
  size_t number, nodes, bytes; /* its task, and what it has reported of that */
} worker;

static void poll_top(cpt_search *s) {
  const team *all = s->context;
  if (s->out->work > all->request->budget || !cpt_may_continue()) s->out->status = CPT_TREE_OPEN;
  s->next_poll = s->out->work + WORK_BETWEEN_POLLS;
}

static void postpone(cpt_search *s) {
  team *all = s->context;
  int *inside = CPT_TAKE(&all->arena, int, (size_t)s->depth);
  cpt_bits *free_set = CPT_TAKE(&all->arena, cpt_bits, (size_t)s->b->t.words);
  if (all->arena.failed || !CPT_RESERVE(all->tasks, all->capacity, all->count + 1)) {
    s->out->status = CPT_TREE_TOO_LARGE;
    return;
  }
  for (int k = 0; k < s->depth; k++) inside[k] = s->inside[k];
  for (int w = 0; w < s->b->t.words; w++) free_set[w] = cpt_free_at(s, s->depth)[w];
  all->tasks[all->count++] =
      (task){s->depth, inside, free_set, s->out->text.length, .tree.status = CPT_TREE_OPEN};
}

static void publish(worker *self, const cpt_subtree *tree) {
  team *all = self->all;
  all->tasks[self->number].spent = (long long)tree->work;
  all->nodes += (size_t)tree->nodes - self->nodes;
  all->bytes += tree->text.length - self->bytes;
  self->nodes = (size_t)tree->nodes, self->bytes = tree->text.length;
}

static void poll_task(cpt_search *s) {
  worker *self = s->context;
  team *all = self->all;
  double spent = all->top.work;
  publish(self, s->out);
  for (size_t k = 0; s->next_poll > 0 && k <= self->number; k++)
    spent += (double)all->tasks[k].spent;
  if (spent > all->request->budget || all->is_stopped || all->first_unclosed < self->number)
    s->out->status = CPT_TREE_OPEN;
  else if (all->bytes > 2 * (size_t)CPT_TREE_MOST_BYTES)
    s->out->status = CPT_TREE_TOO_LARGE;
  s->next_poll = s->out->work + (s->next_poll > 0 ? WORK_BETWEEN_POLLS : WORK_BETWEEN_POLLS / 20);
}

static void *take_tasks(void *context) {
  team *all = context;
  cpt_search s;
  bool is_ready = cpt_search_init(&s, all->b, all->request->rules);
  for (size_t k; (k = all->next++) < all->count && k < all->first_unclosed; all->ended++) {
    task *own = &all->tasks[k];
    worker self = {all, k, 0, 0};
    cpt_subtree tree = {.status = is_ready ? CPT_TREE_CLOSED : CPT_TREE_TOO_LARGE};
    s.out = &tree, s.poll = poll_task, s.context = &self;
    if (is_ready) cpt_search_from(&s, own->inside, own->depth, own->free_set);
    publish(&self, &tree);
    own->tree = tree;
    pthread_mutex_lock(&all->lock);
    if (tree.status != CPT_TREE_CLOSED && k < all->first_unclosed) all->first_unclosed = k;
    pthread_mutex_unlock(&all->lock);
  }
  cpt_search_clear(&s);
  pthread_mutex_lock(&all->lock);
  all->running--;
  pthread_cond_signal(&all->change);
  pthread_mutex_unlock(&all->lock);
  return NULL;
}

/* Returns whether the threads have ended. */
static bool wait_a_little(team *all) {
  struct timespec until;
  clock_gettime(CLOCK_REALTIME, &until);
  until.tv_nsec += CPT_CHILD_POLL_MILLISECONDS * 1000000L;
  until.tv_sec += until.tv_nsec / 1000000000, until.tv_nsec %= 1000000000;
  pthread_mutex_lock(&all->lock);
  while (all->running && !pthread_cond_timedwait(&all->change, &all->lock, &until)) continue;
  bool has_ended = !all->running;
  pthread_mutex_unlock(&all->lock);
  return has_ended;
}

/* The calling thread alone takes signals, looks at the clock and reports. */
static void run_tasks(team *all) {
  pthread_t threads[MOST_THREADS];
  sigset_t every, former;
  int count = 0, wanted = cpt_cores() < MOST_THREADS ? cpt_cores() : MOST_THREADS;
  sigfillset(&every);
  pthread_sigmask(SIG_SETMASK, &every, &former);
  pthread_mutex_lock(&all->lock);
  while (count < wanted && !pthread_create(&threads[count], NULL, take_tasks, all)) count++;
  all->running = count;
  pthread_mutex_unlock(&all->lock);
  pthread_sigmask(SIG_SETMASK, &former, NULL);
  if (!count) all->top.status = CPT_TREE_TOO_LARGE;
  while (!wait_a_little(all)) {
    double share = (double)all->ended / (double)all->count;
    if (!all->is_stopped &&
        !(cpt_may_continue() &&
          all->request->report(all->request->context, (double)all->nodes, share)))
      all->is_stopped = true;
  }
  while (count > 0) pthread_join(threads[--count], NULL);
}

static void join_texts(cpt_subtree *out, team *all) {
  cpt_search writer = {.out = out};
  const cpt_text *top = &all->top.text;
  size_t copied = 0;
  *out = all->top, out->text = (cpt_text){0};
  for (size_t k = 0; k < all->count && out->status == CPT_TREE_CLOSED; k++) {
    cpt_subtree *part = &all->tasks[k].tree;
    out->work += part->work, out->exact_work += part->exact_work, out->nodes += part->nodes;
    out->status = out->work > all->request->budget ? CPT_TREE_OPEN : part->status;
    if (out->status == CPT_TREE_NEGATIVE) out->text.length = 0;
    if (out->status == CPT_TREE_CLOSED)
      cpt_text_add(&writer, &out->text, top->data + copied, all->tasks[k].offset - copied);
    cpt_text_add(&writer, &out->text, part->text.data, part->text.length);
    free(part->text.data), part->text.data = NULL;
    copied = all->tasks[k].offset;
  }
  if (top->data && (out->status == CPT_TREE_CLOSED || all->top.status == CPT_TREE_NEGATIVE))
    cpt_text_add(&writer, &out->text, top->data + copied, top->length - copied);
}

void cpt_branch(cpt_subtree *out, const cpt_brancher *b, const cpt_branching *request) {
  team all = {b,
              request,
              .top.nodes = 1,
              .first_unclosed = SIZE_MAX,
              .lock = PTHREAD_MUTEX_INITIALIZER,
              .change = PTHREAD_COND_INITIALIZER};
  cpt_search s;
  if (!cpt_search_init(&s, b, request->rules)) all.top.status = CPT_TREE_TOO_LARGE;
  s.out = &all.top, s.poll = poll_top, s.postpone = postpone, s.context = &all;
  if (cpt_is_going(&s)) cpt_search_from(&s, request->inside, request->depth, request->free_set);
  cpt_search_clear(&s);
  if (all.count && all.top.status == CPT_TREE_CLOSED) run_tasks(&all);
  join_texts(out, &all);
  for (size_t k = 0; k < all.count; k++) free(all.tasks[k].tree.text.data);
  free(all.tasks), free(all.top.text.data);
  cpt_arena_free(&all.arena);
}
