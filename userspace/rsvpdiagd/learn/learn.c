// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Decide whether a message is the node's, and hand it to its handler. */
#include "learn.h"
#include "lib/octets.h"
#include "message_id.h"
#include "proto/identity.h"
#include "rsvpdiagd/log.h"
#include "signalling.h"

struct sighting {
	struct state *state;
	const struct node *node;
	const struct rsvp_packet *packet;
};

/**
 * struct handler - how a message type is taken
 * @learn: applies it
 * @has_hop: its RSVP_HOP says who sent it; otherwise the IP source does
 * @intercepted: it is addressed to the session, and taken by routers on the way
 */
struct handler {
	bool (*learn)(const struct signalling *s);
	bool has_hop;
	bool intercepted;
};

static const struct handler handlers[UINT8_MAX + 1] = {
	[RSVP_MSG_PATH] = { learn_path, true, true },
	[RSVP_MSG_PATH_TEAR] = { learn_path_tear, true, true },
	[RSVP_MSG_PATH_ERR] = { learn_path_err, false, false },
	[RSVP_MSG_RESV] = { learn_resv, true, false },
	[RSVP_MSG_RESV_TEAR] = { learn_resv_tear, true, false },
	[RSVP_MSG_RESV_ERR] = { learn_resv_err, true, false },
	[RSVP_MSG_SREFRESH] = { learn_srefresh, false, true },
};

/* A Bundle is addressed to a neighbour, whatever it holds. */
static bool is_intercepted(const struct rsvp_message *message)
{
	return handlers[message->header->type].intercepted && !message->bundled;
}

static bool read_hop(struct signalling *s)
{
	const u8 *lih = addressed_word(rsvp_message_find(s->message,
							 RSVP_CLASS_RSVP_HOP),
				       &s->hop.addr);

	if (lih)
		s->hop.lih = get_be32(lih);
	return lih;
}

/* If the capture names no link, or only a VRF, guess it from the addresses. */
static uint32_t find_link(const struct signalling *s, uint32_t ifindex)
{
	const struct node_link *link = node_link(s->node, ifindex);
	bool to_us;

	if (ifindex && !(link && link->is_vrf))
		return ifindex;
	to_us = !s->sent && !is_intercepted(s->message);
	return node_nearest(s->node, to_us ? &s->dst : &s->hop.addr, ifindex);
}

/* What the node only forwards as IP, or overhears, is not its signalling. */
static bool locate(struct signalling *s, const struct rsvp_packet *packet)
{
	s->sent = node_owns(s->node, &s->hop.addr, packet->ifindex);
	if (!s->sent && packet->direction == FRAME_OUT)
		return false;
	if (!s->sent && !is_intercepted(s->message) &&
	    !node_owns(s->node, &s->dst, packet->ifindex))
		return false;
	s->hop.ifindex = find_link(s, packet->ifindex);
	s->key.vrf = node_vrf(s->node, s->hop.ifindex);
	return s->hop.ifindex;
}

static bool learn_in_session(struct signalling s, const struct handler *handler)
{
	uint32_t masked[RSVP_DIAG_MAX_SESSION_LEN / 4];
	const struct rsvp_object *session =
		rsvp_message_find(s.message, RSVP_CLASS_SESSION);
	bool usable;

	if (!session || rsvp_session_error(session, rsvp_object_len(session)))
		return false;
	s.key.object = memcpy(masked, session, rsvp_object_len(session));
	rsvp_identity_mask((void *)masked);
	s.session = session_find(s.state, &s.key);
	if (s.session)
		session_sweep(s.state, s.session);
	s.id = rsvp_message_find(s.message, RSVP_CLASS_MESSAGE_ID);
	if (!message_id_usable(s.id))
		s.id = NULL;
	usable = handler->learn(&s);
	if (s.session && !s.session->n_paths)
		state_settle(s.state, s.session);
	return usable;
}

static bool learn_message(const struct sighting *sighting,
			  const struct rsvp_message *message)
{
	const struct handler *handler = &handlers[message->header->type];
	const struct rsvp_packet *packet = sighting->packet;
	struct signalling s = {
		.state = sighting->state,
		.node = sighting->node,
		.message = message,
		.dst = addr_from(packet->dst, packet->alen),
		.hop.addr = addr_from(packet->src, packet->alen),
	};

	if (!handler->learn)
		return true;
	if (rsvp_message_user_error_fault(message) ||
	    (handler->has_hop && !read_hop(&s)))
		return false;
	if (!locate(&s, packet))
		return true;
	if (message->header->type == RSVP_MSG_SREFRESH)
		return handler->learn(&s);
	return learn_in_session(s, handler);
}

static void visit(const struct rsvp_message *message, void *sighting)
{
	if (!rsvp_message_sound(message) || !learn_message(sighting, message))
		log_tally(TALLY_UNUSABLE, 1);
}

void learn_packet(struct state *state, const struct node *node,
		  const struct rsvp_packet *packet)
{
	struct sighting sighting = { state, node, packet };

	if (packet->udp || packet->direction == FRAME_TRANSIT)
		return;
	if (packet->malformed)
		log_tally(TALLY_UNUSABLE, 1);
	else
		rsvp_message_walk(packet->data, packet->len, visit, &sighting);
}
