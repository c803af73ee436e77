/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Our software on one router: the module, and rsvpdiagd with its learner. */
#ifndef SIM_STATION_H
#define SIM_STATION_H

#include <rsvpdiag.h>

#include "../network.h"

/*
 * Load the module, which answers each requester @rate times a second, or
 * without limit if that is 0. It becomes the router's TAKER_MODULE and tap.
 * rsvpdiagd does not run yet.
 */
struct station *station_new(struct router *router, unsigned int rate);
/* Call this before world_end(). */
void station_free(struct station *station);

/* rsvpdiagd starts, and finds in the module what an earlier one left there. */
void station_start_learner(struct station *station);
/* It ends as on SIGTERM, or if @abruptly on SIGKILL. */
void station_end_learner(struct station *station, bool abruptly);
/* SIGSTOP and SIGCONT. Meanwhile packets queue for it. */
void station_pause_learner(struct station *station, bool paused);
/* While @losing, its queue overflows: packets are lost, and it is told so. */
void station_lose_packets(struct station *station, bool losing);
/* The interface leaves the learner's view, as when it is renamed, or comes back. */
void station_watch(struct station *station, struct port *port, bool watched);
/* The port's wire has lost or regained carrier. */
void station_link_changed(struct station *station, struct port *port);

/* As rsvpdiag_dump(), of the module's whole table */
int station_dump(const struct station *station, rsvpdiag_entry_fn *fn,
		 void *arg);

/* As rsvpdiag_record_dump(), and rsvpdiag_node_get() with room for the most */
int station_records(const struct station *station, rsvpdiag_record_fn *fn,
		    void *arg);
int station_node_objects(struct station *station, void *objects);

/* How many requests its rate limit has refused */
unsigned long station_rate_limited(const struct station *station);

#endif
