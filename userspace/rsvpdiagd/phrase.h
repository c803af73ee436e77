/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A session or a sender as a field of a log line. */
#ifndef RSVPDIAGD_PHRASE_H
#define RSVPDIAGD_PHRASE_H

#include "base/json.h"
#include "grammar/print.h"
#include "proto/wire.h"

/* Add what follows the keyword @key in rsvpctl's phrase for @object, unless NULL. */
void put_phrase(json_t *fields, const char *key,
		void (*print)(FILE *out, const void *object),
		const struct rsvp_object *object);

#endif /* RSVPDIAGD_PHRASE_H */
