// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * rsvpdiag_mirror(): from a daemon's message to commands on the table.
 *
 * The whole message is checked before the first change. Nothing is kept between
 * calls, so what a message leaves unsaid is read back from the table.
 */
#include <rsvpdiag_evidence.h>
#include <stdlib.h>
#include <sys/param.h>

#include "descriptor.h"
#include "netlink.h"
#include "proto/state.h"
#include "proto/stored.h"

#define KNOWN_FLAGS (2 * RSVPDIAG_ARRIVAL_SHARES_LINK - 1)
/* Those below are the operator's, the learner's, or reserved. */
#define FIRST_DAEMON_OWNER 16
#define PUSH_FLAGS (RSVPDIAG_REPLACE | RSVPDIAG_SAME_OWNER)

/**
 * struct mirror - one call
 * @handle: the caller's
 * @arrival: likewise
 * @message: likewise, aligned
 * @session: its SESSION
 * @hop: the address in its RSVP_HOP
 * @lih: the handle there
 * @refresh_ms: from its TIME_VALUES
 * @stands_for: @arrival->sender, if there is one
 * @evidence: @arrival->evidence as an object, if there is any
 * @sends_list: the module drops the senders that an SE Resv no longer lists
 * @err: the result
 * @why: its text
 */
struct mirror {
	struct rsvpdiag *handle;
	const struct rsvpdiag_arrival *arrival;
	const struct rsvp_message *message;
	const struct rsvp_object *session;
	struct rsvpdiag_addr hop;
	uint32_t lih;
	uint32_t refresh_ms;
	union sender_object stands_for;
	uint32_t evidence[RSVP_DIAG_MAX_OBJECTS_LEN / 8];
	bool sends_list;
	int err;
	char why[sizeof(((struct rsvpdiag *)NULL)->error)];
};

/**
 * struct held - a copy of what the table has for one sender
 * @arrival: which reservations are of interest
 * @path: its path, but for the key
 * @resv: the daemon's reservation on the arrival's interface; all zeros if none
 * @oifs: every interface where the daemon has one
 * @n_oifs: how many
 * @path_objects: what @path points to
 * @resv_objects: what @resv points to
 */
struct held {
	const struct rsvpdiag_arrival *arrival;
	struct rsvpdiag_path path;
	struct rsvpdiag_resv resv;
	uint32_t oifs[RSVP_DIAG_MAX_RESVS];
	size_t n_oifs;
	struct objects path_objects;
	struct objects resv_objects;
};

struct member {
	union sender_object sender;
	uint32_t iif;
};

/* The paths of a session */
struct members {
	struct member *all;
	size_t count;
};

#define for_each_member(each, members) \
	for (size_t i = 0;             \
	     i < (members)->count && ((each) = &(members)->all[i]); i++)

/* The first failure is the result, but a missing path hides no other. */
static void fail(struct mirror *m, int err, const char *why)
{
	if (!err || (m->err && (m->err != -ENOENT || err == -ENOENT)))
		return;
	m->err = err;
	*stpncpy(m->why, why, sizeof(m->why) - 1) = '\0';
}

static void note(struct mirror *m, int err)
{
	fail(m, err, rsvpdiag_error(m->handle));
}

/* For state that need not be there */
static void note_unless_absent(struct mirror *m, int err)
{
	note(m, err == -ENOENT ? 0 : err);
}

static bool is_own(const struct mirror *m)
{
	return m->arrival->flags & RSVPDIAG_ARRIVAL_OWN;
}

static struct rsvpdiag_key key_of(const struct mirror *m, const void *sender)
{
	return (struct rsvpdiag_key){ .session = m->session,
				      .sender = sender,
				      .vrf = m->arrival->vrf };
}

static uint8_t k_of(const struct mirror *m)
{
	return m->arrival->k ?: RSVPDIAG_DEFAULT_K;
}

static uint32_t lifetime_of(const struct mirror *m)
{
	if (m->arrival->lifetime == RSVPDIAG_FOR_EVER)
		return 0;
	return m->arrival->lifetime ?:
		       whole_seconds(lifetime_ms_of(k_of(m), m->refresh_ms),
				     RSVP_DIAG_MAX_LIFETIME);
}

