// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "invariants.h"

/* RFC 1071, an octet at a time */
static u16 reference_sum(const u8 *octets, unsigned int len)
{
	unsigned int i;
	u32 sum = 0;

	for (i = 0; i < len; i++)
		sum += i % 2 ? octets[i] : octets[i] << 8;
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return sum;
}

void reference_seal(void *message, unsigned int len)
{
	struct rsvp_header *header = message;

	header->length = htons(len);
	header->checksum = 0;
	header->checksum = htons(0xffff - reference_sum(message, len) ?:
									0xffff);
}

unsigned int copy_responses(void *to, const void *message, unsigned int len)
{
	const struct rsvp_header *header = message;
	const struct rsvp_object *object;
	unsigned int used = 0;

	rsvp_for_each_object(object, header + 1, (const u8 *)message + len) {
		if (object->class_num != RSVP_CLASS_DIAG_RESPONSE)
			continue;
		memcpy((u8 *)to + used, object, rsvp_object_len(object));
		used += rsvp_object_len(object);
	}
	return used;
}

static bool same_object(const struct rsvp_object *a,
			const struct rsvp_object *b)
{
	if (!a || !b)
		return a == b;
	return a->length == b->length && !memcmp(a, b, rsvp_object_len(a));
}

static bool same_query(const struct rsvp_msg *a, const struct rsvp_msg *b)
{
	return same_object(a->session, b->session) &&
	       same_object(a->sender, b->sender) &&
	       same_object(a->requester, b->requester) &&
	       same_object(a->select, b->select) && !a->route == !b->route &&
	       a->diagnostic->request_id == b->diagnostic->request_id &&
	       a->diagnostic->max_hops == b->diagnostic->max_hops &&
	       !memcmp(a->diagnostic->last_hop, b->diagnostic->last_hop,
		       a->alen);
}

static const char *check_destination(const struct router *router,
				     const struct node_message *sent,
				     const struct rsvp_msg *msg)
{
	const struct rsvp_route *route = msg->route;
	unsigned int count = route ? rsvp_route_count(route, msg->alen) : 0;
	const __be32 *due = rsvp_requester_addr(msg);

	if (msg->header->type == RSVP_MSG_DREQ) {
		if (sent->port ||
		    !rsvp_addr_equal(sent->to, router->path.phop, msg->alen))
			return "a request goes to the previous hop";
		if (route && route->pointer != count)
			return "a request's R-pointer counts its ROUTE";
		return NULL;
	}
	if (!sent->port) {
		if (!route || route->pointer >= count)
			return "a hop-by-hop reply points into its ROUTE";
		due = rsvp_route_node(route, route->pointer, msg->alen);
	} else if (sent->port != rsvp_requester_port(msg)) {
		return "UDP goes to the requester's port";
	}
	if (!rsvp_addr_equal(sent->to, due, msg->alen))
		return "a reply goes where it says";
	if (rsvp_addr_equal(sent->to, router->denied, msg->alen))
		return "no reply goes to a denied address";
	return NULL;
}

/* Parses @sent into @msg. */
static const char *check_sent(struct rsvp_msg *msg, const struct router *router,
			      const struct node_message *sent,
			      const struct rsvp_msg *in)
{
	if (!router_parse(router, msg, sent->data, sent->len))
		return "what is sent parses";
	if (!msg->header->checksum ||
	    reference_sum(sent->data, sent->len) != 0xffff)
		return "what is sent has a right checksum";
	if (sent->len + 8 + (in->alen == RSVP_ALEN4 ? 20 : 0) > 0xffff)
		return "what is sent fits in a UDP datagram";
	if (msg->header->send_ttl != sent->ttl)
		return "Send_TTL is the IP TTL";
	if (msg->ignored_len)
		return "no class 10bbbbbb is sent on";
	if (!same_query(in, msg))
		return "the query stays the same";
	return check_destination(router, sent, msg);
}

/* Do the responses of @out begin with those of @in? */
static bool keeps_responses(const struct rsvp_msg *out,
			    const struct rsvp_msg *in)
{
	static u8 before[0x10000], after[0x10000];
	unsigned int len = copy_responses(before, in->header, in->len);

	return copy_responses(after, out->header, out->len) >= len &&
	       !memcmp(before, after, len) &&
	       out->diagnostic->offset == in->diagnostic->offset;
}

static bool has_mf(const struct rsvp_msg *msg)
{
	return msg->diagnostic->flags & htons(RSVP_DIAGNOSTIC_MF);
}

