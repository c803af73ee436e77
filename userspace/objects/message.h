/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The errors that a message carries. */
#ifndef OBJECTS_MESSAGE_H
#define OBJECTS_MESSAGE_H

#include <rsvpdiag_user_error.h>

#include "base/addr.h"
#include "lib/message.h"

/*
 * NULL, or how the message breaks RFC 5284 section 4.2: error code 33 with no
 * USER_ERROR_SPEC, one in a message that is not an error, or bad lengths in
 * the first one.
 */
const char *rsvp_message_user_error_fault(const struct rsvp_message *message);

#define ERROR_IN_PLACE 0x01
#define ERROR_PATH_STATE_REMOVED 0x04

/* Its codes for a Resv that finds no path state */
#define ERROR_CODE_NO_PATH 3
#define ERROR_CODE_NO_SENDER 4

static inline bool error_lacks_path(u8 code)
{
	return code == ERROR_CODE_NO_PATH || code == ERROR_CODE_NO_SENDER;
}

/* RFC 2205 and RFC 2750 */
#define ERROR_CODE_POLICY 2
#define ERROR_CODE_PREEMPTED 12
#define POLICY_PREEMPTED 5

static inline bool error_preempts(u8 code, u16 value)
{
	return code == ERROR_CODE_PREEMPTED ||
	       (code == ERROR_CODE_POLICY && value == POLICY_PREEMPTED);
}

struct error_spec {
	struct rsvpdiag_addr node;
	u8 flags;
	u8 code;
	u16 value;
};

bool error_spec_read(const struct rsvp_message *message,
		     struct error_spec *spec);

/* Read the first USER_ERROR_SPEC, if it is sound and of a known C-Type. */
bool user_error_read(const struct rsvp_message *message,
		     struct rsvpdiag_user_error *user);

#endif /* OBJECTS_MESSAGE_H */
