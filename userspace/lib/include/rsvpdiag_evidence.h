/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * librsvpdiag: the EVIDENCE object, in which a node tells a trace how it knows
 * its state. Add it to a path's objects. See rsvpdiag_evidence(3).
 *
 * These functions allocate nothing, keep no state, need no kernel module, and
 * accept buffers of any alignment. Numbers are in host order.
 */
#ifndef RSVPDIAG_EVIDENCE_H
#define RSVPDIAG_EVIDENCE_H

#include "rsvpdiag.h"
#include "rsvpdiag_user_error.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A vendor-private class (RFC 3936), under RFC 5612's enterprise number */
#define RSVPDIAG_EVIDENCE_CLASS 253
#define RSVPDIAG_EVIDENCE_CTYPE 1
#define RSVPDIAG_EVIDENCE_ENTERPRISE 32473

/* Room for any evidence whose user-defined error has no subobjects */
#define RSVPDIAG_EVIDENCE_MAX 448

enum rsvpdiag_evidence_flag {
	/* The node is the Path's sender, or one of its receivers. */
	RSVPDIAG_EVIDENCE_ORIGINATES = 0x001,
	RSVPDIAG_EVIDENCE_TERMINATES = 0x002,
	/* It neither sends the Path on nor answers it, or holds back the Resv. */
	RSVPDIAG_EVIDENCE_UNANSWERED = 0x004,
	/* Its own refreshes have stopped. */
	RSVPDIAG_EVIDENCE_STOPPED = 0x008,
	/* It may have a previous hop, or a reservation, that is not reported. */
	RSVPDIAG_EVIDENCE_PHOP_UNSEEN = 0x010,
	RSVPDIAG_EVIDENCE_RESV_UNSEEN = 0x020,
	/* The LSP arrives over a backup, or leaves over one (RFC 4090). */
	RSVPDIAG_EVIDENCE_BYPASS_IN = 0x040,
	RSVPDIAG_EVIDENCE_BYPASS_OUT = 0x080,
	/* The previous hop's Path refreshes come on time, or are overdue. */
	RSVPDIAG_EVIDENCE_PHOP_HEARD = 0x100,
	RSVPDIAG_EVIDENCE_PHOP_OVERDUE = 0x200,
	/* A next hop's Resv refreshes come on time. */
	RSVPDIAG_EVIDENCE_NHOP_HEARD = 0x400,
	/* It is too soon to tell whether the node will send a Resv. */
	RSVPDIAG_EVIDENCE_PENDING = 0x800,
	/* The path has not been refreshed since messages were last missed. */
	RSVPDIAG_EVIDENCE_UNCONFIRMED = 0x1000,
	/* What it reports of its reservation may be out of date or incomplete. */
	RSVPDIAG_EVIDENCE_RESV_DOUBTFUL = 0x2000,
	/* UNANSWERED rests on a guess of the node's refresh period. */
	RSVPDIAG_EVIDENCE_PERIOD_GUESSED = 0x4000,
	/* The link to its previous or next hop is down. */
	RSVPDIAG_EVIDENCE_LINK_DOWN = 0x8000,
	/* Paths come on time from another previous hop too. */
	RSVPDIAG_EVIDENCE_PHOP_CONTESTED = 0x10000,
	/* With LINK_DOWN: which link that is, and why. Each may be unknown. */
	RSVPDIAG_EVIDENCE_PHOP_LINK = 0x20000,
	RSVPDIAG_EVIDENCE_NHOP_LINK = 0x40000,
	RSVPDIAG_EVIDENCE_SET_DOWN = 0x80000,
	RSVPDIAG_EVIDENCE_NO_CARRIER = 0x100000,
	/* The tail's settings would let a self-ping (RFC 7746) go back. */
	RSVPDIAG_EVIDENCE_RETURNS_PROBES = 0x200000,
	/* It has sent the Path for over three periods, and no Resv has come. */
	RSVPDIAG_EVIDENCE_NHOP_SILENT = 0x400000,
};

