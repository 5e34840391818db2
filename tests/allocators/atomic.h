/* Every kind of atomic operation, each with its result checked. */
#include <assert.h>
#include <stdatomic.h>

static void use_atomics(void)
{
    static _Atomic unsigned char small;
    static _Atomic unsigned short medium;
    static _Atomic unsigned long large;
    static unsigned plain;
    static atomic_flag lock = ATOMIC_FLAG_INIT;
    assert(!atomic_flag_test_and_set(&lock) && atomic_flag_test_and_set(&lock));
    small = 255;
    medium = 12;
    large = 5;
    plain = 6;
    assert(++small == 0 && --small == 255);
    assert(atomic_fetch_and(&medium, 6) == 12 && atomic_fetch_or(&medium, 5) == 4);
    assert(atomic_fetch_xor(&medium, 3) == 5 && atomic_exchange(&medium, 1) == 6 && medium == 1);
    unsigned long expected = 4;
    assert(!atomic_compare_exchange_strong(&large, &expected, 9) && expected == 5);
    while (!atomic_compare_exchange_weak(&large, &expected, 9))
        assert(expected == 5);
    assert(large == 9 && __sync_val_compare_and_swap(&plain, 6, 7) == 6);
    assert(__atomic_fetch_nand(&plain, 3, __ATOMIC_RELAXED) == 7 && plain == ~3U);
    atomic_thread_fence(memory_order_seq_cst);
    atomic_signal_fence(memory_order_seq_cst);
    atomic_flag_clear(&lock);
}
