/* A System/370 processor in basic-control mode, as far as our compiler uses one.
   Not modelled: time, pipeline, channels, storage keys and interruptions. An instruction is
   decoded when it first runs, so a program must not change its own code. */
#pragma once
#include <stdint.h>

/* Why s370_run returned. */
enum {
    S370_RUNNING, /* its budget is spent */
    S370_PAUSED,  /* at a pause point */
    S370_WAITING, /* LPSW: the program has ended */
    /* The architecture's program checks. */
    S370_OPERATION,
    S370_ADDRESSING,
    S370_SPECIFICATION,
    S370_OVERFLOW,
    S370_DIVIDE,
    /* Ours: the real machine would go on, with another answer than Python's. */
    S370_NEGATIVE_DIVISION,
    S370_SUBSCRIPT
};

/* An array's base address points at its length in bytes. Element 0 is this far beyond. */
enum { S370_ARRAY_BIAS = 16 };

/* What is known of the instruction at one halfword. All is 0 at first, but for the two marks. */
typedef struct {
    int64_t executed, taken, misses;
    uint8_t is_subscripted; /* its operand must lie in its base's array */
    uint8_t is_pause_point;
    /* The rest is the decoder's. */
    uint16_t displacement;
    uint8_t r1, r2, base, index;
    int32_t action, after_pause;
} s370_instruction;

/* Operands only. A set drops its least recently used line. A store that misses loads its line,
   but only reads are counted. */
typedef struct {
    uint32_t line_bits, sets, ways;
    /* When each line of storage was last used, or 0 if it is not in the cache. One more entry
       stays 0, and stands for the line in an empty way. */
    uint64_t *used;
    uint32_t *ways_of; /* the lines in each set */
    uint32_t arrays;
    const uint32_t *starts; /* of the arrays, which fill the end of storage, in order */
    int64_t *misses;        /* below the arrays, and then in each */
} s370_cache;

typedef struct {
    uint32_t r[17];   /* the last stays 0: it stands for no base, or no index */
    uint32_t address; /* of the next instruction, or of the one that failed */
    int64_t outcome;  /* the condition code is 0 if this is 0, 1 if it is less, and 2 if more */
    uint8_t *storage;
    uint32_t size;          /* of storage: at least code_end + 4, and at most 16 MiB */
    uint32_t code_end;      /* instructions lie below this */
    s370_instruction *code; /* one for each halfword below code_end, and two more */
    s370_cache *cache;      /* NULL for none; the same for as long as `code` is used */
    uint64_t clock;         /* counts references to the cache */
    /* The machine stops before a pause point if the word at this address has reached the limit. */
    uint32_t watched;
    int64_t limit;
} s370;

/* Runs until `budget` branches have been taken, or for less. */
int s370_run(s370 *cpu, int64_t budget);

/* NULL if the opcode is not implemented. */
const char *s370_mnemonic(int opcode);
