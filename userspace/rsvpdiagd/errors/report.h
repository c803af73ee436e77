/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* One received error, as named fields and as a line of text. */
#ifndef RSVPDIAGD_ERRORS_REPORT_H
#define RSVPDIAGD_ERRORS_REPORT_H

#include <jansson.h>

#include "capture/packet.h"
#include "objects/message.h"

/**
 * struct report - what is known of an error; each pointer but the first two
 *	may be NULL
 * @packet: what it came in
 * @message: the message, which has a header
 * @interface: where it came in
 * @malformed: why it is not acted on
 * @spec: its ERROR_SPEC
 * @user: its first USER_ERROR_SPEC
 * @name: of the rule that it matches
 */
struct report {
	const struct captured_packet *packet;
	const struct rsvp_message *message;
	const char *interface;
	const char *malformed;
	const struct error_spec *spec;
	const struct rsvpdiag_user_error *user;
	const char *name;
};

/* The members of a JSON log line. Text in them is escaped. */
json_t *report_fields(const struct report *report);

/* Those fields as one line; free() it. NULL without memory. */
char *report_text(const json_t *fields);

/* Make each list one string for an environment: words, or a line for each session. */
void report_flatten(json_t *fields);

#endif /* RSVPDIAGD_ERRORS_REPORT_H */
