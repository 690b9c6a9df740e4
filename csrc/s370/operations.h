/* What the instructions do. Those that can fail return a program check, or 0. */
#pragma once
#include <stdbool.h>

#include "s370.h"

enum { ADDRESS_MASK = 0xFFFFFF };

static inline int64_t wide(uint32_t word)
{
    return (int32_t)word;
}

static inline bool fits(int64_t value)
{
    return __builtin_expect(value == wide((uint32_t)value), 1);
}

static inline uint32_t condition(const s370 *cpu)
{
    return (uint32_t)((cpu->outcome != 0) + (cpu->outcome > 0));
}

static inline bool is_selected(const s370 *cpu, unsigned mask)
{
    return mask << condition(cpu) & 8;
}

static inline uint32_t load(const uint8_t *at)
{
    return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

static inline void store(uint8_t *at, uint32_t word)
{
    for (int k = 0; k < 4; k++)
        at[k] = (uint8_t)(word >> (24 - 8 * k));
}

/* Length code 1, condition code, the program mask with fixed-point overflow on, and address. */
static inline uint32_t link_word(const s370 *cpu, uint32_t next)
{
    return 1u << 30 | condition(cpu) << 28 | 8u << 24 | next;
}

static inline int result(s370 *cpu, unsigned r1, int64_t value)
{
    cpu->r[r1] = (uint32_t)value;
    cpu->outcome = value;
    return fits(value) ? 0 : S370_OVERFLOW;
}

static inline int64_t pair(const s370 *cpu, unsigned even)
{
    return (int64_t)((uint64_t)cpu->r[even] << 32 | cpu->r[even + 1]);
}

static inline void set_pair(s370 *cpu, unsigned even, int64_t value)
{
    cpu->r[even] = (uint32_t)((uint64_t)value >> 32);
    cpu->r[even + 1] = (uint32_t)value;
}

/* The real M and BXLE never overflow. Compiled code keeps one word, so here they do. */
static inline int multiply(s370 *cpu, unsigned r1, int64_t factor)
{
    if (r1 & 1)
        return S370_SPECIFICATION;
    int64_t product = wide(cpu->r[r1 + 1]) * factor;
    set_pair(cpu, r1, product);
    return fits(product) ? 0 : S370_OVERFLOW;
}

static inline int step_index(s370 *cpu, unsigned r1, unsigned r3)
{
    int64_t sum = wide(cpu->r[r1]) + wide(cpu->r[r3]);
    cpu->r[r1] = (uint32_t)sum;
    return fits(sum) ? 0 : S370_OVERFLOW;
}

static inline int divide(s370 *cpu, unsigned r1, int64_t divisor)
{
    if (r1 & 1)
        return S370_SPECIFICATION;
    int64_t dividend = pair(cpu, r1);
    if (divisor == 0)
        return S370_DIVIDE;
    if (dividend < 0 || divisor < 0)
        return S370_NEGATIVE_DIVISION;
    if (!fits(dividend / divisor))
        return S370_DIVIDE;
    cpu->r[r1] = (uint32_t)(dividend % divisor);
    cpu->r[r1 + 1] = (uint32_t)(dividend / divisor);
    return 0;
}

static inline int shift_left(s370 *cpu, unsigned r1, unsigned bits)
{
    return result(cpu, r1, wide(cpu->r[r1]) * ((int64_t)1 << (bits < 32 ? bits : 32)));
}

static inline int shift_pair_right(s370 *cpu, unsigned r1, unsigned bits)
{
    if (r1 & 1)
        return S370_SPECIFICATION;
    int64_t shifted = pair(cpu, r1) >> bits;
    set_pair(cpu, r1, shifted);
    cpu->outcome = shifted;
    return 0;
}

/* How many registers LM or STM moves. */
static inline unsigned registers_from(unsigned r1, unsigned r3)
{
    return ((r3 - r1) & 15) + 1;
}

static inline void move_multiple(s370 *cpu, unsigned r1, unsigned r3, uint32_t at, bool stores)
{
    uint8_t *word = cpu->storage + at;
    for (unsigned k = 0; k < registers_from(r1, r3); k++, word += 4) {
        if (stores)
            store(word, cpu->r[(r1 + k) & 15]);
        else
            cpu->r[(r1 + k) & 15] = load(word);
    }
}

static inline bool is_in_array(const s370 *cpu, uint32_t base, uint32_t offset)
{
    return __builtin_expect(base <= cpu->size - 4, 1) &&
           __builtin_expect(offset - S370_ARRAY_BIAS < load(cpu->storage + base), 1);
}
