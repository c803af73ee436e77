/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The command line. */
#ifndef RSVPTRACE_OPTIONS_H
#define RSVPTRACE_OPTIONS_H

#include "grammar/grammar.h"
#include "sweep/sweep.h"

enum action {
	ACTION_TRACE,
	ACTION_HELP,
	ACTION_VERSION,
	ACTION_ERROR
};

/**
 * struct options - all that the user said
 * @query: what to ask of any target; its family is 0 if either will do
 * @search: how hard to try
 * @source_word: the argument of --source, or NULL
 * @source: our address, or zero
 * @vrf: its name, or NULL
 * @dscp: of the requests
 * @all: trace every path that matches
 * @from: the file to read in place of the local table, or NULL
 * @rate: the most requests a second, or 0
 * @probe: send self-pings down each LSP
 * @probe_sources: theirs, for IPv4 and for IPv6; or none
 * @format: of the output
 * @ignored: the kinds of finding to mute, as KIND_BIT()
 * @verbose: show every object
 * @since: how far back history is shown, or 0 for all of it
 * @names: look up the names of the hops
 * @watch: repeat the trace
 * @rounds: this many times, or 0 for ever
 * @interval_ms: this far apart
 * @words: with ACTION_ERROR, holds the message
 */
struct options {
	struct query query;
	struct search search;
	const char *source_word;
	struct rsvpdiag_addr source;
	const char *vrf;
	unsigned int dscp;
	bool all;
	const char *from;
	unsigned int rate;
	bool probe;
	struct rsvpdiag_addr probe_sources[2];
	enum format format;
	unsigned int ignored;
	bool verbose;
	msec_t since;
	bool names;
	bool watch;
	unsigned int rounds;
	unsigned int interval_ms;
	struct words words;
};

extern const char options_help[];

/* As if none were given */
void options_init(struct options *options);

/* Is --check among them, whatever may be wrong with the rest? */
bool options_have_check(char *const *argv);

/* This reorders @argv, and leaves the words after the options in @words. */
enum action options_parse(struct options *options, int argc, char **argv);

/* Do they go together? Fails as words.h says. */
int options_check(struct options *options);

#endif /* RSVPTRACE_OPTIONS_H */
