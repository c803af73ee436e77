/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The Data field of a NOTIFICATION in JSON, and in words from that. */
#ifndef BGPDIAG_DATA_H
#define BGPDIAG_DATA_H

#include "base/json.h"
#include "lib/span.h"

/*
 * Add what @data says for @error, and "malformed_data" if it lacks the form
 * that an RFC gives it. The caller has unwrapped any Hard Reset.
 */
void describe_data(json_t *cause, uint16_t error, struct span data);

/* Each part begins with a comma. Returns whether there was any. */
bool print_data(const json_t *cause);

/* Whether @data is printable ASCII, and too long to be a number */
bool data_is_sentence(struct span data);

/* Print the text at @key after a comma and @label. Returns whether there is any. */
bool print_quoted(const json_t *json, const char *key, const char *label);

#endif