/* Reading the table */

static const void *keep_objects(struct objects *to, const void *objects,
				uint32_t len)
{
	to->len = MIN(len, sizeof(to->data));
	return to->len ? memcpy(to->data, objects, to->len) : NULL;
}

static int copy_entry(const struct rsvpdiag_entry *entry, void *arg)
{
	struct held *held = arg;

	held->path = entry->path;
	held->path.objects = keep_objects(&held->path_objects,
					  entry->path.objects,
					  entry->path.objects_len);
	for (size_t i = 0; i < entry->n_resvs; i++) {
		const struct rsvpdiag_resv *resv = &entry->resvs[i];

		if (resv->owner != held->arrival->owner)
			continue;
		held->oifs[held->n_oifs++] = resv->oif;
		if (resv->oif != held->arrival->ifindex)
			continue;
		held->resv = *resv;
		held->resv.objects = keep_objects(&held->resv_objects,
						  resv->objects,
						  resv->objects_len);
	}
	return 0;
}

/* Returns false if there is no path, and @held then has no reservation. */
static bool read_held(struct mirror *m, const void *sender, struct held *held)
{
	struct rsvpdiag_key key = key_of(m, sender);
	int err;

	held->arrival = m->arrival;
	held->resv = (struct rsvpdiag_resv){};
	held->resv_objects.len = 0;
	held->n_oifs = 0;
	err = rsvpdiag_get(m->handle, &key, copy_entry, held);
	note_unless_absent(m, err);
	held->path.key = key;
	return !err;
}

static int add_member(const struct rsvpdiag_entry *entry, void *arg)
{
	const struct rsvpdiag_key *key = &entry->path.key;
	struct members *members = arg;
	struct member *all = members->all;

	if (powerof2(members->count))
		all = reallocarray(all, 2 * members->count ?: 1, sizeof(*all));
	if (!all)
		return -ENOMEM;
	members->all = all;
	all[members->count].iif = entry->path.iif;
	members->count += sender_read(key->session, key->sender,
				      &all[members->count].sender);
	return 0;
}

/* The module walks its whole table for this. The caller frees the result's list. */
static struct members read_members(struct mirror *m)
{
	const struct rsvpdiag_filter filter = { .key = key_of(m, NULL),
						.match = RSVPDIAG_MATCH_VRF };
	struct members members = {};

	note(m, rsvpdiag_dump(m->handle, &filter, add_member, &members));
	return members;
}

/* Path and PathTear */

static void push_path(struct mirror *m, struct rsvpdiag_path *path,
		      struct objects *objects)
{
	if (m->arrival->evidence)
		objects_force(objects, (const void *)m->evidence);
	path->objects = objects->data;
	path->objects_len = objects->len;
	path->owner = m->arrival->owner;
	note(m, rsvpdiag_path_push(m->handle, path, PUSH_FLAGS));
}

/*
 * A detour may have the key of the LSP that it protects (RFC 4090 section 6.1.2).
 * It takes over only when that is within its last refresh of timing out.
 */
static bool stands_by(struct mirror *m, const struct rsvpdiag_path *detour)
{
	struct held held;

	if (!rsvp_message_find(m->message, RSVP_CLASS_DETOUR) ||
	    !read_held(m, detour->key.sender, &held) ||
	    objects_find(held.path.objects, held.path.objects_len,
			 RSVP_CLASS_DETOUR))
		return false;
	return !held.path.lifetime ||
	       held.path.lifetime >
		       MIN(held.path.refresh, detour->refresh) * 3U / 2;
}

