// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/evidence.h"

#include <errno.h>

#include "base/clock.h"
#include "objects/history.h"
#include "objects/names.h"

const struct evidence_word evidence_words[] = {
	{ "originates", "this node is the sender" },
	{ "terminates", "this node is a receiver" },
	{ "unanswered",
	  "it does not send the Path on, or holds back the Resv" },
	{ "stopped", "its own refreshes have stopped" },
	{ "phop_unseen", "it may have a previous hop that was not seen" },
	{ "resv_unseen", "it may have a reservation that was not seen" },
	{ "bypass_in", "the LSP arrives over a backup" },
	{ "bypass_out", "the LSP leaves over a backup" },
	{ "phop_heard", "Path refreshes come on time" },
	{ "phop_overdue", "Path refreshes are overdue" },
	{ "nhop_heard", "Resv refreshes come on time" },
	{ "pending", "it is too soon to tell whether it will send a Resv" },
	{ "unconfirmed", "not refreshed since the learner missed messages" },
	{ "resv_doubtful", "its reservation may be out of date or incomplete" },
	{ "period_guessed", "its refresh period is a guess" },
	{ "link_down", "the link to its previous or next hop is down" },
	{ "phop_contested", "Paths come from another previous hop too" },
	{ "phop_link", "that is the link to its previous hop" },
	{ "nhop_link", "that is the link to its next hop" },
	{ "set_down", "it is set down" },
	{ "no_carrier", "it has lost carrier" },
	{ "returns_probes", "its settings would let a self-ping go back" },
	{ "nhop_silent", "its Path has long gone unanswered" },
	{},
};

static int decode(struct rsvpdiag_evidence *evidence,
		  const struct rsvp_object *object)
{
	return rsvpdiag_evidence_decode(evidence, object,
					rsvp_object_len(object));
}

bool evidence_find(struct rsvpdiag_evidence *evidence, const void *objects,
		   size_t len)
{
	const struct rsvp_object *object;

	if (!len)
		return false;
	rsvp_for_each_object(object, objects, (const u8 *)objects + len)
		if (decode(evidence, object) > 0)
			return true;
	return false;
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

static json_t *forwarding_json(const struct rsvpdiag_forwarding *forwarding)
{
	json_t *json = json_object();
	char time[TIME_TEXT_MAX];

	put_name(json, "state", forwarding_name(forwarding->state));
	if (forwarding->has_label)
		put_number(json, "in_label", forwarding->in_label);
	if (forwarding_has_route(forwarding))
		put_number(json, "out_label", forwarding->out_label);
	put_known_addr(json, "via", &forwarding->via);
	if (forwarding->mtu) {
		put_number(json, "depth", forwarding->depth);
		put_number(json, "mtu", forwarding->mtu);
	}
	if (forwarding->since)
		put_name(json, "since",
			 time_format(forwarding->since, 0, 0, time));
	return json;
}

static void put_forwarding(json_t *json,
			   const struct rsvpdiag_forwarding *forwarding)
{
	if (forwarding->skipped)
		put_number(json, "skipped", forwarding->skipped);
	if (forwarding->device[0])
		put_text(json, "device", forwarding->device,
			 strlen(forwarding->device));
	if (forwarding->state || forwarding->has_label || forwarding->mtu)
		json_object_set_new(json, "forwarding",
				    forwarding_json(forwarding));
}

static void put_evidence(json_t *json, const struct rsvpdiag_evidence *evidence)
{
	json_t *says;

	put_name(json, "name", "EVIDENCE");
	put_number(json, "flags", evidence->flags);
	says = put_array(json, "says");
	for (int i = 0; evidence_words[i].name; i++) {
		if (evidence->flags & 1U << i)
			json_array_append_new(
				says, json_string(evidence_words[i].name));
	}
	put_known_addr(json, "sent_from", &evidence->sent_from);
	put_known_addr(json, "next_hop", &evidence->next_hop);
	put_forwarding(json, &evidence->forwarding);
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
