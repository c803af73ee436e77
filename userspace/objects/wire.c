// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/wire.h"

#include <rsvpdiag_evidence.h>
#include "proto/identity.h"

const void *objects_find_ours(const void *objects, size_t len, u8 ctype,
			      size_t min_len)
{
	const struct rsvp_object *object;

	if (!len)
		return NULL;
	rsvp_for_each_object(object, objects, (const u8 *)objects + len) {
		if (object->class_num == RSVPDIAG_EVIDENCE_CLASS &&
		    object->ctype == ctype &&
		    rsvp_object_len(object) >= min_len &&
		    get_be32(rsvp_object_body(object)) ==
			    RSVPDIAG_EVIDENCE_ENTERPRISE)
			return object;
	}
	return NULL;
}

bool session_is_lsp(const struct rsvp_object *session)
{
	return object_is_lsp(session) || rsvp_p2mp_session_alen(session);
}

bool session_is_multipoint(const struct rsvp_object *session)
{
	struct rsvpdiag_addr addr = session_address(session);

	return addr_is_multicast(&addr) || rsvp_p2mp_session_alen(session);
}

struct rsvpdiag_addr session_address(const struct rsvp_object *session)
{
	return addr_from(rsvp_object_body(session),
			 rsvp_session_form(session->ctype)->alen);
}

struct rsvpdiag_addr sender_address(const struct rsvp_object *sender)
{
	return addr_from(rsvp_object_body(sender),
			 rsvp_sender_form(sender->ctype)->alen);
}

const struct rsvp_object *association_filter(const struct rsvp_object *object)
{
	const struct rsvp_object *session = rsvp_object_body(object);
	const void *end = rsvp_object_end(object);

	if (!rsvp_object_ok(session, end) ||
	    rsvp_session_error(session, rsvp_object_len(session)) ||
	    !rsvp_object_ok(rsvp_object_end(session), end))
		return NULL;
	return rsvp_object_end(session);
}

void *put_addressed(void *at, u8 class_num, const void *addr, unsigned int alen,
		    u32 word)
{
	at = put_object_header(at, rsvp_endpoint_len(alen), class_num,
			       rsvp_ip_ctype(alen));
	return put_be32(mempcpy(at, addr, alen), word);
}

unsigned int message_finish(struct rsvp_header *header, u8 type, u8 ttl,
			    const void *end)
{
	*header = (struct rsvp_header){
		.version_flags = RSVP_VERSION << 4,
		.type = type,
		.send_ttl = ttl,
		.length = htons((const u8 *)end - (u8 *)header),
	};
	rsvp_checksum_set(header);
	return ntohs(header->length);
}
