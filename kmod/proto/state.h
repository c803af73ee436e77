/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The state that a node holds, and which of it a request is about. */
#ifndef RSVP_PROTO_STATE_H
#define RSVP_PROTO_STATE_H

#include "facts.h"
#include "identity.h"

/* Times are by the node's clock, which in the module is 64-bit jiffies. */
#define RSVP_PERMANENT (~0ULL)

/**
 * struct rsvp_path - path state
 * @expires: when
 * @state: what a response reports
 * @owner: see RSVP_DIAG_A_OWNER
 * @iif: the incoming interface, or 0
 */
struct rsvp_path {
	u64 expires;
	struct rsvp_path_state state;
	u8 owner;
	int iif;
};

/**
 * struct rsvp_resv - a reservation
 * @expires: when
 * @oif: the outgoing interface
 * @lih: its logical interface handle, or 0
 * @state: what a response reports
 * @owner: see RSVP_DIAG_A_OWNER
 * @gone: deleted. This is the one field of a published entry that changes, so
 *	that deleting cannot fail. The entry's next copy drops the reservation.
 */
struct rsvp_resv {
	u64 expires;
	int oif;
	__be32 lih;
	struct rsvp_resv_state state;
	u8 owner;
	bool gone;
};

/* State ends on time even though it is removed a little later. */
static inline bool rsvp_path_is_live(const struct rsvp_path *path, u64 now)
{
	return now < path->expires;
}

static inline bool rsvp_resv_is_live(const struct rsvp_resv *resv, u64 now)
{
	return now < resv->expires && !READ_ONCE(resv->gone);
}

/*
 * Of the @count reservations at @resv, choose the one that the request's LIH
 * names, else the one on the @ingress interface. The LAST-HOP is asked from
 * anywhere, so there any other will do. Returns NULL if none fits.
 */
static inline const struct rsvp_resv *
rsvp_choose_resv(const struct rsvp_resv *resv, unsigned int count, u64 now,
		 __be32 lih, int ingress, bool at_last_hop)
{
	const struct rsvp_resv *end = resv + count, *best = NULL;

	for (; resv != end; resv++) {
		if (!rsvp_resv_is_live(resv, now))
			continue;
		if (lih && resv->lih == lih)
			return resv;
		if (resv->oif == ingress || (at_last_hop && !best))
			best = resv;
	}
	return best;
}

/* The address of a checked @session if it is unicast, else NULL */
static inline const __be32 *rsvp_receiver_of(const struct rsvp_object *session,
					     unsigned int alen)
{
	const __be32 *addr = rsvp_object_body(session);

	if (!rsvp_session_form(session->ctype)->alen)
		return NULL;
	return rsvp_addr_is_unicast(addr, alen) ? addr : NULL;
}

#endif /* RSVP_PROTO_STATE_H */
