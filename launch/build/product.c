#include "product.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>
#include <utime.h>

#include "build.h"
#include "library.h"
#include "store.h"

enum { MAX_ATTEMPTS = 3 };

struct order {
    const struct build_request *request;
    char *cache, *folder, *product, *manifest;
};

static struct words read_manifest(const struct order *order)
{
    char *text = read_file(order->manifest, NULL);
    struct words manifest = manifest_parse(text);
    free(text);
    return manifest;
}

static bool is_fresh(const struct order *order, const struct words *manifest)
{
    const char *driver = words_value(manifest, "driver");
    return driver && strtoull(driver, NULL, 16) == driver_digest(order->request->lab) &&
           access(order->product, X_OK) == 0 && is_intact(order->product) &&
           !manifest_change(manifest, "source", false) &&
           !manifest_change(manifest, "depends", false);
}

/* A word size that could not be had is tried at every run, since a package may have come. */
static bool lacks_word_size(const struct words *manifest)
{
    return words_value(manifest, "unmet-bits");
}

static void build_in_child(const void *argument)
{
    const struct order *order = argument;
    const struct build_request *request = order->request;
    if (request->folder && (chdir(request->folder) != 0 || setenv("PWD", request->folder, 1) != 0))
        die("%s: no such folder", request->folder);
    request_check(request);
    for (size_t i = 0; i < request->sources.count; i++)
        if (!is_file(request->sources.items[i]))
            die("%s: no such file", request->sources.items[i]);
    claim_folder(order->folder);
    struct build build = prepare(request, order->folder);
    struct words old = read_manifest(order); /* another process may have written it meanwhile */
    if (is_fresh(order, &old) && lacks_word_size(&old) == lacks_word_size(&build.manifest))
        return;
    remove(order->manifest);
    forget_old_products(order->cache);
    if (request->is_announced)
        print_message(stderr, "Compiling %s\n", words_join(&request->sources, " "));
    make_draft(&build, order->cache);
    for (int i = 1; i < MAX_ATTEMPTS && manifest_change(&build.manifest, "source", false); i++) {
        fputs("A source was saved during the build, so it is built again.\n", stderr);
        build = prepare(request, order->folder);
        make_draft(&build, order->cache);
    }
    print_message(stderr, "%s", build.log);
    put_in_place(work_file(&build, "draft"), order->product);
    words_add(&build.manifest, "driver=%" PRIx64, driver_digest(request->lab));
    write_text(order->manifest, manifest_text(&build.manifest));
}

static uint64_t key_of_request(const struct build_request *request)
{
    static const char *const READ_BY_COMPILERS[] = {
        "CPATH", "C_INCLUDE_PATH", "LIBRARY_PATH", "COMPILER_PATH", "GCC_EXEC_PREFIX", "SDKROOT"};
    struct words settings = request_settings(request);
    for (size_t i = 0; i < sizeof READ_BY_COMPILERS / sizeof *READ_BY_COMPILERS; i++)
        words_add(&settings, "%s", environment_or(READ_BY_COMPILERS[i], ""));
    uint64_t key = compiler_identity(request->cc);
    for (size_t i = 0; i < settings.count; i++)
        key = digest_text(key, settings.items[i]);
    words_free(&settings);
    return key;
}

static int fill_order(const struct order *order, struct words *command, char **output,
                      bool merges_errors)
{
    struct words manifest = read_manifest(order);
    int status = STATUS_VALID;
    if (!is_fresh(order, &manifest) || lacks_word_size(&manifest)) {
        struct process child = {
            .function = build_in_child, .argument = order, .merges_errors = merges_errors};
        status = process_run(&child, output);
        words_free(&manifest);
        manifest = read_manifest(order);
    }
    const char *emulator = words_value(&manifest, "emulator");
    if (status == STATUS_VALID) {
        utime(order->folder, NULL);
        words_put(command, "%t %s", emulator ? emulator : "", order->product);
    } else if (status > STATUS_BAD_INPUT) {
        print_message(stderr, "%s: the build was ended from outside (status %d)\n", program_name,
                      status);
    }
    words_free(&manifest);
    return status > STATUS_BAD_INPUT ? STATUS_BAD_INPUT : status;
}

int obtain_product(const struct build_request *request, struct words *command, char **messages)
{
    struct order order = {request, .cache = find_cache()};
    if (!order.cache && !messages)
        die(NO_CACHE);
    if (!order.cache) {
        *messages = new_string("%s: %s\n", program_name, NO_CACHE);
        return STATUS_BAD_INPUT;
    }
    order.folder = new_string("%s/%016" PRIx64, order.cache, key_of_request(request));
    order.product =
        path_in(order.folder, request->purpose == PURPOSE_PRELOAD ? "libmm.so" : "mdriver");
    order.manifest = path_in(order.folder, "manifest");
    char *ignored = NULL;
    int status = fill_order(&order, command, messages ? messages : &ignored, messages != NULL);
    char *const owned[] = {order.cache, order.folder, order.product, order.manifest, ignored};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++)
        free(owned[i]);
    return status;
}
