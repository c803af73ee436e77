/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * What the log, show and probe say. Each thing is first described in JSON,
 * with the peer's text escaped, and the text form is printed from that.
 */
#ifndef BGPDIAG_DESCRIBE_H
#define BGPDIAG_DESCRIBE_H

#include <stdio.h>

#include "base/json.h"
#include "cause.h"
#include "open.h"

void print_json_line(const json_t *json);

/* After a space, if @json has one */
void print_in_vrf(const json_t *json);

json_t *describe_cause(const struct cause *cause);
void print_cause(const json_t *cause);
/* Only its code and subcode, with their names */
void print_codes(const json_t *error);
/* Only what its Data field said, after a comma, if anything */
void print_cause_data(const json_t *cause);

/* Add what an OPEN says of its sender. */
void describe_speaker(json_t *into, uint32_t router_id,
		      const struct session_info *info,
		      const struct capability_list *list);
void print_speaker(const json_t *speaker);

#endif
