// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>
#include <zlib.h>

#include "event_log.h"
#include "base/addr.h"
#include "base/json.h"
#include "grammar/print.h"
#include "objects/names.h"
#include "rsvpdiagd/log.h"
#include "state_log.h"

#define MAX_COMPLAINTS 1024
/* Longer than any refresh interval */
#define COMPLAINT_MEMORY (3600 * SECOND)

/* A line about unusable messages, which is not logged again before @until */
static struct complaint {
	uint32_t hash;
	msec_t until;
} complaints[MAX_COMPLAINTS];

static uint32_t complaint_hash(const struct captured_packet *packet,
			       const struct rsvp_header *header,
			       const char *reason)
{
	uLong hash = crc32(header ? header->type : 0, (const void *)reason,
			   strlen(reason));

	hash = crc32(hash, (const void *)packet->src, packet->alen);
	return crc32(hash, (const void *)packet->dst, packet->alen);
}

/* With no room to remember a complaint, only the log's rate bounds its repeats. */
static bool admit_complaint(uint32_t hash, msec_t now)
{
	struct complaint *vacant = NULL;

	for (struct complaint *each = complaints;
	     each < complaints + MAX_COMPLAINTS; each++) {
		if (each->until <= now) {
			vacant = vacant ?: each;
		} else if (each->hash == hash) {
			each->until = now + COMPLAINT_MEMORY;
			return false;
		}
	}
	if (!log_unusable_admit(now))
		return false;
	if (vacant)
		*vacant = (struct complaint){ hash, now + COMPLAINT_MEMORY };
	return true;
}

static void log_unusable(const struct captured_packet *packet,
			 const struct rsvp_header *header, const char *reason,
			 msec_t now)
{
	const char *name = header ? rsvp_type_name(header->type) : NULL;
	json_t *fields;
	char text[256];

	log_tally(TALLY_UNUSABLE, 1);
	if (!admit_complaint(complaint_hash(packet, header, reason), now))
		return;
	fields = json_object();
	if (header)
		put_number(fields, "type", header->type);
	put_name(fields, "type_name", name);
	put_addr(fields, "source", packet->src, packet->alen);
	put_addr(fields, "destination", packet->dst, packet->alen);
	put_name(fields, "reason", reason);
	snprintf(text, sizeof(text), "cannot learn from %s from %s: %s",
		 name ?: "message", string_at(fields, "source"), reason);
	log_event(LOG_NOTICE, &packet->time, "unusable", text, fields);
	json_decref(fields);
}

static bool log_unseen(const struct captured_packet *packet, unsigned int count)
{
	char from[ADDR_TEXT_MAX];

	if (!log_notice_admit())
		return false;
	log_notice(
		LOG_NOTICE,
		"an Srefresh from %s names state that was never seen whole (%u unknown MESSAGE_ID%s); it cannot be known until its Path or Resv is sent again",
		addr_format(packet->src, packet->alen, from), count,
		count == 1 ? "" : "s");
	return true;
}

static char *key_text(const struct rsvpdiag_key *key)
{
	char *text = NULL;
	size_t len;
	FILE *out = key->session ? open_memstream(&text, &len) : NULL;

	if (out) {
		print_key(out, key);
		fclose(out);
	}
	return text;
}

static void log_change(const struct learn_event *event)
{
	const struct rsvpdiag_addr *addr = &event->neighbour;
	char neighbour[ADDR_TEXT_MAX] = "", *key;

	if (!log_admit(LOG_DEBUG, event->now))
		return;
	if (addr->len)
		addr_format(addr->bytes, addr->len, neighbour);
	key = key_text(&event->key);
	log_notice(LOG_DEBUG, "%s%s%s%s%s: %s -> %s (%s)", key ?: "",
		   key ? ": " : "", event->what, addr->len ? " " : "",
		   neighbour, event->from, event->to, event->reason);
	free(key);
}

bool log_learn_event(const struct learn_event *event, void *context)
{
	(void)context;
	if (event->type == LEARN_UNSEEN)
		return log_unseen(event->packet, event->unknown_ids);
	if (event->type == LEARN_CHANGE)
		log_change(event);
	else if (event->type == LEARN_UP_OR_DOWN)
		log_state(event);
	else if (event->type == LEARN_UNUSABLE)
		log_unusable(event->packet, event->header, event->reason,
			     event->now);
	else if (event->type == LEARN_OVER_LIMIT)
		log_tally(TALLY_OVER_LIMIT, 1);
	else if (event->type == LEARN_PART_OVER_LIMIT)
		log_tally(TALLY_PARTS_OVER_LIMIT, 1);
	return true;
}
