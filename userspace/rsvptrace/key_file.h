/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* --from: a list of keys, or what "rsvpctl save" or "path show" printed. */
#ifndef RSVPTRACE_KEY_FILE_H
#define RSVPTRACE_KEY_FILE_H

#include "base/textfile.h"
#include "choice.h"

/* Offer each path in @file to @choice. False after naming the bad lines. */
bool key_file_read(struct choice *choice, const char *name,
		   struct textfile *file);

#endif /* RSVPTRACE_KEY_FILE_H */
