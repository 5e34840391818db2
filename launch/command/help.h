#ifndef LAUNCH_HELP_H
#define LAUNCH_HELP_H

/* The first fits one screen. */
void print_short_help(void);
void print_help(void);

#endif
