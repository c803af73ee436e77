/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Replace a file so that it is never seen half written. */
#ifndef BASE_REPLACE_H
#define BASE_REPLACE_H

#include <stdbool.h>
#include <stdio.h>

#include "base/textfile.h"

/* Returns false, with errno set, to leave the old file in place. */
typedef bool replace_fn(FILE *out, const void *arg);

/*
 * Have @fill write PATH.new, sync that and rename it to @path, whose permissions it
 * takes. On failure, @error has "PATH: why". Writers must take turns.
 */
bool replace_file(const char *path, replace_fn *fill, const void *arg,
		  char error[TEXTFILE_ERROR_MAX]);

/*
 * Take a turn: lock PATH.lock, waiting for up to @patience milliseconds. Returns
 * the descriptor that holds the lock, or -1 with @error filled in.
 */
int replace_lock(const char *path, int patience,
		 char error[TEXTFILE_ERROR_MAX]);

#endif /* BASE_REPLACE_H */
