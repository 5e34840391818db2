#include "last_run.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/build/manifest.h"
#include "driver/build/store.h"
#include "driver/support/files.h"
#include "driver/support/support.h"

static struct last_run read_run(const char *path, size_t count)
{
    char *text = read_file(path, NULL);
    struct words numbers = words_of("%t", text ? text : "");
    struct last_run run = {0, NULL};
    if (numbers.count == 1 + 2 * count) {
        run = (struct last_run){strtod(numbers.items[0], NULL),
                                new_array(count, sizeof *run.results)};
        for (size_t i = 0; i < count; i++)
            run.results[i] = (struct last_result){strtod(numbers.items[1 + 2 * i], NULL),
                                                  strtod(numbers.items[2 + 2 * i], NULL)};
    }
    words_free(&numbers);
    free(text);
    return run;
}

/* A record that is cut short has too few numbers and is ignored, so no error here needs a word. */
static void write_run(const char *path, const struct standing *standing, double index)
{
    FILE *file = fopen(path, "w");
    if (!file)
        return;
    fprintf(file, "%f", index);
    for (const struct result *it = standing->results; it < standing->results + standing->count;
         it++)
        fprintf(file, " %f %g", it->util, it->seconds > 0 ? it->libc_seconds / it->seconds : 0);
    fclose(file);
}

struct last_run exchange_last_run(const char *identity, const struct standing *standing,
                                  double index)
{
    uint64_t key = digest_text(0, identity);
    for (size_t i = 0; i < standing->count; i++)
        key = digest_text(key + standing->results[i].peak_payload + standing->results[i].ops,
                          standing->results[i].name);
    char *cache = find_cache();
    if (!cache)
        return (struct last_run){0, NULL};
    char *path = new_string("%s/%016" PRIx64 ".run", cache, key);
    struct last_run run = read_run(path, standing->count);
    write_run(path, standing, index);
    free(path);
    free(cache);
    return run;
}
