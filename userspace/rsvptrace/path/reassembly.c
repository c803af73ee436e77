// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "reassembly.h"

#include <stdlib.h>

#include "memory.h"

#define fragment_end(fragment) ((u8 *)(fragment)->header + (fragment)->len)

static unsigned int piece_end(const struct piece *piece)
{
	return piece->offset + piece->len;
}

/* The index of the first piece that ends after @offset */
static unsigned int piece_after(const struct reassembly *reassembly,
				unsigned int offset)
{
	unsigned int i = 0;

	while (i < reassembly->count &&
	       piece_end(&reassembly->pieces[i]) <= offset)
		i++;
	return i;
}

static bool is_vacant(const struct reassembly *reassembly, unsigned int offset,
		      unsigned int len)
{
	unsigned int i = piece_after(reassembly, offset);

	return i == reassembly->count ||
	       reassembly->pieces[i].offset >= offset + len;
}

/* For a place that is not vacant: is it this response that is there? */
static bool is_repeat(const struct reassembly *reassembly, unsigned int offset,
		      const struct rsvp_object *response)
{
	unsigned int i = piece_after(reassembly, offset);

	return reassembly->pieces[i].offset == offset &&
	       reassembly->pieces[i].len == rsvp_object_len(response) &&
	       !memcmp(reassembly->data + offset, response,
		       rsvp_object_len(response));
}

static bool is_last(const struct rsvp_msg *fragment)
{
	return !(ntohs(fragment->diagnostic->flags) & RSVP_DIAGNOSTIC_MF);
}

static bool bounds_agree(const struct reassembly *reassembly,
			 const struct rsvp_msg *fragment)
{
	unsigned int offset = ntohs(fragment->diagnostic->offset);
	unsigned int end = offset + fragment->responses_len;

	if (offset % 4)
		return false;
	if (reassembly_has_end(reassembly))
		return is_last(fragment) ? end == reassembly->total :
					   end <= reassembly->total;
	return !is_last(fragment) ||
	       (end && piece_after(reassembly, end) == reassembly->count);
}

/* How many responses @fragment has, or -1 if they cannot all be taken in */
static int count_responses(const struct reassembly *reassembly,
			   const struct rsvp_msg *fragment)
{
	unsigned int offset = ntohs(fragment->diagnostic->offset);
	unsigned int room = MAX_HOPS - reassembly->count;
	const struct rsvp_object *object;
	int count = 0;

	rsvp_for_each_object(object, fragment->header + 1,
			     fragment_end(fragment)) {
		if (object->class_num != RSVP_CLASS_DIAG_RESPONSE)
			continue;
		if (is_vacant(reassembly, offset, rsvp_object_len(object))) {
			if (!room--)
				return -1;
		} else if (!is_repeat(reassembly, offset, object)) {
			return -1;
		}
		offset += rsvp_object_len(object);
		count++;
	}
	return count;
}

static void insert(struct reassembly *reassembly, const struct piece *piece,
		   const struct rsvp_object *response)
{
	unsigned int i = piece_after(reassembly, piece->offset);

	memmove(&reassembly->pieces[i + 1], &reassembly->pieces[i],
		(reassembly->count - i) * sizeof(*piece));
	reassembly->pieces[i] = *piece;
	reassembly->count++;
	reassembly->held += piece->len;
	memcpy(reassembly->data + piece->offset, response, piece->len);
}

static void insert_responses(struct reassembly *reassembly,
			     const struct rsvp_msg *fragment, int count)
{
	const struct rsvp_diagnostic *diagnostic = fragment->diagnostic;
	const struct rsvp_object *object;
	/*
	 * Unless this is the last fragment, its hop count includes the node
	 * that sent it, whose own response is in the next fragment.
	 */
	struct piece piece = {
		.offset = ntohs(diagnostic->offset),
		.claimed_hop = diagnostic->hop_count - count +
			       is_last(fragment),
	};

	rsvp_for_each_object(object, fragment->header + 1,
			     fragment_end(fragment)) {
		if (object->class_num != RSVP_CLASS_DIAG_RESPONSE)
			continue;
		piece.len = rsvp_object_len(object);
		if (is_vacant(reassembly, piece.offset, piece.len))
			insert(reassembly, &piece, object);
		piece.offset += piece.len;
		piece.claimed_hop++;
	}
}

static void make_room(struct reassembly *reassembly, unsigned int size,
		      int more_pieces)
{
	if (more_pieces)
		reassembly->pieces =
			must_resize(reassembly->pieces,
				    reassembly->count + more_pieces,
				    sizeof(*reassembly->pieces));
	if (size <= reassembly->size)
		return;
	reassembly->data = must_resize(reassembly->data, size, 1);
	reassembly->size = size;
}

bool reassembly_add(struct reassembly *reassembly,
		    const struct rsvp_msg *fragment)
{
	const struct rsvp_diagnostic *diagnostic = fragment->diagnostic;
	unsigned int path_mtu = ntohs(diagnostic->path_mtu);
	unsigned int held = reassembly->held;
	int count;

	if (!bounds_agree(reassembly, fragment))
		return false;
	count = count_responses(reassembly, fragment);
	if (count < 0)
		return false;

	make_room(reassembly,
		  ntohs(diagnostic->offset) + fragment->responses_len, count);
	insert_responses(reassembly, fragment, count);
	if (is_last(fragment) && !reassembly_has_end(reassembly)) {
		reassembly->total = ntohs(diagnostic->offset) +
				    fragment->responses_len;
		reassembly->hop_count = diagnostic->hop_count;
	}
	if (reassembly->held == held)
		return true;
	if (!reassembly->fragments++ || path_mtu < reassembly->path_mtu)
		reassembly->path_mtu = path_mtu;
	return true;
}

void reassembly_clear(struct reassembly *reassembly)
{
	free(reassembly->pieces);
	free(reassembly->data);
	*reassembly = (struct reassembly){};
}
