/*
 * What else a plain file takes from the system. A program sets its allocator up once, but we do so
 * for each replay, and the system would run out. The build points the file's calls here.
 */
#ifndef LAUNCH_RESOURCES_H
#define LAUNCH_RESOURCES_H

/* Gives back all that the file still holds. */
void resources_reset(void);

#endif
