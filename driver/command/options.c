#include "options.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "config.h"
#include "driver/support/files.h"
#include "driver/support/process.h"
#include "driver/support/support.h"
#include "help.h"

struct parser {
    char **next; /* the arguments not yet taken, ending in NULL */
    struct options options;
};

const char *pass_name(enum pass pass)
{
    static const char *const NAMES[] = {"first", "again", "calloc", "timing"};
    return NAMES[pass];
}

/* attached is what followed the option in the same argument, if anything did. */
static const char *take_value(struct parser *parser, const char *option, const char *attached)
{
    const char *value = attached ? attached : *parser->next;
    if (!value || !*value)
        die("%s needs a value; see --help", option);
    parser->next += !attached;
    return value;
}

static double parse_amount(const char *option, const char *text)
{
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

static struct moment parse_moment(const char *text)
{
    struct moment moment = {PASS_FIRST, 0};
    const char *number = text;
    for (enum pass pass = PASS_FIRST; pass < PASS_TIMING; pass++) {
        size_t length = strlen(pass_name(pass));
        if (strncmp(text, pass_name(pass), length) == 0 && text[length] == ':') {
            moment.pass = pass;
            number = text + length + 1;
        }
    }
    uint64_t step = 0;
    if (!parse_count(number, &step) || step > UINT32_MAX)
        die("--stop-at takes N, again:N or calloc:N, not '%s'", text);
    moment.step = (uint32_t)step;
    return moment;
}

static void add_source(struct options *options, const char *path, bool is_folder_option)
{
    options->sources =
        resize_array(options->sources, options->source_count + 1, sizeof *options->sources);
    options->sources[options->source_count++] = (struct source){path, is_folder_option};
}

static void add_argument(struct options *options, const char *path)
{
    static const char *const OTHER_LANGUAGES[] = {".cc", ".cpp", ".cxx", ".c++",
                                                  ".hh", ".hpp", ".rs",  ".s"};
    for (size_t i = 0; i < sizeof OTHER_LANGUAGES / sizeof *OTHER_LANGUAGES; i++)
        if (has_extension(path, OTHER_LANGUAGES[i]))
            die("%s: only allocators in C can be run, from files that end in .c", path);
    if (has_extension(path, ".h"))
        die("%s: name the .c file; its headers are found by themselves", path);
    if (has_extension(path, ".c"))
        words_add(&options->allocator_sources, "%s", path);
    else
        add_source(options, path, false);
}

static bool set_switch(struct options *options, const char *name)
{
    const struct {
        const char *name;
        bool *flag;
    } switches[] = {
        {"-l", &options->show_libc},      {"-a", &options->skip_team},
        {"-T", &options->tabs},           {"-g", &options->grader_lines},
        {"-A", &options->autolab},        {"--json", &options->json},
        {"--explain", &options->explain}, {"--steps", &options->steps},
        {"--no-fork", &options->no_fork}, {"--strict", &options->strict},
        {"--brief", &options->brief},     {"--zero-heap", &options->zero_heap},
        {"-p", &options->checkpoint},     {"-C", &options->checkpoint},
        {"--stock", &options->stock},     {"--sparse", &options->sparse},
    };
    for (size_t i = 0; i < sizeof switches / sizeof *switches; i++)
        if (strcmp(name, switches[i].name) == 0)
            return *switches[i].flag = true;

    if (strcmp(name, "-V") == 0) {
        options->verbosity = 2;
    } else if (strcmp(name, "-D") == 0) {
        options->level = CHECK_EVERYTHING;
    } else if (strcmp(name, "-h") == 0 || strcmp(name, "--help") == 0) {
        (name[1] == 'h' ? print_short_help : print_help)();
        exit(STATUS_VALID);
    } else if (strcmp(name, "--version") == 0) {
        puts("mdriver (malloclab) " MALLOCLAB_VERSION);
        exit(STATUS_VALID);
    } else {
        return strcmp(name, "-O") == 0; /* a course's driver lists it, and gives it no meaning */
    }
    return true;
}

static bool set_path(struct parser *parser, const char *name, const char *attached)
{
    struct options *options = &parser->options;
    const struct {
        const char *name;
        const char **path;
    } paths[] = {
        {"--shrink", &options->shrink_path}, {"--plot-data", &options->plot_prefix},
        {"--table", &options->table_path},   {"--gradescope", &options->gradescope_path},
        {"--handout", &options->handout},    {"--turns", &options->turns_path},
        {"--html", &options->page_path},     {"--malloc", &options->function},
    };
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        if (strcmp(name, paths[i].name) == 0) {
            *paths[i].path = take_value(parser, name, attached);
            return true;
        }
    }
    return false;
}

