/* Carnegie Mellon since 2016, and Penn State. */
#include "launch/course/course.h"
#include "launch/build/outline.h"

static bool recognises(const struct outline *file)
{
    return returns(file, "mm_init", RETURNS_BOOL);
}

void describe_2016(struct course *course)
{
    course->title = "2016 edition";
    course->recognises = recognises;
    course->single_file_start = "#define mm_init lab_init";
    course->single_file_end =
        "#undef mm_init\nbool mm_init(void)\n{\n    return lab_init() == 0;\n}";
    course->alignment = 16;
    course->heap_limit = 100 << 20;
    course->static_limit = 128;
    course->points_a_static_byte = 1.0 / 8;
    course->most_static_points = 20;
    course->giant_traces = "syn-giantarray-short.rep syn-giantmix-short.rep syn-giantarray-med.rep "
                           "syn-giantarray.rep syn-giantmix.rep";
    course->giant_penalty = 30;
    course->uses_weights = course->runs_whole_folder = true;
    course->util = (struct ramp){60, 0.55, 0.74};
    course->speed = (struct ramp){40, 0.50, 0.90};
    course->speed_measure = SPEED_VERSUS_REFERENCE;
    course->reference_kops = 9261; /* the highest of the course's, which has one for each CPU */
    course->checkpoint = (struct checkpoint){{20, 0.55, 0.58}, {80, 0.10, 0.80}, 13632};
    course->table_form = TABLE_WEIGHTED_MSECS;
    course->verbosity = 1;
    course->generation = 3;
    course->traces = words_of(
        "bdd-aa32.rep bdd-aa4.rep bdd-ma4.rep bdd-nq7.rep cbit-abs.rep cbit-parity.rep "
        "cbit-satadd.rep cbit-xyz.rep ngram-gulliver1.rep ngram-gulliver2.rep ngram-moby1.rep "
        "ngram-shake1.rep syn-array.rep syn-mix.rep syn-string.rep syn-struct.rep");
}
