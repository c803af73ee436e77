/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Walk RSVP messages of any type, and those inside a Bundle (RFC 2961). */
#ifndef OBJECTS_MESSAGE_H
#define OBJECTS_MESSAGE_H

#include <rsvpdiag_user_error.h>

#include "base/addr.h"
#include "proto/wire.h"

/**
 * struct rsvp_message - one message, sound or not
 * @header: NULL if there are too few octets even for this
 * @objects: its first object
 * @end: the end of its last well-framed object. A Bundle has no objects.
 * @malformed: NULL, or what is wrong with its version, lengths or place
 * @checksum_ok: the message is whole, and its checksum is right or zero
 * @bundled: its position in a Bundle, from 1; 0 if it came alone
 *
 * Act on a message only if rsvp_message_sound() says so.
 */
struct rsvp_message {
	const struct rsvp_header *header;
	const void *objects;
	const void *end;
	const char *malformed;
	bool checksum_ok;
	unsigned int bundled;
};

typedef void rsvp_message_fn(const struct rsvp_message *message, void *context);

/*
 * Call @visit for the message in @len aligned octets, then, if it is a Bundle,
 * for each one inside. No message inside an unsound Bundle is sound.
 */
void rsvp_message_walk(const void *data, size_t len, rsvp_message_fn *visit,
		       void *context);

static inline bool rsvp_message_sound(const struct rsvp_message *message)
{
	return !message->malformed && message->checksum_ok;
}

/* The first object of a class, or NULL */
const struct rsvp_object *rsvp_message_find(const struct rsvp_message *message,
					    u8 class_num);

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

/*
 * Read the address that opens an RSVP_HOP or ERROR_SPEC, which may be NULL, and
 * return the word after it, or NULL. C-Types 3 and 4 add TLVs to 1 and 2.
 */
const u8 *addressed_word(const struct rsvp_object *object,
			 struct rsvpdiag_addr *addr);

bool error_spec_read(const struct rsvp_message *message,
		     struct error_spec *spec);

/* Read the first USER_ERROR_SPEC, if it is sound and of a known C-Type. */
bool user_error_read(const struct rsvp_message *message,
		     struct rsvpdiag_user_error *user);

#endif /* OBJECTS_MESSAGE_H */
