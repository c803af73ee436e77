/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Whether what a verdict says is true. The judge makes a mark of that. */
#ifndef SIM_HEARING_H
#define SIM_HEARING_H

#include <string.h>

#include "judge.h"

/**
 * struct hearing - a trial against one subject
 * @trial: itself
 * @subject: the truth
 * @named: the site in the cause, or NULL
 * @opens: what has ended before this is out of date
 */
struct hearing {
	const struct trial *trial;
	const struct subject *subject;
	const struct site *named;
	msec_t opens;
};

static inline bool says(const struct hearing *hearing, const char *kind)
{
	return !strcmp(hearing->trial->verdict.kind, kind);
}

static inline bool mentions(const struct hearing *hearing, const char *words)
{
	return strstr(hearing->trial->verdict.text, words);
}

static inline const struct incident *fault_at(const struct hearing *hearing,
					      int index)
{
	return &hearing->trial->scenario->incidents[index];
}

/* The named router truly has no label route, or a dead next hop, as it is said to. */
bool describes_table(const struct hearing *hearing);
/* When the named router last had the symptom that the cause gives it */
msec_t last_shown(const struct hearing *hearing,
		  const struct history *histories);
msec_t last_refused(const struct hearing *hearing);
bool is_truly_silent(const struct hearing *hearing);
/* It has had to drop a packet of the trace, or could not send one. */
bool truly_lacks_route(const struct hearing *hearing);
/* Its own PathErr has said so, @since then. */
bool reported_no_route(const struct hearing *hearing, msec_t since);
bool speaks_of_skipping(const struct hearing *hearing);
bool has_true_words(const struct hearing *hearing,
		    const struct incident *fault);
/* A symptom must have shown @since. */
bool gives_true_reason(const struct hearing *hearing,
		       const struct incident *fault, msec_t since);

#endif
