/* What lies between the live payloads. */
#ifndef LAUNCH_GAPS_H
#define LAUNCH_GAPS_H

#include "driver/replay/ledger.h"

/* The stretch between payloads that offset lies in. Its end is SIZE_MAX if none follows. */
struct span occupancy_gap_at(const struct occupancy *occupancy, size_t offset);

/* Whether a resized payload holds the start of the live block that followed the old one. */
bool looks_like_long_copy(const struct ledger *ledger, struct live_block old,
                          const unsigned char *payload, size_t size);

#endif