static const char *take_path(struct mirror *m)
{
	const struct rsvpdiag_arrival *arrival = m->arrival;
	union sender_object sender;
	const char *fault = path_read_sender(m->message, m->session, &m->hop,
					     &sender);
	struct rsvpdiag_path path = {
		.key = key_of(m, arrival->sender ?: &sender),
		.lifetime = lifetime_of(m),
		.refresh = arrival->refresh ?:
				   whole_seconds(m->refresh_ms, UINT16_MAX),
		.k = k_of(m),
	};
	struct objects objects;

	if (fault || (!arrival->sender && stands_by(m, &path)))
		return fault;
	if (!is_own(m)) {
		path.phop = m->hop;
		path.lih = m->lih;
		path.iif = arrival->ifindex;
	}
	objects.len = 0;
	path_add_objects(&objects, m->message);
	push_path(m, &path, &objects);
	return NULL;
}

/*
 * Any two of the address, the link and the handle will do. One daemon names its
 * router ID in a PathTear, and unnumbered parallel links share an address.
 */
static bool comes_from_hop(const struct mirror *m,
			   const struct rsvpdiag_path *path)
{
	int agreeing = !memcmp(&path->phop, &m->hop, sizeof(m->hop)) +
		       (path->iif == m->arrival->ifindex) +
		       (path->lih == m->lih);

	return path->phop.len && agreeing >= 2;
}

/* The tear of a former route, or of a detour, leaves the path in use. */
static void tear_path(struct mirror *m, const void *sender)
{
	struct held held;

	if (read_held(m, sender, &held) &&
	    held.path.owner == m->arrival->owner &&
	    (is_own(m) || comes_from_hop(m, &held.path)))
		note_unless_absent(m,
				   rsvpdiag_path_del(m->handle, &held.path.key,
						     m->arrival->owner,
						     RSVPDIAG_SAME_OWNER));
}

static const char *take_path_tear(struct mirror *m)
{
	const struct rsvp_object *template =
		rsvp_message_find(m->message, RSVP_CLASS_SENDER_TEMPLATE);
	const struct member *member;
	union sender_object sender;
	struct members members;

	if (template && !sender_read(m->session, template, &sender))
		return NO_USABLE_SENDER;
	if (template || m->arrival->sender) {
		tear_path(m, m->arrival->sender ?: &sender);
		return NULL;
	}
	members = read_members(m);
	for_each_member(member, &members)
		tear_path(m, &member->sender);
	free(members.all);
	return NULL;
}

/* Resv and ResvTear */

static void push_resv(struct mirror *m, const void *sender,
		      struct rsvpdiag_resv *resv, const struct objects *objects)
{
	struct rsvpdiag_key key = key_of(m, sender);

	resv->objects = objects->data;
	resv->objects_len = objects->len;
	note(m, m->sends_list ?
			rsvpnl_push_whole_list(m->handle, &key, resv) :
			rsvpdiag_resv_push(m->handle, &key, resv, PUSH_FLAGS));
}

/* The node's own ResvTear says that it has nothing left, on any interface. */
static void drop_resv(struct mirror *m, const void *sender)
{
	const struct rsvpdiag_arrival *arrival = m->arrival;
	struct held held;

	read_held(m, sender, &held);
	for (size_t i = 0; i < held.n_oifs; i++) {
		if (is_own(m) || held.oifs[i] == arrival->ifindex)
			note_unless_absent(
				m,
				rsvpdiag_resv_del(m->handle, &held.path.key,
						  held.oifs[i], arrival->owner,
						  RSVPDIAG_SAME_OWNER));
	}
}

/* Cover the other next hops' FLOWSPEC and senders too, for as long as they last. */
static void add_shared(struct mirror *m, const void *sender,
		       struct flow_descriptor *descriptor,
		       struct rsvpdiag_resv *resv, struct objects *objects)
{
	const struct rsvp_object *asked = descriptor->flowspec, *object;
	uint32_t room[RSVPDIAG_BUILD_MAX / 4];
	struct held held;

	read_held(m, sender, &held);
	descriptor->flowspec = flowspec_merge(
		asked,
		objects_find(held.resv.objects, held.resv.objects_len,
			     RSVP_CLASS_FLOWSPEC),
		room);
	descriptor_add_objects(objects, descriptor);
	descriptor->flowspec = asked;
	for_each_in_list(object, &held.resv_objects) {
		if (object->class_num == RSVP_CLASS_FILTER_SPEC &&
		    !objects_hold(objects, object))
			objects_add(objects, object);
	}
	if (held.resv.oif && resv->lifetime &&
	    (!held.resv.lifetime || held.resv.lifetime > resv->lifetime))
		resv->lifetime = held.resv.lifetime;
}

