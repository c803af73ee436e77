// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * rsvpdiagd's handling of signalling. The input is messages, each after four
 * octets: seconds to wait, flags, and two of length. With FLAG_ROUTE, one is the
 * payload of a label route's netlink message. What is exported
 * must be what the kernel accepts, and a restart takes some of it back. Updating
 * all paths must find nothing that updating those that are due has left.
 */
#include <assert.h>
#include <errno.h>
#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <stdlib.h>

#include "fuzzer.h"
#include "learn/rx.h"
#include "lib/span.h"
#include "proto/identity.h"
#include "proto/stored.h"
#include "rsvpdiagd/errors/report.h"
#include "rsvpdiagd/event_log.h"
#include "rsvpdiagd/replay/survey.h"
#include "rsvpdiagd/source/labels.h"

#define LINKS 3
#define LIMIT 4

#define FLAG_LINK 0x03
#define FLAG_SENT 0x04
#define FLAG_RESTART 0x08
#define FLAG_FLAP 0x10
#define FLAG_MISSED 0x20
#define FLAG_FROM_FILE 0x40
#define FLAG_ROUTE 0x80

/* The entry that was exported last */
static struct {
	struct rsvpdiag_entry entry;
	struct rsvpdiag_resv resv;
	u32 session[RSVP_DIAG_MAX_SESSION_LEN / 4];
	u32 sender[RSVP_MAX_SENDER_LEN / 4];
	struct objects path_objects;
	struct objects resv_objects;
} last;

static struct {
	struct rsvpdiag_record record;
	u32 session[RSVP_DIAG_MAX_SESSION_LEN / 4];
	u32 object[RSVPDIAG_HISTORY_MAX_LEN / 4];
} stored;

static void check_key(const struct rsvpdiag_key *key)
{
	assert(!rsvp_session_error(key->session,
				   rsvp_object_len(key->session)));
	assert(!rsvp_sender_error(key->sender, rsvp_object_len(key->sender)));
	assert(!rsvp_pair_error(key->session, key->sender));
}

static int take_path(void *context, const struct rsvpdiag_path *path)
{
	const struct rsvp_object *sender = path->key.sender;
	struct rsvpdiag_path *kept = &last.entry.path;

	(void)context;
	check_key(&path->key);
	assert(!rsvp_stored_error(RSVP_PATH_STATE, path->objects,
				  path->objects_len));
	assert(path->lifetime && path->lifetime <= RSVP_DIAG_MAX_LIFETIME);
	assert(!path->phop.len ||
	       path->phop.len == rsvp_sender_form(sender->ctype)->alen);

	*kept = *path;
	kept->key.session = memcpy(last.session, path->key.session,
				   rsvp_object_len(path->key.session));
	kept->key.sender = memcpy(last.sender, sender, rsvp_object_len(sender));
	kept->objects = memcpy(last.path_objects.data, path->objects,
			       path->objects_len);
	return 0;
}

static int take_resv(void *context, const struct rsvpdiag_key *key,
		     const struct rsvpdiag_resv *resv)
{
	(void)context;
	check_key(key);
	assert(!rsvp_stored_error(RSVP_RESV_STATE, resv->objects,
				  resv->objects_len));
	assert(objects_find(resv->objects, resv->objects_len,
			    RSVP_CLASS_STYLE));
	assert(resv->lifetime && resv->lifetime <= RSVP_DIAG_MAX_LIFETIME);
	assert(resv->oif >= 1 && resv->oif <= LINKS);

	last.resv = *resv;
	last.resv.objects = memcpy(last.resv_objects.data, resv->objects,
				   resv->objects_len);
	last.entry.resvs = &last.resv;
	last.entry.n_resvs = 1;
	return 0;
}

static int refuse_path_del(void *context, const struct rsvpdiag_key *key)
{
	(void)context;
	check_key(key);
	return -EBUSY;
}

