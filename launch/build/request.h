/* What to build. The driver, make and the scripts all ask in this form. */
#ifndef LAUNCH_REQUEST_H
#define LAUNCH_REQUEST_H

#include "launch/course/course.h"
#include "launch/support/words.h"

enum purpose {
    PURPOSE_SCORE,
    PURPOSE_DEBUG,   /* unoptimized, with macros, for a debugger */
    PURPOSE_WATCH,   /* unoptimized, calling watch/hooks.c at each load, store, branch and call */
    PURPOSE_SKIM,    /* far quicker: inlined, and with no hooks for branches */
    PURPOSE_COUNT,   /* optimized as usual, with the same hooks but those for calls */
    PURPOSE_SPARSE,  /* each load and store goes through heap/sparse.h */
    PURPOSE_STRESS,  /* unoptimized, calling stress/coverage.c at each branch and comparison */
    PURPOSE_EDITS,   /* unoptimized, with hooks for branches alone; see diagnose/edited_source.h */
    PURPOSE_PRELOAD, /* no driver, but a library for LD_PRELOAD */
};

/* What is not given is NULL or 0. It owns only the list of sources. */
struct build_request {
    const char *lab;         /* its top folder */
    const char *libraries;   /* the folder with the driver's library, from there */
    const char *destination; /* where the lab will be once it is installed */
    const char *folder;      /* that the other paths start from */
    struct words sources;    /* the first is the allocator; none for a variant */
    const char *edited;      /* is compiled in place of the source of that name, or NULL */
    const char *variant, *fit, *order;
    const char *course;
    const char *functions[ENTRIES]; /* that the user has named in a plain file */
    const char *handout;            /* a folder that sets the rules for any allocator */
    const char *cause_path; /* gets one line that says why it does not build; no part of the key */
    bool ignores_handout;   /* no rule comes from the files beside the source */
    bool is_graded;         /* it may use none of our allocators' headers */
    bool runs_unaided;      /* the user or a debugger starts the product, so no emulator can */
    bool inspects;          /* a variant gets inspect/ too, as any other allocator does */
    bool is_announced;      /* a line says that it is being compiled; no part of the key */
    unsigned alignment, bits;
    enum purpose purpose;
    const char *cc, *cflags, *ldflags, *driver_cflags, *emulator;
    const char *usual_cflags; /* of the driver that asks; a handout's -O level comes after them */
};

static const char *const FUNCTION_OPTIONS[ENTRIES] = {"--init", "--malloc", "--free"};

static inline bool names_functions(const struct build_request *request)
{
    return request->functions[ENTRY_INIT] || request->functions[ENTRY_MALLOC] ||
           request->functions[ENTRY_FREE];
}

/* Takes each NAME=VALUE that is a setting, and returns how many were not. Dies of a bad value. */
size_t request_take(struct build_request *request, const struct words *settings);
void request_take_environment(struct build_request *request);

/* As request_take reads it. */
struct words request_settings(const struct build_request *request);

/* The first source, or the variant with its policies. For the caller to free. */
char *request_label(const struct build_request *request);

/* Dies if the settings do not go together. */
void request_check(const struct build_request *request);

/* The least that the settings allow. */
unsigned request_alignment(const struct build_request *request);

/* The names of the variants, with spaces between. */
extern const char VARIANTS[];

/* Whether the folder is the top of a lab, installed or not. */
bool is_lab(const char *folder);

/* Whether that mm.c is still ours, which only includes a variant. */
bool selects_variant(const char *path);

/* From the top of the lab. */
char *variant_source(const struct build_request *request);

/* The macros that select the policies, as NAME=VALUE. */
struct words variant_macros(const struct build_request *request);

#endif
