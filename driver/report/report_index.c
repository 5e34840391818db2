#include "report_index.h"

#include <inttypes.h>

#include "driver/support/format.h"

void report_error_line(FILE *out, const struct result *result, size_t number, bool names_trace)
{
    fputs("ERROR [trace ", out);
    if (names_trace)
        print_plain(out, result->path);
    else
        fprintf(out, "%zu", number);
    fprintf(out, ", line %" PRIu32 "]: %s\n", result->failure_line, result->cause);
}

void report_index_line(FILE *out, const struct summary *summary, int decimals)
{
    const struct score *score = &summary->score;
    const struct course *course = summary->subject->course;
    fprintf(out, "%sPerf index = %.*f (util)", summary->subject->is_checkpoint ? "Checkpoint " : "",
            decimals, score->util_points);
    if (course->steady_points > 0)
        fprintf(out, " + %.*f (util_i)", decimals, score->steady_points);
    fprintf(out, " %c %.*f (thru) = %.*f/%g\n", course->index_joiner, decimals, score->speed_points,
            decimals, score->index, course->full_marks);
}

void report_grader_lines(FILE *out, const struct score *score)
{
    fprintf(out, "correct:%u\nperfidx:%.0f\n", score->valid, final_score(score));
}

void report_autolab_line(FILE *out, const struct score *score, enum autolab_form form)
{
    static const char START[] = "{\"scores\": {\"Autograded Score\":";
    double index = score->index;
    double grade = final_score(score);
    double speed = score->failed ? 0 : score->kops;
    double util = score->failed ? 0 : 100 * score->util;
    if (form == AUTOLAB_STRING)
        fprintf(out, "\nAUTORESULT_STRING=%u:%.0f:%.0f:%.0f\n", score->valid, grade, speed, util);
    else if (form == AUTOLAB_WHOLE_NUMBERS)
        fprintf(out, "%s %.0f}, \"scoreboard\": [%.0f, %.0f, %.0f, %.0f]}\n", START, grade, grade,
                index, speed, util);
    else
        fprintf(out, "%s %.1f}, \"scoreboard\": [%.1f, %.0f, %.0f, %.1f]}\n", START, grade, index,
                0 - score->deduction, speed, util);
}
