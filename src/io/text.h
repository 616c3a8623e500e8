/* Whole files, and the numbers written in them. */
#ifndef CPT_TEXT_H
#define CPT_TEXT_H

#include "core/base.h"
#include <limits.h>
#include <locale.h>
#include <stdio.h>

/* The file's bytes with a NUL after them, to be freed by the caller. "-" is standard input. */
char *cpt_read_file(size_t *length, const char *path);

/* decode.c: as UTF-8 with plain line ends. `text` is NULL if the bytes are that already, and is to
 * be freed by the caller either way. */
bool cpt_decode_text(char **text, size_t *length, const char *bytes);

/* Whether this JSON is within the limits on nesting and memory. */
bool cpt_json_fits(const char *text, size_t length);

locale_t cpt_plain_locale(void); /* a decimal point, whatever the user's locale */

/* Reads an integer, a decimal or p/q at `text`, to the nearest double.
 * Returns its end, or NULL if no number starts there. `exact` is set when the double is certain
 * to be the number. The value may be infinite. */
const char *cpt_scan_number(double *value, bool *exact, const char *text);

/* draft.c: a file that replaces `path` only once it is whole; "-" is standard output. While it is
 * open, numbers print with a decimal point. */
typedef struct {
  FILE *file;
  const char *path;
  locale_t locale;
  char target[PATH_MAX], temporary[PATH_MAX + 32];
} cpt_draft;
bool cpt_draft_open(cpt_draft *draft, const char *path);
bool cpt_draft_commit(cpt_draft *draft);
void cpt_draft_discard(cpt_draft *draft);
/* Fills PATH_MAX bytes with a pattern for mkstemp or mkdtemp, and returns them. */
char *cpt_temporary_pattern(char *path);

#endif
