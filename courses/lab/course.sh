# shellcheck shell=sh disable=SC2034
# The lab's own interface and rules. config.h has the numbers.
priority=80
recognise() { declares_course lab || { returns mm_checkheap bool && ! defines_type bool; }; }

is_lenient=0 uses_weights=1
util_points=UTIL_POINTS speed_points=SPEED_POINTS
traces_macro=DEFAULT_TRACES
