/* Draws blocks and lists in text. */
#ifndef INSPECT_REPORT_PICTURE_H
#define INSPECT_REPORT_PICTURE_H

#include "picture.h"

/* A line for each, the first behind the label. The block that starts at marked gets an arrow. */
void report_picture(FILE *out, const char *label, const struct picture *picture,
                    const struct trace *trace, size_t marked);

/* The layout that was inferred, as one entry. */
void report_layout(FILE *out, const struct layout *layout);

/* Such as "48 free" and "120". They return the width. */
int print_tag(FILE *out, struct tag_view tag);
int print_link(FILE *out, struct link_view link);

#endif