static int take_resv_del(void *context, const struct rsvpdiag_key *key, u32 oif)
{
	assert(oif >= 1 && oif <= LINKS);
	return refuse_path_del(context, key);
}

/* It has room for one record, so the others are lost as to a full table. */
static int take_record(void *context, const struct rsvpdiag_record *record)
{
	size_t len = rsvp_object_len(record->object);
	struct rsvpdiag_history history;

	(void)context;
	assert(rsvpdiag_history_decode(&history, record->object, len) ==
	       (int)len);
	assert(record->lifetime && record->lifetime <= RSVP_DIAG_MAX_LIFETIME);
	stored.record = *record;
	stored.record.session = memcpy(stored.session, record->session,
				       rsvp_object_len(record->session));
	stored.record.object = memcpy(stored.object, record->object, len);
	return 0;
}

static int give_record(void *context, const struct rsvpdiag_key *key,
		       rsvpdiag_record_fn *fn, void *arg)
{
	(void)context;
	if (!stored.record.session ||
	    memcmp(stored.session, key->session,
		   rsvp_object_len(key->session)) != 0)
		return -ENOENT;
	return fn(&stored.record, arg);
}

/* Host @host of 198.18.@link.0/24; the node is host 1. */
static struct rsvpdiag_addr address(u8 link, u8 host)
{
	return (struct rsvpdiag_addr){ RSVP_ALEN4, { 198, 18, link, host } };
}

/* Whatever the message, its log line must be one line and its JSON valid. */
static void check_report(const struct rsvp_message *message, void *packet)
{
	struct report report = { .packet = packet, .message = message };
	struct rsvpdiag_user_error user;
	struct error_spec spec;
	json_t *fields;
	char *text;

	if (!message->header)
		return;
	report.spec = error_spec_read(message, &spec) ? &spec : NULL;
	report.user = user_error_read(message, &user) ? &user : NULL;
	fields = report_fields(&report);
	assert(!report.user || json_object_get(fields, "description"));
	text = report_text(fields);
	for (const char *c = text; *c; c++)
		assert((u8)*c >= ' ');
	free(text);
	json_decref(fields);
}

/* A file does not tell which way a packet went. */
static void learn_from_file(struct learner *learner,
			    struct captured_packet packet)
{
	packet.direction = FRAME_UNKNOWN;
	packet.ifindex = 0;
	learner->survey->now = learner->now;
	rx_each(learner->node, &packet, survey_add, learner->survey);
	learner_input(learner, &packet, learner->now);
}

static void feed(struct learner *learner, u8 flags, struct span message)
{
	u8 link = (flags & FLAG_LINK) % LINKS;
	bool sent = flags & FLAG_SENT;
	void *copy = memcpy(malloc(message.len), message.data, message.len);
	struct captured_packet packet = {
		.direction = sent ? FRAME_OUT : FRAME_IN,
		.ifindex = link + 1,
		.alen = RSVP_ALEN4,
		.data = copy,
		.len = message.len,
	};

	memcpy(packet.src, address(link, sent ? 1 : 2).bytes, RSVP_ALEN4);
	memcpy(packet.dst, address(link, sent ? 2 : 1).bytes, RSVP_ALEN4);
	rsvp_message_walk(copy, message.len, check_report, &packet);
	if (flags & FLAG_FROM_FILE)
		learn_from_file(learner, packet);
	else
		learner_input(learner, &packet, learner->now);
	free(copy);
}

static bool returns(const struct probe_way *way, void *flags)
{
	assert(way->ifindex >= 1 && way->ifindex <= LINKS);
	return *(u8 *)flags & 1;
}

