/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Adverts: what one neighbour, or the node itself, last said of one sender. */
#ifndef LEARN_ADVERT_H
#define LEARN_ADVERT_H

#include <sys/queue.h>

#include "base/addr.h"
#include "base/clock.h"
#include "objects/wire.h"

LIST_HEAD(advert_list, advert);

/* The node's own adverts are those of what it sent out. */
enum advert_kind {
	ADVERT_PATH_IN, /* one for each previous hop */
	ADVERT_PATH_OUT, /* one for each interface */
	ADVERT_RESV_IN, /* a request; one for each next hop */
	ADVERT_RESV_OUT, /* an answer; one for each previous hop */
};

/* Which of an LSP's ways a message is about (RFC 4090) */
enum role {
	ROLE_PROTECTED, /* or any flow that has no backup */
	ROLE_DETOUR, /* it has a DETOUR object */
	ROLE_BYPASS, /* it names the repair point as the sender */
};

/**
 * struct advert_hop - who sent a message, and where
 * @addr: from its RSVP_HOP. The kernel does not keep every address, so state
 *	that is read back from it may lack one.
 * @lih: from its RSVP_HOP
 * @interface_id: from that too, on an unnumbered link; else 0
 * @ifindex: its link
 * @peer: the neighbour that the node's own message is for, if known
 * @role: see &enum role
 */
struct advert_hop {
	struct rsvpdiag_addr addr;
	uint32_t lih;
	uint32_t interface_id;
	uint32_t ifindex;
	struct rsvpdiag_addr peer;
	enum role role;
};

/* Room for an IntServ FLOWSPEC. A first word of zero stands for none. */
#define FLOWSPEC_WORDS (RSVPDIAG_BUILD_MAX / 4)

/* Objects on their way into state */
struct objects {
	uint32_t data[RSVP_DIAG_MAX_OBJECTS_LEN / 4];
	uint32_t len;
};

/* What one Path or Resv message says about one sender */
struct claim {
	enum advert_kind kind;
	struct advert_hop hop;
	uint32_t refresh_ms;
	uint32_t earlier[FLOWSPEC_WORDS];
	struct objects objects;
};

/**
 * struct advert - a claim that is in force
 * @link: in its path, the newest first
 * @id_link: in @id
 * @on_link: in the &struct link of @hop, if that names one
 * @id: all adverts that came with its MESSAGE_ID, or NULL
 * @path: its path
 * @kind: as in the claim
 * @hop: as in the claim
 * @refresh_ms: as in the claim
 * @earlier: the FLOWSPEC that the node keeps if it refuses this request
 * @refused: it did refuse it
 * @retried: when the refused request last came again, or NEVER
 * @former_peer: where this Path went until it took another next hop on its link
 * @held: it has lasted since its last refresh only as its neighbour is restarting
 * @suspended: the node has given up the neighbour that it is for
 * @orphaned: a reservation for this Path was lost about when it was last sent
 * @repairing: this answer records that local protection is in use
 * @labelled: this Path came under an MPLS label
 * @begun: the serial number of its first message
 * @renewed: that of its last
 * @favoured: that of the last sign that the node goes by it
 * @steady_since: no refresh has been overdue since then
 * @refreshed: when the last came
 * @expires: when it goes unless refreshed
 * @len: octets in @objects
 * @objects: as in the claim
 */
struct advert {
	LIST_ENTRY(advert) link;
	LIST_ENTRY(advert) id_link;
	LIST_ENTRY(advert) on_link;
	struct message_id *id;
	struct learned_path *path;
	enum advert_kind kind;
	struct advert_hop hop;
	uint32_t refresh_ms;
	uint32_t earlier[FLOWSPEC_WORDS];
	bool refused;
	msec_t retried;
	struct rsvpdiag_addr former_peer;
	bool held;
	bool suspended;
	bool orphaned;
	bool repairing;
	bool labelled;
	uint64_t begun;
	uint64_t renewed;
	uint64_t favoured;
	msec_t steady_since;
	msec_t refreshed;
	msec_t expires;
	uint32_t len;
	uint32_t objects[];
};

#define for_each_object_in(object, advert)              \
	rsvp_for_each_object(object, (advert)->objects, \
			     (const u8 *)(advert)->objects + (advert)->len)

/* The first advert of @kind from @advert on, or NULL */
struct advert *next_of_kind(const struct advert *advert, enum advert_kind kind);

/* Add @object, unless it is NULL or there is no room. */
void objects_add(struct objects *objects, const struct rsvp_object *object);

/* Add a small @object, and drop the last ones to make room for it. */
void objects_force(struct objects *objects, const struct rsvp_object *object);

static inline const struct rsvp_object *advert_find(const struct advert *advert,
						    u8 class_num)
{
	return objects_find(advert->objects, advert->len, class_num);
}

/* Is @object, which may be NULL, the first of its class in @advert? */
bool advert_has(const struct advert *advert, const struct rsvp_object *object);

static inline bool same_object_in(const struct advert *a,
				  const struct advert *b, u8 class_num)
{
	return advert_has(a, advert_find(b, class_num));
}

static inline bool advert_is_own(const struct advert *advert)
{
	return advert->kind == ADVERT_PATH_OUT ||
	       advert->kind == ADVERT_RESV_OUT;
}

static inline const struct rsvpdiag_addr *
advert_neighbour(const struct advert *advert)
{
	return advert_is_own(advert) ? &advert->hop.peer : &advert->hop.addr;
}

/* Do messages in these roles have the same SENDER_TEMPLATE? */
static inline bool same_sender(enum role a, enum role b)
{
	return (a == ROLE_BYPASS) == (b == ROLE_BYPASS);
}

/* Does the node hold a reservation for it, if only an earlier one? */
static inline bool request_is_granted(const struct advert *request)
{
	return !request->refused || request->earlier[0];
}

/* The FLOWSPEC of that reservation, or NULL */
const struct rsvp_object *request_flowspec(const struct advert *request);

/* Let the node keep the FLOWSPEC of @from, or with NULL nothing. */
void request_keep(struct advert *request, const struct advert *from);

/* @flowspec may be NULL; one that is too long counts as that. */
void flowspec_copy(uint32_t to[FLOWSPEC_WORDS],
		   const struct rsvp_object *flowspec);

/* A node that refuses a request does so sooner than this. */
#define DECISION_TIME (2 * SECOND)

/* Refreshes come up to 1.5 R apart (RFC 2205 section 3.7). Allow a little more. */
static inline msec_t patience(uint32_t refresh_ms)
{
	return (msec_t)refresh_ms * 7 / 4;
}

/* The first word of an object's body, in host order; @fallback without one */
uint32_t object_word(const struct rsvp_object *object, uint32_t fallback);

/* &enum rsvp_style, from a STYLE object that may be NULL */
static inline uint32_t style_vector(const struct rsvp_object *style)
{
	return object_word(style, 0) & 0x1f;
}

static inline uint32_t advert_style(const struct advert *advert)
{
	return style_vector(advert_find(advert, RSVP_CLASS_STYLE));
}

/* R from a TIME_VALUES object that may be NULL */
static inline uint32_t refresh_ms_of(const struct rsvp_object *time_values)
{
	return object_word(time_values, 0) ?: RSVPDIAG_DEFAULT_REFRESH * SECOND;
}

#endif /* LEARN_ADVERT_H */
