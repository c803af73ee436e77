// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "head_end.h"

#include "base/devices.h"
#include "objects/heartbeat.h"
#include "objects/history.h"
#include "objects/names.h"
#include "proto/facts.h"

/* A heartbeat's stamp comes round again in twice as many seconds. */
#define HALF_A_TURN 32768

struct flap_reader {
	struct series *flaps;
	path_filter_fn *wants;
	const void *arg;
};

void head_end_read(struct head_end *head, struct host *host)
{
	u32 objects[RSVP_DIAG_MAX_NODE_LEN / 4];
	int len = host->ops->node_objects(host, objects, sizeof(objects));
	msec_t now = host->ops->time_of_day(host);
	u32 stamp = ntohl(rsvp_ntp_time(now / SECOND, now % SECOND * 1000000));
	struct blind_spots spots = {};
	struct heartbeat beat;

	if (len <= 0 || !heartbeat_find(&beat, objects, len))
		return;
	head->is_blind = blind_spots_find(&spots, objects, len) &&
			 spots.unusable_until >= now / SECOND;
	head->learner = WATCH_LIVE;
	if (heartbeat_is_stale(&beat, stamp) ||
	    (spots.written && now / SECOND - spots.written > HALF_A_TURN))
		head->learner = WATCH_STALE;
	if (head->is_blind)
		escape_text(head->reason, sizeof(head->reason),
			    spots.unusable_reason,
			    strlen(spots.unusable_reason));
}

static int take_flaps(const struct rsvpdiag_record *record, void *arg)
{
	const struct flap_reader *reader = arg;
	struct query lsp = { .session = record->session };
	struct remembered_objects objects;
	struct rsvpdiag_history history;
	char vrf[IF_NAMESIZE];

	history_find(&history, record->object, rsvp_object_len(record->object));
	lsp.name = (struct span){ (const u8 *)history.name, history.name_len };
	lsp.vrf = record->vrf ? device_name(record->vrf, vrf) : NULL;
	for (unsigned int i = 0; i < history.n_senders; i++) {
		const struct rsvpdiag_history_sender *sender =
			&history.senders[i];
		struct rsvpdiag_path path = history_path(&history, i,
							 record->session,
							 record->vrf, &objects);

		lsp.sender = path.key.sender;
		if (sender->flaps && reader->wants(reader->arg, &path, lsp.vrf))
			series_add(reader->flaps,
				   (struct lsp_sample){
					   .rank = -(int64_t)sender->since,
					   .value = sender->flaps },
				   &lsp);
	}
	return 0;
}

void head_end_read_flaps(struct head_end *head, struct host *host,
			 path_filter_fn *wants, const void *arg)
{
	struct flap_reader reader = { &head->flaps, wants, arg };

	host->ops->records(host, take_flaps, &reader);
	series_trim(&head->flaps);
}
