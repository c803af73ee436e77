// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tunnel.h"

#include "grammar/grammar.h"
#include "grammar/print.h"
#include "proto/identity.h"

/* RFC 2746 section 6.1 */
#define TUNNEL_UDP_PORT 363

/* Copy out the SESSION, and the FILTER_SPEC as a SENDER_TEMPLATE. */
static bool read_association(const struct rsvp_object *object,
			     struct flow *flow)
{
	const struct rsvp_object *filter = association_filter(object);
	struct rsvp_object *sender = (void *)flow->sender;

	if (!filter || rsvp_object_len(filter) > sizeof(flow->sender))
		return false;
	put_copy(flow->session, rsvp_object_body(object));
	put_copy(sender, filter);
	sender->class_num = RSVP_CLASS_SENDER_TEMPLATE;
	return !rsvp_sender_error(sender, rsvp_object_len(sender));
}

static bool is_traced(const struct query *query, struct flow *flow)
{
	u32 traced[RSVP_DIAG_MAX_SESSION_LEN / 4];

	put_copy(traced, query->session);
	rsvp_identity_mask((void *)traced);
	rsvp_identity_mask((void *)flow->session);
	return object_equal(traced, flow->session);
}

/*
 * The object names the end-to-end session and the tunnel's sender. The tunnel's
 * session goes unsaid, as it is always UDP to one port at the exit. Should the
 * object name another session than ours, that can only be the tunnel's.
 */
static void print_tunnel_session(FILE *out, const struct query *query,
				 const struct hop *hop, struct flow *flow)
{
	const struct rsvp_object *sender = (void *)flow->sender;
	bool exit_known = !address_is_zero(&hop->incoming) &&
			  rsvp_sender_form(sender->ctype)->alen == query->alen;

	if (is_traced(query, flow))
		fprintf(out, "session %s proto udp port %u",
			exit_known ? address_text(&hop->incoming).s :
				     "EXIT-ADDRESS",
			TUNNEL_UDP_PORT);
	else
		print_session(out, flow->session);
}

char *tunnel_command(const struct query *query, const struct hop *hop)
{
	const struct rsvp_object *object = hop_object(hop,
						      RSVP_CLASS_SESSION_ASSOC);
	char *command = NULL;
	struct flow flow;
	size_t len;
	FILE *out;

	if (!object || !read_association(object, &flow))
		return NULL;
	out = open_memstream(&command, &len);
	if (!out)
		return NULL;
	fputs("rsvptrace ", out);
	print_tunnel_session(out, query, hop, &flow);
	putc(' ', out);
	print_sender(out, flow.sender);
	fclose(out);
	return command;
}