/* FLAG_SENT makes it a deletion, and FLAG_FROM_FILE the whole table. */
static void feed_route(struct learner *learner, u8 flags, struct span payload)
{
	struct nlmsghdr *nlh =
		calloc(1, MNL_NLMSG_HDRLEN + MNL_ALIGN(payload.len));
	struct label_hop hops[UINT8_MAX];
	struct label_route route;

	nlh->nlmsg_len = MNL_NLMSG_HDRLEN + payload.len;
	nlh->nlmsg_type = flags & FLAG_SENT ? RTM_DELROUTE : RTM_NEWROUTE;
	memcpy(mnl_nlmsg_get_payload(nlh), payload.data, payload.len);
	if (flags & FLAG_FROM_FILE)
		learner_labels_begin(learner);
	if (label_route_parse(nlh, &route, hops))
		learner_label_route(learner, &route);
	if (flags & FLAG_FROM_FILE)
		learner_labels_end(learner, true);
	learner_follow_mpls(learner, flags & FLAG_LINK);
	learner_follow_probes(learner, returns, &flags);
	free(nlh);
}

static bool all_is_done;

/* Name the change that no deadline woke the learner for. */
static bool listen_in(const struct learn_event *event, void *context)
{
	if (all_is_done && event->type == LEARN_CHANGE)
		fprintf(stderr, "left undone: %s: %s -> %s (%s)\n", event->what,
			event->from, event->to, event->reason);
	return log_learn_event(event, context);
}

static void run_and_check(struct learner *learner, msec_t now)
{
	unsigned int paths;

	learner_run(learner, now);
	learner_export(learner);
	assert(learner_deadline(learner) > now);
	paths = learner->n_paths;
	all_is_done = true;
	learner_run_all(learner, now);
	all_is_done = false;
	assert(TAILQ_EMPTY(&learner->stale) && learner->n_paths == paths);
}

/* What happens to the node besides messages */
static void disturb(struct learner *learner, struct node *node, u8 flags)
{
	if (flags & FLAG_RESTART) {
		learner_forget(learner);
		learner_restore(&last.entry, learner);
	}
	if (flags & FLAG_FLAP) {
		node->links[(flags & FLAG_LINK) % LINKS].down ^= true;
		learner_follow_links(learner, false, learner->now);
	}
	if (flags & FLAG_MISSED)
		learner_missed(learner, learner->now);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct sink sink = {
		.path = take_path,
		.resv = take_resv,
		.path_del = refuse_path_del,
		.resv_del = take_resv_del,
		.record_get = give_record,
		.record = take_record,
	};
	struct node_address addresses[LINKS];
	struct node_link links[LINKS];
	struct node node = { addresses, LINKS, links, LINKS };
	struct span input = { data, size };
	struct survey survey = {};
	struct learner *learner;
	const u8 *header;

	for (int i = 0; i < LINKS; i++) {
		addresses[i] = (struct node_address){ address(i, 1), i + 1, 0 };
		links[i] = (struct node_link){ .ifindex = i + 1,
					       .mtu = 1500,
					       .mpls_input = i };
	}
	last.entry = (struct rsvpdiag_entry){};
	stored.record = (struct rsvpdiag_record){};
	learner = learner_new(&node, &sink, listen_in, NULL, SECOND);
	learner->settings.limit = LIMIT;
	learner->settings.remember = RSVPDIAG_HISTORY_LIFETIME;
	learner->overheard = survey_overheard;
	learner->survey = &survey;
	while ((header = span_take(&input, 4))) {
		struct span message = input;

		span_limit(&message, get_be16(header + 2));
		span_take(&input, message.len);
		disturb(learner, &node, header[1]);
		run_and_check(learner, learner->now + header[0] * SECOND);
		if (header[1] & FLAG_ROUTE)
			feed_route(learner, header[1], message);
		else
			feed(learner, header[1], message);
		run_and_check(learner, learner->now);
		assert(learner->n_paths <= LIMIT);
	}

	/* Left alone, everything expires. */
	while (learner_deadline(learner) != NEVER)
		learner_run(learner, learner_deadline(learner));
	learner_export(learner);
	assert(!learner->n_paths && !learner->bytes);
	assert(!learner->session_tree && !learner->id_tree &&
	       !learner->way_tree);
	learner_free(learner);
	survey_clear(&survey);
	return 0;
}
