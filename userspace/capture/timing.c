// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/timing.h"

#include <stdio.h>

#define LATEST_SECOND ((msec_t)1 << 40)
/* Within a file, a shorter silence may lie between refreshes of a long period. */
#define LONGEST_SILENCE (3600 * SECOND)

struct stamp stamp_of(const struct captured_frame *frame)
{
	msec_t seconds = earlier(later(frame->time.tv_sec, 0), LATEST_SECOND);

	return (struct stamp){
		.time = seconds * SECOND + frame->time.tv_usec / 1000,
		.usec = frame->time.tv_usec % 1000,
		.file = frame->file,
		.interface = frame->interface,
	};
}

int stamp_compare(const struct stamp *a, const struct stamp *b)
{
	return (a->time > b->time) - (a->time < b->time) ?:
		       (int)a->usec - (int)b->usec;
}

static struct stamp at_time_of(struct stamp own, struct stamp other)
{
	own.time = other.time;
	own.usec = other.usec;
	return own;
}

/* One interface's frames are in their true order, though its clock be adjusted. */
static struct stamp without_jitter(struct stamp before, struct stamp own)
{
	if (own.file == before.file && own.interface == before.interface &&
	    stamp_compare(&own, &before) < 0 &&
	    before.time - own.time <= TIMING_JITTER)
		return at_time_of(own, before);
	return own;
}

static bool far_out_of_order(struct stamp first, struct stamp second)
{
	return first.file == second.file &&
	       first.time - second.time > TIMING_GAP;
}

/* A stamp is bad if its neighbours agree with each other, but one not with it. */
struct stamp stamp_believed(struct stamp before, struct stamp own,
			    struct stamp next)
{
	if (before.file && next.file &&
	    before.time - next.time <= TIMING_JITTER &&
	    (far_out_of_order(before, own) || far_out_of_order(own, next)))
		return at_time_of(own, before);
	return without_jitter(before, own);
}

static void count_jump(struct jumps *jumps, u64 frame, msec_t span)
{
	if (jumps->count++)
		return;
	jumps->frame = frame;
	jumps->span = span;
}

void timing_add(struct timing *timing, struct stamp stamp, u64 frame)
{
	struct stamp last = timing->last;
	msec_t step = stamp.time - last.time;

	timing->last = without_jitter(last, stamp);
	if (!last.file)
		return;
	if (step < -TIMING_JITTER)
		count_jump(&timing->back, frame, -step);
	else if (step >
		 (stamp.file == last.file ? LONGEST_SILENCE : TIMING_GAP))
		count_jump(&timing->ahead, frame, step);
}

static void print_jumps(FILE *out, const char *verb, const struct jumps *jumps)
{
	if (!jumps->count)
		return;
	fprintf(out, "%s %s by %s at frame %llu", ftell(out) ? ", and" : "time",
		verb, span_text(jumps->span).s,
		(unsigned long long)jumps->frame);
	if (jumps->count > 1)
		fprintf(out, " (the first of %llu times)",
			(unsigned long long)jumps->count);
}

void timing_remark(const struct timing *timing, char text[TIMING_TEXT_MAX])
{
	FILE *out = fmemopen(text, TIMING_TEXT_MAX, "w");

	text[0] = '\0';
	if (!out)
		return;
	print_jumps(out, "went backwards", &timing->back);
	print_jumps(out, "leapt ahead", &timing->ahead);
	fclose(out);
}
