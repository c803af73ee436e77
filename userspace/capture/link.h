/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Link layers, for reader.c and for the headers that wrap them. */
#ifndef CAPTURE_LINK_H
#define CAPTURE_LINK_H

#include "capture/census.h"

/*
 * Advance @frame to its IP header, and note in @packet the direction and
 * interface that the link layer gives. Returns CONTENT_IP if IP may follow,
 * CONTENT_LABELLED after MPLS labels, or else what follows.
 */
typedef struct content link_unwrap_fn(struct span *frame,
				      struct captured_packet *packet);

/* NULL for a DLT_ value that is none of these */
link_unwrap_fn *link_unwrapper(int link_type);

link_unwrap_fn unwrap_ethernet, unwrap_serial, unwrap_frame_relay, unwrap_atm,
	unwrap_labels, unwrap_switch_tag;

/* Take an LLC and a SNAP header, if @frame opens with them, up to the EtherType. */
bool take_snap(struct span *frame);

/* The same for a @frame that follows the EtherType at @field */
struct content follow_ethertype(struct span *frame, const u8 *field,
				struct captured_packet *packet);

#endif /* CAPTURE_LINK_H */
