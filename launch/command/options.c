#include "options.h"

#include <stdlib.h>

#include "driver/support/support.h"
#include "help.h"
#include "launch/build/handout.h"
#include "launch/support/files.h"
#include "launch/support/process.h"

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

static bool take_file(struct words *files, const char *path)
{
    static const char *const OTHER_LANGUAGES[] = {".cc", ".cpp", ".cxx", ".c++",
                                                  ".hh", ".hpp", ".rs",  ".s"};
    for (size_t i = 0; i < sizeof OTHER_LANGUAGES / sizeof *OTHER_LANGUAGES; i++)
        if (has_extension(path, OTHER_LANGUAGES[i]))
            die("%s: only allocators in C can be run, from files that end in .c", path);
    if (has_extension(path, ".h"))
        die("%s: name the .c file; its headers are found by themselves", path);
    if (has_extension(path, ".c"))
        words_add(files, "%s", path);
    return has_extension(path, ".c");
}

static bool take_switch(struct lab_options *options, const char *name)
{
    const struct {
        const char *name;
        bool *flag;
    } switches[] = {
        {"--strict", &options->rules.strict},  {"--sparse", &options->rules.sparse},
        {"--giant", &options->rules.giant},    {"-p", &options->rules.checkpoint},
        {"-C", &options->rules.checkpoint},    {"-a", &options->platform.skip_team},
        {"-A", &options->platform.autolab},    {"--opening", &options->platform.adds_opening},
        {"--stock", &options->platform.stock}, {"--explain", &options->inspect.explain},
        {"--steps", &options->inspect.steps},  {"--brief", &options->inspect.brief},
        {"--stress", &options->tests.stress},  {"--test-checker", &options->tests.checker},
    };
    for (size_t i = 0; i < sizeof switches / sizeof *switches; i++)
        if (same_text(name, switches[i].name))
            return *switches[i].flag = true;
    return false;
}

static bool take_text(struct lab_options *options, const char *name, struct arguments *arguments)
{
    const struct {
        const char *name;
        const char **text;
    } texts[] = {
        {"--handout", &options->build.handout},
        {"--init", &options->build.functions[ENTRY_INIT]},
        {"--malloc", &options->build.functions[ENTRY_MALLOC]},
        {"--free", &options->build.functions[ENTRY_FREE]},
        {"--table", &options->platform.table_path},
        {"--gradescope", &options->platform.gradescope_path},
        {"--turns", &options->platform.turns_path},
        {"--plot-data", &options->platform.plot_prefix},
        {"--hidden", &options->platform.hidden_folder},
        {"--hidden-report", &options->platform.hidden_report_path},
        {"--shrink", &options->inspect.shrink_path},
        {"--html", &options->inspect.page_path},
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        if (same_text(name, texts[i].name))
            return (*texts[i].text = option_value(name, arguments)) != NULL;
    return false;
}

/* Whether the value is the second of the two that the option takes. */
static bool choose(const char *option, const char *value, const char *first, const char *second)
{
    if (strcmp(value, first) != 0 && strcmp(value, second) != 0)
        die("%s takes %s or %s, not '%s'", option, first, second, value);
    return strcmp(value, second) == 0;
}

bool take_lab_word(struct lab_options *options, const char *word, bool is_option,
                   struct arguments *arguments)
{
    if (!is_option)
        return take_file(&options->build.files, word);
    if (same_text(word, "-h") || same_text(word, "--help")) {
        (word[1] == 'h' ? print_short_help : print_help)();
        exit(STATUS_VALID);
    } else if (same_text(word, "--reference-kops")) {
        options->rules.reference_kops = option_amount(word, arguments);
        if (options->rules.reference_kops == 0)
            die("--reference-kops must be above 0");
    } else if (same_text(word, "--effort")) {
        options->tests.effort = option_amount(word, arguments);
        if (options->tests.effort > 1e6)
            die("--effort must be at most 1000000; 1 is the usual effort");
        options->tests.is_short = options->tests.effort == 0;
        options->tests.stress = true;
    } else if (same_text(word, "--seed")) {
        const char *seed = option_value(word, arguments);
        if (!parse_count(seed, &options->tests.seed))
            die("--seed takes a whole number, not '%s'", seed);
        options->tests.stress = true;
    } else if (same_text(word, "--course")) {
        const char *name = option_value(word, arguments);
        options->rules.course = course_named(name);
        if (!options->rules.course)
            die("--course takes %s, not '%s'", course_names(), name);
    } else if (same_text(word, "--hints")) {
        const char *level = options->inspect.hints = option_value(word, arguments);
        if (!list_holds(HINT_LEVELS, level) || strchr(level, ' '))
            die("--hints takes nothing, what, line or repair, not '%s'", level);
    } else if (same_text(word, "--bits")) {
        options->build.bits = choose(word, option_value(word, arguments), "32", "64") ? 64 : 32;
    } else if (same_text(word, "--speed")) {
        options->build.counts_work =
            choose(word, option_value(word, arguments), "measured", "counted");
    } else if (same_text(word, "--stop-at")) {
        options->inspect.stop = parse_moment(option_value(word, arguments));
        options->inspect.has_stop = true;
    } else {
        return take_switch(options, word) || take_text(options, word, arguments);
    }
    return true;
}

void settle_options(struct lab_options *options, struct check_options *check)
{
    const struct inspect_options *inspect = &options->inspect;
    if (inspect->shrink_path && (check->no_fork || inspect->has_stop))
        die("--shrink needs a process for each try, so it does not go with --no-fork");
    options->build.is_debugged =
        inspect->has_stop || (!inspect->shrink_path && is_being_debugged());
    check->no_fork |= options->build.is_debugged;
    if (has_tests(options) && (check->no_fork || options->rules.sparse))
        die("--stress and --test-checker do not go with --sparse, --no-fork or a debugger");
    if (options->platform.hidden_report_path && !options->platform.hidden_folder)
        die("--hidden-report needs --hidden DIR");
    if (options->platform.hidden_folder && check->no_fork)
        die("--hidden does not go with --no-fork or a debugger");
    options->tests.effort = options->tests.effort > 0 ? options->tests.effort : 1;
    options->build.counts_work &= !options->build.is_debugged; /* no score counts then */
    for (size_t i = 0; i < options->build.files.count; i++)
        refuse_to_overwrite(options, options->build.files.items[i], "source");
    const char *const outputs[] = {options->platform.gradescope_path, options->platform.table_path,
                                   options->platform.hidden_report_path};
    for (size_t i = 0; i < sizeof outputs / sizeof *outputs; i++)
        if (outputs[i] && (has_extension(outputs[i], ".c") || has_extension(outputs[i], ".h")))
            refuse_to_overwrite(options, outputs[i], "source");
}

void refuse_to_overwrite(const struct lab_options *options, const char *input, const char *kind)
{
    const char *const names[] = {"--shrink", "--gradescope", "--table", "--html",
                                 "--hidden-report"};
    const char *const paths[] = {options->inspect.shrink_path, options->platform.gradescope_path,
                                 options->platform.table_path, options->inspect.page_path,
                                 options->platform.hidden_report_path};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++)
        if (paths[i] && same_file(paths[i], input))
            die("%s would overwrite the %s %s itself; name another file", names[i], kind, paths[i]);
}
