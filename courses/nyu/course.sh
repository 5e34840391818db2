# shellcheck shell=sh disable=SC2034
# New York University's Computer Systems Organization: the 2002 names, and a checker that counts.
# shellcheck source=../2002/course.sh
. "${root:?}/courses/2002/course.sh"
title='NYU edition'
priority=40 is_default=0 generation=0 has_either_width=0
recognise() { mentions heap_info_t || includes mm-common.h; }

types=heap_info_t
edited_headers=mm-implicit.h
cflags='-DMEMLIB_BASIC -DMEMLIB_COURSE'

alignment=16 heap_limit=$((200 << 20))
speed_measure=SPEED_EACH_VERSUS_LIBC speed_high=1
