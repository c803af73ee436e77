/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The learner's state machines; docs/learner.md has their tables. Each has one
 * setter, which takes a reason and tells of the change. A deadline is a pure
 * function: the next time at which the state may change with no message.
 */
#ifndef LEARN_MACHINES_H
#define LEARN_MACHINES_H

#include <rsvpdiag_evidence.h>

#include "base/clock.h"

struct block;
struct learned_path;
struct learner;
struct rsvp_object;
struct rx;
struct selection;
struct survey;

/* A node acts on a message sooner than this. */
#define DECISION_TIME (2 * SECOND)

/* Refreshes come up to 1.5 R apart (RFC 2205 section 3.7). Allow a little more. */
static inline msec_t refresh_interval(uint32_t refresh_ms)
{
	return (msec_t)refresh_ms * 7 / 4;
}

/* The sooner of @deadline and @when, unless @when has come by @now */
static inline msec_t sooner(msec_t deadline, msec_t when, msec_t now)
{
	return when > now ? earlier(deadline, when) : deadline;
}

/* soft_state.c: one machine for each block */

enum freshness {
	SOFT_FRESH,
	SOFT_UNSEEN, /* we may have missed its refreshes */
	SOFT_HELD, /* it is overdue, but its neighbour is restarting */
	SOFT_LATE,
	SOFT_PEER_DOWN, /* the node has given its neighbour up */
	SOFT_TORN,
	SOFT_GONE,
};

void soft_set(struct learner *learner, struct block *block,
	      enum freshness state, const char *reason);
/* A message has refreshed @block. */
void soft_refresh(struct learner *learner, struct block *block);
/* With @awaited, its neighbour is restarting. */
void soft_update(struct learner *learner, struct block *block, bool awaited);
msec_t soft_deadline(const struct learner *learner, const struct block *block);
/* Is @block there, and not known to be overdue? */
bool soft_is_timely(const struct block *block);
/* When its next refresh is overdue, and the soonest that a daemon times it out */
msec_t soft_overdue_at(const struct block *block);
msec_t soft_may_time_out_at(const struct block *block);
/* When the node no longer holds a path, and the reservation of a Resv */
msec_t soft_path_ends(const struct learned_path *path);
msec_t soft_resv_ends(const struct block *request);

/* admission.c: one machine for each Resv received, and a path's last error */

enum admission {
	ADMISSION_GRANTED,
	ADMISSION_CHANGING, /* the node may yet refuse it, and keep the old */
	ADMISSION_REFUSED,
	ADMISSION_KEEPS_OLD,
	ADMISSION_RETRIED, /* it was refused, and has come again */
	ADMISSIONS
};

enum admission_event {
	ADMIT_ASKED_AGAIN,
	ADMIT_ASKED_FOR_OTHER,
	ADMIT_ERROR,
	ADMIT_ERROR_IN_PLACE,
	ADMIT_PREEMPTED,
	ADMIT_PASSED_ON,
	ADMIT_PASSED_ON_OTHER,
	ADMIT_TORN_UPSTREAM,
	ADMIT_NO_ERROR,
	ADMIT_EVENTS
};

/* @other is the FLOWSPEC that an event ending in _OTHER is about, or NULL. */
void admission_event(struct learner *learner, struct block *request,
		     enum admission_event event,
		     const struct rsvp_object *other);
void admission_update(struct learner *learner, struct block *request);
msec_t admission_deadline(const struct learner *learner,
			  const struct block *request);
/* The FLOWSPEC of that reservation, or NULL */
const struct rsvp_object *admission_flowspec(const struct block *request);

/*
 * Keep a copy of @error, less its subobjects. @leaf may be NULL, and so may
 * @refused, the Path that the node sent it about.
 */
void error_set(struct learner *learner, struct learned_path *path,
	       const struct rsvpdiag_last_error *error,
	       const struct rsvpdiag_addr *leaf, const struct block *refused);
/* Is the last error of this message @type, and raised by this node or not? */
bool error_is(const struct learned_path *path, uint8_t type, bool raised);
/* If it is, then time alone no longer keeps it standing. */
void error_overcome(struct learner *learner, struct learned_path *path,
		    uint8_t type, bool raised);
void error_update(struct learner *learner, struct learned_path *path);
bool error_stands(const struct learned_path *path);

/* duty.c: two machines for each path */

enum duty_kind {
	DUTY_PATH, /* to send the Path on */
	DUTY_RESV, /* to send the Resv back */
	DUTIES
};

enum duty {
	DUTY_UNKNOWN,
	DUTY_NOT_OWED,
	DUTY_WAITING,
	DUTY_SENDING,
	DUTY_REFUSED,
	DUTY_DROPPED, /* it tore down a Path that still comes, and gave no reason */
	DUTY_STOPPED,
	DUTY_NEVER_SENT,
	DUTY_SUSPECT, /* likewise, if its period is what we guess */
};

void duties_update(struct learner *learner, struct learned_path *path,
		   const struct selection *used);
msec_t duties_deadline(const struct learner *learner,
		       const struct learned_path *path,
		       const struct selection *used);
/* Is the node one of the path's receivers? */
bool duty_is_receiver(const struct learned_path *path,
		      const struct selection *used);
/* Has it gone on sending the Path for two intervals, with no Resv to answer it? */
bool duty_is_unheard(const struct learner *learner,
		     const struct learned_path *path,
		     const struct selection *used);

/* forwarding.c: one machine for each path */

/* A daemon may take this long to bring its label table and its messages into step. */
#define FORWARDING_GRACE SECOND

enum forwarding {
	FORWARDING_UNKNOWN, /* what was signalled, or the table, is not known */
	FORWARDING_OFF, /* the node may not forward by the kernel's table */
	FORWARDING_UNSURE, /* the route may be right in a way that we cannot follow */
	FORWARDING_PRESUMED, /* it agrees with what was signalled before a gap */
	FORWARDING_AGREES,
	FORWARDING_SETTLING, /* it differs, but not yet for FORWARDING_GRACE */
	FORWARDING_DIFFERS,
};

void forwarding_update(struct learner *learner, struct learned_path *path,
		       const struct selection *used);
msec_t forwarding_deadline(const struct learner *learner,
			   const struct learned_path *path);
/* Go on from what an earlier run last @told. */
void forwarding_restore(struct learner *learner, struct learned_path *path,
			const struct rsvpdiag_forwarding *told);

/* neighbour.c: one machine for each Hello session */

enum hello_state {
	HELLO_UNHEARD,
	HELLO_UP,
	HELLO_RESTARTING,
	HELLO_RECOVERING,
	HELLO_DOWN,
	HELLO_STATES
};

/* List @block under its neighbour. Returns false if there is no memory. */
bool neighbour_add_block(struct learner *learner, struct block *block);
void neighbour_remove_block(struct learner *learner, struct block *block);
/* Does the node keep @block while its neighbour restarts (RFC 3473 9.3)? */
bool neighbour_is_awaited(const struct learner *learner,
			  const struct block *block);
/* May the node have given the neighbour of @block up since it last refreshed that? */
bool neighbour_may_be_lost(const struct learner *learner,
			   const struct block *block);
void neighbours_clear(struct learner *learner);

#endif /* LEARN_MACHINES_H */
