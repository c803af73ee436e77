/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* How long ago a hop last heard and sent Path and Resv, by its own clock. */
#ifndef RSVPTRACE_AGES_H
#define RSVPTRACE_AGES_H

#include "base/json.h"
#include "rsvptrace/path/path.h"

/* Each leaves out what the hop does not tell. */
void ages_put(json_t *json, const struct hop *hop);
void ages_print(FILE *out, const struct hop *hop, int indent);

#endif /* RSVPTRACE_AGES_H */
