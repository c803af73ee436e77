// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Adding an event to the history that the module keeps for a path's session. */
#include <rsvpdiag_history.h>
#include <sys/param.h>
#include <time.h>

#include "netlink.h"
#include "object_list.h"
#include "proto/addr.h"

/* Where a SESSION_ATTRIBUTE has its name's length, RFC 3209 section 4.7 */
static const u8 name_offsets[] = { [1] = 15, [7] = 3 };

static void take_name(struct rsvpdiag_history *history, u8 ctype,
		      struct span body)
{
	const u8 *len;

	if (ctype >= sizeof(name_offsets) || !name_offsets[ctype] ||
	    !span_take(&body, name_offsets[ctype]))
		return;
	len = span_take(&body, 1);
	if (!len || !span_limit(&body, *len))
		return;
	/* Some routers count the padding in the length. */
	while (body.len && !body.data[body.len - 1])
		body.len--;
	if (body.len) {
		history->name = (const char *)body.data;
		history->name_len = body.len;
	}
}

/* Returns false if the objects are not well framed. */
static bool take_objects(struct rsvpdiag_history *history,
			 struct rsvpdiag_history_sender *sender,
			 struct span rest)
{
	struct rsvpdiag_evidence evidence;
	struct rsvp_object header;

	while (rest.len >= sizeof(header)) {
		size_t len = rsvpdiag_object_len(rest.data);
		const u8 *object = span_take(&rest, len);
		struct span body = { object, len };

		if (!object || !span_take(&body, sizeof(header)))
			return false;
		memcpy(&header, object, sizeof(header));
		if (header.class_num == RSVP_CLASS_SESSION_ATTRIBUTE) {
			take_name(history, header.ctype, body);
		} else if (header.class_num == RSVP_CLASS_S2L_SUB_LSP &&
			   !sender->leaf.len && rsvp_is_alen(body.len)) {
			sender->leaf.len = body.len;
			memcpy(sender->leaf.bytes, body.data, body.len);
		} else if (rsvpdiag_evidence_decode(&evidence, object, len) >
			   0) {
			sender->next_hop = evidence.next_hop;
		}
	}
	return !rest.len;
}

static bool note(struct rsvpdiag_history *history,
		 const struct rsvpdiag_path *path,
		 struct rsvpdiag_history_event event)
{
	struct rsvpdiag_history_sender sender = { .phop = path->phop,
						  .refresh = path->refresh };
	struct timespec now;

	if (!path->key.sender)
		return false;
	memcpy(sender.object, path->key.sender,
	       MIN(rsvpdiag_object_len(path->key.sender),
		   sizeof(sender.object)));
	if (!event.time) {
		clock_gettime(CLOCK_REALTIME, &now);
		event.time = now.tv_sec * 1000ULL + now.tv_nsec / 1000000;
	}
	return take_objects(history, &sender,
			    (struct span){ path->objects,
					   path->objects_len }) &&
	       rsvpdiag_history_note(history, &sender, &event) >= 0;
}

static int copy_object(const struct rsvpdiag_record *record, void *to)
{
	memcpy(to, record->object,
	       MIN(rsvpdiag_object_len(record->object),
		   RSVPDIAG_HISTORY_MAX_LEN));
	return 0;
}

int rsvpdiag_history_add(struct rsvpdiag *handle,
			 const struct rsvpdiag_path *path,
			 const struct rsvpdiag_history_event *event,
			 uint32_t lifetime)
{
	u8 old[RSVPDIAG_HISTORY_MAX_LEN], new[RSVPDIAG_HISTORY_MAX_LEN];
	const struct rsvpdiag_record record = {
		.session = path->key.session,
		.object = new,
		.vrf = path->key.vrf,
		.lifetime = lifetime,
	};
	struct rsvpdiag_history history = {};
	int err = rsvpdiag_record_get(handle, &path->key, copy_object, old);

	if (err && err != -ENOENT)
		return err;
	/* A damaged history begins again. */
	if (!err &&
	    rsvpdiag_history_decode(&history, old, sizeof(old)) == -ENOMSG)
		return rsvpnl_fail(handle, -EEXIST,
				   "the session's record is not a HISTORY");
	if (!note(&history, path, *event) ||
	    rsvpdiag_history_encode(&history, new) < 0)
		return rsvpnl_fail(
			handle, -EINVAL,
			"history: the event, the sender or an object is malformed");
	return rsvpdiag_record_push(handle, &record);
}
