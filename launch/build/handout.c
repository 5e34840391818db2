#include "handout.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/support/files.h"
#include "manifest.h"
#include "outline.h"
#include "patterns.h"

const char RULE_HEADERS[] = "config.h memlib.h";
const char RULE_DRIVER[] = "mdriver.c";
const char RULE_REFERENCES[] = "throughputs.txt";
const char RULE_TEXTS[] =
    "DEFAULT_TRACEFILES DEFAULT_GIANT_TRACEFILES TRACEDIR DEFAULT_TRACES HINTS";
const char RULE_NUMBERS[] =
    "ALIGNMENT R_ALIGNMENT MAX_HEAP MAX_HEAP_SIZE MAX_DENSE_HEAP MEM_ALLOWANCE UTIL_WEIGHT "
    "UTIL_I_WEIGHT MIN_SPACE MAX_SPACE AVG_LIBC_THRUPUT MIN_SPEED MAX_SPEED MIN_THROUGHPUT "
    "MAX_THROUGHPUT MIN_SPEED_RATIO MAX_SPEED_RATIO LIBC_MULTIPLIER MAX_BASE_THROUGHPUT "
    "UTIL_WEIGHT_CHECKPOINT MIN_SPACE_CHECKPOINT MAX_SPACE_CHECKPOINT MIN_SPEED_RATIO_CHECKPOINT "
    "MAX_SPEED_RATIO_CHECKPOINT MIN_THROUGHPUT_CHECKPOINT MAX_THROUGHPUT_CHECKPOINT "
    "PERF_THRESHHOLD DEFAULT_MAX_HEAP UTIL_POINTS SPEED_POINTS TRACE_POINTS STATIC_LIMIT "
    "STATIC_PENALTY";

const char HINT_LEVELS[] = "nothing what line repair";

static const double MOST_POINTS = 1e6, USUAL_STATIC_PENALTY = 20;
static const double TINY = 1e-9; /* for limits that must not be reached */

/* Only a plain sum is read: the drivers call the two parts of the index p1 and p2. */
static void note_formula(struct words *manifest, const struct outline *driver)
{
    static const char SUM[] =
        " perfindex = (([0-9]+)( \\. 0*)? \\* )?(\\( )?p1 (\\* [^;]* )?\\+ p2 "
        "(\\* [^;]* \\) |\\) )?(\\* ([0-9]+)( \\. 0*)? )?;";
    enum { FACTOR_BEFORE = 2, FACTOR_AFTER = 8 }; /* its groups with the full marks */
    struct words sum = match(driver->text, SUM);
    const char *factor =
        sum.count == 0 ? "" : sum.items[*sum.items[FACTOR_BEFORE] ? FACTOR_BEFORE : FACTOR_AFTER];
    bool has_other_sum =
        sum.count == 0 && match(driver->text, "[^.>] perfindex = [^;]*p1 [^;]*p2 ").count > 0;
    bool speaks_of_index = place_of_macro(driver, "UTIL_WEIGHT") || mentions(driver, "perfindex") ||
                           strstr(driver->text, "erf~index");
    if (*factor)
        words_add(manifest, "handout.full-marks=%s", factor);
    else if (has_other_sum)
        words_add(manifest, "handout.formula=other");
    else if (defines(driver, "main") && !speaks_of_index)
        words_add(manifest, "handout.formula=none");
}

static void note_mean_of_speeds(struct words *manifest, const struct outline *driver)
{
    if (strstr(driver->text, "_harm"))
        words_add(manifest, "handout.mean=harmonic");
    else if (strstr(driver->text, "_geom"))
        words_add(manifest, "handout.mean=geometric");
    else if (mentions(driver, "secs"))
        words_add(manifest, "handout.mean=total");
}

void note_handout_driver(struct words *manifest, const struct outline *driver, const char *path)
{
    words_add(manifest, "handout.driver=%s", path);
    note_formula(manifest, driver);
    note_mean_of_speeds(manifest, driver);
    /* In the raw text, since only the emulating build of that driver may ask. */
    bool deducts = strstr(read_source(path), "queryGlobalSpaceUsage");
    words_add(manifest, "handout.deducts=%s", deducts ? "yes" : "no");
    if (strstr(driver->text, "AUTORESULT_STRING"))
        words_add(manifest, "handout.autolab=string");
}

struct reading {
    const struct words *manifest;
    struct handout handout;
    struct course rules;
    struct words origins;
};

/* Its "place" or its "value". NULL if the handout or the compiler has none. */
static const char *about(const struct reading *reading, const char *what, const char *macro)
{
    char key[64];
    snprintf(key, sizeof key, "%s.%s", what, macro);
    return words_value(reading->manifest, key);
}

