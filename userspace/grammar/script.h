/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Files of commands, split into words. */
#ifndef GRAMMAR_SCRIPT_H
#define GRAMMAR_SCRIPT_H

#include "base/textfile.h"
#include "grammar/words.h"

/* Raise the number if older versions would misread what "save" prints. */
#define SCRIPT_FORMAT_COMMENT "# rsvpctl save format "
#define SCRIPT_FORMAT 1

struct script;

/* Returns NULL if there is no memory. Release it with free(). */
struct script *script_open(struct textfile *file);

/*
 * Set @words to the next command, which lasts until the next call. If it could
 * not be read, there are no words and @words->error says why. False at the end.
 */
bool script_next(struct script *script, struct words *words);

/* Has the comment with which "save" begins been read? */
bool script_is_saved(const struct script *script);

/* Was @word, one of those that script_next() gave, in quotes? */
bool script_was_quoted(const struct script *script, char *const *word);

/* The line where that command starts */
unsigned long script_line_number(const struct script *script);

#endif /* GRAMMAR_SCRIPT_H */
