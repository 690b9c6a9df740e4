/* Which lines of storage are in the cache. The data itself stays in storage. */
#pragma once
#include <stdbool.h>

#include "s370.h"

/* Makes a line the latest of its set. Returns whether it was there. */
static inline bool bring_forward(uint32_t *set, uint32_t ways, uint32_t line)
{
    uint32_t moving = line;
    for (uint32_t way = 0; way < ways; way++) {
        uint32_t held = set[way];
        set[way] = moving;
        if (held == line)
            return true;
        moving = held;
    }
    return false;
}

static void count_miss(const s370_cache *cache, s370_instruction *instruction, uint32_t at)
{
    instruction->misses++;
    for (uint32_t k = cache->arrays; k-- > 0;)
        if (at >= cache->starts[k]) {
            cache->misses[k]++;
            return;
        }
}

/* Compiled code aligns its operands, so none lies in two lines. */
static inline void refer(const s370_cache *cache, s370_instruction *instruction, uint32_t at,
                         bool reads)
{
    uint32_t line = at >> cache->line_bits;
    uint32_t *set = cache->lines + (line & (cache->sets - 1)) * cache->ways;
    if (set[0] != line && !bring_forward(set, cache->ways, line) && reads)
        count_miss(cache, instruction, at);
}
