#include "io/keys.h"
#include "core/index.h"
#include "io/text.h"
#include <stdlib.h>

uint64_t cpt_key_of(const int *index, int order) {
  uint64_t key = cpt_index_hash(index, order);
  return key ? key : 1;
}

/* Where the key is, or would go. */
static uint64_t *slot_of(const cpt_keys *keys, uint64_t key) {
  size_t mask = keys->capacity - 1, at = key & mask;
  while (keys->slots[at] && keys->slots[at] != key) at = (at + 1) & mask;
  return &keys->slots[at];
}

bool cpt_keys_have(const cpt_keys *keys, uint64_t key) {
  return keys->count && *slot_of(keys, key);
}

static bool grow(cpt_keys *keys) {
  cpt_keys larger = {.count = keys->count, .capacity = keys->capacity ? 2 * keys->capacity : 64};
  larger.slots = cpt_alloc(larger.capacity, sizeof *larger.slots);
  bool ok = larger.slots;
  for (size_t k = 0; ok && k < keys->capacity; ok = cpt_may_take_step(++k))
    if (keys->slots[k]) *slot_of(&larger, keys->slots[k]) = keys->slots[k];
  free(ok ? keys->slots : larger.slots);
  if (ok) *keys = larger;
  return ok;
}

bool cpt_keys_add(cpt_keys *keys, uint64_t key) {
  if (2 * keys->count >= keys->capacity && !grow(keys)) return false;
  uint64_t *slot = slot_of(keys, key);
  keys->count += !*slot;
  *slot = key;
  return true;
}
