// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/evidence.h"

#include <errno.h>

#include "base/clock.h"
#include "objects/heartbeat.h"
#include "objects/history.h"
#include "objects/names.h"

/* In the order of &enum rsvpdiag_evidence_flag */
static const char *const flag_names[] = {
	"originates",	"terminates",	  "unanswered",
	"stopped",	"phop_unseen",	  "resv_unseen",
	"bypass_in",	"bypass_out",	  "phop_heard",
	"phop_overdue", "nhop_heard",	  "pending",
	"unconfirmed",	"resv_doubtful",  "period_guessed",
	"link_down",	"phop_contested", NULL,
};

static int decode(struct rsvpdiag_evidence *evidence,
		  const struct rsvp_object *object)
{
	return rsvpdiag_evidence_decode(evidence, object,
					rsvp_object_len(object));
}

static const struct rsvp_object *find(struct rsvpdiag_evidence *evidence,
				      const void *objects, size_t len)
{
	const struct rsvp_object *object;

	if (!len)
		return NULL;
	rsvp_for_each_object(object, objects, (const u8 *)objects + len)
		if (decode(evidence, object) > 0)
			return object;
	return NULL;
}

bool evidence_find(struct rsvpdiag_evidence *evidence, const void *objects,
		   size_t len)
{
	return find(evidence, objects, len);
}

const struct rsvp_object *evidence_object(const void *objects, size_t len)
{
	struct rsvpdiag_evidence evidence;

	return find(&evidence, objects, len);
}

static json_t *error_json(const struct rsvpdiag_last_error *error)
{
	json_t *json = json_object();
	char time[TIME_TEXT_MAX];

	put_number(json, "type", error->type);
	put_name(json, "type_name", rsvp_type_name(error->type));
	put_name(json, "time", time_format(error->time, 0, 0, time));
	put_bool(json, "raised", error->raised);
	put_bool(json, "standing", error->standing);
	put_addr(json, "node", error->node.bytes, error->node.len);
	put_error_fields(json, error->flags, error->code, error->value,
			 error->has_user ? &error->user : NULL);
	return json;
}

static void put_evidence(json_t *json, const struct rsvpdiag_evidence *evidence)
{
	json_t *says;

	put_name(json, "name", "EVIDENCE");
	put_number(json, "flags", evidence->flags);
	says = put_array(json, "says");
	for (int i = 0; flag_names[i]; i++) {
		if (evidence->flags & 1U << i)
			json_array_append_new(says, json_string(flag_names[i]));
	}
	put_known_addr(json, "sent_from", &evidence->sent_from);
	put_known_addr(json, "next_hop", &evidence->next_hop);
	if (evidence->error.type)
		json_object_set_new(json, "error",
				    error_json(&evidence->error));
}

const char *read_evidence(struct body *body)
{
	struct rsvpdiag_evidence evidence;
	int result = decode(&evidence, body->object);

	if (result == -EBADMSG)
		return "bad length in EVIDENCE";
	if (result < 0)
		put_hex(body->json, "hex", body->rest.data, body->rest.len);
	else
		put_evidence(body->json, &evidence);
	body->rest.len = 0;
	return NULL;
}

const char *read_heartbeat(struct body *body)
{
	struct heartbeat beat;

	if (heartbeat_find(&beat, body->object,
			   rsvp_object_len(body->object))) {
		put_name(body->json, "name", "HEARTBEAT");
		put_number(body->json, "time", beat.time);
		put_number(body->json, "watched", beat.watched);
		put_number(body->json, "refresh", beat.refresh);
		if (beat.router4.len)
			put_addr(body->json, "router4", beat.router4.bytes,
				 RSVP_ALEN4);
		if (beat.router6.len)
			put_addr(body->json, "router6", beat.router6.bytes,
				 RSVP_ALEN6);
	} else {
		put_hex(body->json, "hex", body->rest.data, body->rest.len);
	}
	body->rest.len = 0;
	return NULL;
}
