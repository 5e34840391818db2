/* Stands in for the header in which later terms keep these. */
#ifndef ALIGNMENT
#define ALIGNMENT 8
#endif
#define ALIGN(size) (((size) + ALIGNMENT - 1) & ~(ALIGNMENT - 1))
#define SIZE_T_SIZE ALIGN(sizeof(size_t))