/* How a node's forwarding compares with what it signalled */
enum rsvpdiag_forwarding_state {
	RSVPDIAG_FORWARDING_UNCHECKED,
	RSVPDIAG_FORWARDING_AGREES,
	/* The rest lose packets. Take one that you do not know for such a one. */
	RSVPDIAG_FORWARDING_NO_ROUTE,
	RSVPDIAG_FORWARDING_OTHER_LABEL,
	RSVPDIAG_FORWARDING_OTHER_NEXT_HOP,
	RSVPDIAG_FORWARDING_DEAD_NEXT_HOP,
	RSVPDIAG_FORWARDING_INPUT_OFF,
};

/**
 * struct rsvpdiag_forwarding - what becomes of an LSP's packets at the node
 * @state: &enum rsvpdiag_forwarding_state
 * @depth: how many labels they leave with
 * @skipped: how many routers forwarded the Path to this node as plain IP
 * @has_label: the node has given @in_label to its previous hop
 * @in_label: see @has_label
 * @out_label: the one that its table puts in its place; 3 for none
 * @mtu: of the link that they leave by, or 0
 * @since: when @state or @in_label last changed, in seconds since 1970
 * @via: the next hop in its table, if that is what differs
 * @device: the link that is down, or else that @state is about; or empty
 */
struct rsvpdiag_forwarding {
	uint8_t state;
	uint8_t depth;
	uint8_t skipped;
	bool has_label;
	uint32_t in_label;
	uint32_t out_label;
	uint32_t mtu;
	uint32_t since;
	struct rsvpdiag_addr via;
	char device[16];
};

/**
 * struct rsvpdiag_last_error - the last error for a path
 * @time: when it was last seen, in seconds since 1970
 * @type: the type of its message, 3 for PathErr or 4 for ResvErr; 0 for none
 * @raised: by this node, which otherwise received it or passed it on
 * @standing: nothing has overcome it since
 * @flags: of its ERROR_SPEC
 * @node: likewise
 * @code: likewise
 * @value: likewise
 * @has_user: it had a USER_ERROR_SPEC
 * @user: that one
 */
struct rsvpdiag_last_error {
	uint32_t time;
	uint8_t type;
	bool raised;
	bool standing;
	uint8_t flags;
	struct rsvpdiag_addr node;
	uint8_t code;
	uint16_t value;
	bool has_user;
	struct rsvpdiag_user_error user;
};

/**
 * struct rsvpdiag_evidence - zero it before filling it in
 * @flags: &enum rsvpdiag_evidence_flag
 * @sent_from: the RSVP_HOP of the Path that the node sends, if it sends one
 * @next_hop: the neighbour that this is for, if known
 * @error: the last error
 * @forwarding: of an LSP, but for its @device
 * @reserved: zero beyond @forwarding
 */
struct rsvpdiag_evidence {
	uint32_t flags;
	struct rsvpdiag_addr sent_from;
	struct rsvpdiag_addr next_hop;
	struct rsvpdiag_last_error error;
	union {
		struct rsvpdiag_forwarding forwarding;
		uint64_t reserved[8];
	};
};

/*
 * Write the whole object to the @size octets at @buffer. Returns its length,
 * -EINVAL for an address of a bad length or an error without its node,
 * -ENOBUFS if @size is too small, or a failure of rsvpdiag_user_error_encode().
 */
int rsvpdiag_evidence_encode(const struct rsvpdiag_evidence *evidence,
			     void *buffer, size_t size);

/*
 * Read the object that starts at @object, where @size octets can be read.
 * @evidence->error.user then points into the object. Returns its length,
 * -ENOMSG for another class, C-Type or enterprise, or -EBADMSG for a bad length
 * in it. On failure @evidence is unchanged.
 */
int rsvpdiag_evidence_decode(struct rsvpdiag_evidence *evidence,
			     const void *object, size_t size);

#ifdef __cplusplus
}
#endif

#endif /* RSVPDIAG_EVIDENCE_H */
