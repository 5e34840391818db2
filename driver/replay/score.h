/* Sums results up the way that an edition does. */
#ifndef DRIVER_SCORE_H
#define DRIVER_SCORE_H

#include "driver/subject/course.h"
#include "result.h"

struct score {
    double deduction; /* for static data; it is not part of the index */
    unsigned valid, failed;
    unsigned util_traces, speed_traces; /* how many count for each */
    double util, steady_util;
    double ops, seconds, libc_seconds;
    uint64_t work;
    double kops;
    double mean_kops, mean_libc_kops; /* by the kind of mean that the index uses */
    double versus_libc;
    double util_points, steady_points, speed_points, index; /* 0 if any trace failed */
};

struct score score_results(const struct result *results, size_t count, const struct course *course,
                           double reference_kops);

double deduction_for(const struct course *course, uint64_t static_bytes);

/* The grade: the index less the deduction. */
double final_score(const struct score *score);

#endif