/* Whether the value is the second of the two that the option takes. */
static bool choose(const char *option, const char *value, const char *first, const char *second)
{
    if (strcmp(value, first) != 0 && strcmp(value, second) != 0)
        die("%s takes %s or %s, not '%s'", option, first, second, value);
    return strcmp(value, second) == 0;
}

static void set_value(struct parser *parser, const char *name, const char *attached)
{
    struct options *options = &parser->options;
    if (strcmp(name, "-f") == 0 || strcmp(name, "-c") == 0 || strcmp(name, "-t") == 0) {
        add_source(options, take_value(parser, name, attached), name[1] == 't');
        options->correctness_only |= name[1] == 'c';
    } else if (strcmp(name, "-d") == 0) {
        const char *text = take_value(parser, name, attached);
        uint64_t level = 0;
        if (!parse_count(text, &level) || level > CHECK_EVERYTHING)
            die("-d takes 0, 1 or 2, not '%s'", text);
        options->level = (enum check_level)level;
    } else if (strcmp(name, "-s") == 0) {
        options->timeout = parse_amount(name, take_value(parser, name, attached));
    } else if (strcmp(name, "--reference-kops") == 0) {
        options->reference_kops = parse_amount(name, take_value(parser, name, attached));
        if (options->reference_kops == 0)
            die("--reference-kops must be above 0");
    } else if (strcmp(name, "--max-heap") == 0) {
        options->heap_limit = parse_size(take_value(parser, name, attached));
    } else if (strcmp(name, "--course") == 0) {
        const char *text = take_value(parser, name, attached);
        options->course = course_named(text);
        if (!options->course)
            die("--course takes %s, not '%s'", course_names(), text);
    } else if (strcmp(name, "--bits") == 0) {
        options->bits = choose(name, take_value(parser, name, attached), "32", "64") ? 64 : 32;
    } else if (strcmp(name, "--speed") == 0) {
        options->counts_work =
            choose(name, take_value(parser, name, attached), "measured", "counted");
    } else if (strcmp(name, "--time-limit") == 0) {
        options->time_limit = parse_amount(name, take_value(parser, name, attached));
    } else if (strcmp(name, "--stop-at") == 0) {
        options->stop = parse_moment(take_value(parser, name, attached));
        options->has_stop = options->no_fork = true;
    } else if (!set_path(parser, name, attached)) {
        die("unknown option %s; see --help", name);
    }
}

/* -v is a switch in 2002 and takes a level later, so only a number counts as its value. */
static bool take_verbosity(struct parser *parser, const char *attached)
{
    const char *text = attached ? attached : *parser->next;
    uint64_t level = 0;
    if (!text || !parse_count(text, &level)) {
        parser->options.verbosity = parser->options.verbosity == 2 ? 2 : 1;
        return false;
    }
    parser->options.verbosity = (int)smaller(level, 2);
    parser->next += !attached;
    return true;
}

static void parse_letters(struct parser *parser, const char *letters)
{
    for (; *letters; letters++) {
        const char name[] = {'-', *letters, '\0'};
        const char *attached = letters[1] ? letters + 1 : NULL;
        if (*letters == 'v') {
            if (take_verbosity(parser, attached))
                return;
        } else if (!set_switch(&parser->options, name)) {
            set_value(parser, name, attached);
            return;
        }
    }
}

