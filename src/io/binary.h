/* Numbers as binary files store them. */
#ifndef CPT_BINARY_H
#define CPT_BINARY_H

#include "io/reader.h"
#include <inttypes.h>

#define CPT_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

typedef struct {
  char kind; /* as NumPy has it: f, i, u or b */
  unsigned char width;
  bool big_endian;
} cpt_binary_type;

/* A number to decode into, which knows the type's precision. */
static inline cpt_number cpt_binary_number(cpt_binary_type type) {
  return (cpt_number){.digits = type.kind != 'f'  ? 0
                                : type.width == 2 ? 3
                                : type.width == 4 ? 7
                                                  : 17};
}

static inline uint64_t cpt_binary_bits(const char *bytes, size_t width, bool big_endian) {
  uint64_t bits = 0;
  for (size_t k = 0; k < width; k++)
    bits = bits << 8 | (unsigned char)bytes[big_endian ? k : width - 1 - k];
  return bits;
}

static inline double cpt_binary_float(uint64_t bits, size_t width) {
  if (width == 8)
    return (union {
             uint64_t bits;
             double value;
           }){bits}
        .value;
  if (width == 4)
    return (union {
             uint32_t bits;
             float value;
           }){(uint32_t)bits}
        .value;
  int exponent = (int)(bits >> 10 & 31), fraction = (int)(bits & 1023);
  double size = exponent == 31
                    ? (fraction ? NAN : INFINITY)
                    : ldexp(fraction + (exponent ? 1024 : 0), (exponent ? exponent : 1) - 25);
  return bits >> 15 ? -size : size;
}

static inline void cpt_binary_decode(cpt_number *number, const char *bytes, cpt_binary_type type) {
  uint64_t bits = cpt_binary_bits(bytes, type.width, type.big_endian),
           sign = (uint64_t)1 << (8 * type.width - 1);
  number->text = NULL;
  if (type.kind == 'f') {
    number->value = cpt_binary_float(bits, type.width);
    return;
  }
  bool negative = type.kind == 'i' && bits & sign;
  uint64_t size = negative ? 2 * sign - bits : bits;
  number->value = negative ? -(double)size : (double)size;
  if (size >> 53) {
    number->length = (size_t)sprintf(number->respelled, "%s%" PRIu64, negative ? "-" : "", size);
    number->text = number->respelled;
  }
}

#endif
