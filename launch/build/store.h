/* The folders that products are kept in. */
#ifndef LAUNCH_STORE_H
#define LAUNCH_STORE_H

#include <stdbool.h>

static const char NO_CACHE[] = "there is no folder to build in; name one in MALLOCLAB_CACHE";

/* The user's cache, for the caller to free. NULL if there is no folder that will do. */
char *find_cache(void);

/* Makes the folder, and waits until no other build is using it. It is ours until we exit. */
void claim_folder(const char *folder);

/* Removes the products that have not been used for a month. */
void forget_old_products(const char *cache);

/* Renames a file that was built, and keeps its checksum beside it. Dies if it cannot. */
void put_in_place(const char *draft, const char *path);

/* Whether such a file is there, and as it was then. */
bool is_intact(const char *path);

#endif
