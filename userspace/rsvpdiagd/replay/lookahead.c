// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "learn/rx.h"
#include "lookahead.h"

/* The queue is put in order when it has MAX_BYTES, and then shortened. */
#define MAX_BYTES ((size_t)20 << 20)
#define BYTES_AHEAD ((size_t)16 << 20)
#define MAX_ENTRIES (MAX_BYTES / sizeof(struct pending) + SPARE_ENTRIES)
/* One frame may end every datagram that is being reassembled. */
#define SPARE_ENTRIES 1024
/*
 * Entries that are freed one by one scatter the learner's state over their holes,
 * which made selftests/bench/learner.py's wildcard case 2.5 times as slow.
 */
#define BATCH 4096
/* Some state is held for ever, and a capture may leap by years. */
#define LONGEST_WALK (6 * SECOND * 3600)

/*
 * An entry whose @packet has no data only moves the clock. @frame is the one that
 * was at hand when it came, and @index keeps that one's entries in their order.
 */
struct pending {
	struct stamp stamp;
	u64 frame;
	size_t index;
	bool surveyed;
	struct captured_packet packet;
	uint32_t data[];
};

void lookahead_init(struct lookahead *ahead, struct learner *learner,
		    const struct node *node, bool foreign, msec_t now)
{
	*ahead = (struct lookahead){
		.learner = learner,
		.node = node,
		.foreign = foreign,
		.queue = calloc(MAX_ENTRIES, sizeof(struct pending *)),
		.learned = now,
	};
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

/* Would every path that lives have had a message in @span? */
static bool is_gap(const struct learner *learner, msec_t span)
{
	return span > TIMING_GAP ||
	       span > refresh_interval(learner->outlook.longest_refresh_ms ?:
					       refresh_ms_of(NULL));
}

/*
 * Between two files nobody was watching, so that silence is no router's fault. Any
 * other may be true, but is worth a warning if some refresh had to come within it.
 */
static void reach(struct lookahead *ahead, const struct pending *entry)
{
	struct learner *learner = ahead->learner;
	msec_t time = later(entry->stamp.time + ahead->shift, ahead->learned);
	msec_t span = time - ahead->learned;

	learner->shortest_interval = NEVER;
	if (entry->stamp.file != ahead->file && is_gap(learner, span)) {
		learner_run(learner, ahead->learned);
		learner_missed(learner, time);
		ahead->learned = time;
	}
	ahead->file = entry->stamp.file;
	move_to(ahead, time);
	learner_run(learner, time);
	if (span > later(learner->shortest_interval, TIMING_JITTER)) {
		ahead->silence = span;
		ahead->silent_until = entry->frame;
	}
}

/* Directions are those of whoever made the capture. */
static struct captured_packet as_for_node(const struct lookahead *ahead,
					  const struct pending *entry)
{
	struct captured_packet packet = entry->packet;

	if (ahead->foreign)
		packet.direction = FRAME_UNKNOWN;
	return packet;
}

static void learn(struct lookahead *ahead, const struct pending *entry)
{
	struct captured_packet packet = as_for_node(ahead, entry);

	reach(ahead, entry);
	if (packet.data && !survey_is_for_another_host(&ahead->survey,
						       entry->packet.direction))
		learner_input(ahead->learner, &packet, ahead->learned);
}

static bool is_too_late(const struct lookahead *ahead,
			const struct pending *entry)
{
	return entry->stamp.time + ahead->shift <
	       ahead->learned - TIMING_JITTER;
}

static void survey(struct lookahead *ahead, struct pending *entry)
{
	struct captured_packet packet = as_for_node(ahead, entry);

	if (entry->surveyed || !packet.data || is_too_late(ahead, entry))
		return;
	entry->surveyed = true;
	ahead->survey.now = later(ahead->survey.now,
				  entry->stamp.time + ahead->shift);
	ahead->survey.direction = entry->packet.direction;
	rx_each(ahead->node, &packet, survey_add, &ahead->survey);
}

static int compare_entries(const void *first, const void *second)
{
	const struct pending *a = *(struct pending *const *)first;
	const struct pending *b = *(struct pending *const *)second;

	return stamp_compare(&a->stamp, &b->stamp)		     ?:
		       (a->frame > b->frame) - (a->frame < b->frame) ?:
		       (a->index > b->index) - (a->index < b->index);
}

static void put_in_order(struct lookahead *ahead)
{
	qsort(ahead->queue, ahead->count, sizeof(struct pending *),
	      compare_entries);
	if (!ahead->file) {
		ahead->shift = ahead->learned - ahead->queue[0]->stamp.time;
		learner_set_clock(ahead->learner, -ahead->shift);
	}
	for (size_t i = 0; i < ahead->count; i++)
		survey(ahead, ahead->queue[i]);
}

static void learn_batch(struct lookahead *ahead, size_t bytes)
{
	size_t done = 0;

	while (ahead->bytes > bytes && done < BATCH) {
		const struct pending *oldest = ahead->queue[done++];

		if (!is_too_late(ahead, oldest))
			learn(ahead, oldest);
		else if (oldest->packet.data)
			ahead->n_left_out++;
		ahead->bytes -= sizeof(*oldest) + oldest->packet.len;
	}
	for (size_t i = 0; i < done; i++)
		free(ahead->queue[i]);
	ahead->count -= done;
	memmove(ahead->queue, ahead->queue + done,
		ahead->count * sizeof(struct pending *));
}

static void learn_down_to(struct lookahead *ahead, size_t bytes)
{
	put_in_order(ahead);
	while (ahead->bytes > bytes)
		learn_batch(ahead, bytes);
}

void lookahead_add(struct lookahead *ahead,
		   const struct captured_packet *packet)
{
	struct pending *entry = NULL;

	if (ahead->queue && ahead->count < MAX_ENTRIES)
		entry = malloc(sizeof(*entry) + packet->len);
	if (!entry) {
		ahead->n_left_out += packet->data != NULL;
		return;
	}
	*entry = (struct pending){ .frame = ahead->frames,
				   .index = ahead->count,
				   .packet = *packet };
	if (packet->data)
		entry->packet.data = memcpy(entry->data, packet->data,
					    packet->len);
	ahead->queue[ahead->count++] = entry;
	ahead->bytes += sizeof(*entry) + packet->len;
}

/* Of the frames without RSVP, keep the last of each second, and any that ends a gap. */
static void date_frame(struct lookahead *ahead, struct stamp next)
{
	struct stamp stamp = stamp_believed(ahead->before, ahead->stamp, next);

	if (ahead->count == ahead->n_dated &&
	    (!ahead->count || next.file != stamp.file ||
	     next.time / SECOND != stamp.time / SECOND ||
	     stamp.time - ahead->before.time > TIMING_JITTER))
		lookahead_add(ahead, &(struct captured_packet){});
	for (size_t i = ahead->n_dated; i < ahead->count; i++)
		ahead->queue[i]->stamp = stamp;
	ahead->before = stamp;
}

void lookahead_advance(struct lookahead *ahead, struct stamp stamp)
{
	if (ahead->frames)
		date_frame(ahead, stamp);
	if (ahead->bytes >= MAX_BYTES)
		learn_down_to(ahead, BYTES_AHEAD);
	ahead->n_dated = ahead->count;
	ahead->frames++;
	ahead->stamp = stamp;
}

void lookahead_finish(struct lookahead *ahead)
{
	if (ahead->frames)
		date_frame(ahead, (struct stamp){});
	if (ahead->count)
		learn_down_to(ahead, 0);
	free(ahead->queue);
	learner_run_all(ahead->learner, ahead->learned);
}
