/* Which exact entries a save changes. A decimal that its double spells again, such as 0.1, counts
 * as kept: nothing of it is lost that a reader could want back. */
#include "io/reader.h"
#include "verify/rational.h"
#include <float.h>
#include <string.h>

enum { LONGEST_COMPARED = 800 }; /* no double has more digits */

static int significant_digits(const char *decimal) {
  int digits = 0;
  for (const char *c = decimal; *c && *c != 'e' && *c != 'E'; c++)
    digits += *c >= (digits ? '0' : '1') && *c <= '9';
  return digits;
}

static bool is_kept(const char *text, double value, bool as_decimal, mpq_t exact, mpq_t saved) {
  char spelled[LONGEST_COMPARED + 32];
  bool is_fraction = strchr(text, '/');
  int digits = significant_digits(text);
  if (!is_fraction && (as_decimal || (digits <= DBL_DIG && fabs(value) >= DBL_MIN))) return true;
  if (!is_fraction)
    snprintf(spelled, sizeof spelled, "%.*e", (int)fmin(digits, LONGEST_COMPARED) - 1, value);
  if (is_fraction && !as_decimal)
    mpq_set_d(saved, value);
  else
    cpt_rational_scan(saved, is_fraction ? cpt_spell_double(spelled, value) : spelled);
  cpt_rational_scan(exact, text);
  return mpq_equal(exact, saved);
}

size_t cpt_count_rounded(const cpt_tensor *a, const cpt_format *format) {
  if (!a->spelling || format->keeps == CPT_KEEPS_FRACTIONS) return 0;
  locale_t before = uselocale(cpt_plain_locale());
  size_t count = 0;
  mpq_t exact, saved;
  mpq_inits(exact, saved, NULL);
  for (size_t p = 0; p < a->size && cpt_may_take_step(p); p++)
    count += a->spelling[p] && !is_kept(a->text + a->spelling[p] - 1, a->values[p],
                                        format->keeps == CPT_KEEPS_DECIMALS, exact, saved);
  mpq_clears(exact, saved, NULL);
  uselocale(before);
  return count;
}
