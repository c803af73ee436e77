// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "learn/rx.h"
#include "lookahead.h"

#define MAX_BYTES (16 << 20)
/* Some state is held for ever, and a capture may leap by years. */
#define LONGEST_WALK (6 * SECOND * 3600)

/* An entry whose @packet has no data only moves the clock. */
struct pending {
	STAILQ_ENTRY(pending) link;
	msec_t time;
	struct captured_packet packet;
	uint32_t data[];
};

void lookahead_init(struct lookahead *ahead, struct learner *learner,
		    const struct node *node, msec_t now)
{
	*ahead = (struct lookahead){ .learner = learner,
				     .node = node,
				     .survey.now = now,
				     .queued = now,
				     .learned = now };
	STAILQ_INIT(&ahead->queue);
	learner->overheard = survey_overheard;
	learner->survey = &ahead->survey;
}

/* Stop at each deadline on the way, so that no event is dated by the next packet. */
static void move_to(struct lookahead *ahead, msec_t time)
{
	msec_t end = earlier(time, ahead->learned + LONGEST_WALK);

	while (ahead->learned < end) {
		learner_run(ahead->learner, ahead->learned);
		ahead->learned = later(learner_deadline(ahead->learner),
				       ahead->learned + 1);
	}
	ahead->learned = time;
}

static void learn_at(struct lookahead *ahead, msec_t time,
		     const struct captured_packet *packet)
{
	move_to(ahead, time);
	learner_run(ahead->learner, time);
	if (packet->data)
		learner_input(ahead->learner, packet, time);
}

static void learn_down_to(struct lookahead *ahead, size_t bytes)
{
	struct pending *oldest;

	while (ahead->bytes > bytes && (oldest = STAILQ_FIRST(&ahead->queue))) {
		STAILQ_REMOVE_HEAD(&ahead->queue, link);
		learn_at(ahead, oldest->time, &oldest->packet);
		ahead->bytes -= sizeof(*oldest) + oldest->packet.len;
		free(oldest);
	}
}

/* Without memory we see less far ahead, but lose nothing. */
static void enqueue(struct lookahead *ahead,
		    const struct captured_packet *packet)
{
	struct pending *entry = malloc(sizeof(*entry) + packet->len);

	ahead->queued = ahead->survey.now;
	if (!entry) {
		learn_down_to(ahead, 0);
		learn_at(ahead, ahead->queued, packet);
		return;
	}
	entry->time = ahead->queued;
	entry->packet = *packet;
	if (packet->data)
		entry->packet.data = memcpy(entry->data, packet->data,
					    packet->len);
	STAILQ_INSERT_TAIL(&ahead->queue, entry, link);
	ahead->bytes += sizeof(*entry) + packet->len;
	learn_down_to(ahead, MAX_BYTES);
}

void lookahead_advance(struct lookahead *ahead, msec_t now)
{
	ahead->survey.now = later(ahead->survey.now, now);
	if (ahead->survey.now - ahead->queued >= SECOND)
		enqueue(ahead, &(struct captured_packet){});
}

void lookahead_add(struct lookahead *ahead,
		   const struct captured_packet *packet)
{
	rx_each(ahead->node, packet, survey_add, &ahead->survey);
	enqueue(ahead, packet);
}

void lookahead_finish(struct lookahead *ahead)
{
	learn_down_to(ahead, 0);
	move_to(ahead, ahead->survey.now);
	learner_run_all(ahead->learner, ahead->survey.now);
}
