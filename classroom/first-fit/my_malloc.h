/* The first-fit allocator of UC Santa Barbara's CS170. */
#ifndef MY_MALLOC_H
#define MY_MALLOC_H

#ifndef MAX_MALLOC_SIZE
#define MAX_MALLOC_SIZE (16 * 1024 * 1024)
#endif

/* Makes all memory one free block. Call it first; calling it again forgets every block. */
void InitMyMalloc(void);

/* A block aligned to 8. NULL if size is not positive or no free block holds it. */
void *MyMalloc(int size);

/* Ignores NULL, and whatever else it can tell is not a live block. */
void MyFree(void *buffer);

void PrintMyMallocFreeList(void);

#endif
