/*
 * An instrumented build calls these in place of each atomic operation. They are plain loads and
 * stores, since the driver calls the allocator from one thread. The compiler fixes their names and
 * passes memory orders last, which are of no use here.
 */
#include "hooks.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): type and result are no values */
#define UPDATE_HOOK(bits, type, name, result)                                                      \
    type __tsan_atomic##bits##_##name(type *place, type value)                                     \
    {                                                                                              \
        note_access(EVENT_LOAD, place, sizeof *place, CALLER);                                     \
        note_access(EVENT_STORE, place, sizeof *place, CALLER);                                    \
        type old = *place;                                                                         \
        *place = (type)(result);                                                                   \
        return old;                                                                                \
    }

#define COMPARE_HOOK(bits, type, name)                                                             \
    bool __tsan_atomic##bits##_compare_exchange_##name(type *place, type *expected, type value)    \
    {                                                                                              \
        type wanted = *expected;                                                                   \
        *expected = compare_exchange##bits(place, wanted, value, CALLER);                          \
        return *expected == wanted;                                                                \
    }

#define ATOMIC_HOOKS(bits, type)                                                                   \
    type __tsan_atomic##bits##_load(const type *place)                                             \
    {                                                                                              \
        note_access(EVENT_LOAD, place, sizeof *place, CALLER);                                     \
        return *place;                                                                             \
    }                                                                                              \
    void __tsan_atomic##bits##_store(type *place, type value)                                      \
    {                                                                                              \
        note_access(EVENT_STORE, place, sizeof *place, CALLER);                                    \
        *place = value;                                                                            \
    }                                                                                              \
    static type compare_exchange##bits(type *place, type expected, type value, const void *code)   \
    {                                                                                              \
        note_access(EVENT_LOAD, place, sizeof *place, code);                                       \
        if (*place != expected)                                                                    \
            return *place;                                                                         \
        note_access(EVENT_STORE, place, sizeof *place, code);                                      \
        *place = value;                                                                            \
        return expected;                                                                           \
    }                                                                                              \
    type __tsan_atomic##bits##_compare_exchange_val(type *place, type expected, type value)        \
    {                                                                                              \
        return compare_exchange##bits(place, expected, value, CALLER);                             \
    }                                                                                              \
    COMPARE_HOOK(bits, type, strong)                                                               \
    COMPARE_HOOK(bits, type, weak)                                                                 \
    UPDATE_HOOK(bits, type, exchange, value)                                                       \
    UPDATE_HOOK(bits, type, fetch_add, old + value)                                                \
    UPDATE_HOOK(bits, type, fetch_sub, old - value)                                                \
    UPDATE_HOOK(bits, type, fetch_and, (old & value))                                              \
    UPDATE_HOOK(bits, type, fetch_or, old | value)                                                 \
    UPDATE_HOOK(bits, type, fetch_xor, old ^ value)                                                \
    UPDATE_HOOK(bits, type, fetch_nand, ~(old & value))
/* NOLINTEND(bugprone-macro-parentheses) */

ATOMIC_HOOKS(8, uint8_t)
ATOMIC_HOOKS(16, uint16_t)
ATOMIC_HOOKS(32, uint32_t)
ATOMIC_HOOKS(64, uint64_t)
#ifdef __SIZEOF_INT128__
ATOMIC_HOOKS(128, __uint128_t)
#endif

void __tsan_atomic_thread_fence(void)
{
}

void __tsan_atomic_signal_fence(void)
{
}
