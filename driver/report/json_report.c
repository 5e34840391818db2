#include "json_report.h"

#include <inttypes.h>
#include <string.h>

#include "headline.h"

void report_error_as_json(struct json *json, const struct result *result, key_adder *add_keys)
{
    json_open(json, "error", '{');
    json_text(json, "kind", failure_name(result->failure.kind));
    json_text(json, "pass", pass_name(result->failure.at.pass));
    json_value(json, "request", "%" PRIu32, result->failure.at.step);
    json_value(json, "line", "%" PRIu32, result->failure_line);
    add_keys(json, BEFORE_MESSAGE, result);
    json_text(json, "message", result->cause);
    add_keys(json, AFTER_MESSAGE, result);
    json_close(json, '}');
}

static void print_result(struct json *json, const struct result *result, key_adder *add_keys)
{
    json_text(json, "name", result->name);
    if (result->verdict > VERDICT_FAILED) {
        json_text(json, "message", result->cause);
        return;
    }
    json_flag(json, "valid", result->verdict == VERDICT_VALID);
    json_value(json, "util", "%.6f", result->util);
    json_value(json, "ops", "%" PRIu32, result->ops);
    json_value(json, "secs", "%.6g", result->seconds);
    json_value(json, "peak_payload", "%" PRIu64, result->peak_payload);
    json_value(json, "heap_size", "%" PRIu64, result->heap_size);
    json_value(json, "libc_secs", "%.6g", result->libc_seconds);
    json_value(json, "weight", "%d", (int)result->weight);
    add_keys(json, AFTER_MEASUREMENTS, result);
    if (result->verdict == VERDICT_FAILED)
        report_error_as_json(json, result, add_keys);
}

static void print_list(struct json *json, const struct summary *summary, const char *key,
                       key_adder *add_keys)
{
    static const char *const LISTS[] = {"traces", "traces", "skipped",
                                        "unreadable"}; /* by verdict */
    json_open(json, key, '[');
    for (size_t i = 0; i < summary->count; i++) {
        if (strcmp(LISTS[summary->results[i].verdict], key) != 0)
            continue;
        json->indent = 4;
        json_open(json, NULL, '{');
        print_result(json, &summary->results[i], add_keys);
        json_close(json, '}');
        json->indent = 2;
    }
    json_close(json, ']');
}

void report_json(FILE *out, const struct allocator *allocator, const struct summary *summary,
                 key_adder *add_keys)
{
    struct json *json = &(struct json){.out = out};
    json_open(json, NULL, '{');
    json_text(json, "allocator", allocator->name);
    json_text(json, "course", summary->rules.name);
    json_value(json, "alignment", "%u", allocator->alignment);
    json_value(json, "util", "%.6f", summary->score.util);
    json_value(json, "kops", "%.3f", summary->score.kops);
    json_value(json, "speed_vs_libc", "%.6g", summary->score.versus_libc);
    json_value(json, "score", "%.3f", final_score(&summary->score));
    add_keys(json, AFTER_SCORE, NULL);
    print_list(json, summary, "traces", add_keys);
    print_list(json, summary, "skipped", add_keys);
    print_list(json, summary, "unreadable", add_keys);
    add_keys(json, AFTER_TRACES, NULL);
    json_close(json, '}');
}
