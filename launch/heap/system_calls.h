/* sbrk, mmap and libc's malloc on the simulated heap. The build points a plain file's calls here.
 */
#ifndef LAUNCH_SYSTEM_CALLS_H
#define LAUNCH_SYSTEM_CALLS_H

/* Takes back all that they have given. */
void system_calls_reset(void);

#endif
