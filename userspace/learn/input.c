// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Decide whether a message is the node's, and hand it to its handler. */
#include <stdio.h>

#include "rx.h"
#include "objects/if_id.h"

/**
 * struct handler - how a message type is taken
 * @take: applies it
 * @has_hop: its RSVP_HOP says who sent it; otherwise the IP source does
 * @has_session: it is about one session
 * @intercepted: it is addressed to the session, and taken by routers on the way
 */
struct handler {
	const char *(*take)(const struct rx *rx);
	bool has_hop;
	bool has_session;
	bool intercepted;
};

static const char *rx_ack(const struct rx *rx __attribute__((unused)))
{
	return NULL;
}

static const struct handler handlers[UINT8_MAX + 1] = {
	[RSVP_MSG_PATH] = { rx_path, true, true, true },
	[RSVP_MSG_PATH_TEAR] = { rx_path_tear, true, true, true },
	[RSVP_MSG_PATH_ERR] = { rx_path_err, false, true, false },
	[RSVP_MSG_RESV] = { rx_resv, true, true, false },
	[RSVP_MSG_RESV_TEAR] = { rx_resv_tear, true, true, false },
	[RSVP_MSG_RESV_ERR] = { rx_resv_err, true, true, false },
	[RSVP_MSG_ACK] = { rx_ack, false, false, false },
	[RSVP_MSG_SREFRESH] = { rx_srefresh, false, false, true },
	[RSVP_MSG_HELLO] = { rx_hello, false, false, false },
};

/* A Bundle is addressed to a neighbour, whatever it holds. */
static bool is_intercepted(const struct rx *rx)
{
	return handlers[rx->message->header->type].intercepted &&
	       !rx->message->bundled;
}

static bool read_hop(struct rx *rx)
{
	const struct rsvp_object *object = rx_find(rx, RSVP_CLASS_RSVP_HOP);
	const u8 *lih = addressed_word(object, &rx->hop.addr);

	if (!lih)
		return false;
	rx->hop.lih = get_be32(lih);
	rx->hop.interface_id = if_id_interface((struct span){
		lih + 4, (const u8 *)rsvp_object_end(object) - (lih + 4) });
	return true;
}

/*
 * The RSVP_HOP may be an address of the node that we do not know. The IP source
 * then tells, unless it is the sender's, which a Path and its tear keep.
 */
static bool has_own_source(const struct rx *rx)
{
	const struct rsvp_object *template =
		rx_find(rx, RSVP_CLASS_SENDER_TEMPLATE);
	struct rsvpdiag_addr origin;

	if (rx->packet->direction == FRAME_IN || !rx_owns(rx, rx->src) ||
	    rx->message->header->type == RSVP_MSG_PATH)
		return false;
	if (!is_intercepted(rx) || !template ||
	    rsvp_sender_error(template, rsvp_object_len(template)))
		return true;
	origin = sender_address(template);
	return !same_addr(&origin, &rx->src);
}

/* Fill in what @message says of itself. */
static const char *read_message(struct rx *rx, const struct node *node,
				const struct captured_packet *packet,
				const struct rsvp_message *message)
{
	const struct handler *handler = &handlers[message->header->type];
	const char *fault = rsvp_message_user_error_fault(message);
	const struct rsvp_object *session = session_read(message);

	*rx = (struct rx){
		.node = node,
		.packet = packet,
		.message = message,
		.src = addr_from(packet->src, packet->alen),
		.dst = addr_from(packet->dst, packet->alen),
		.hop.addr = addr_from(packet->src, packet->alen),
	};
	if (fault || (handler->has_hop && !read_hop(rx)))
		return fault ?: NO_USABLE_HOP;
	rx->sent = rx_owns(rx, rx->hop.addr) || has_own_source(rx);
	if (handler->has_session && session) {
		put_copy(rx->masked, session);
		rsvp_identity_mask((void *)rx->masked);
		rx->key.object = (void *)rx->masked;
	}
	return NULL;
}

/* A message to a router ID came by the link that its sender's address is on. */
static const struct rsvpdiag_addr *address_on_link(const struct rx *rx)
{
	const struct rsvpdiag_addr *hop = &rx->hop.addr;
	const struct node_address *own;

	if (rx->sent)
		return rx_owns(rx, *hop) ? hop : &rx->src;
	if (is_intercepted(rx))
		return hop;
	own = node_nearest_address(rx->node, hop, rx->packet->ifindex);
	if (own && addr_on_one_link(hop, &own->addr) &&
	    !addr_on_one_link(hop, &rx->dst))
		return hop;
	return &rx->dst;
}

/* What the node only forwards as IP, or overhears, is not its signalling. */
static bool locate(struct rx *rx)
{
	uint32_t ifindex = rx->packet->ifindex;
	const struct node_link *link = node_link(rx->node, ifindex);

	rx->forwarded = !rx->sent && rx->packet->direction == FRAME_OUT;
	if (rx->forwarded && rx->message->header->type != RSVP_MSG_PATH)
		return false;
	if (!rx->sent && !is_intercepted(rx) && !rx_owns(rx, rx->dst))
		return false;
	rx->link_guessed = !ifindex || (link && link->is_vrf);
	if (rx->link_guessed)
		ifindex = node_nearest(rx->node, address_on_link(rx), ifindex);
	rx->hop.ifindex = ifindex;
	rx->key.vrf = node_vrf(rx->node, ifindex);
	return ifindex;
}

