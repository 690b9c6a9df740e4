/* Which lines of storage are in the cache. The data itself stays in storage. */
#pragma once
#include <stdbool.h>

#include "s370.h"

/* Puts a line in the place of the least recently used one of its set. */
static void replace_line(const s370_cache *cache, uint32_t line)
{
    uint32_t *set = cache->ways_of + line % cache->sets * cache->ways, oldest = 0;
    uint64_t earliest = UINT64_MAX;
    for (uint32_t way = 0; way < cache->ways; way++) {
        uint64_t used = cache->used[set[way]];
        oldest = used < earliest ? way : oldest;
        earliest = used < earliest ? used : earliest;
    }
    cache->used[set[oldest]] = 0;
    set[oldest] = line;
}

__attribute__((noinline)) static void miss(const s370_cache *cache, s370_instruction *instruction,
                                           uint32_t at, bool reads)
{
    replace_line(cache, at >> cache->line_bits);
    if (reads) {
        uint32_t region = 0;
        for (uint32_t k = 0; k < cache->arrays; k++)
            region += at >= cache->starts[k];
        cache->misses[region]++;
        instruction->misses++;
    }
}
