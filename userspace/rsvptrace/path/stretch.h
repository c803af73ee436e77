/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The routers that a hop's recorded or explicit route lists, at second hand. */
#ifndef RSVPTRACE_STRETCH_H
#define RSVPTRACE_STRETCH_H

#include "path.h"

#define STRETCH_MAX 32

/* Routers in a row, as one @source lists them. If it @is_whole, that has no more. */
struct stretch {
	enum hearsay_source source;
	unsigned int count;
	bool is_whole;
	struct hearsay routers[STRETCH_MAX];
};

/* Those that follow @hop, the nearest first, for as far as its routes are strict */
struct stretch stretch_below(const struct path *path, const struct hop *hop);

/* Those that its Path has come through, the nearest first */
struct stretch stretch_above(const struct path *path, const struct hop *hop);

/*
 * Those from the silent hop that ends @path up to @holder, which is left out. If
 * that is NULL, they go as far up as is known. There are none if no route tells.
 */
struct stretch stretch_to_holder(const struct path *path,
				 const struct hop *holder);

#endif /* RSVPTRACE_STRETCH_H */