static void reserve(struct mirror *m, const void *sender,
		    struct flow_descriptor *descriptor)
{
	const struct rsvpdiag_arrival *arrival = m->arrival;
	struct rsvpdiag_resv resv = {
		.oif = arrival->ifindex,
		.lih = m->lih,
		.lifetime = lifetime_of(m),
		.merged = arrival->flags & RSVPDIAG_ARRIVAL_MERGED,
		.owner = arrival->owner,
	};
	struct objects objects;

	objects.len = 0;
	if (arrival->flags & RSVPDIAG_ARRIVAL_SHARES_LINK)
		add_shared(m, sender, descriptor, &resv, &objects);
	else
		descriptor_add_objects(&objects, descriptor);
	push_resv(m, sender, &resv, &objects);
}

/* The path keeps the time that it has left. */
static void replace_evidence(struct mirror *m, const void *sender)
{
	struct rsvpdiag_evidence former;
	const struct rsvp_object *object;
	struct objects objects;
	struct held held;

	if (!read_held(m, sender, &held) ||
	    objects_hold(&held.path_objects, (const void *)m->evidence))
		return;
	objects.len = 0;
	for_each_in_list(object, &held.path_objects) {
		if (rsvpdiag_evidence_decode(&former, object,
					     rsvp_object_len(object)) ==
		    -ENOMSG)
			objects_add(&objects, object);
	}
	push_path(m, &held.path, &objects);
}

static bool is_resv(const struct mirror *m)
{
	return m->message->header->type == RSVP_MSG_RESV;
}

/* A receiver has no outgoing interface, so its own Resv reserves nothing here. */
static void apply(struct mirror *m, const void *sender,
		  struct flow_descriptor *descriptor)
{
	if (!is_resv(m))
		drop_resv(m, sender);
	else if (!is_own(m))
		reserve(m, sender, descriptor);
	if (m->arrival->evidence)
		replace_evidence(m, sender);
}

/* Does the message speak of every sender that has a reservation on its interface? */
static bool replaces_list(const struct mirror *m,
			  const struct flow_descriptor *descriptor)
{
	return is_resv(m) && !m->arrival->sender &&
	       descriptor_lists_all(descriptor, m->session) &&
	       !(m->arrival->flags &
		 (RSVPDIAG_ARRIVAL_OWN | RSVPDIAG_ARRIVAL_SHARES_LINK));
}

/* Multicast data never leaves by the link that it came in by. */
static bool is_on_the_way(const struct mirror *m, const struct member *member)
{
	const __be32 *receiver = rsvp_receiver_of(
		m->session, rsvp_session_form(m->session->ctype)->alen);
	bool came_by_it = member->iif == m->arrival->ifindex;

	if (is_own(m))
		return came_by_it || !m->arrival->ifindex;
	return receiver || !came_by_it;
}

static void apply_wildcard(struct mirror *m, struct flow_descriptor *descriptor)
{
	struct members members = read_members(m);
	const struct member *member;

	if (!members.count && is_resv(m))
		fail(m, -ENOENT, "no path has this session");
	for_each_member(member, &members) {
		if (scope_covers(descriptor->scope, &member->sender.object) &&
		    is_on_the_way(m, member))
			apply(m, &member->sender, descriptor);
		else if (replaces_list(m, descriptor))
			drop_resv(m, &member->sender);
	}
	free(members.all);
}

static bool is_listed(const struct mirror *m, const void *sender)
{
	return rsvp_find_filter(m->message->objects, m->message->end, sender);
}

/* Take the next sender of an FF or SE list. */
static bool next_sender(const struct mirror *m,
			struct flow_descriptor *descriptor,
			union sender_object *sender)
{
	while (descriptor_next(descriptor)) {
		sender_read(m->session, descriptor->filter, sender);
		if (!m->arrival->sender)
			return true;
		if (same_lsp_id(&sender->object, &m->stands_for.object)) {
			*sender = m->stands_for;
			return true;
		}
	}
	return false;
}

