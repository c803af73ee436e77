// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* A HISTORY that decodes is in range, takes one more event, and encodes again. */
#include <assert.h>
#include <rsvpdiag_history.h>
#include <string.h>

#include "fuzzer.h"

static void check_ranges(const struct rsvpdiag_history *history)
{
	for (unsigned int i = 0; i < history->n_senders; i++) {
		assert(history->senders[i].state <= RSVPDIAG_HISTORY_CLOSED);
		assert(rsvpdiag_history_find(history,
					     history->senders[i].object) >= 0);
	}
	for (unsigned int i = 0; i < history->n_events; i++) {
		const struct rsvpdiag_history_event *event =
			&history->events[i];

		assert(event->about <= RSVPDIAG_ABOUT_RESV_OUT);
		assert(event->sender < history->n_senders ||
		       event->sender == RSVPDIAG_HISTORY_NO_SENDER);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct rsvpdiag_history history, again;
	uint8_t out[RSVPDIAG_HISTORY_MAX_LEN];
	int len = rsvpdiag_history_decode(&history, data, size);

	if (len < 0)
		return 0;
	assert((size_t)len <= size);
	check_ranges(&history);
	rsvpdiag_history_note(&history, history.senders, history.events);
	len = rsvpdiag_history_encode(&history, out);
	assert(len > 0);
	assert(rsvpdiag_history_decode(&again, out, len) == len);
	check_ranges(&again);
	assert(again.n_events == history.n_events);
	assert(again.name_len == history.name_len);
	return 0;
}
