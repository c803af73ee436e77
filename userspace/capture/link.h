/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Link layers, for reader.c. */
#ifndef CAPTURE_LINK_H
#define CAPTURE_LINK_H

#include "capture/packet.h"
#include "lib/span.h"

/*
 * Advance @frame to its IP header, and note in @packet the direction and
 * interface that the link layer gives. Returns false if it cannot hold IP.
 */
typedef bool link_unwrap_fn(struct span *frame, struct rsvp_packet *packet);

/* NULL for a DLT_ value that we cannot read */
link_unwrap_fn *link_unwrapper(int link_type);

#endif /* CAPTURE_LINK_H */