static bool has(const struct reading *reading, const char *key, const char *value)
{
    const char *found = words_value(reading->manifest, key);
    return found && same_text(found, value);
}

static void note_unusable(struct reading *reading, const char *macro)
{
    const char *value = about(reading, "value", macro);
    words_add(&reading->handout.caveats,
              "%s: %s is not a %s that can be used (%s%s), so the usual one applies",
              about(reading, "place", macro), macro,
              list_holds(RULE_TEXTS, macro) ? "text" : "number",
              value ? "it is " : "the compiler cannot work it out", value ? value : "");
}

/* The place is FILE:LINE. */
static void note_origin(struct reading *reading, const char *place)
{
    char *file = new_string("%.*s", (int)(strrchr(place, ':') - place), place);
    if (!words_hold(&reading->origins, file))
        words_add(&reading->origins, "%s", file);
    free(file);
}

/* The macro's value, or else the usual one. */
static double number(struct reading *reading, const char *macro, double least, double most,
                     double usual)
{
    const char *place = about(reading, "place", macro);
    const char *text = about(reading, "value", macro);
    double value = text ? strtod(text, NULL) : NAN;
    if (place && !(value >= least && value <= most))
        note_unusable(reading, macro);
    if (!place || !(value >= least && value <= most))
        return usual;
    note_origin(reading, place);
    return value;
}

static void take_limits(struct reading *reading)
{
    static const char *const ALIGNMENTS[] = {"ALIGNMENT", "R_ALIGNMENT"};
    static const char *const HEAPS[] = {"DEFAULT_MAX_HEAP", "MAX_HEAP", "MAX_HEAP_SIZE",
                                        "MAX_DENSE_HEAP"};
    struct course *rules = &reading->rules;
    for (size_t i = 0; i < sizeof ALIGNMENTS / sizeof *ALIGNMENTS; i++) {
        unsigned alignment = (unsigned)number(reading, ALIGNMENTS[i], 4, 64, rules->alignment);
        if (alignment & (alignment - 1))
            note_unusable(reading, ALIGNMENTS[i]);
        else
            rules->alignment = alignment;
    }
    for (size_t i = 0; i < sizeof HEAPS / sizeof *HEAPS; i++)
        rules->heap_limit =
            (uint64_t)number(reading, HEAPS[i], 1, 0x1p46, (double)rules->heap_limit);
    rules->heap_allowance =
        (uint64_t)number(reading, "MEM_ALLOWANCE", 0, 0x1p46, (double)rules->heap_allowance);
}

/* 0 if it is left out. One that cannot be used is the usual one, if that lies below the top. */
static double lower_end(struct reading *reading, const char *macro, double top, double usual)
{
    bool keeps_usual = about(reading, "place", macro) && usual < top;
    return number(reading, macro, 0, top * (1 - TINY), keeps_usual ? usual : 0);
}

/* False, with the ramp as it was, unless its upper end is given. */
static bool take_ramp(struct reading *reading, struct ramp *ramp, const char *low, const char *high,
                      double unit)
{
    double top = number(reading, high, TINY, HUGE_VAL, 0);
    if (top == 0)
        return false;
    ramp->high = top / unit;
    ramp->low = lower_end(reading, low, top, ramp->low * unit) / unit;
    return true;
}

/* Either end may be given alone. One that is left out is 0 or 1. */
static void take_space(struct reading *reading, struct ramp *ramp, const char *low,
                       const char *high)
{
    ramp->high = number(reading, high, TINY, 1,
                        about(reading, "place", high) && ramp->high > 0 ? ramp->high : 1);
    ramp->low = lower_end(reading, low, ramp->high, ramp->low);
}

/* Without the driver to go by, MAX_HEAP_SIZE gives Penn State away. */
static bool is_penn_state(const struct reading *reading)
{
    return about(reading, "place", "MAX_HEAP_SIZE") != NULL;
}

static void take_speed(struct reading *reading)
{
    struct course *rules = &reading->rules;
    struct ramp *speed = &rules->speed;
    if (take_ramp(reading, speed, "MIN_SPEED_RATIO", "MAX_SPEED_RATIO", 1)) {
        bool is_total = words_value(reading->manifest, "handout.mean")
                            ? has(reading, "handout.mean", "total")
                            : is_penn_state(reading);
        rules->speed_measure = is_total ? SPEED_TOTAL_VERSUS_REFERENCE : SPEED_VERSUS_REFERENCE;
        rules->reference_kops = course_named("2016")->reference_kops;
    } else if (rules->speed_measure != SPEED_EACH_VERSUS_LIBC &&
               (take_ramp(reading, speed, "MIN_SPEED", "MAX_SPEED", 1e3) ||
                take_ramp(reading, speed, "", "AVG_LIBC_THRUPUT", 1e3))) {
        rules->speed_measure = SPEED_TOTAL_KOPS;
    }
    if (take_ramp(reading, speed, "MIN_THROUGHPUT", "MAX_THROUGHPUT", 1))
        rules->speed_measure = SPEED_TOTAL_KOPS;
    if (take_ramp(reading, speed, "", "LIBC_MULTIPLIER", 1))
        rules->speed_measure = SPEED_EACH_VERSUS_LIBC;
    rules->reference_kops =
        number(reading, "MAX_BASE_THROUGHPUT", TINY, HUGE_VAL, rules->reference_kops * 1e3) / 1e3;
}

