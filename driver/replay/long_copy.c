#include "long_copy.h"

#include <string.h>

bool looks_like_long_copy(const struct ledger *ledger, struct live_block old,
                          const unsigned char *payload, size_t size)
{
    if (old.size == 0 || payload == old.payload)
        return false;
    size_t start = (size_t)(old.payload - ledger->heap);
    size_t neighbour = occupancy_gap_at(&ledger->occupancy, start).end;
    size_t distance = neighbour - start;
    return distance >= old.size && distance < size && size - distance >= sizeof(uint32_t) &&
           ledger->heap + neighbour != payload &&
           memcmp(payload + distance, ledger->heap + neighbour, sizeof(uint32_t)) == 0;
}
