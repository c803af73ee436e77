// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Where real daemons depart from the RFCs. docs/learner.md says which do what. */
#include <stdlib.h>
#include <sys/param.h>

#include "rx.h"

/* No checksum can be zero, which means none, so the sum is done here. */
static bool has_good_checksum(struct span message)
{
	uint32_t sum = message.len % 2 ? message.data[message.len - 1] << 8 : 0;

	for (size_t i = 0; i + 1 < message.len; i += 2)
		sum += get_be16(message.data + i);
	return !get_be16(message.data + 2) || sum % 0xffff == 0;
}

/* Take a message or an object, whose length is at @len_at in its header. */
static bool take_framed(struct span *rest, size_t header_len, size_t len_at,
			struct span *taken)
{
	if (rest->len < header_len)
		return false;
	taken->len = get_be16(rest->data + len_at);
	taken->data = span_take(rest, taken->len);
	return taken->data && taken->len >= header_len;
}

/* These two write to zeroed memory, and return where they ended or else NULL. */
static u8 *pad_objects(u8 *to, struct span rest)
{
	struct span object;

	while (rest.len) {
		if (!take_framed(&rest, sizeof(struct rsvp_object), 0,
				 &object) ||
		    (object.len % 4 &&
		     object.data[2] != RSVP_CLASS_SESSION_ATTRIBUTE))
			return NULL;
		memcpy(to, object.data, object.len);
		((struct rsvp_object *)to)->length =
			htons(roundup(object.len, 4));
		to += roundup(object.len, 4);
	}
	return to;
}

static u8 *pad_message(u8 *to, struct span *rest, bool bundled)
{
	struct rsvp_header *header = (void *)to;
	struct span message;

	if (!take_framed(rest, sizeof(*header),
			 offsetof(struct rsvp_header, length), &message) ||
	    !has_good_checksum(message))
		return NULL;
	to = mempcpy(to, span_take(&message, sizeof(*header)), sizeof(*header));
	if (header->type != RSVP_MSG_BUNDLE || bundled)
		to = pad_objects(to, message);
	else
		while (to && message.len)
			to = pad_message(to, &message, true);
	if (!to || to - (u8 *)header > UINT16_MAX)
		return NULL;
	header->checksum = 0;
	header->length = htons(to - (u8 *)header);
	return to;
}

/* The lengths in a Bundle may each be odd, and yet add up to whole words. */
static bool may_lack_padding(struct span packet)
{
	struct span message;

	if (packet.len % 4 || packet.len < sizeof(struct rsvp_header))
		return packet.len % 4;
	if (span_take(&packet, sizeof(struct rsvp_header))[1] !=
	    RSVP_MSG_BUNDLE)
		return false;
	while (take_framed(&packet, sizeof(struct rsvp_header),
			   offsetof(struct rsvp_header, length), &message)) {
		if (message.len % 4)
			return true;
	}
	return false;
}

/* One daemon leaves the name in SESSION_ATTRIBUTE unpadded. */
void quirk_walk(const struct captured_packet *packet, rsvp_message_fn *visit,
		void *context)
{
	struct span rest = { packet->data, packet->len };
	u8 *padded = may_lack_padding(rest) ? calloc(2, rest.len) : NULL;
	u8 *end = padded ? pad_message(padded, &rest, false) : NULL;

	if (end && !rest.len)
		rsvp_message_walk(padded, end - padded, visit, context);
	else
		rsvp_message_walk(packet->data, packet->len, visit, context);
	free(padded);
}

/* In a capture, the router ID makes the PathTear seem to be on the loopback. */
static struct block *torn_branch(const struct rx *rx, struct named_path target)
{
	const struct learned_link *link = link_find(rx->learner,
						    rx->hop.ifindex);
	struct block *out;

	if (!rx->link_guessed || (link && link->signalled))
		return NULL;
	for_each_block(out, target.path, PATH_OUT) {
		if (out->hop.lih == rx->hop.lih)
			return out;
	}
	return select_block(rx->learner, target.path, PATH_OUT);
}

/* One daemon names its router ID in a PathTear, and its link in the IP header. */
struct block *quirk_torn_block(const struct rx *rx, struct named_path target)
{
	struct block_hop hop = rx_hop(rx, target);
	struct block *in;

	if (rx->sent)
		return torn_branch(rx, target);
	hop.addr = rx->src;
	in = block_from(target.path, PATH_IN, &hop);
	return in && in->hop.lih == hop.lih &&
			       (rx->link_guessed ||
				in->hop.ifindex == hop.ifindex) ?
		       in :
		       NULL;
}

static bool may_be_from(const struct rx *rx, const struct block *in)
{
	return in->hop.ifindex == rx->hop.ifindex && in->hop.lih == rx->hop.lih;
}

/*
 * Where the IP source is the sender's, only the link and the handle hint at it.
 * A node that loses its previous hop does not go back to a former one.
 */
void quirk_may_be_torn(const struct rx *rx, struct learned_path *path)
{
	struct block *in = select_block(rx->learner, path, PATH_IN);
	bool in_use = in && may_be_from(rx, in) &&
		      in->hop.role == ROLE_PROTECTED;

	for_each_block(in, path, PATH_IN) {
		if (may_be_from(rx, in) ||
		    (in_use && in->hop.role == ROLE_PROTECTED))
			soft_set(rx->learner, in, SOFT_TORN,
				 "PathTear from another address on its link");
	}
}

bool quirk_may_have_given_up(const struct block *out)
{
	return out->path->resv_ended >=
		       out->refreshed - later(out->refresh_ms, DECISION_TIME) &&
	       out->path->resv_ended <= soft_overdue_at(out);
}

/*
 * One daemon drops an LSP without a PathTear once its reservation is lost. That
 * silence is an effect, so the path goes rather than take the blame. If the node
 * is in fact dead, the next Path that it receives will show that.
 */
bool quirk_was_given_up(const struct learner *learner,
			const struct learned_path *path)
{
	const struct block *out = select_block(learner, path, PATH_OUT), *block;
	bool lost;

	if (!out || out->freshness != SOFT_LATE || path_is_tree(path) ||
	    link_is_down(learner, out->hop.ifindex) ||
	    (error_stands(path) && path->error->told.raised))
		return false;
	lost = quirk_may_have_given_up(out);
	for (int kind = RESV_IN; kind <= RESV_OUT; kind++) {
		for_each_block(block, path, kind) {
			if (soft_is_timely(block))
				return false;
			lost |= kind == RESV_IN &&
				soft_overdue_at(out) >=
					soft_may_time_out_at(block);
		}
	}
	return lost;
}
