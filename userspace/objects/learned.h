/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Decoding the objects that share the class of EVIDENCE. */
#ifndef OBJECTS_LEARNED_H
#define OBJECTS_LEARNED_H

#include "objects/layout.h"

body_fn read_heartbeat, read_times, read_blind_spots;

typedef json_t *(object_json_fn)(const struct rsvp_object *object);

/* @nested decodes each sender's SENDER_TEMPLATE. */
const char *read_history_with(struct body *body, object_json_fn *nested);

#endif /* OBJECTS_LEARNED_H */