static void parse_word(struct parser *parser, const char *argument)
{
    const char *equals = strchr(argument, '=');
    char *name = new_string("%.*s", (int)strcspn(argument, "="), argument);
    if (!set_switch(&parser->options, name))
        set_value(parser, name, equals ? equals + 1 : NULL);
    else if (equals)
        die("%s takes no value", name);
    free(name);
}

static void parse_arguments(struct parser *parser, char **arguments)
{
    bool only_traces = false;
    for (parser->next = arguments; *parser->next;) {
        const char *argument = *parser->next++;
        if (only_traces || argument[0] != '-' || argument[1] == '\0')
            add_argument(&parser->options, argument);
        else if (strcmp(argument, "--") == 0)
            only_traces = true;
        else if (argument[1] == '-')
            parse_word(parser, argument);
        else
            parse_letters(parser, argument + 1);
    }
}

static void parse_environment(struct parser *parser)
{
    struct options *options = &parser->options;
    const char *text = getenv(OPTIONS_VARIABLE);
    const char *usual_name = program_name;
    program_name = "mdriver: " OPTIONS_VARIABLE;
    if (text && !words_split(&options->environment_words, text))
        die("a quote is not closed");
    if (options->environment_words.count > 0) {
        options->from_environment = new_string("%s", text);
        parse_arguments(parser, options->environment_words.items);
    }
    program_name = usual_name;
}

struct options options_parse(char **argv)
{
    struct parser parser = {.options = {.program = argv[0],
                                        .timeout = NOT_GIVEN,
                                        .verbosity = NOT_GIVEN,
                                        .level = CHECK_PAYLOADS}};
    struct options *options = &parser.options;
    parse_environment(&parser);
    parse_arguments(&parser, argv + 1);
    if (options->shrink_path && options->no_fork)
        die("--shrink needs a process for each try, so it does not go with --no-fork");
    options->is_debugged = options->has_stop || (!options->shrink_path && is_being_debugged());
    options->no_fork |= options->is_debugged;
    options->counts_work &= !options->is_debugged; /* no score counts then */
    for (size_t i = 0; i < options->allocator_sources.count; i++)
        refuse_to_overwrite(options, options->allocator_sources.items[i], "source");
    const char *const outputs[] = {options->gradescope_path, options->table_path};
    for (size_t i = 0; i < sizeof outputs / sizeof *outputs; i++)
        if (outputs[i] && (has_extension(outputs[i], ".c") || has_extension(outputs[i], ".h")))
            refuse_to_overwrite(options, outputs[i], "source");
    return *options;
}

void options_free(struct options *options)
{
    free(options->from_environment);
    words_free(&options->environment_words);
    words_free(&options->allocator_sources);
    free(options->sources);
}

void refuse_to_overwrite(const struct options *options, const char *input, const char *kind)
{
    const char *const names[] = {"--shrink", "--gradescope", "--table", "--html"};
    const char *const paths[] = {options->shrink_path, options->gradescope_path,
                                 options->table_path, options->page_path};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++)
        if (paths[i] && same_file(paths[i], input))
            die("%s would overwrite the %s %s itself; name another file", names[i], kind, paths[i]);
}

void add_rerun_options(struct words *words, const struct options *options,
                       const struct subject *subject)
{
    if (options->course)
        words_add(words, "--course=%s", options->course->name);
    if (options->heap_limit != usual_heap_limit(subject->course))
        words_add(words, "--max-heap=%" PRIu64, options->heap_limit);
    if (options->level != CHECK_PAYLOADS)
        words_add(words, "-d%d", (int)options->level);
    if (options->timeout > 0)
        words_add(words, "-s%.6f", options->timeout);
    if (options->zero_heap)
        words_add(words, "--zero-heap");
    if (options->sparse)
        words_add(words, "--sparse");
    if (options->strict)
        words_add(words, "--strict");
}
