/* Fits a job to the course, the kind of heap and the options, and runs it as the course would. */
#ifndef LAUNCH_COURSE_JOB_H
#define LAUNCH_COURSE_JOB_H

#include "launch/command/lab.h"

/* As extras_fit_job. It gives the result its extras. */
char *fit_job(const struct lab *lab, struct attempt *attempt);

/* It may change the job's filling, to the one with which it fails as in the course. */
struct outcome run_leniently(struct job *job, struct result_extras *extras);

#endif
