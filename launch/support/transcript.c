#include "transcript.h"

#include "driver/support/support.h"

FILE *transcript_open(struct transcript *transcript)
{
    transcript->stream = open_memstream(&transcript->text, &transcript->length);
    if (!transcript->stream)
        die("out of memory");
    return transcript->stream;
}

char *transcript_close(struct transcript *transcript)
{
    if (fclose(transcript->stream) != 0)
        die("out of memory");
    return transcript->text;
}
