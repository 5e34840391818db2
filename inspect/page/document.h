/* Puts the files of web/ and the data together as one HTML file. The functions die on an error. */
#ifndef INSPECT_DOCUMENT_H
#define INSPECT_DOCUMENT_H

/* Called before the run, so that no time goes into a page that cannot be written. */
void document_check(const char *path, const char *lab);

/* data is JSON. */
void document_write(const char *path, const char *lab, const char *data);

#endif
