/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Capabilities and address families in JSON, and in words from that. */
#ifndef BGPDIAG_CAPABILITY_H
#define BGPDIAG_CAPABILITY_H

#include "base/json.h"
#include "lib/span.h"

json_t *describe_family(uint16_t afi, uint8_t safi);

/* Add what the capabilities of an OPEN offer. */
void describe_offer(json_t *into, struct span list);
/* Each part ends with a comma and a space. */
void print_offer(const json_t *offer);

/*
 * Add the capabilities that a NOTIFICATION lists. Returns false at the first
 * one that is malformed, since what follows it may be anything.
 */
bool describe_unsupported(json_t *into, struct span list);
/* Each part begins with a comma. Returns whether there was any. */
bool print_unsupported(const json_t *cause);

#endif
