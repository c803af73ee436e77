/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What "rsvpctl error send" was asked for. */
#ifndef RSVPCTL_ERROR_WORDS_H
#define RSVPCTL_ERROR_WORDS_H

#include <rsvpdiag_user_error.h>

#include "grammar/grammar.h"
#include "proto/wire.h"

/* Room for subobjects, and for extra objects; both together fit a datagram. */
#define ERROR_LIST_MAX 32000

/**
 * struct error_request - one error message, and where it goes
 * @type: PathErr, ResvErr or Notify
 * @to: IP destination
 * @from: IP source; none leaves it to routing
 * @dev: the outgoing device, or 0
 * @ttl: IP TTL and Send_TTL
 * @flow: the session and, if @has_sender, the sender
 * @has_sender: see @flow
 * @upstream: it describes a sender's traffic, and not a reservation
 * @spec: the TSpec if @upstream, else the flowspec
 * @style: of the reservation
 * @lih: for the RSVP_HOP of a ResvErr
 * @node: the ERROR_SPEC's node; none stands for the IP source
 * @flags: the ERROR_SPEC's flags
 * @code: its Error Code
 * @code_value: its Error Value
 * @has_user_error: see @user_error
 * @user_error: the USER_ERROR_SPEC, if @has_user_error
 * @subobjects: what @user_error points to
 * @objects_len: octets in @objects
 * @objects: extra objects
 */
struct error_request {
	u8 type;
	struct rsvpdiag_addr to;
	struct rsvpdiag_addr from;
	u32 dev;
	u32 ttl;
	struct flow flow;
	bool has_sender;
	bool upstream;
	struct rsvpdiag_intserv spec;
	u32 style;
	u32 lih;
	struct rsvpdiag_addr node;
	u32 flags;
	u32 code;
	u32 code_value;
	bool has_user_error;
	struct rsvpdiag_user_error user_error;
	u8 subobjects[ERROR_LIST_MAX];
	size_t objects_len;
	u32 objects[ERROR_LIST_MAX / 4];
};

/* Read the words after "error send". Returns 0 or -EINVAL, as words.h says. */
int error_request_read(struct words *words, struct error_request *request);

#endif /* RSVPCTL_ERROR_WORDS_H */
