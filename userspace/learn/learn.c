// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Decide whether a message is the node's, and hand it to its handler. */
#include "learn.h"
#include "lib/span.h"
#include "message_id.h"
#include "proto/identity.h"
#include "signalling.h"

/* RFC 8370 section 3 */
#define LONGEST_REFRESH (SECOND * 20 * 60)
/* In an IF_ID RSVP_HOP (RFC 3471 section 9.1.1) */
#define TLV_IF_INDEX 3
#define TLV_IF_INDEX_LEN 12
#define SESSION_WORDS (RSVP_DIAG_MAX_SESSION_LEN / 4)

struct sighting {
	struct state *state;
	const struct node *node;
	struct survey *survey;
	const struct captured_packet *packet;
};

/**
 * struct handler - how a message type is taken
 * @learn: applies it
 * @has_hop: its RSVP_HOP says who sent it; otherwise the IP source does
 * @has_session: it is about one session
 * @intercepted: it is addressed to the session, and taken by routers on the way
 */
struct handler {
	const char *(*learn)(const struct signalling *s);
	bool has_hop;
	bool has_session;
	bool intercepted;
};

static const struct handler handlers[UINT8_MAX + 1] = {
	[RSVP_MSG_PATH] = { learn_path, true, true, true },
	[RSVP_MSG_PATH_TEAR] = { learn_path_tear, true, true, true },
	[RSVP_MSG_PATH_ERR] = { learn_path_err, false, true, false },
	[RSVP_MSG_RESV] = { learn_resv, true, true, false },
	[RSVP_MSG_RESV_TEAR] = { learn_resv_tear, true, true, false },
	[RSVP_MSG_RESV_ERR] = { learn_resv_err, true, true, false },
	[RSVP_MSG_SREFRESH] = { learn_srefresh, false, false, true },
	[RSVP_MSG_HELLO] = { learn_hello, false, false, false },
};

/* A Bundle is addressed to a neighbour, whatever it holds. */
static bool is_intercepted(const struct rsvp_message *message)
{
	return handlers[message->header->type].intercepted && !message->bundled;
}

static uint32_t interface_id_in(struct span tlvs)
{
	while (tlvs.len >= 4) {
		size_t len = get_be16(tlvs.data + 2);
		const u8 *tlv = len < 4 ? NULL :
					  span_take(&tlvs, (len + 3) & ~3U);

		if (!tlv)
			break;
		if (get_be16(tlv) == TLV_IF_INDEX && len == TLV_IF_INDEX_LEN)
			return get_be32(tlv + len - 4);
	}
	return 0;
}

static bool read_hop(struct signalling *s)
{
	const struct rsvp_object *object =
		rsvp_message_find(s->message, RSVP_CLASS_RSVP_HOP);
	const u8 *lih = addressed_word(object, &s->hop.addr);

	if (!lih)
		return false;
	s->hop.lih = get_be32(lih);
	s->hop.interface_id = interface_id_in((struct span){
		lih + 4, (const u8 *)rsvp_object_end(object) - (lih + 4) });
	return true;
}

static bool owns(const struct signalling *s, const struct rsvpdiag_addr *addr)
{
	return node_owns(s->node, addr, s->packet->ifindex);
}

/*
 * The RSVP_HOP may be an address of the node that we do not know. The IP source
 * then tells, unless it is the sender's, which a Path and its tear keep.
 */
static bool has_own_source(const struct signalling *s)
{
	const struct rsvp_object *template = signalling_template(s);
	struct rsvpdiag_addr origin;

	if (s->packet->direction == FRAME_IN || !owns(s, &s->src) ||
	    s->message->header->type == RSVP_MSG_PATH)
		return false;
	if (!is_intercepted(s->message) || !template ||
	    rsvp_sender_error(template, rsvp_object_len(template)))
		return true;
	origin = sender_address(template);
	return !same_addr(&origin, &s->src);
}

/* If the capture names no link, or only a VRF, guess it from the addresses. */
static void find_link(struct signalling *s)
{
	uint32_t ifindex = s->packet->ifindex;
	const struct node_link *link = node_link(s->node, ifindex);
	const struct rsvpdiag_addr *near = &s->hop.addr;

	s->link_guessed = !ifindex || (link && link->is_vrf);
	if (!s->sent && !is_intercepted(s->message))
		near = &s->dst;
	else if (s->sent && !owns(s, near))
		near = &s->src;
	s->hop.ifindex = s->link_guessed ?
				 node_nearest(s->node, near, ifindex) :
				 ifindex;
}

/* What the node only forwards as IP, or overhears, is not its signalling. */
static bool locate(struct signalling *s)
{
	s->forwarded = !s->sent && s->packet->direction == FRAME_OUT;
	if (s->forwarded && s->message->header->type != RSVP_MSG_PATH)
		return false;
	if (!s->sent && !is_intercepted(s->message) && !owns(s, &s->dst))
		return false;
	find_link(s);
	s->key.vrf = node_vrf(s->node, s->hop.ifindex);
	return s->hop.ifindex;
}

static void note_own_refresh(struct state *state, uint32_t refresh_ms)
{
	if (refresh_ms != state->own_refresh_ms)
		schedule_announce(&state->schedule, NEWS_OWN_REFRESH);
	state->own_refresh_ms = refresh_ms;
}