/* A Bundle's address, or the capture's own word, leaves no doubt. */
static bool was_overheard(const struct rx *rx)
{
	const struct learner *learner = rx->learner;

	return learner->overheard && rx->key.object && !rx->sent &&
	       !rx->message->bundled &&
	       rx->packet->direction == FRAME_UNKNOWN &&
	       learner->overheard(learner->survey, rx);
}

static void note_message(const struct rx *rx)
{
	u8 type = rx->message->header->type;
	struct learner *learner = rx->learner;
	struct learned_link *link;

	learner->serial++;
	if (rx->sent)
		learner->spoke = learner->now;
	if (type != RSVP_MSG_PATH && type != RSVP_MSG_RESV)
		return;
	link = link_get(learner, rx->hop.ifindex);
	if (link) {
		link->signalled = true;
		link->real |= !rx->sent || !rx->link_guessed;
	}
	learner_note_period(learner,
			    refresh_ms_of(rx_find(rx, RSVP_CLASS_TIME_VALUES)),
			    rx->sent);
}

static const char *take_in_session(struct rx *rx, const struct handler *handler)
{
	const char *fault;

	if (!rx->key.object)
		return NO_USABLE_SESSION;
	rx->session = session_find(rx->learner, &rx->key);
	rx->id = rx_find(rx, RSVP_CLASS_MESSAGE_ID);
	if (!id_is_usable(rx->id))
		rx->id = NULL;
	fault = handler->take(rx);
	if (rx->session && !rx->session->n_paths)
		session_settle(rx->learner, rx->session);
	return fault;
}

/* One packet, on its way to @learner or else to @fn */
struct arrival {
	const struct node *node;
	const struct captured_packet *packet;
	struct learner *learner;
	void (*fn)(struct survey *survey, const struct rx *rx);
	struct survey *survey;
};

static const char *take(const struct arrival *arrival,
			const struct rsvp_message *message)
{
	const struct handler *handler = &handlers[message->header->type];
	const char *fault;
	struct rx rx;

	if (!handler->take)
		return NULL;
	fault = read_message(&rx, arrival->node, arrival->packet, message);
	rx.learner = arrival->learner;
	if (fault || !locate(&rx) || was_overheard(&rx))
		return fault;
	note_message(&rx);
	rx_nacks(&rx);
	fault = handler->has_session ? take_in_session(&rx, handler) :
				       handler->take(&rx);
	/* A forwarded message was reported as it came in. */
	return rx.forwarded ? NULL : fault;
}

/* A Path that the node sends is state that it holds and that no trace can find. */
static void note_unusable(struct learner *learner,
			  const struct rsvp_message *message,
			  const char *reason)
{
	uint32_t period = refresh_ms_of(
		rsvp_message_find(message, RSVP_CLASS_TIME_VALUES));
	struct blind_spots *spots = &learner->spots;

	spots->unusable_until = time_of_day(
		learner, learner->now + soft_lifetime(learner, period));
	snprintf(spots->unusable_reason, sizeof(spots->unusable_reason), "%s",
		 reason);
}

static void tell_unusable(const struct arrival *arrival,
			  const struct rsvp_header *header, const char *reason)
{
	struct learn_event event = {
		.type = LEARN_UNUSABLE,
		.packet = arrival->packet,
		.header = header,
		.reason = reason,
	};

	learner_raise(arrival->learner, &event);
}

static void visit(const struct rsvp_message *message, void *context)
{
	const struct arrival *arrival = context;
	const char *fault = rsvp_message_fault(message) ?:
							  take(arrival, message);

	if (!fault)
		return;
	tell_unusable(arrival, message->header, fault);
	if (message->header && message->header->type == RSVP_MSG_PATH &&
	    arrival->packet->direction == FRAME_OUT)
		note_unusable(arrival->learner, message, fault);
}

void learner_input(struct learner *learner,
		   const struct captured_packet *packet, msec_t now)
{
	struct arrival arrival = { learner->node, packet, learner, NULL, NULL };
	bool has_header = packet->len >= sizeof(struct rsvp_header);

	learner->now = later(learner->now, now);
	if (packet->direction == FRAME_TRANSIT)
		return;
	if (packet->malformed)
		tell_unusable(&arrival, has_header ? packet->data : NULL,
			      packet->malformed);
	else
		rsvp_message_walk_padded(packet->data, packet->len, visit,
					 &arrival);
}

static void show(const struct rsvp_message *message, void *context)
{
	const struct arrival *arrival = context;
	struct rx rx;

	if (rsvp_message_sound(message) &&
	    !read_message(&rx, arrival->node, arrival->packet, message))
		arrival->fn(arrival->survey, &rx);
}

void rx_each(const struct node *node, const struct captured_packet *packet,
	     void (*fn)(struct survey *survey, const struct rx *rx),
	     struct survey *survey)
{
	struct arrival arrival = { node, packet, NULL, fn, survey };

	if (packet->direction != FRAME_TRANSIT && !packet->malformed)
		rsvp_message_walk_padded(packet->data, packet->len, show,
					 &arrival);
}
