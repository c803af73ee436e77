/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A capture's clock, which may run back or leap ahead, as where files are joined. */
#ifndef CAPTURE_TIMING_H
#define CAPTURE_TIMING_H

#include "base/clock.h"
#include "capture/packet.h"

#define TIMING_TEXT_MAX 256

/* Frames are out of order by this much even in a sound capture. */
#define TIMING_JITTER (2 * SECOND)
/* With the usual refresh period, some message comes in any span this long. */
#define TIMING_GAP (60 * SECOND)

/**
 * struct stamp - when and where a frame was captured
 * @time: since 1970, in a range that leaves room to add and subtract
 * @usec: the microseconds of its last millisecond
 * @file: as in &struct captured_frame; 0 for no frame
 * @interface: likewise
 */
struct stamp {
	msec_t time;
	unsigned int usec;
	unsigned int file;
	unsigned int interface;
};

struct stamp stamp_of(const struct captured_frame *frame);

/* Compare their times, as for qsort(). */
int stamp_compare(const struct stamp *a, const struct stamp *b);

/*
 * What to believe of the frame stamped @own. @before is what is believed of the
 * one before it, and @next is the stamp of the one after.
 */
struct stamp stamp_believed(struct stamp before, struct stamp own,
			    struct stamp next);

/* How often time jumped one way; the first was by @span, at frame number @frame. */
struct jumps {
	u64 count;
	u64 frame;
	msec_t span;
};

/* Begin with zeros. @last is that of the last frame, less any jitter. */
struct timing {
	struct stamp last;
	struct jumps back;
	struct jumps ahead;
};

void timing_add(struct timing *timing, struct stamp stamp, u64 frame);

/* @text is empty if time never jumped. */
void timing_remark(const struct timing *timing, char text[TIMING_TEXT_MAX]);

#endif /* CAPTURE_TIMING_H */
