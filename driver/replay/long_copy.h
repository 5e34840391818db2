/* Spots a realloc that copied the new size, and so read past the end of the old block. */
#ifndef DRIVER_LONG_COPY_H
#define DRIVER_LONG_COPY_H

#include "ledger.h"

/* Whether the new payload holds the start of the live block that followed the old one. */
bool looks_like_long_copy(const struct ledger *ledger, struct live_block old,
                          const unsigned char *payload, size_t size);

#endif
