// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "ages.h"
#include "base/json_write.h"
#include "decoded.h"
#include "forwarding.h"
#include "objects/evidence.h"
#include "objects/names.h"
#include "timeline.h"

static const char *const outcome_names[] = {
	[OUTCOME_SENDER] = "sender",	 [OUTCOME_HOP_LIMIT] = "hop-limit",
	[OUTCOME_NO_PATH] = "no-path",	 [OUTCOME_LOOP] = "loop",
	[OUTCOME_SILENT] = "silent-hop", [OUTCOME_END_LOST] = "end-lost",
	[OUTCOME_STOPPED] = "stopped",	 [OUTCOME_NO_REPLY] = "no-reply",
};

static json_t *hop_json(const struct report *report, const struct hop *hop)
{
	json_t *json = json_object();

	put_number(json, "hop", hop->number);
	put_response(json, hop);
	ages_put(json, hop);
	if (hop->has_evidence && session_is_lsp(report->path->query->session))
		put_name(json, "forwarding",
			 forwarding_name(forwarding_state(hop)));
	if (report->names) {
		struct host_name name = address_name(hop_address(hop));

		if (name.s[0])
			put_name(json, "name", name.s);
	}
	return json;
}

static json_t *hops_json(const struct report *report, const struct path *path)
{
	json_t *hops = json_array();

	for (unsigned int i = 0; i < path->count; i++)
		if (path->hops[i].kind == HOP_ANSWERED)
			json_array_append_new(hops,
					      hop_json(report, &path->hops[i]));
	return hops;
}

static void put_silent(json_t *json, const struct hop *hop)
{
	const struct hearsay *hearsay = &hop->hearsay;

	put_known_addr(json, "address", hop_address(hop));
	if (hop->is_skipped)
		put_bool(json, "skipped", true);
	if (!hearsay->source)
		return;
	put_bool(json, "second_hand", true);
	put_name(json, "source",
		 hearsay->source == HEARSAY_RECORDED ? "recorded-route" :
						       "explicit-route");
	put_known_addr(json, "listed_as", &hearsay->address);
	put_known_addr(json, "router_id", &hearsay->router_id);
	if (hearsay->has_label)
		put_number(json, "in_label", hearsay->label);
}

static json_t *gaps_json(const struct path *path)
{
	json_t *gaps = json_array(), *gap;

	for (unsigned int i = 0; i < path->count; i++) {
		const struct hop *hop = &path->hops[i];
		unsigned int last = path_gap_end(path, hop);

		if (hop->kind == HOP_ANSWERED)
			continue;
		gap = json_pack("{ss si so}", "kind",
				hop->kind == HOP_LOST ? "lost" : "silent",
				"first", hop->number, "last",
				path->open_ended && last == path->count ?
					json_null() :
					json_integer(last));
		if (hop->kind == HOP_SILENT)
			put_silent(gap, hop);
		json_array_append_new(gaps, gap);
		i = last - 1;
	}
	return gaps;
}

/* The Path crosses it "from" one end "to" the other. */
static json_t *link_json(const struct finding *finding)
{
	const struct down_link *link = &finding->link;
	bool is_below = link->flags & RSVPDIAG_EVIDENCE_PHOP_LINK;
	json_t *json = json_object();

	put_known_addr(json, "from", is_below ? &finding->node : &link->near);
	put_known_addr(json, "to", is_below ? &link->near : &finding->node);
	put_name(json, "state", link_state_name(link->flags));
	if (*link->device)
		put_text(json, "device", link->device, strlen(link->device));
	return json;
}

static void put_error(json_t *json, const struct rsvpdiag_last_error *error)
{
	put_name(json, "message", rsvp_type_name(error->type));
	put_number(json, "code", error->code);
	put_number(json, "value", error->value);
	if (error->has_user)
		put_text(json, "description", error->user.description,
			 error->user.description_len);
}

static json_t *finding_json(const struct path *path,
			    const struct finding *finding)
{
	char *command = finding_command(path, finding);
	char *text = finding_text(path, finding);
	json_t *json = json_pack("{ss si ss ss+ ss}", "kind",
				 kind_names[finding->kind], "hop",
				 finding->number, "severity",
				 finding_is_fault(finding) ? "fault" : "note",
				 "text", text, command ?: "", "address",
				 blamed_text(&finding->address).s);

	if (finding->kind == REFUSED)
		put_error(json, finding->error);
	if (finding->kind == LINK_DOWN)
		json_object_set_new(json, "link", link_json(finding));
	if (finding->kind == NOTE_CLOUD)
		put_number(json, "length", hop_cloud(finding->hop));
	if (command)
		put_name(json, "command", command);
	if (finding->consequence)
		put_bool(json, "consequence", true);
	free(command);
	free(text);
	return json;
}

static json_t *cause_json(const struct finding *cause, const json_t *finding)
{
	static const char *const keys[] = { "kind", "hop", "address", "text",
					    NULL };
	json_t *json = json_object();

	for (const char *const *key = keys; *key; key++)
		json_object_set(json, *key, json_object_get(finding, *key));
	put_name(json, "router", blamed_text(&cause->router).s);
	return json;
}

static void put_findings(json_t *json, const struct report *report)
{
	json_t *findings = put_array(json, "findings");

	json_object_set_new(json, "cause", json_null());
	for_each_finding(finding, &report->analysis) {
		json_t *one = finding_json(report->path, finding);

		if (finding == report->analysis.cause)
			json_object_set_new(json, "cause",
					    cause_json(finding, one));
		json_array_append_new(findings, one);
	}
}

static void put_icmp(json_t *json, const struct icmp_notice *icmp)
{
	if (icmp->from.len)
		json_object_set_new(json, "icmp",
				    json_pack("{ss, si, si, ss}", "from",
					      address_text(&icmp->from).s,
					      "type", icmp->type, "code",
					      icmp->code, "name",
					      icmp_name(icmp)));
}

void report_json(const struct report *report)
{
	const struct path *path = report->path;
	const struct query *query = path->query;
	enum outcome outcome = path_outcome(path);
	struct span name = path_name(path);
	json_t *json = json_object();

	json_object_set_new(json, "session", decoded_object(query->session));
	json_object_set_new(json, "sender", decoded_object(query->sender));
	if (name.len)
		put_text(json, "name", name.data, name.len);
	if (query->vrf)
		put_text(json, "vrf", query->vrf, strlen(query->vrf));
	put_name(json, "last_hop", address_text(&query->last_hop).s);
	put_bool(json, "complete", path_complete(path));
	put_bool(json, "reached_sender", outcome == OUTCOME_SENDER);
	put_name(json, "outcome", outcome_names[outcome]);
	put_number(json, "fragments", path->fragments);
	put_number(json, "path_mtu", path->path_mtu);
	json_object_set_new(json, "hops", hops_json(report, path));
	if (path->upstream)
		json_object_set_new(json, "upstream",
				    hops_json(report, path->upstream));
	if (path->sender == HOLDING_PATH || path_is_denied(path))
		put_bool(json, "sender_has_path", path->sender == HOLDING_PATH);
	else if (path->sender == HOLDING_NOTHING)
		put_bool(json, "sender_signals", false);
	json_object_set_new(json, "gaps", gaps_json(path));
	put_findings(json, report);
	put_icmp(json, &path->icmp);
	probe_put(json, &path->probe);
	if (report->history)
		timeline_json(json, report);
	if (report->changes) {
		put_number(json, "round", report->changes->round);
		json_object_set_new(json, "changes",
				    changes_json(report->changes));
	}
	json_write(report->out, json);
	putc('\n', report->out);
	json_decref(json);
}