typedef void unlisted_fn(struct mirror *m, const void *sender,
			 const struct flow_descriptor *descriptor);

/* Each sender of an SE reservation holds its list, so any one of them will tell. */
static void for_unlisted(struct mirror *m, struct flow_descriptor *descriptor,
			 unlisted_fn *fn)
{
	const struct rsvp_object *object;
	union sender_object sender;
	struct held held;

	held.resv_objects.len = 0;
	while (next_sender(m, descriptor, &sender)) {
		if (!held.resv_objects.len)
			read_held(m, &sender, &held);
	}
	for_each_in_list(object, &held.resv_objects) {
		if (object->class_num == RSVP_CLASS_FILTER_SPEC &&
		    !is_listed(m, object) &&
		    sender_read(m->session, object, &sender))
			fn(m, &sender, descriptor);
	}
}

static void drop_unlisted(struct mirror *m, const void *sender,
			  const struct flow_descriptor *descriptor)
{
	(void)descriptor;
	drop_resv(m, sender);
}

/* The senders that a ResvTear leaves no longer share with those that it names. */
static void shorten_list(struct mirror *m, const void *sender,
			 const struct flow_descriptor *descriptor)
{
	struct objects rest;
	struct held held;

	if (!read_held(m, sender, &held) || !held.resv.oif)
		return;
	objects_subtract(&rest, held.resv.objects, held.resv.objects_len,
			 &descriptor->filters);
	push_resv(m, sender, &held.resv, &rest);
}

/* A list that is too long to store has to be compared with the session's paths. */
static void drop_beyond_long_list(struct mirror *m)
{
	struct members members = read_members(m);
	const struct member *member;

	for_each_member(member, &members) {
		if (!is_listed(m, &member->sender))
			drop_resv(m, &member->sender);
	}
	free(members.all);
}

/* To read the former list back would cost as much as the refresh itself. */
static void replace_list(struct mirror *m, struct flow_descriptor *descriptor)
{
	if (!descriptor->filters.len)
		drop_beyond_long_list(m);
	else if (m->handle->family.last_attr >= RSVP_DIAG_A_WHOLE_LIST)
		m->sends_list = true;
	else
		for_unlisted(m, descriptor, drop_unlisted);
}

static void apply_list(struct mirror *m, struct flow_descriptor *descriptor)
{
	union sender_object sender;

	if (replaces_list(m, descriptor))
		replace_list(m, descriptor);
	else if (!is_resv(m) && !is_own(m) && descriptor->filters.len)
		for_unlisted(m, descriptor, shorten_list);
	while (next_sender(m, descriptor, &sender))
		apply(m, &sender, descriptor);
}

static const char *take_descriptors(struct mirror *m)
{
	struct flow_descriptor descriptor;
	const char *fault = descriptor_read(&descriptor, m->message,
					    m->session);

	if (fault)
		return fault;
	if (!m->arrival->ifindex && !is_own(m))
		fail(m, -EINVAL, "ifindex: a reservation needs an interface");
	else if (descriptor.style == RSVP_STYLE_WF)
		apply_wildcard(m, &descriptor);
	else
		apply_list(m, &descriptor);
	return NULL;
}

/* The call */

/* Each returns NULL, or before any change how the message is damaged. */
static const char *(*const handlers[UINT8_MAX + 1])(struct mirror *m) = {
	[RSVP_MSG_PATH] = take_path,
	[RSVP_MSG_RESV] = take_descriptors,
	[RSVP_MSG_PATH_TEAR] = take_path_tear,
	[RSVP_MSG_RESV_TEAR] = take_descriptors,
};

static const char *read_common(struct mirror *m)
{
	const u8 *lih = addressed_word(
		rsvp_message_find(m->message, RSVP_CLASS_RSVP_HOP), &m->hop);

	m->session = session_read(m->message);
	if (!m->session || !lih)
		return m->session ? NO_USABLE_HOP : NO_USABLE_SESSION;
	m->lih = get_be32(lih);
	m->refresh_ms = refresh_ms_of(
		rsvp_message_find(m->message, RSVP_CLASS_TIME_VALUES));
	return NULL;
}

