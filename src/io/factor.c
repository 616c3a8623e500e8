/* A common factor is added to each entry's exponent, so that decimals stay exact. */
#include "io/reader.h"
#include <string.h>

bool cpt_line_is_factor(const cpt_lines *lines) {
  size_t count = lines->count;
  if (count != 2 && !(count == 4 && cpt_cell_is(lines->cells[1], "="))) return false;
  char first = *lines->cells[count - 2].text;
  return first >= '0' && first <= '9' &&
         cpt_cell_is_among(lines->cells[count - 1], (const char *const[]){"*", "×", NULL});
}

bool cpt_lines_factor(int *exponent, cpt_lines *lines) {
  cpt_number factor, power;
  char text[16];
  bool ok = cpt_cell_parse(&factor, lines->cells[lines->count - 2]) && factor.value > 0 &&
            isfinite(factor.value);
  *exponent = ok ? (int)lround(log10(factor.value)) : 0;
  size_t length = (size_t)snprintf(text, sizeof text, "1e%d", *exponent);
  return (ok && cpt_cell_parse(&power, (cpt_cell){text, length}) && power.value == factor.value) ||
         CPT_REFUSE(lines->source, lines->line,
                    "a common factor must be a power of ten, written as in 1.0e+03 *");
}

bool cpt_lines_scaled_value(cpt_number *number, cpt_lines *lines, cpt_cell cell, int exponent) {
  if (!cpt_lines_value(number, lines, cell)) return false;
  if (!exponent || number->value == 0) return true;
  char text[sizeof number->respelled];
  if (cell.length + 8 > sizeof text || strspn(cell.text, "+-.0123456789") < cell.length)
    return CPT_REFUSE(lines->source, lines->line,
                      "under a common factor, each entry must be a plain decimal");
  int digits = number->digits;
  size_t length = (size_t)sprintf(text, "%.*se%d", (int)cell.length, cell.text, exponent);
  if (!cpt_lines_value(number, lines, (cpt_cell){text, length})) return false;
  number->text = memcpy(number->respelled, text, length + 1), number->digits = digits;
  return true;
}
