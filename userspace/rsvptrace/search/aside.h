/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Ask nodes for their own state alone. */
#ifndef RSVPTRACE_ASIDE_H
#define RSVPTRACE_ASIDE_H

#include "tracer.h"

/* Returns a new path, which has one hop or else none. @node may be none. */
struct path *aside_ask(const struct tracer *tracer,
		       const struct rsvpdiag_addr *node);

/* The same for this host, which answers at once or not at all */
struct path *aside_ask_self(const struct tracer *tracer,
			    const struct rsvpdiag_addr *self);

/* Set each of @answers as aside_ask() would. Outside a sweep, all are asked at once. */
void aside_ask_each(const struct tracer *tracer,
		    const struct rsvpdiag_addr *nodes, unsigned int count,
		    struct path **answers);

/* Does its previous hop answer through @node, whose own replies may be lost? */
bool aside_passes_on(const struct tracer *tracer,
		     const struct rsvpdiag_addr *node);

/* What such an answer comes to */
enum holding aside_holding(const struct path *answer);
struct watch aside_watch(const struct path *answer);

/* @aside asks in the ways that @tracer has come to, and has a path of its own. */
void aside_turn(struct tracer *aside, const struct tracer *tracer,
		const struct rsvpdiag_addr *node, unsigned int max_hops);

/* Outside a sweep, ask its query and keep a whole reply. */
void aside_ask_alone(struct tracer *aside);

/* As aside_ask(), but take @tracer->at_blockage if that is the node's answer. */
struct path *aside_ask_again(struct tracer *tracer,
			     const struct rsvpdiag_addr *node);

#endif /* RSVPTRACE_ASIDE_H */
