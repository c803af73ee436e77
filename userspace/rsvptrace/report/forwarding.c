// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "forwarding.h"

#include <stdlib.h>

#include "objects/evidence.h"
#include "rsvptrace/path/memory.h"

#define IMPLICIT_NULL 3
#define FIRST_TABLE_LABEL 16
#define STATE(name) RSVPDIAG_FORWARDING_##name

/* A name of only these needs no quotes in a shell. */
#define PLAIN_NAME \
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-"

struct device_text device_text(const char *name)
{
	struct device_text text;

	escape_text(text.s, sizeof(text.s), name, strlen(name));
	return text;
}

unsigned int forwarding_state(const struct hop *hop)
{
	return hop_is_dated(hop) ? STATE(UNCHECKED) :
				   hop->evidence.forwarding.state;
}

static void print_label(FILE *out, const char *before, u32 label)
{
	if (label == IMPLICIT_NULL)
		fprintf(out, "%sno label (implicit null)", before);
	else
		fprintf(out, "%slabel %u", before, label);
}

static void print_signalled_label(FILE *out, const char *before,
				  const struct hop *hop)
{
	u32 label;

	if (lsp_label(hop_object(hop, RSVP_CLASS_LABEL), &label))
		print_label(out, before, label);
}

static void print_way_out(FILE *out, const struct rsvpdiag_forwarding *table)
{
	fprintf(out, "sends label %u on", table->in_label);
	if (table->via.len)
		fprintf(out, " to %s", address_text(&table->via).s);
	if (*table->device)
		fprintf(out, " by %s", device_text(table->device).s);
}

static void print_difference(FILE *out, const struct hop *hop)
{
	const struct rsvpdiag_forwarding *table = &hop->evidence.forwarding;

	switch (table->state) {
	case STATE(NO_ROUTE):
		fprintf(out, "has no route for its incoming label %u",
			table->in_label);
		break;
	case STATE(OTHER_LABEL):
		fprintf(out,
			"has another outgoing label than was signalled: it sends label %u on",
			table->in_label);
		print_label(out, " with ", table->out_label);
		print_signalled_label(out, ", but its next hop gave ", hop);
		break;
	case STATE(OTHER_NEXT_HOP):
		fputs("has another next hop than was signalled: it ", out);
		print_way_out(out, table);
		if (hop->evidence.next_hop.len)
			fprintf(out, ", and not to %s",
				address_text(&hop->evidence.next_hop).s);
		break;
	case STATE(DEAD_NEXT_HOP):
		fputs("has a dead next hop: it ", out);
		print_way_out(out, table);
		fputs(", which is down", out);
		break;
	case STATE(INPUT_OFF):
		fprintf(out, "has MPLS input off on %s, so it drops label %u",
			*table->device ? device_text(table->device).s :
					 "its incoming link",
			table->in_label);
		break;
	default:
		fprintf(out, "does not forward label %u as it signalled",
			table->in_label);
	}
}

static bool has_plain_device(const struct rsvpdiag_forwarding *table)
{
	return *table->device && *table->device != '-' &&
	       !table->device[strspn(table->device, PLAIN_NAME)];
}

char *forwarding_command(const struct finding *finding)
{
	const struct rsvpdiag_forwarding *table =
		&finding->hop->evidence.forwarding;
	struct memory_stream command;
	FILE *out;

	if (table->state != STATE(INPUT_OFF) &&
	    table->in_label < FIRST_TABLE_LABEL)
		return NULL;
	out = must_open(&command);
	if (table->state != STATE(INPUT_OFF))
		fprintf(out, "ip -M route show %u", table->in_label);
	else if (has_plain_device(table))
		fprintf(out, "ip -M netconf show dev %s", table->device);
	else
		fputs("ip -M netconf", out);
	return must_close(&command);
}

void forwarding_print_fault(FILE *out, const struct finding *finding)
{
	char *command = forwarding_command(finding);

	if (finding->reason == TABLE_DIFFERS) {
		print_difference(out, finding->hop);
	} else {
		print_signalled_label(out, "sends the LSP on with ",
				      finding->hop);
		fprintf(out, ", but hop %u", finding->other->number);
		print_label(out, " now gives ",
			    finding->other->evidence.forwarding.in_label);
		fputs(". That Resv has not reached it", out);
	}
	fputs(command ? ". To see that, run there: " : ".", out);
	free(command);
}

void forwarding_print_mtu(FILE *out, const struct hop *hop)
{
	const struct rsvpdiag_forwarding *table = &hop->evidence.forwarding;

	fprintf(out,
		"sends on a link with an MTU of %u, too small for the TSpec's largest packet of %u with %u label%s. That matters only if packets are so large.",
		table->mtu, hop->load.max_packet, table->depth,
		plural(table->depth));
}

void forwarding_print_checked(FILE *out, const struct path *path)
{
	unsigned int count = 0, printed = 0;

	for (unsigned int i = 0; i < path_distinct(path); i++)
		count += !!forwarding_state(&path->hops[i]);
	if (!count) {
		if (path->count && path->hops->evidence.forwarding.has_label)
			fputs("Forwarding was not checked at any hop.\n", out);
		return;
	}
	fprintf(out, "Forwarding was checked at hop%s", plural(count));
	for (unsigned int i = 0; i < path_distinct(path); i++)
		if (forwarding_state(&path->hops[i]))
			fprintf(out, "%s %u", printed++ ? "," : "", i + 1);
	fputs(".\n", out);
}

static double milliseconds(unsigned int microseconds)
{
	return microseconds / 1000.0;
}

void probe_print(FILE *out, const struct self_ping *probe)
{
	if (!probe->was_asked)
		return;
	if (!probe->sent)
		fprintf(out, "No probe was sent: %s.\n",
			probe->obstacle ?: "it failed");
	else if (!probe->received)
		fprintf(out, "Probe: 0 of %u returned.\n", probe->sent);
	else
		fprintf(out,
			"Probe: %u of %u returned, in %.3f ms on average. That shows delivery, not the route taken.\n",
			probe->received, probe->sent,
			milliseconds(probe->mean));
}

void probe_put(json_t *json, const struct self_ping *probe)
{
	json_t *result;

	if (!probe->was_asked)
		return;
	result = json_pack("{si si sn}", "sent", probe->sent, "received",
			   probe->received, "rtt_ms");
	if (probe->received) {
		json_object_set_new(result, "rtt_ms",
				    json_real(milliseconds(probe->mean)));
		json_object_set_new(result, "rtt_min_ms",
				    json_real(milliseconds(probe->least)));
		json_object_set_new(result, "rtt_max_ms",
				    json_real(milliseconds(probe->most)));
	}
	put_name(result, "obstacle", probe->obstacle);
	json_object_set_new(json, "probe", result);
}
