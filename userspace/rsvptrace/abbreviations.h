/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Long options whose abbreviations keep their meaning when more are added. */
#ifndef RSVPTRACE_ABBREVIATIONS_H
#define RSVPTRACE_ABBREVIATIONS_H

#include <getopt.h>
#include <stddef.h>

/*
 * As &struct option. An abbreviation belongs to the first @generation in which it
 * fits any option. A table is in that order, and ends with one of no @name.
 */
struct long_option {
	const char *name;
	int has_arg;
	int val;
	unsigned int generation;
};

/* The one that @len octets of @word stand for, or NULL if none or several */
const struct long_option *long_option_named(const struct long_option *table,
					    const char *word, size_t len);

/* A table for getopt_long(), with every such word. It is never freed. */
const struct option *long_option_spellings(const struct long_option *table);

#endif /* RSVPTRACE_ABBREVIATIONS_H */