static bool encode_evidence(struct mirror *m)
{
	struct rsvpdiag_evidence evidence = *m->arrival->evidence;

	if (is_own(m) && is_resv(m))
		evidence.flags |= RSVPDIAG_EVIDENCE_TERMINATES;
	if (is_own(m) && m->message->header->type == RSVP_MSG_PATH) {
		evidence.flags |= RSVPDIAG_EVIDENCE_ORIGINATES;
		if (!evidence.sent_from.len)
			evidence.sent_from = m->hop;
	}
	return rsvpdiag_evidence_encode(&evidence, m->evidence,
					sizeof(m->evidence)) > 0;
}

static bool read_stands_for(struct mirror *m)
{
	size_t len = rsvpdiag_object_len(m->arrival->sender);
	union sender_object aligned;

	if (len < sizeof(aligned.object) || len > sizeof(aligned))
		return false;
	memcpy(&aligned, m->arrival->sender, len);
	return sender_read(m->session, &aligned.object, &m->stands_for);
}

/* What a later version may give a meaning is refused, and not ignored. */
static const char *read_arrival(struct mirror *m)
{
	static const struct rsvpdiag_arrival zeros;
	const struct rsvpdiag_arrival *arrival = m->arrival;

	if (arrival->flags & ~KNOWN_FLAGS ||
	    memcmp(arrival->reserved, zeros.reserved, sizeof(zeros.reserved)) !=
		    0)
		return "arrival: a flag or a field is not known to this library";
	if (arrival->owner < FIRST_DAEMON_OWNER)
		return "owner: a daemon needs a number from 16 to 255";
	if (arrival->k > RSVP_STATUS_K_MASK)
		return "k: more than 15";
	if (lifetime_of(m) > RSVP_DIAG_MAX_LIFETIME)
		return "lifetime: more than 100 days";
	if (arrival->sender && !read_stands_for(m))
		return "sender: not a SENDER_TEMPLATE for this session";
	if (arrival->evidence && !encode_evidence(m))
		return "evidence: malformed, or more than 2048 octets";
	return NULL;
}

static void visit(const struct rsvp_message *message, void *context)
{
	const char *fault = rsvp_message_fault(message), *invalid;
	struct mirror *m = context;

	m->message = message;
	fault = fault ?: read_common(m);
	invalid = fault ? NULL : read_arrival(m);
	if (invalid)
		fail(m, -EINVAL, invalid);
	else if (!fault)
		fault = handlers[message->header->type](m);
	if (fault)
		fail(m, -EBADMSG, fault);
}

static void take_octets(struct mirror *m, const u8 *data, size_t len)
{
	void *copy = NULL;

	if (len >= sizeof(struct rsvp_header) &&
	    !handlers[data[offsetof(struct rsvp_header, type)]])
		return fail(m, -ENOMSG,
			    "not a Path, Resv, PathTear or ResvTear");
	if (len > UINT16_MAX)
		return fail(m, -EBADMSG, "longer than any RSVP message");
	if (len && !rsvp_is_aligned(data)) {
		copy = malloc(len);
		if (!copy)
			return fail(m, -ENOMEM, "out of memory");
		data = memcpy(copy, data, len);
	}
	rsvp_message_walk_padded(data, len, visit, m);
	free(copy);
}

int rsvpdiag_mirror(struct rsvpdiag *handle, const void *message, size_t len,
		    const struct rsvpdiag_arrival *arrival)
{
	int err = rsvpnl_call_begin(handle);
	struct mirror m;

	if (err)
		return err;
	/* The rest is large, and is written before it is read. */
	m.handle = handle;
	m.arrival = arrival;
	m.sends_list = false;
	m.err = 0;
	if (arrival)
		take_octets(&m, message, len);
	else
		fail(&m, -EINVAL, "arrival: missing");
	return rsvpnl_call_end(handle, m.err, m.why);
}
