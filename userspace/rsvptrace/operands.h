/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The words after the options: what to trace, and from where. */
#ifndef RSVPTRACE_OPERANDS_H
#define RSVPTRACE_OPERANDS_H

#include "grammar/pattern.h"
#include "key_line.h"
#include "options.h"

/**
 * struct operands - what they say
 * @place: the VRF and the LAST-HOP
 * @has_key: they can be read as a key, if perhaps with defaults
 * @line: that one
 * @pattern: the paths that they match
 */
struct operands {
	struct place place;
	bool has_key;
	struct key_line line;
	struct pattern pattern;
};

/* Read the words that options_parse() left. Fails as words.h says. */
int operands_parse(struct options *options, struct operands *operands);

#endif /* RSVPTRACE_OPERANDS_H */
