# shellcheck shell=sh disable=SC2034
# Carnegie Mellon since 2016, and Penn State.
title='2016 edition'
recognise() { returns mm_init bool; }

alignment=16
heap_limit=$((100 << 20))
uses_weights=1
util_low=0.55 util_high=0.74
speed_measure=SPEED_VERSUS_REFERENCE speed_low=0.50 speed_high=0.90
reference_kops=9261 # the highest of the course's figures, which has one for each CPU
checkpoint_points=20 checkpoint_util_low=0.55 checkpoint_util_high=0.58
checkpoint_speed_low=0.10 checkpoint_speed_high=0.80 checkpoint_reference_kops=13632
static_limit=128

table_form=TABLE_WEIGHTED_MSECS
verbosity=1 generation=3 runs_whole_folder=1
traces='bdd-aa32.rep bdd-aa4.rep bdd-ma4.rep bdd-nq7.rep cbit-abs.rep cbit-parity.rep
    cbit-satadd.rep cbit-xyz.rep ngram-gulliver1.rep ngram-gulliver2.rep ngram-moby1.rep
    ngram-shake1.rep syn-array.rep syn-mix.rep syn-string.rep syn-struct.rep'

single_file_start() {
    echo '#define mm_init lab_init'
}

single_file_end() {
    printf '\n#undef mm_init\nbool mm_init(void)\n{\n    return lab_init() == 0;\n}\n'
}
