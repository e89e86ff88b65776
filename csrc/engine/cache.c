#include "engine/cache.h"

#include <stdlib.h>

static uint64_t mix(uint64_t word, uint64_t multiplier) {
    word = (word ^ word >> 32) * multiplier;
    return word ^ word >> 29;
}

fp_key fp_key_of(const double *point, size_t dim) {
    fp_key key = {1, 2};
    for (size_t j = 0; j < dim; j++) {
        double value = point[j] + 0.0; /* -0 is 0 */
        uint64_t word;
        memcpy(&word, &value, sizeof word);
        word = mix(word, UINT64_C(0x9e3779b97f4a7c15));
        key.a = mix(key.a + word + 1, UINT64_C(0xbf58476d1ce4e5b9));
        key.b = mix((key.b ^ word) + 3, UINT64_C(0x94d049bb133111eb));
    }
    return key;
}

static fp_entry *entry(const fp_cache *cache, size_t number) {
    return (fp_entry *)(cache->entries + number * cache->entry_size);
}

/* The slot that holds the key, or the free one where it would go. */
static size_t *slot_for(const fp_cache *cache, fp_key key) {
    for (size_t i = (size_t)key.a;; i++) {
        size_t *slot = cache->slots + (i & (2 * cache->capacity - 1));
        if (!*slot || !memcmp(&entry(cache, *slot - 1)->key, &key, sizeof key))
            return slot;
    }
}

bool fp_cache_reserve(fp_cache *cache, size_t more) {
    size_t capacity = cache->capacity ? cache->capacity : 256;
    while (capacity < cache->count + more)
        capacity *= 2;
    if (capacity == cache->capacity)
        return true;
    char *entries = realloc(cache->entries, capacity * cache->entry_size);
    cache->entries = entries ? entries : cache->entries;
    size_t *slots = entries ? calloc(2 * capacity, sizeof *slots) : NULL;
    if (!slots)
        return false;
    free(cache->slots);
    cache->slots = slots;
    cache->capacity = capacity;
    for (size_t i = 0; i < cache->count; i++)
        *slot_for(cache, entry(cache, i)->key) = i + 1;
    return true;
}

fp_entry *fp_cache_find(const fp_cache *cache, fp_key key) {
    size_t number = cache->capacity ? *slot_for(cache, key) : 0;
    return number ? entry(cache, number - 1) : NULL;
}

fp_entry *fp_cache_add(fp_cache *cache, fp_key key) {
    size_t *slot = slot_for(cache, key);
    if (!*slot) {
        memset(entry(cache, cache->count), 0, cache->entry_size);
        entry(cache, cache->count)->key = key;
        *slot = ++cache->count;
    }
    return entry(cache, *slot - 1);
}

void fp_cache_truncate(fp_cache *cache, size_t count) {
    while (cache->count > count)
        *slot_for(cache, entry(cache, --cache->count)->key) = 0;
}

void fp_cache_free(fp_cache *cache) {
    free(cache->entries);
    free(cache->slots);
}