static const char *check_fragment(const struct router *router,
				  const struct node_message *sent,
				  const struct rsvp_msg *in)
{
	struct rsvp_msg out;
	const char *broken;

	/* No node that keeps to a Path MTU sends a request so long. */
	if (!sent->len && in->len - in->ignored_len > rsvp_max_len(in->alen))
		return NULL;
	if (!sent->len && !rsvp_addr_is_zero(router->unreachable, in->alen))
		return NULL;
	broken = check_sent(&out, router, sent, in);
	if (broken)
		return broken;
	if (out.header->type != RSVP_MSG_DREP || !has_mf(&out))
		return "a fragment is a reply with MF";
	if (!out.responses_len || out.responses_len != in->responses_len ||
	    !keeps_responses(&out, in))
		return "a fragment holds the earlier responses, and some";
	return NULL;
}

static const char *check_answer(const struct router *router,
				const struct node_output *output,
				const struct rsvp_msg *in,
				const struct rsvp_msg *out)
{
	unsigned int path_mtu = ntohs(out->diagnostic->path_mtu);
	const struct rsvp_plan *plan = &output->plan;

	if (out->len != plan->len)
		return "the message has the planned length";
	if (has_mf(out) ||
	    out->diagnostic->hop_count != in->diagnostic->hop_count + 1)
		return "the hop is counted, and MF stays off";
	if (path_mtu > ntohs(in->diagnostic->path_mtu))
		return "Path MTU never grows";
	if (!(plan->errors & RSVP_R_TOO_BIG) &&
	    out->len + rsvp_overhead(in->alen) > path_mtu)
		return "a message past its Path MTU says so";
	if (ntohs(out->diagnostic->offset) + out->responses_len !=
	    ntohs(in->diagnostic->offset) + in->responses_len +
		    plan->response_len)
		return "the offset and the responses grow by one response";
	if (plan->fragment)
		return check_fragment(router, &output->fragment, in);
	if (output->fragment.len || !keeps_responses(out, in))
		return "earlier responses stay in the message";
	return NULL;
}

static const char *check_relay(const struct node_output *output,
			       const struct rsvp_msg *in,
			       const struct rsvp_msg *out)
{
	if (output->fragment.len || out->len != in->len - in->ignored_len ||
	    has_mf(out) != has_mf(in) || !keeps_responses(out, in))
		return "a relay keeps the reply whole";
	if (!output->message.port && out->route->pointer >= in->route->pointer)
		return "a relayed reply gets nearer its end";
	return NULL;
}

static const char *check_edited(const struct router *router,
				const struct exchange *exchange)
{
	bool forwarded = exchange->verdict == RSVP_DIAG_C_DREQ_FORWARDED;
	struct rsvp_msg in, out;
	const char *broken;

	if (!router_parse(router, &in, exchange->received,
			  exchange->packet.len))
		return "only what parses is answered";
	broken = check_sent(&out, router, &exchange->out.message, &in);
	if (broken)
		return broken;
	if (forwarded != (out.header->type == RSVP_MSG_DREQ))
		return "the message type is that of the verdict";
	if (exchange->verdict == RSVP_DIAG_C_DREP_RELAYED)
		return check_relay(&exchange->out, &in, &out);
	return check_answer(router, &exchange->out, &in, &out);
}

const char *broken_invariant(const struct router *router,
			     const struct exchange *exchange)
{
	const struct node_packet *packet = &exchange->packet;
	const struct node_output *out = &exchange->out;
	bool edited = memcmp(packet->data, exchange->received, packet->len) !=
		      0;

	switch (exchange->verdict) {
	case RSVP_DIAG_C_DREQ_FORWARDED:
	case RSVP_DIAG_C_DREQ_ANSWERED:
	case RSVP_DIAG_C_DREP_RELAYED:
		return check_edited(router, exchange);
	case RSVP_DIAG_C_DREQ_TO_LAST_HOP:
		if (edited || out->message.len != packet->len ||
		    out->fragment.len)
			return "a request reaches its LAST-HOP unchanged";
		return NULL;
	case RSVP_OK:
		return "there is a verdict";
	default:
		if (out->message.len || out->fragment.len)
			return "a refusal sends nothing";
		if (out->details & ~(1ULL << RSVP_DIAG_C_FRAGMENT_LOST))
			return "a refusal moves no counter but its own";
		if (edited && exchange->verdict == RSVP_DIAG_C_PASSED_UP)
			return "what is passed up is untouched";
		return NULL;
	}
}
