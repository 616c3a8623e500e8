/* Other programs, and Lua functions in processes of their own. */
#include "bind/bind.h"
#include "core/child.h"
#include "io/text.h"
#include <errno.h>
#include <ftw.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { CANNOT_RUN = 127, MOST_JOBS = 1024 };

typedef struct {
  const char *folder;
  char **words;
} command;

static int become(void *context) {
  const command *c = context;
  if (chdir(c->folder) == 0) execvp(c->words[0], c->words);
  return CANNOT_RUN;
}

/* execute(folder, program, argument...) is the exit status, or minus the signal. No shell runs. */
static int execute(lua_State *L) {
  int count = lua_gettop(L) - 1, status;
  luaL_checkstring(L, 2);
  command c = {luaL_checkstring(L, 1), cpt_push_scratch(L, (size_t)count + 1, sizeof(char *))};
  for (int k = 0; k < count; k++) c.words[k] = (char *)luaL_checkstring(L, k + 2);
  cpt_ensure(L, cpt_run_child(&status, become, NULL, &c));
  lua_pushinteger(L, status);
  return 1;
}

typedef struct {
  cpt_child child;
  int number; /* 0 while it is idle */
  char *text;
  size_t length, capacity;
} job;

typedef struct {
  int count;
  job jobs[];
} pool;

static int stop_all(lua_State *L) {
  pool *p = lua_touserdata(L, 1);
  double ends = cpt_clock() + 0.3;
  for (job *j = p->jobs; j < p->jobs + p->count; j++)
    if (j->child.id > 0 && j->number) kill(j->child.id, SIGTERM);
  for (job *j = p->jobs; j < p->jobs + p->count; j++) {
    /* It has a moment to remove its temporary folders. */
    if (j->child.id > 0 && j->number)
      poll(&(struct pollfd){.fd = j->child.pipe_end, .events = POLLIN}, 1,
           (int)fmax(0, 1e3 * (ends - cpt_clock())));
    if (j->child.id > 0) cpt_child_finish(&j->child, false);
    free(j->text);
  }
  p->count = 0;
  return 0;
}

enum { WORK_SLOT = 3, DONE_SLOT = 4 };

static void note_end(int number) {
  (void)number;
  cpt_set_interrupted(true);
}

/* A worker reads numbers, and answers each with a string and a NUL. It ends by being killed. */
static _Noreturn void serve(lua_State *L, int pipe_end) {
  FILE *pipe = fdopen(pipe_end, "w");
  sigaction(SIGTERM, &(struct sigaction){.sa_handler = note_end}, NULL);
  cpt_watch(L);
  for (int number; pipe && recv(pipe_end, &number, sizeof number, MSG_WAITALL) == sizeof number;) {
    lua_pushvalue(L, WORK_SLOT);
    lua_pushinteger(L, number);
    const char *text = lua_pcall(L, 1, 1, 0) == LUA_OK ? lua_tostring(L, -1) : NULL;
    if (!text || fflush(NULL) != 0 || fwrite(text, strlen(text) + 1, 1, pipe) != 1 ||
        fflush(pipe) != 0)
      break;
    lua_pop(L, 1);
  }
  _exit(1);
}

static void assign(lua_State *L, job *j, int number, int shares) {
  if (!j->child.id) cpt_ensure(L, cpt_child_start(&j->child));
  if (!j->child.id) {
    cpt_set_memory_limit(cpt_memory_limit() / shares);
    serve(L, j->child.pipe_end);
  }
  j->number = number, j->length = 0;
  send(j->child.pipe_end, &number, sizeof number, MSG_NOSIGNAL); /* a failure shows as its end */
}

/* Takes what the worker has written. Once that is whole or the worker has ended, hands it over,
 * and is true. */
static bool collect(lua_State *L, job *j) {
  cpt_ensure(L, CPT_RESERVE(j->text, j->capacity, j->length + 65536) && j->text);
  ssize_t got = read(j->child.pipe_end, j->text + j->length, j->capacity - j->length);
  j->length += got > 0 ? (size_t)got : 0;
  if (got > 0 ? j->text[j->length - 1] != '\0' : got < 0 && errno == EINTR) return false;
  lua_pushvalue(L, DONE_SLOT);
  lua_pushinteger(L, j->number);
  lua_pushstring(L, got > 0 ? j->text : NULL);
  lua_pushinteger(L, got > 0 ? 0 : cpt_child_finish(&j->child, got == 0));
  j->number = 0;
  lua_call(L, 3, 0);
  return true;
}

/* parallel(count, jobs, work, done) runs work(i) for i = 1 to count, in so many processes. As each
 * ends it calls done(i, its string), or done(i, nil, exit status) and replaces the process. Cores
 * and memory are shared out. */
static int parallel(lua_State *L) {
  int count = cpt_check_range(L, 1, "the count", 0, INT32_MAX);
  int width = cpt_check_range(L, 2, "the number of jobs", 1, MOST_JOBS);
  luaL_checktype(L, WORK_SLOT, LUA_TFUNCTION), luaL_checktype(L, DONE_SLOT, LUA_TFUNCTION);
  if (width > count && count) width = count;
  pool *p = cpt_push_owner(L, sizeof *p + (size_t)width * sizeof(job), "cpt.pool", stop_all);
  p->count = width;
  cpt_share_threads(width);
  struct pollfd waiting[MOST_JOBS];
  for (int started = 0, ended = 0; ended < count;) {
    for (int k = 0; k < width; k++) {
      if (!p->jobs[k].number && started < count) assign(L, &p->jobs[k], ++started, width);
      waiting[k] = (struct pollfd){.fd = p->jobs[k].number ? p->jobs[k].child.pipe_end : -1,
                                   .events = POLLIN};
    }
    poll(waiting, (nfds_t)width, CPT_CHILD_POLL_MILLISECONDS);
    cpt_ensure(L, cpt_may_continue());
    for (int k = 0; k < width; k++) ended += waiting[k].revents && collect(L, &p->jobs[k]);
  }
  return 0;
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place) {
  (void)about, (void)kind, (void)place;
  remove(path);
  return 0;
}

static int remove_folder(lua_State *L) {
  char *path = lua_touserdata(L, 1);
  if (*path) nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
  *path = '\0';
  return 0;
}

static int folder_name(lua_State *L) {
  lua_pushstring(L, lua_touserdata(L, 1));
  return 1;
}

/* A new folder, whose path tostring gives. Closing it removes it whole, in one step that no limit
 * can cut short. */
static int temporary_folder(lua_State *L) {
  static const luaL_Reg events[] = {{"__close", remove_folder},
                                    {"__gc", remove_folder},
                                    {"__tostring", folder_name},
                                    {NULL, NULL}};
  char pattern[PATH_MAX], *path = cpt_push_scratch(L, PATH_MAX, 1);
  if (luaL_newmetatable(L, "cpt.folder")) luaL_setfuncs(L, events, 0);
  lua_setmetatable(L, -2);
  if (!mkdtemp(cpt_temporary_pattern(pattern))) luaL_error(L, "%s: %s", pattern, strerror(errno));
  memcpy(path, pattern, strlen(pattern) + 1);
  return 1;
}

void cpt_open_processes(lua_State *L) {
  static const luaL_Reg functions[] = {{"execute", execute},
                                       {"parallel", parallel},
                                       {"temporary_folder", temporary_folder},
                                       {NULL, NULL}};
  luaL_setfuncs(L, functions, 0);
}
