/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Text files as people save them, read as if they were clean. */
#ifndef BASE_TEXTFILE_H
#define BASE_TEXTFILE_H

#include <stdbool.h>
#include <stddef.h>

/*
 * UTF-16 and UTF-32 become UTF-8, and byte-order marks go. A line ends at LF,
 * CRLF, CR or the end of the file. No-break spaces become spaces. A NUL, or a
 * line longer than this, is an error.
 */
#define TEXTFILE_MAX_LINE (128 * 1024)
#define TEXTFILE_ERROR_MAX 512

struct textfile;

/* "-" is standard input. Returns NULL and sets errno on failure. */
struct textfile *textfile_open(const char *path);
/* @data must outlast the file. */
struct textfile *textfile_open_memory(const void *data, size_t len);
void textfile_close(struct textfile *file);

/*
 * The next line, without its end; the caller may change it until the next
 * call. NULL at the end of the file, or after an error.
 */
char *textfile_line(struct textfile *file);

/* The number of the line that was last read, or that has the error */
unsigned long textfile_line_number(const struct textfile *file);

/* What stopped the reading, or NULL if nothing did */
const char *textfile_error(const struct textfile *file);

/* Counts the reads from a pipe or terminal, each of which may have waited. */
unsigned long textfile_waits(const struct textfile *file);

/*
 * The whole of a file of at most @max octets, with LF after every line; free()
 * it. A line may be as long as the file. On failure returns NULL, with
 * "PATH: why" or "PATH:LINE: why" in @error.
 */
char *textfile_read(const char *path, size_t max,
		    char error[TEXTFILE_ERROR_MAX]);

#endif /* BASE_TEXTFILE_H */
