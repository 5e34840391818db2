#include "launch/subject/subject.h"

/* They follow the allocator's variables. */
extern char mdriver_data_end, mdriver_bss_end;
