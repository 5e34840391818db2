/* Writes JSON, and sees to the commas and the quotes. */
#ifndef DRIVER_JSON_H
#define DRIVER_JSON_H

#include <stdbool.h>
#include <stdio.h>

enum { JSON_SAME_LINE = -1 };

/* Unless it is compact, each key of the outermost object gets a line. The rest starts as 0. */
struct json {
    FILE *out;
    bool is_compact;
    unsigned depth;
    bool needs_comma;
    int indent; /* set it to give the next item or closing bracket a line; or JSON_SAME_LINE */
};

/* key is NULL in a list. The brackets are those of an object or a list. */
void json_open(struct json *json, const char *key, char bracket);
void json_close(struct json *json, char bracket);

/* Bytes that are not UTF-8 become U+FFFD. */
void json_text(struct json *json, const char *key, const char *text);
void json_flag(struct json *json, const char *key, bool flag);

/* A number, null, or what is JSON already. */
__attribute__((format(printf, 3, 4))) void json_value(struct json *json, const char *key,
                                                      const char *format, ...);

#endif
