/* Text as editors and spreadsheets save it, brought to one form. Numbers are ASCII in every code
 * page, so other bytes can only be in titles, labels and comments, and stay as they are. */
#include "io/text.h"
#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

/* By the byte-order mark, or by where the zero bytes of a first ASCII character lie. */
static const char *wide_encoding(const unsigned char *b, size_t length) {
  if (length >= 4 && !b[0] && !b[1] && (b[2] ? b[2] == 0xFE : b[3])) return "UTF-32BE";
  if (length >= 4 && !b[2] && !b[3] && b[0] && (!b[1] || b[1] == 0xFE)) return "UTF-32LE";
  if (length >= 2 && ((b[0] == 0xFF && b[1] == 0xFE) || (b[0] && !b[1]))) return "UTF-16LE";
  if (length >= 2 && ((b[0] == 0xFE && b[1] == 0xFF) || (!b[0] && b[1]))) return "UTF-16BE";
  return NULL;
}

enum { PIECE = 1 << 20 };

static bool convert(iconv_t converter, char **out, size_t room, const char *bytes, size_t length) {
  for (char *in = (char *)bytes; in < bytes + length;) {
    size_t left = (size_t)(bytes + length - in), piece = left < PIECE ? left : PIECE;
    bool is_last = piece == left;
    if (!cpt_may_continue()) return false;
    /* EINVAL: the piece ends within a character, which the next one then begins with. */
    if (iconv(converter, &in, &piece, out, &room) == (size_t)-1 && (errno != EINVAL || is_last))
      return CPT_FAIL("this is not text in any known encoding, nor a .npy or .mat file");
  }
  return true;
}

static char *to_utf8(size_t *length, const char *bytes, const char *encoding) {
  size_t room = *length / 2 * 3 + 4;
  char *text = cpt_alloc(room + 1, 1), *out = text;
  if (!text) return NULL;
  iconv_t converter = iconv_open("UTF-8", encoding);
  bool opened = (intptr_t)converter != -1 || CPT_FAIL("this system cannot decode %s", encoding);
  bool ok = opened && convert(converter, &out, room, bytes, *length);
  if (opened) iconv_close(converter);
  if (ok) return *length = (size_t)(out - text), text;
  free(text);
  return NULL;
}

static const struct {
  const char *from, *to;
} PLAIN_FORMS[] = {
    {"\r\n", "\n"},        {"\r", "\n"},      {"\xEF\xBB\xBF", ""}, /* byte-order mark */
    {"\xE2\x88\x92", "-"}, {"\xC2\xA0", " "},                       /* minus sign; no-break space */
    {"\xE2\x80\x8B", ""},  {"\x1A", ""},      {0}}; /* zero-width space; DOS's end mark */
#define FIRST_BYTES "\r\xEF\xE2\xC2\x1A"

/* `text` may be `in` itself, since no form grows. */
static bool simplify(char *text, size_t *length, const char *in) {
  char *out = text;
  for (size_t step = 0; *in; step++) {
    size_t plain = strcspn(in, FIRST_BYTES), k = 0;
    for (size_t piece; plain; plain -= piece, in += piece, out += piece) {
      piece = plain < PIECE ? plain : PIECE;
      if (piece > 256 && !cpt_may_continue()) return false;
      memmove(out, in, piece);
    }
    if (!cpt_may_take_step(step)) return false;
    while (PLAIN_FORMS[k].from &&
           strncmp(in, PLAIN_FORMS[k].from, strlen(PLAIN_FORMS[k].from)) != 0)
      k++;
    if (PLAIN_FORMS[k].from) {
      in += strlen(PLAIN_FORMS[k].from);
      if (*PLAIN_FORMS[k].to) *out++ = *PLAIN_FORMS[k].to;
    } else if (*in) {
      *out++ = *in++;
    }
  }
  *out = '\0';
  *length = (size_t)(out - text);
  return true;
}

bool cpt_decode_text(char **text, size_t *length, const char *bytes) {
  const char *encoding = wide_encoding((const unsigned char *)bytes, *length);
  *text = encoding ? to_utf8(length, bytes, encoding) : NULL;
  if (encoding && !*text) return false;
  if (strlen(*text ? *text : bytes) != *length)
    return CPT_FAIL("this is not text (it has NUL bytes), nor a .npy or .mat file");
  if (!*text && !strpbrk(bytes, FIRST_BYTES)) return true;
  const char *in = *text ? *text : bytes;
  if (!*text) *text = cpt_alloc(*length + 1, 1);
  return *text && simplify(*text, length, in);
}
