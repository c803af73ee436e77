/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the hops on either side show of those that do not answer. */
#ifndef RSVPTRACE_NEIGHBOURS_H
#define RSVPTRACE_NEIGHBOURS_H

#include "path.h"

/* Silent hops in a row. The hop on either side is NULL unless it answered. */
struct silence {
	const struct hop *below;
	const struct hop *first;
	const struct hop *last;
	const struct hop *above;
};

/* The row that the silent @hop is in */
struct silence silence_around(const struct path *path, const struct hop *hop);

/* Is @hop silent, while its Path comes on time below it and its Resv above? */
bool hop_is_vouched_for(const struct path *path, const struct hop *hop);

/* As path_succeeded(), but a hop that is vouched for is no gap. */
bool path_is_accounted_for(const struct path *path);

#endif /* RSVPTRACE_NEIGHBOURS_H */
