/* The instruction cycle.

   Each opcode is compiled four times: with and without the check of a subscript, and with and
   without the cache. The decoder picks one, so an instruction pays only for what it needs. */
#include <stddef.h>

#include "cache.h"
#include "opcodes.h"
#include "operations.h"

enum { NO_REGISTER = 16 };

#define UNLIKELY(condition) __builtin_expect((condition), 0)
#define ADDRESS_OF(instruction) (2 * (uint32_t)((instruction) - code))

#define STOP_IF(condition, reason) \
    if (UNLIKELY(condition)) {     \
        stop = reason;             \
        goto stopped;              \
    }
#define TRY(operation) STOP_IF((stop = (operation)) != 0, stop)

/* Each instruction has its own copy of this jump, which the host predicts better than one. */
#define GO_TO(instruction) goto *((const char *)&&decode + (here = (instruction))->action)

#define BRANCH(condition, target)                                \
    if (condition) {                                             \
        here->taken++;                                           \
        at = (uint32_t)(target) & ADDRESS_MASK;                  \
        if (UNLIKELY(--budget <= 0 || at & 1 || at >= code_end)) \
            goto arrived;                                        \
        GO_TO(code + at / 2);                                    \
    }

/* Compiled code aligns its operands, so none lies in two lines. */
#define TOUCH(address, reads)                             \
    if (CACHES) {                                         \
        uint64_t *last = used + ((address) >> line_bits); \
        if (UNLIKELY(*last == 0))                         \
            miss(cpu->cache, here, address, reads);       \
        *last = ++clock;                                  \
    }
#define REFER(words, reads)                           \
    STOP_IF(at + 4 * (words) > size, S370_ADDRESSING) \
    for (unsigned k = 0; k < (words); k++)            \
        TOUCH(at + 4 * k, reads)

/* The formats. */
#define RR next = here + 1; value = wide(r[r2])
#define RS next = here + 2; at = (r[here->base] + here->displacement) & ADDRESS_MASK
#define RX RS; at = (at + r[here->index]) & ADDRESS_MASK
#define RX_WORD(reads)                                                                       \
    RX;                                                                                      \
    STOP_IF(CHECKS && !is_in_array(cpu, r[here->base], r[here->index] + here->displacement), \
            S370_SUBSCRIPT)                                                                  \
    REFER(1, reads)
#define RX_READ RX_WORD(true); value = wide(load(storage + at))
#define RX_WRITE RX_WORD(false)
#define RS_READ RS; REFER(registers_from(r1, r2), true)
#define RS_WRITE RS; REFER(registers_from(r1, r2), false)
#define SI_WRITE RS; STOP_IF(at >= size, S370_ADDRESSING) TOUCH(at, false)

#define VARIANT(label, checks, caches, format, action) \
    label : {                                          \
        enum { CHECKS = checks, CACHES = caches };     \
        const unsigned r1 = here->r1, r2 = here->r2;   \
        (void)r1, (void)r2;                            \
        here->executed++;                              \
        format;                                        \
        action;                                        \
        GO_TO(next);                                   \
    }
#define EXECUTE(mnemonic, opcode, format, action)       \
    VARIANT(mnemonic##_0, false, false, format, action) \
    VARIANT(mnemonic##_1, false, true, format, action)  \
    VARIANT(mnemonic##_2, true, false, format, action)  \
    VARIANT(mnemonic##_3, true, true, format, action)
#define LABELS(mnemonic, opcode, format, action) \
    [opcode] = {{&&mnemonic##_0, &&mnemonic##_1}, {&&mnemonic##_2, &&mnemonic##_3}},

static void split_fields(s370_instruction *instruction, uint32_t text)
{
    uint8_t r2 = text >> 16 & 15, base = text >> 12 & 15;
    instruction->r1 = text >> 20 & 15;
    instruction->r2 = r2;
    instruction->index = r2 ? r2 : NO_REGISTER;
    instruction->base = base ? base : NO_REGISTER;
    instruction->displacement = text & 0xFFF;
}

int s370_run(s370 *cpu, int64_t budget)
{
    static const char *const actions[256][2][2] = {OPCODES(LABELS)};
    /* No store into storage can change these copies, so they may stay in the host's registers. */
    uint32_t *const r = cpu->r;
    uint8_t *const storage = cpu->storage;
    const uint32_t size = cpu->size, code_end = cpu->code_end;
    uint64_t *const used = cpu->cache ? cpu->cache->used : NULL, clock = cpu->clock;
    const uint32_t line_bits = cpu->cache ? cpu->cache->line_bits : 0;
    s370_instruction *const code = cpu->code, *here, *next;
    uint32_t at = cpu->address;
    int64_t value;
    int stop;

arrived:
    cpu->address = at, cpu->clock = clock;
    if (at & 1 || at >= code_end)
        return at & 1 ? S370_SPECIFICATION : S370_ADDRESSING;
    if (budget <= 0)
        return S370_RUNNING;
    GO_TO(code + at / 2);

decode: /* An action is a distance from here, so that 0 means "not yet decoded". */
    STOP_IF(ADDRESS_OF(here) >= code_end, S370_ADDRESSING)
    uint32_t text = load(storage + ADDRESS_OF(here));
    const char *action = actions[text >> 24][here->is_subscripted != 0][cpu->cache != NULL];
    STOP_IF(action == NULL, S370_OPERATION)
    split_fields(here, text);
    here->after_pause = (int32_t)(action - (const char *)&&decode);
    here->action = here->is_pause_point ? (int32_t)(&&pause - &&decode) : here->after_pause;
    GO_TO(here);

pause:
    STOP_IF(wide(load(storage + cpu->watched)) >= cpu->limit, S370_PAUSED)
    goto *((const char *)&&decode + here->after_pause);

    OPCODES(EXECUTE)

stopped:
    cpu->address = ADDRESS_OF(here), cpu->clock = clock;
    return stop;
}

const char *s370_mnemonic(int opcode)
{
    switch (opcode) {
#define NAME(mnemonic, opcode, format, action) \
    case opcode:                               \
        return #mnemonic;
        OPCODES(NAME)
    }
    return NULL;
}
