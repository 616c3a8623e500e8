#include "io/text.h"
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PIECE = 8 << 20, RETRY_MILLISECONDS = 25 };

/* A pipe that is ready takes PIPE_BUF bytes without waiting. */
static ssize_t write_to_pipe(void *cookie, const char *bytes, size_t length) {
  int descriptor = *(int *)cookie;
  for (size_t done = 0; done < length;) {
    if (!cpt_await(descriptor, POLLOUT)) return 0;
    size_t left = length - done;
    ssize_t count = write(descriptor, bytes + done, left < PIPE_BUF ? left : PIPE_BUF);
    if (count < 0 && errno != EINTR && errno != EAGAIN) return 0;
    done += count > 0 ? (size_t)count : 0;
  }
  return (ssize_t)length;
}

static int close_pipe(void *cookie) {
  return close(*(int *)cookie);
}

/* A stream that gives up on a reader that is absent or stalled, once it is time to stop. */
static FILE *open_pipe(cpt_draft *draft, bool is_output) {
  draft->pipe_end = is_output && fflush(stdout) == 0 ? dup(STDOUT_FILENO) : -1;
  while (!is_output && (draft->pipe_end = open(draft->path, O_WRONLY | O_NONBLOCK)) < 0 &&
         errno == ENXIO && cpt_may_continue())
    poll(NULL, 0, RETRY_MILLISECONDS);
  if (draft->pipe_end < 0) return NULL;
  return fopencookie(&draft->pipe_end, "w",
                     (cookie_io_functions_t){.write = write_to_pipe, .close = close_pipe});
}

static bool fail(const char *path) {
  const char *cause = strerror(errno);
  return CPT_FAIL("%s: %s", path, cpt_may_continue() ? cause : cpt_last_error());
}

bool cpt_draft_open(cpt_draft *draft, const char *path) {
  struct stat old;
  bool is_output = strcmp(path, "-") == 0;
  bool exists = (is_output ? fstat(STDOUT_FILENO, &old) : stat(path, &old)) == 0;
  *draft = (cpt_draft){.path = path};
  if (exists && S_ISFIFO(old.st_mode)) {
    draft->file = open_pipe(draft, is_output);
  } else if (is_output) {
    draft->file = stdout;
  } else if (exists && !S_ISREG(old.st_mode)) { /* a device is written in place */
    draft->file = fopen(path, "w");
  } else if (!exists || access(path, W_OK) == 0) {
    if (!realpath(path, draft->target)) snprintf(draft->target, sizeof draft->target, "%s", path);
    snprintf(draft->temporary, sizeof draft->temporary, "%s.%d-%lld.part", draft->target,
             (int)getpid(), (long long)(cpt_clock() * 1e6));
    draft->file = fopen(draft->temporary, "wx");
    if (draft->file && exists) fchmod(fileno(draft->file), old.st_mode & 0777);
  }
  if (!draft->file) return fail(path);
  draft->locale = uselocale(cpt_plain_locale());
  return true;
}

void cpt_draft_write(FILE *file, const char *bytes, size_t length) {
  for (size_t done = 0; done < length && cpt_may_continue(); done += PIECE)
    fwrite(bytes + done, 1, length - done < PIECE ? length - done : PIECE, file);
}

static bool close_file(cpt_draft *draft) {
  uselocale(draft->locale);
  return draft->file == stdout || fclose(draft->file) == 0;
}

void cpt_draft_discard(cpt_draft *draft) {
  close_file(draft);
  if (draft->temporary[0]) unlink(draft->temporary);
}

/* In pieces, since one fsync of a large file cannot be interrupted. */
static bool send_to_disk(FILE *file) {
  for (off_t done = 0, size = ftello(file); done + PIECE < size; done += PIECE) {
    if (!cpt_may_continue()) return false;
    sync_file_range(fileno(file), done, PIECE, SYNC_FILE_RANGE_WRITE | SYNC_FILE_RANGE_WAIT_AFTER);
  }
  return fsync(fileno(file)) == 0;
}

bool cpt_draft_commit(cpt_draft *draft) {
  bool in_place = !draft->temporary[0];
  bool ok = cpt_may_continue() && fflush(draft->file) == 0 && !ferror(draft->file) &&
            (in_place || send_to_disk(draft->file));
  ok = close_file(draft) && ok && (in_place || rename(draft->temporary, draft->target) == 0);
  if (ok) return true;
  fail(draft->path);
  if (!in_place) unlink(draft->temporary);
  return false;
}

char *cpt_temporary_pattern(char *path) {
  const char *parent = getenv("TMPDIR");
  snprintf(path, PATH_MAX, "%s/cpt-XXXXXX", parent && *parent == '/' ? parent : "/tmp");
  return path;
}
