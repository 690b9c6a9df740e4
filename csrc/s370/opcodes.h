/* One row for each instruction: mnemonic, opcode, format and action.

   r1 and r2 are the register fields; r2 is also the index of RX and the third operand of RS.
   The format says what is ready: `at`, the operand's address, and `value`, the operand. */
#pragma once

#define OPCODES(X)                                                                      \
    X(BALR, 0x05, RR, r[r1] = link_word(cpu, ADDRESS_OF(next)); BRANCH(r2 != 0, value)) \
    X(BCR, 0x07, RR, BRANCH(r2 != 0 && is_selected(cpu, r1), value))                    \
    X(LPR, 0x10, RR, TRY(result(cpu, r1, value < 0 ? -value : value)))                  \
    X(LTR, 0x12, RR, TRY(result(cpu, r1, value)))                                       \
    X(LCR, 0x13, RR, TRY(result(cpu, r1, -value)))                                      \
    X(NR, 0x14, RR, cpu->outcome = -((r[r1] &= (uint32_t)value) != 0))                  \
    X(OR, 0x16, RR, cpu->outcome = -((r[r1] |= (uint32_t)value) != 0))                  \
    X(LR, 0x18, RR, r[r1] = (uint32_t)value)                                            \
    X(CR, 0x19, RR, cpu->outcome = wide(r[r1]) - value)                                 \
    X(AR, 0x1A, RR, TRY(result(cpu, r1, wide(r[r1]) + value)))                          \
    X(SR, 0x1B, RR, TRY(result(cpu, r1, wide(r[r1]) - value)))                          \
    X(MR, 0x1C, RR, TRY(multiply(cpu, r1, value)))                                      \
    X(DR, 0x1D, RR, TRY(divide(cpu, r1, value)))                                        \
    X(LA, 0x41, RX, r[r1] = at)                                                         \
    X(BC, 0x47, RX, BRANCH(is_selected(cpu, r1), at))                                   \
    X(ST, 0x50, RX_WRITE, store(storage + at, r[r1]))                                   \
    X(L, 0x58, RX_READ, r[r1] = (uint32_t)value)                                        \
    X(C, 0x59, RX_READ, cpu->outcome = wide(r[r1]) - value)                             \
    X(A, 0x5A, RX_READ, TRY(result(cpu, r1, wide(r[r1]) + value)))                      \
    X(S, 0x5B, RX_READ, TRY(result(cpu, r1, wide(r[r1]) - value)))                      \
    X(M, 0x5C, RX_READ, TRY(multiply(cpu, r1, value)))                                  \
    X(D, 0x5D, RX_READ, TRY(divide(cpu, r1, value)))                                    \
    X(LPSW, 0x82, RS, TRY(S370_WAITING))                                                \
    X(BXLE, 0x87, RS, value = wide(r[r2 | 1]); TRY(step_index(cpu, r1, r2));            \
      BRANCH(wide(r[r1]) <= value, at))                                                 \
    X(SLA, 0x8B, RS, TRY(shift_left(cpu, r1, at & 63)))                                 \
    X(SRDA, 0x8E, RS, TRY(shift_pair_right(cpu, r1, at & 63)))                          \
    X(STM, 0x90, RS_WRITE, move_multiple(cpu, r1, r2, at, true))                        \
    X(MVI, 0x92, SI_WRITE, storage[at] = (uint8_t)(r1 << 4 | r2))                       \
    X(LM, 0x98, RS_READ, move_multiple(cpu, r1, r2, at, false))
