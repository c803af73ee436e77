/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The words after the options: what to trace, and from where. */
#ifndef RSVPTRACE_OPERANDS_H
#define RSVPTRACE_OPERANDS_H

#include "options.h"

/*
 * Read @options->words, and the argument of --source unless it is NULL. Fails
 * as the functions of words.h do.
 */
int operands_parse(struct options *options, const char *source);

#endif /* RSVPTRACE_OPERANDS_H */
