/* The line editor: GNU readline or, with CPT_LIBEDIT, libedit's likeness of it. We wait for each
 * key ourselves, so that Ctrl-C can drop the line. */
#include "shell/shell.h"
#include <errno.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#ifdef CPT_LIBEDIT
#include <editline/readline.h>
#include <wchar.h>
#else
#include <readline/history.h>
#include <readline/readline.h>
#endif

static volatile sig_atomic_t is_resized, is_suspending, has_resumed;

static void note_signal(int number) {
  *(number == SIGWINCH ? &is_resized : number == SIGTSTP ? &is_suspending : &has_resumed) = 1;
}

static void handle(int number, void (*handler)(int)) {
  sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART}, NULL);
}

#ifdef CPT_LIBEDIT
/* Libedit's own rl_prep_terminal does nothing in the middle of a line, so we keep both states. */
static struct termios cooked, editing;

static void leave_terminal(void) {
  tcsetattr(STDIN_FILENO, TCSADRAIN, &cooked);
}

static void take_terminal(void) {
  tcsetattr(STDIN_FILENO, TCSADRAIN, &editing);
}

static void redraw(void) {
  rl_forced_update_display();
}
#else
static void leave_terminal(void) {
  rl_deprep_terminal();
}

static void take_terminal(void) {
  rl_deprep_terminal();
  rl_prep_terminal(1);
}

static void redraw(void) {
  rl_reset_screen_size();
  rl_forced_update_display();
}
#endif

/* The shell gets the terminal as it gave it, and may give it back in any state. */
static void follow_terminal(void) {
  if (is_suspending) {
    is_suspending = 0;
    leave_terminal();
    handle(SIGTSTP, SIG_DFL);
    raise(SIGTSTP);
    handle(SIGTSTP, note_signal);
    has_resumed = 1;
  }
  if (has_resumed) {
    take_terminal();
    has_resumed = 0;
    redraw();
  }
  if (is_resized) {
    is_resized = 0;
    rl_resize_terminal();
  }
}

/* False after Ctrl-C. SIGINT gets through only inside ppoll, so it cannot slip in between the test
 * and the wait. The timeout is for a signal that a BLAS thread took. */
static bool wait_for_key(void) {
  sigset_t blocked, usual;
  sigemptyset(&blocked);
  sigaddset(&blocked, SIGINT);
  sigprocmask(SIG_BLOCK, &blocked, &usual);
  for (int ready = 0; !cpt_interrupted() && (!ready || (ready < 0 && errno == EINTR));) {
    ready = ppoll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1,
                  &(struct timespec){.tv_nsec = 100000000}, &usual);
    if (is_suspending || has_resumed || is_resized) follow_terminal(), ready = 0;
  }
  sigprocmask(SIG_SETMASK, &usual, NULL);
  return !cpt_interrupted();
}

#ifdef CPT_LIBEDIT
/* Libedit takes whole characters. */
static int next_character(FILE *input) {
  mbstate_t state = {0};
  if (!has_resumed) tcgetattr(STDIN_FILENO, &editing);
  wchar_t character = 0;
  for (size_t used = (size_t)-2; used == (size_t)-2;) {
    char byte;
    if (!wait_for_key() || read(fileno(input), &byte, 1) != 1) return EOF;
    used = mbrtowc(&character, &byte, 1, &state);
  }
  return (int)character;
}

static char *edit_line(const char *prompt) {
  tcgetattr(STDIN_FILENO, &cooked);
  if (is_resized) rl_resize_terminal();
  is_resized = 0;
  return readline(prompt);
}
#else
static char *finished_line;
static bool line_is_finished;

static void finish_line(char *line) {
  finished_line = line;
  line_is_finished = true;
  rl_callback_handler_remove();
}

static char *edit_line(const char *prompt) {
  line_is_finished = false;
  if (is_resized) rl_reset_screen_size();
  is_resized = 0;
  rl_callback_handler_install(prompt, finish_line);
  while (!line_is_finished && wait_for_key()) rl_callback_read_char();
  if (!line_is_finished) {
    rl_free_line_state();
    rl_callback_sigcleanup();
    finish_line(NULL);
  }
  return finished_line;
}
#endif

enum { COMPLETER_SLOT = 2 };
static lua_State *reading; /* inside read_line */

/* Gives readline the strings of the list on top of the stack, one at each call. */
static char *next_candidate(const char *word, int count) {
  (void)word;
  lua_rawgeti(reading, -1, count + 1);
  char *candidate = lua_type(reading, -1) == LUA_TSTRING ? strdup(lua_tostring(reading, -1)) : NULL;
  lua_pop(reading, 1);
  return candidate;
}

static int ask_completer(lua_State *L) {
  const int *span = lua_touserdata(L, 2);
  lua_settop(L, 1);
  lua_pushlstring(L, rl_line_buffer, (size_t)span[1]);
  lua_pushinteger(L, span[0]);
  lua_call(L, 2, 1);
  return 1;
}

/* The completer gets the line up to the cursor and the length before the word. It returns the
 * candidates for that word, or nil for file names. */
static char **complete(const char *word, int start, int end) {
  lua_pushcfunction(reading, ask_completer);
  lua_pushvalue(reading, COMPLETER_SLOT);
  lua_pushlightuserdata(reading, (int[]){start, end});
  bool answered = lua_pcall(reading, 2, 1, 0) == LUA_OK;
  char **matches = NULL;
  rl_attempted_completion_over = !answered || !lua_isnil(reading, -1);
  rl_completion_append_character = '\0';
  if (answered && lua_istable(reading, -1)) matches = rl_completion_matches(word, next_candidate);
  lua_pop(reading, 1);
  return matches;
}

static void prepare(void) {
  static bool prepared;
  if (prepared) return;
  prepared = true;
  setlocale(LC_CTYPE, ""); /* for UTF-8 input; numbers keep their decimal point */
  rl_readline_name = "cpt";
  rl_catch_signals = rl_catch_sigwinch = 0;
  handle(SIGWINCH, note_signal), handle(SIGCONT, note_signal);
#ifdef CPT_LIBEDIT
  rl_getc_function = next_character;
#endif
  rl_attempted_completion_function = complete;
  static char word_breaks[] = " \t\n\"'+*^%#=<>,;(){}[]";
  rl_basic_word_break_characters = rl_completer_word_break_characters = word_breaks;
  rl_completer_quote_characters = "\"'";
  cpt_catch_interrupts();
}

/* read_line(prompt, completer) is the line, or nil at the end of input, or false after Ctrl-C. */
static int read_line(lua_State *L) {
  luaL_checktype(L, COMPLETER_SLOT, LUA_TFUNCTION);
  reading = L;
  prepare();
  const char *prompt = luaL_checkstring(L, 1);
  is_resized |= has_resumed; /* a stopped process hears of no resizing */
  has_resumed = 0;
  handle(SIGTSTP, note_signal);
  char *line = edit_line(prompt);
  handle(SIGTSTP, SIG_DFL);
  if (cpt_interrupted())
    lua_pushboolean(L, false);
  else
    lua_pushstring(L, line);
  cpt_set_interrupted(false);
  free(line);
  return 1;
}

static int remember(lua_State *L) {
  prepare(); /* libedit takes its settings at its first call */
  add_history(luaL_checkstring(L, 1));
  return 0;
}

void cpt_open_editor(lua_State *L) {
  luaL_setfuncs(
      L, (const luaL_Reg[]){{"read_line", read_line}, {"remember", remember}, {NULL, NULL}}, 0);
}
