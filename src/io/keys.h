/* A set of indices, each known by a hash of 64 bits. */
#ifndef CPT_KEYS_H
#define CPT_KEYS_H

#include "core/base.h"

typedef struct {
  uint64_t *slots; /* a power of two of them, at most half in use; 0 marks a free one */
  size_t count, capacity;
} cpt_keys;

uint64_t cpt_key_of(const int *index, int order); /* never 0 */
bool cpt_keys_have(const cpt_keys *keys, uint64_t key);
bool cpt_keys_add(cpt_keys *keys, uint64_t key);

#endif
