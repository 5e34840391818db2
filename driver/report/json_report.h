/* One object, whose keys docs/driver.md lists. */
#ifndef DRIVER_JSON_REPORT_H
#define DRIVER_JSON_REPORT_H

#include "driver/replay/allocator.h"
#include "driver/score/score.h"
#include "driver/support/json.h"

/* Where more keys may be added. result is NULL for those of the whole run. */
enum json_place { AFTER_SCORE, AFTER_MEASUREMENTS, BEFORE_MESSAGE, AFTER_MESSAGE, AFTER_TRACES };
typedef void key_adder(struct json *json, enum json_place place, const struct result *result);

void report_error_as_json(struct json *json, const struct result *result, key_adder *add_keys);
void report_json(FILE *out, const struct allocator *allocator, const struct summary *summary,
                 key_adder *add_keys);

#endif
