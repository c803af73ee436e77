/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The words after the options: what to trace, and from where. */
#ifndef RSVPTRACE_OPERANDS_H
#define RSVPTRACE_OPERANDS_H

#include "options.h"

/* Read the words that options_parse() left. Fails as words.h says. */
int operands_parse(struct options *options);

#endif /* RSVPTRACE_OPERANDS_H */
