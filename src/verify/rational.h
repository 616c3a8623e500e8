/* Exact numbers, on GMP. */
#ifndef CPT_RATIONAL_H
#define CPT_RATIONAL_H

#include "core/tensor.h"
#include <gmp.h>

enum { CPT_MAX_EXPONENT_DIGITS = 4, CPT_MAX_DIGITS = 100000, CPT_MAX_BITS = 1 << 18 };

/* Reads an integer, a decimal or p/q exactly. Returns its end, or NULL if there is none. */
const char *cpt_rational_scan(mpq_t out, const char *text);
/* Rounds toward zero; infinite where it overflows. */
double cpt_rational_to_double(const mpq_t x);
/* Rounds to nearest, and a tie to even. */
double cpt_rational_nearest(const mpq_t x);
/* Fails once a number outgrows CPT_MAX_BITS. */
bool cpt_rational_fits(const mpq_t x);
/* The entry as its file spelled it. */
void cpt_rational_entry(mpq_t out, const cpt_tensor *a, size_t position);
/* Sets the entry to exactly this number. Its double is 0 only if the number is. */
bool cpt_rational_store(cpt_tensor *a, size_t position, const mpq_t x);
/* Zeros, or NULL if memory is short. They are to be cleared before the arena is freed. */
mpq_t *cpt_rationals_take(cpt_arena *arena, size_t count);
void cpt_rationals_clear(mpq_t *numbers, size_t count);

#endif