/* The usual checkpoint cannot stand in for a missing one: its speed may be in another unit. */
static void take_checkpoint(struct reading *reading)
{
    struct course *rules = &reading->rules;
    struct checkpoint *checkpoint = &rules->checkpoint;
    checkpoint->util.points = 0;
    if (!take_ramp(reading, &checkpoint->speed, "MIN_SPEED_RATIO_CHECKPOINT",
                   "MAX_SPEED_RATIO_CHECKPOINT", 1) &&
        !take_ramp(reading, &checkpoint->speed, "MIN_THROUGHPUT_CHECKPOINT",
                   "MAX_THROUGHPUT_CHECKPOINT", 1))
        return;
    take_space(reading, &checkpoint->util, "MIN_SPACE_CHECKPOINT", "MAX_SPACE_CHECKPOINT");
    checkpoint->util.points =
        rules->full_marks * number(reading, "UTIL_WEIGHT_CHECKPOINT", TINY, 1, 0);
    checkpoint->speed.points = rules->full_marks - checkpoint->util.points;
    if (checkpoint->reference_kops == 0)
        checkpoint->reference_kops = rules->reference_kops;
}

/* From lines CPU:KIND:KOPS: this machine's, or else the highest. A counted speed has no machine. */
static void take_reference(struct reading *reading, const char *kind, double *kops)
{
    char *cpu = read_field("/proc/cpuinfo", "model name");
    char *end = cpu;
    for (const char *next = cpu; *next; next++)
        if (*next != ' ')
            *end++ = *next;
    *end = '\0';
    struct words lines = manifest_values(reading->manifest, "reference");
    double highest = 0;
    double own = 0;
    for (size_t i = 0; i < lines.count; i++) {
        char fields[3][128];
        if (sscanf(lines.items[i], "%127[^:]:%127[^:]:%127s", fields[0], fields[1], fields[2]) !=
                3 ||
            !same_text(fields[1], kind))
            continue;
        highest = fmax(highest, strtod(fields[2], NULL));
        if (own == 0 && same_text(fields[0], cpu) && !has(reading, "PURPOSE", "count"))
            own = strtod(fields[2], NULL);
    }
    *kops = own > 0 ? own : highest > 0 ? highest : *kops;
    reading->handout.knows_this_cpu = own > 0;
    if (highest > 0 && !words_hold(&reading->origins, RULE_REFERENCES))
        words_add(&reading->origins, "%s", RULE_REFERENCES);
    words_free(&lines);
    free(cpu);
}

static void take_scoring(struct reading *reading)
{
    struct course *rules = &reading->rules;
    const char *full_marks = words_value(reading->manifest, "handout.full-marks");
    double weight = number(reading, "UTIL_WEIGHT", 0, 1, rules->util.points / rules->full_marks);
    rules->full_marks = full_marks ? strtod(full_marks, NULL) : rules->full_marks;
    rules->util.points = rules->full_marks * weight;
    rules->steady_points =
        rules->full_marks * number(reading, "UTIL_I_WEIGHT", 0, 1 - weight + TINY, 0);
    rules->speed.points = rules->full_marks - rules->util.points - rules->steady_points;
    take_space(reading, &rules->util, "MIN_SPACE", "MAX_SPACE");
    take_speed(reading);
    take_checkpoint(reading);
    if (uses_reference(rules->speed_measure)) {
        take_reference(reading, "checkpoint", &rules->checkpoint.reference_kops);
        take_reference(reading, "regular", &rules->reference_kops);
    }
}

/* As in our own config.h, whichever course the allocator is written for. */
static void take_lab_scoring(struct reading *reading)
{
    struct course *rules = &reading->rules;
    const struct course *lab = lab_course();
    rules->util.points = number(reading, "UTIL_POINTS", 0, MOST_POINTS, lab->util.points);
    rules->speed = lab->speed;
    rules->speed.points = number(reading, "SPEED_POINTS", 0, MOST_POINTS, lab->speed.points);
    rules->speed_measure = lab->speed_measure;
    rules->full_marks = rules->util.points + rules->speed.points;
    rules->steady_points = rules->checkpoint.util.points = 0;
    rules->uses_weights = lab->uses_weights;
    rules->index_joiner = lab->index_joiner;
    rules->caveat = "";
    take_space(reading, &rules->util, "MIN_SPACE", "MAX_SPACE");
    take_speed(reading);
}

