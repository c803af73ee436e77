// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "unusable.h"
#include "base/json.h"
#include "objects/names.h"
#include "rsvpdiagd/log.h"

void log_unusable(const struct rsvp_packet *packet,
		  const struct rsvp_header *header, const char *reason,
		  msec_t now)
{
	const char *name = header ? rsvp_type_name(header->type) : NULL;
	json_t *fields;
	char text[256];

	log_tally(TALLY_UNUSABLE, 1);
	if (!log_unusable_admit(now))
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
