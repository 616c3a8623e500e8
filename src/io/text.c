#include "io/text.h"
#include "verify/rational.h"
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define LARGEST_FILE 4e9
enum { MOST_NESTING = 64, PROBE = 4096 };

/* Reading needs the text, its decoded form, and the numbers. */
static bool size_is_allowed(double bytes) {
  if (bytes > LARGEST_FILE) return CPT_FAIL("the file is larger than the limit of 4 GB");
  return cpt_memory_fits(2.5 * bytes, "reading it");
}

static bool read_all(char **text, size_t *length, FILE *file) {
  static const char zeros[PROBE];
  struct stat about;
  size_t capacity = 0, expected = fstat(fileno(file), &about) == 0 ? (size_t)about.st_size : 0;
  for (*length = 0; !*text || !feof(file);) {
    size_t wanted = (*length ? *length > expected ? *length : expected : 0) + PROBE + 1;
    if (!size_is_allowed((double)(expected > *length ? expected : *length)) ||
        !CPT_RESERVE(*text, capacity, wanted) || !*text)
      return false;
    *length += fread(*text + *length, 1, capacity - *length - 1, file);
    (*text)[*length] = '\0';
    if (ferror(file)) return CPT_FAIL("%s", strerror(errno));
    if (*length >= PROBE && memcmp(*text, zeros, PROBE) == 0) return CPT_FAIL("it holds NUL bytes");
  }
  return true;
}

char *cpt_read_file(size_t *length, const char *path) {
  FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
  char *text = NULL;
  bool ok = file ? read_all(&text, length, file) : CPT_FAIL("%s", strerror(errno));
  if (file && file != stdin) fclose(file);
  if (ok) return text;
  cpt_set_error("%s: %s", path, cpt_last_error());
  free(text);
  return NULL;
}

bool cpt_json_fits(const char *text, size_t length) {
  double bytes = 0; /* as Jansson and then Lua hold it */
  bool quoted = false;
  for (size_t k = 0, depth = 0; k < length; k++) {
    char c = text[k];
    k += quoted && c == '\\';
    quoted ^= c == '"';
    if (quoted) continue;
    bool opens = c == '[' || c == '{', closes = c == ']' || c == '}';
    bytes += opens ? 320 : c == ',' ? 80 : 0;
    depth += opens;
    if (depth > MOST_NESTING)
      return CPT_FAIL("the JSON is nested deeper than the limit of %d", MOST_NESTING);
    if (closes && depth-- <= 1) break;
  }
  return cpt_memory_fits(bytes, "the JSON");
}

locale_t cpt_plain_locale(void) {
  static locale_t plain;
  if (!plain) plain = newlocale(LC_ALL_MASK, "C", NULL);
  return plain;
}

static bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

static const char *skip_digits(const char *text) {
  while (is_digit(*text)) text++;
  return text;
}

static const char *scan_fraction(double *value, bool *exact, const char *text) {
  mpq_t fraction;
  mpq_init(fraction);
  const char *end = cpt_rational_scan(fraction, text);
  if (end) *value = cpt_rational_nearest(fraction);
  *exact = !mpq_sgn(fraction);
  mpq_clear(fraction);
  return end;
}

const char *cpt_scan_number(double *value, bool *exact, const char *text) {
  const char *digits = text + (*text == '-' || *text == '+'), *end = skip_digits(digits);
  size_t whole = (size_t)(end - digits), places = 0;
  *exact = false;
  if (*end == '/') return scan_fraction(value, exact, text);
  if (*end == '.') {
    places = (size_t)(skip_digits(end + 1) - end) - 1;
    end += places + 1;
  }
  if (whole + places == 0) return NULL;
  if (*end == 'e' || *end == 'E') {
    const char *exponent = end + 1 + (end[1] == '-' || end[1] == '+');
    end = skip_digits(exponent);
    if (end == exponent || end - exponent > CPT_MAX_EXPONENT_DIGITS) return NULL;
  } else if (whole <= 15 && places == 0) {
    int64_t integer = 0;
    for (size_t k = 0; k < whole; k++) integer = 10 * integer + (digits[k] - '0');
    *value = (double)(*text == '-' ? -integer : integer);
    *exact = true;
    return end;
  }
  if (end - text > CPT_MAX_DIGITS) return NULL;
  *value = strtod_l(text, NULL, cpt_plain_locale());
  *exact = strspn(digits, "0.") >= whole + places + (digits[whole] == '.');
  return end;
}