/* No course's own driver knows these, so they may be added to any config.h. */
static void take_additions(struct reading *reading)
{
    struct course *rules = &reading->rules;
    const char *place = about(reading, "place", "HINTS");
    const char *hints = about(reading, "value", "HINTS");
    rules->trace_points = number(reading, "TRACE_POINTS", 0, MOST_POINTS, rules->trace_points);
    double limit = number(reading, "STATIC_LIMIT", 0, UINT32_MAX, -1);
    if (limit >= 0)
        limit_statics(rules, (unsigned)limit,
                      number(reading, "STATIC_PENALTY", 0, MOST_POINTS, USUAL_STATIC_PENALTY));
    if (place && (!hints || (*hints && !list_holds(HINT_LEVELS, hints))))
        die("%s: HINTS is not one of these, in quotes: %s", place, HINT_LEVELS);
    if (place) {
        rules->hints = hints;
        note_origin(reading, place);
    }
}

static struct words listed_traces(struct reading *reading, const char *macro)
{
    char *key = new_string("value.%s", macro);
    struct words listed = manifest_values(reading->manifest, key);
    struct words fit = {0};
    for (size_t i = 0; i < listed.count; i++)
        if (!list_holds(reading->rules.unfit_traces, listed.items[i]))
            words_add(&fit, "%s", listed.items[i]);
    if (listed.count == 0 && about(reading, "place", macro))
        note_unusable(reading, macro);
    words_free(&listed);
    free(key);
    return fit;
}

static void compare_drivers(struct reading *reading)
{
    struct words *caveats = &reading->handout.caveats;
    const char *driver = words_value(reading->manifest, "handout.driver");
    const char *threshold = words_value(reading->manifest, "value.PERF_THRESHHOLD");
    if (has(reading, "handout.formula", "other") && !*reading->rules.caveat)
        words_add(caveats, "%s adds the points up in a way that we do not copy", driver);
    if (has(reading, "handout.formula", "none") && reading->rules.generation > 0)
        words_add(caveats, "%s gives no index, so the course scores in another way", driver);
    if (has(reading, "handout.mean", "geometric") && uses_reference(reading->rules.speed_measure))
        words_add(caveats, "%s takes the geometric mean of the speeds, and we the harmonic one",
                  driver);
    if (threshold && strtod(threshold, NULL) > 0)
        reading->handout.threshold = strtod(threshold, NULL);
}

struct handout handout_of(const struct words *manifest)
{
    static struct reading reading;
    const char *base = words_value(manifest, "handout.course");
    const char *error = words_value(manifest, "handout.error");
    reading = (struct reading){
        manifest,
        {words_value(manifest, "handout"), .was_named = words_value(manifest, "HANDOUT"),
         .trace_folder = words_value(manifest, "value.TRACEDIR")},
        .rules = *course_named(base ? base : words_value(manifest, "interface"))};
    struct handout *handout = &reading.handout;
    handout->lists_ours = about(&reading, "place", "DEFAULT_TRACES") &&
                          !about(&reading, "place", "DEFAULT_TRACEFILES");
    handout->traces =
        listed_traces(&reading, handout->lists_ours ? "DEFAULT_TRACES" : "DEFAULT_TRACEFILES");
    handout->giant_traces = manifest_values(manifest, "value.DEFAULT_GIANT_TRACEFILES");
    if (!base)
        return *handout;
    if (error)
        words_add(&handout->caveats, "the handout's headers cannot be read: %s", error);
    take_limits(&reading);
    bool is_like_ours =
        about(&reading, "place", "UTIL_POINTS") || about(&reading, "place", "SPEED_POINTS");
    bool has_weight = about(&reading, "place", "UTIL_WEIGHT");
    if (is_like_ours)
        take_lab_scoring(&reading);
    if (has_weight)
        take_scoring(&reading);
    handout->sets_scoring = is_like_ours || has_weight;
    compare_drivers(&reading);
    if (has(&reading, "handout.autolab", "string"))
        reading.rules.autolab_form = AUTOLAB_STRING;
    if (words_value(manifest, "handout.deducts") ? has(&reading, "handout.deducts", "no")
                                                 : is_penn_state(&reading))
        reading.rules.most_static_points = 0;
    take_additions(&reading);
    reading.rules.is_lenient |= !is_like_ours;
    handout->origin = words_join(&reading.origins, " and ");
    handout->rules = reading.origins.count > 0 ? &reading.rules : NULL;
    return *handout;
}
