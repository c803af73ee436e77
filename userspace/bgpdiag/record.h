/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What we remember of one peer, and its form in the state file. */
#ifndef BGPDIAG_RECORD_H
#define BGPDIAG_RECORD_H

#include <jansson.h>

#include "cause.h"
#include "address.h"
#include "open.h"

/* Times are in seconds since 1970, and 0 for what has not happened. */
struct flap {
	json_int_t time;
	struct cause cause;
};

/* From the last OPEN that we accepted */
struct told {
	json_int_t time;
	uint32_t router_id;
	struct session_info info;
	struct capability_list list;
};

struct record {
	char address[ADDRESS_TEXT_SIZE];
	char vrf[IF_NAMESIZE]; /* empty for the default one */
	uint32_t as;
	bool established;
	json_int_t flaps;
	struct flap last;
	struct flap previous;
	/* Why attempts have failed since the session was last up */
	struct flap failure;
	struct flap previous_failure;
	struct told told;
};

/* The session has just left Established. */
void record_flap(struct record *record, const struct cause *cause);

/* An attempt ended before Established, for another reason than the last one. */
void record_failure(struct record *record, const struct cause *cause);
void record_established(struct record *record);

/* Note the peer's OPEN. Returns whether it says anything new. */
bool record_told(struct record *record, const struct bgp_open *open);

json_t *record_pack(const struct record *record);
bool record_unpack(json_t *json, struct record *record, json_error_t *error);

#endif
