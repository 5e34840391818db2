#include "options.h"

#include <ctype.h>
#include <stdlib.h>

#include "config.h"
#include "driver/support/support.h"

const char *option_value(const char *option, struct arguments *arguments)
{
    const char *value = arguments->attached ? arguments->attached : *arguments->next;
    if (!value || !*value)
        die("%s needs a value; see --help", option);
    arguments->next += !arguments->attached;
    arguments->took_value = true;
    return value;
}

double option_amount(const char *option, struct arguments *arguments)
{
    const char *text = option_value(option, arguments);
    char *end = NULL;
    double amount = strtod(text, &end);
    if (*end || text[strspn(text, "0123456789.")] || amount > 1e12)
        die("%s takes a number that is not negative, not '%s'", option, text);
    return amount;
}

static uint64_t parse_size(const char *text)
{
    static const char UNITS[] = "KMGT";
    char *end = NULL;
    double size = strtod(text, &end);
    bool is_plain_number = end > text && end == text + strspn(text, "0123456789.");
    const char *unit = *end ? strchr(UNITS, toupper((unsigned char)*end)) : NULL;
    if (unit) {
        size *= (double)((uint64_t)1 << 10 * (unit - UNITS + 1));
        end += 1 + (end[1] == 'i');
    }
    end += toupper((unsigned char)*end) == 'B';
    if (!is_plain_number || *end || size < 1)
        die("--max-heap takes a size such as 4096, 64M or 2G, not '%s'", text);
    if (size >= (double)SIZE_MAX)
        die("--max-heap %s is more than this system can address", text);
    return (uint64_t)size;
}

static enum check_level parse_level(const char *text)
{
    uint64_t level = 0;
    if (!parse_count(text, &level) || level > CHECK_EVERYTHING)
        die("-d takes 0, 1 or 2, not '%s'", text);
    return (enum check_level)level;
}

/* -v is a switch in 2002 and takes a level later, so only a number counts as its value. */
static int parse_verbosity(int so_far, struct arguments *arguments)
{
    const char *text = arguments->attached ? arguments->attached : *arguments->next;
    uint64_t level = 0;
    if (!text || !parse_count(text, &level))
        return so_far == 2 ? 2 : 1;
    option_value("-v", arguments);
    return (int)smaller(level, 2);
}

static void add_trace(struct options *options, const char *path, bool is_folder_option)
{
    options->traces =
        resize_array(options->traces, options->trace_count + 1, sizeof *options->traces);
    options->traces[options->trace_count++] = (struct trace_argument){path, is_folder_option};
    options->trace_folder = is_folder_option ? path : options->trace_folder;
}

static bool take_switch(struct options *options, const char *name)
{
    const struct {
        const char *name;
        bool *flag;
    } switches[] = {
        {"-l", &options->print.show_libc},      {"-T", &options->print.tabs},
        {"-g", &options->print.grader_lines},   {"--json", &options->print.json},
        {"--no-fork", &options->check.no_fork}, {"--zero-heap", &options->check.zero_heap},
    };
    for (size_t i = 0; i < sizeof switches / sizeof *switches; i++)
        if (same_text(name, switches[i].name))
            return *switches[i].flag = true;
    return same_text(name, "-a") || same_text(name, "-O"); /* the courses' scripts pass them */
}

static void take_option(struct options *options, const char *name, struct arguments *arguments)
{
    if (same_text(name, "-f") || same_text(name, "-c") || same_text(name, "-t")) {
        add_trace(options, option_value(name, arguments), name[1] == 't');
        options->check.correctness_only |= name[1] == 'c';
    } else if (same_text(name, "-v") || same_text(name, "-V")) {
        int so_far = options->print.verbosity;
        options->print.verbosity = name[1] == 'V' ? 2 : parse_verbosity(so_far, arguments);
    } else if (same_text(name, "-d") || same_text(name, "-D")) {
        options->check.level = parse_level(name[1] == 'D' ? "2" : option_value(name, arguments));
    } else if (same_text(name, "-s")) {
        options->check.timeout = option_amount(name, arguments);
    } else if (same_text(name, "--time-limit")) {
        options->check.time_limit = option_amount(name, arguments);
    } else if (same_text(name, "--max-heap")) {
        options->check.heap_limit = parse_size(option_value(name, arguments));
    } else if (same_text(name, "--version")) {
        puts("mdriver (malloclab) " MALLOCLAB_VERSION);
        exit(STATUS_VALID);
    } else if (!take_switch(options, name)) {
        die("unknown option %s; see --help", name);
    }
}

/* One argument: --name, --name=value, or letters such as -Vf with the last one's value. */
static void take_options(struct options *options, const char *word, struct arguments *arguments,
                         word_taker *take_first)
{
    bool is_long = word[1] == '-';
    arguments->took_value = false;
    for (const char *rest = word + 1; *rest && !arguments->took_value;) {
        int length = is_long ? (int)strcspn(rest, "=") : 1;
        char *name = new_string("-%.*s", length, rest);
        rest += length;
        arguments->attached = *rest ? rest + is_long : NULL;
        if (!take_first(name, true, arguments))
            take_option(options, name, arguments);
        if (is_long && *rest && !arguments->took_value)
            die("%s takes no value", name);
        free(name);
    }
}

void options_parse(struct options *options, char **words, word_taker *take_first)
{
    struct arguments arguments = {.next = words};
    for (bool has_options = true; *arguments.next;) {
        const char *word = *arguments.next++;
        if (has_options && same_text(word, "--"))
            has_options = false;
        else if (has_options && word[0] == '-' && word[1] != '\0')
            take_options(options, word, &arguments, take_first);
        else if (!take_first(word, false, &arguments))
            add_trace(options, word, false);
    }
}

size_t count_named_files(const struct options *options)
{
    size_t files = 0;
    for (size_t i = 0; i < options->trace_count; i++)
        files += !options->traces[i].is_folder_option && !is_folder(options->traces[i].path);
    return files;
}
