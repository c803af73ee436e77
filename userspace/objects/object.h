/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Any RSVP object as JSON or text; rsvpctl-decode(8) lists the fields. Objects
 * must be aligned and have passed rsvp_object_ok(). Their bodies may be hostile.
 */
#ifndef OBJECTS_OBJECT_H
#define OBJECTS_OBJECT_H

#include <jansson.h>
#include <stdio.h>

#include "proto/wire.h"

/*
 * A new JSON object with "class", "ctype", "name" if the class is known, and
 * the fields. An unknown body is given as "hex", and a bad one as "hex" with
 * the reason in "malformed". Text from the network is escaped.
 */
json_t *rsvp_object_json(const struct rsvp_object *object);

/* The same for an object of a DIAG_RESPONSE, which may not nest as deeply */
json_t *rsvp_response_object_json(const struct rsvp_object *object);

/* A new array of the objects in [start, end), up to any that is badly framed */
json_t *rsvp_objects_json(const void *start, const void *end);

/* The first "malformed" reason in either result, at any depth, or NULL */
const char *rsvp_json_malformed(const json_t *json);

/*
 * Print a result of rsvp_object_json() as a line "NAME key value ..." after
 * @indent spaces. Nested objects and subobjects follow on deeper lines.
 */
void rsvp_json_print(FILE *out, const json_t *json, int indent);

/* Both steps in one */
void rsvp_object_print(FILE *out, const struct rsvp_object *object, int indent);

#endif /* OBJECTS_OBJECT_H */
