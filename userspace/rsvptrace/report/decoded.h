/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * RSVP objects as JSON that only json_write() can print. Most are the same at each
 * hop, or for each LSP that goes the same way, and those are decoded only once.
 */
#ifndef RSVPTRACE_DECODED_H
#define RSVPTRACE_DECODED_H

#include <jansson.h>

#include "rsvptrace/path/path.h"

/* As rsvp_object_json() */
json_t *decoded_object(const struct rsvp_object *object);

/* Add the fields and the objects of the hop's DIAG_RESPONSE. */
void put_response(json_t *json, const struct hop *hop);

#endif /* RSVPTRACE_DECODED_H */
