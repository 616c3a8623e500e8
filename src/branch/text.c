#include "branch/search.h"
#include <string.h>

char *cpt_text_extend(cpt_search *s, cpt_text *text, size_t most) {
  if (text->length + most <= CPT_TREE_MOST_BYTES &&
      CPT_RESERVE(text->data, text->capacity, text->length + most + 1))
    return text->data + text->length;
  s->out->status = CPT_TREE_TOO_LARGE;
  return NULL;
}

void cpt_text_add(cpt_search *s, cpt_text *text, const char *data, size_t length) {
  char *end = length ? cpt_text_extend(s, text, length) : NULL;
  if (!end) return;
  memcpy(end, data, length);
  text->length += length;
}

void cpt_text_add_number(cpt_search *s, cpt_text *text, int64_t number, char after) {
  char digits[24], *first = digits + sizeof digits;
  *--first = after;
  for (int64_t rest = number < 0 ? -number : number, is_first = 1; rest || is_first; rest /= 10)
    *--first = (char)('0' + rest % 10), is_first = 0;
  if (number < 0) *--first = '-';
  cpt_text_add(s, text, first, (size_t)(digits + sizeof digits - first));
}

void cpt_text_add_big(cpt_search *s, cpt_text *text, const mpz_t number, char after) {
  char *end = cpt_text_extend(s, text, mpz_sizeinbase(number, 10) + 3);
  if (!end) return;
  text->length += strlen(mpz_get_str(end, 10, number));
  text->data[text->length++] = after;
}