static void note_message(const struct signalling *s)
{
	u8 type = s->message->header->type;
	struct state *state = s->state;
	uint32_t refresh_ms;
	struct link *link;

	state->serial++;
	if (s->sent) {
		state->last_spoke = state->now;
		schedule_announce(&state->schedule, NEWS_SPOKE);
	}
	if (type != RSVP_MSG_PATH && type != RSVP_MSG_RESV)
		return;
	link = link_get(&state->links, s->hop.ifindex);
	if (link)
		link->signalled = true;
	refresh_ms = refresh_ms_of(
		rsvp_message_find(s->message, RSVP_CLASS_TIME_VALUES));
	state->longest_refresh_ms = later(state->longest_refresh_ms,
					  earlier(refresh_ms, LONGEST_REFRESH));
	if (s->sent)
		note_own_refresh(state, refresh_ms);
}

/* Fill in what @message says of itself. @masked is room for its SESSION. */
static const char *read_message(struct signalling *s,
				const struct sighting *sighting,
				const struct rsvp_message *message,
				uint32_t masked[SESSION_WORDS])
{
	const struct handler *handler = &handlers[message->header->type];
	const char *fault = rsvp_message_user_error_fault(message);
	const struct captured_packet *packet = sighting->packet;
	const struct rsvp_object *session =
		rsvp_message_find(message, RSVP_CLASS_SESSION);

	*s = (struct signalling){
		.state = sighting->state,
		.node = sighting->node,
		.packet = packet,
		.message = message,
		.src = addr_from(packet->src, packet->alen),
		.dst = addr_from(packet->dst, packet->alen),
		.hop.addr = addr_from(packet->src, packet->alen),
	};
	if (fault || (handler->has_hop && !read_hop(s)))
		return fault ?: "no usable RSVP_HOP";
	s->sent = owns(s, &s->hop.addr) || has_own_source(s);
	if (handler->has_session && session &&
	    !rsvp_session_error(session, rsvp_object_len(session))) {
		s->key.object = memcpy(masked, session,
				       rsvp_object_len(session));
		rsvp_identity_mask((void *)masked);
	}
	return NULL;
}

static const char *learn_in_session(struct signalling *s,
				    const struct handler *handler)
{
	const char *fault;

	if (!s->key.object)
		return "no usable SESSION";
	s->session = session_find(s->state, &s->key);
	if (s->session)
		session_sweep(s->state, s->session);
	s->id = rsvp_message_find(s->message, RSVP_CLASS_MESSAGE_ID);
	if (!message_id_usable(s->id))
		s->id = NULL;
	fault = handler->learn(s);
	if (s->session && !s->session->n_paths)
		state_settle(s->state, s->session);
	return fault;
}

/* A Bundle's address, or the capture's own word, leaves no doubt. */
static bool was_overheard(struct survey *survey, const struct signalling *s)
{
	return survey && s->key.object && !s->sent && !s->message->bundled &&
	       s->packet->direction == FRAME_UNKNOWN &&
	       survey_overheard(survey, s);
}

static const char *learn_message(const struct sighting *sighting,
				 const struct rsvp_message *message)
{
	const struct handler *handler = &handlers[message->header->type];
	uint32_t masked[SESSION_WORDS];
	struct signalling s;
	const char *fault;

	if (!handler->learn)
		return NULL;
	fault = read_message(&s, sighting, message, masked);
	if (fault || !locate(&s) || was_overheard(sighting->survey, &s))
		return fault;
	note_message(&s);
	fault = handler->has_session ? learn_in_session(&s, handler) :
				       handler->learn(&s);
	/* It was reported as it came in. */
	return s.forwarded ? NULL : fault;
}

static void tell_unusable(const struct sighting *sighting,
			  const struct rsvp_header *header, const char *reason)
{
	struct learn_event event = {
		.type = LEARN_UNUSABLE,
		.packet = sighting->packet,
		.now = sighting->state->now,
		.header = header,
		.reason = reason,
	};

	events_raise(&sighting->state->events, &event);
}

static void visit(const struct rsvp_message *message, void *context)
{
	const struct sighting *sighting = context;
	const char *fault = message->malformed;

	if (!fault)
		fault = message->checksum_ok ?
				learn_message(sighting, message) :
				"bad checksum";
	if (fault)
		tell_unusable(sighting, message->header, fault);
}

static bool is_signalling(const struct captured_packet *packet)
{
	return !packet->udp && packet->direction != FRAME_TRANSIT;
}

void learn_surveyed(struct state *state, const struct node *node,
		    struct survey *survey, const struct captured_packet *packet)
{
	struct sighting sighting = { state, node, survey, packet };
	bool has_header = packet->len >= sizeof(struct rsvp_header);

	if (!is_signalling(packet))
		return;
	if (packet->malformed)
		tell_unusable(&sighting, has_header ? packet->data : NULL,
			      packet->malformed);
	else
		rsvp_message_walk(packet->data, packet->len, visit, &sighting);
}

void learn_packet(struct state *state, const struct node *node,
		  const struct captured_packet *packet)
{
	learn_surveyed(state, node, NULL, packet);
}

static void survey_message(const struct rsvp_message *message, void *context)
{
	const struct sighting *sighting = context;
	uint32_t masked[SESSION_WORDS];
	struct signalling s;

	if (!message->malformed && message->checksum_ok &&
	    !read_message(&s, sighting, message, masked) && s.key.object)
		survey_add(sighting->survey, &s);
}

void learn_survey(struct survey *survey, const struct node *node,
		  const struct captured_packet *packet)
{
	struct sighting sighting = { NULL, node, survey, packet };

	if (is_signalling(packet) && !packet->malformed)
		rsvp_message_walk(packet->data, packet->len, survey_message,
				  &sighting);
}
