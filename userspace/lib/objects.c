// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Builders of the objects that name a flow and its reservation style. */
#include <rsvpdiag.h>

#include "octets.h"

size_t rsvpdiag_object_len(const void *object)
{
	return get_be16(object);
}

/* The layout that sessions and senders share: an address and one more word. */
static size_t build_endpoint(void *out, u8 class_num, bool lsp,
			     const struct rsvpdiag_addr *addr, u32 word,
			     size_t extra_len)
{
	size_t len = sizeof(struct rsvp_object) + addr->len + 4 + extra_len;
	u8 ctype = rsvp_ip_ctype(addr->len);
	u8 *body;

	if (!rsvp_is_alen(addr->len))
		return 0;
	if (lsp)
		ctype += RSVP_CTYPE_LSP4 - RSVP_CTYPE_IPV4;
	body = put_object_header(out, len, class_num, ctype);
	memcpy(body, addr->bytes, addr->len);
	put_be32(body + addr->len, word);
	return len;
}

size_t rsvpdiag_build_session(void *out, const struct rsvpdiag_addr *dest,
			      uint8_t proto, uint16_t port)
{
	return build_endpoint(out, RSVP_CLASS_SESSION, false, dest,
			      (u32)proto << 24 | port, 0);
}

size_t rsvpdiag_build_lsp_session(void *out, const struct rsvpdiag_addr *dest,
				  uint16_t tunnel_id,
				  const struct rsvpdiag_addr *ext_id)
{
	size_t len;

	if (ext_id->len != dest->len)
		return 0;
	len = build_endpoint(out, RSVP_CLASS_SESSION, true, dest, tunnel_id,
			     ext_id->len);
	if (len)
		memcpy((u8 *)out + len - ext_id->len, ext_id->bytes,
		       ext_id->len);
	return len;
}

size_t rsvpdiag_build_sender(void *out, const struct rsvpdiag_addr *source,
			     uint16_t port)
{
	return build_endpoint(out, RSVP_CLASS_SENDER_TEMPLATE, false, source,
			      port, 0);
}

size_t rsvpdiag_build_lsp_sender(void *out, const struct rsvpdiag_addr *source,
				 uint16_t lsp_id)
{
	return build_endpoint(out, RSVP_CLASS_SENDER_TEMPLATE, true, source,
			      lsp_id, 0);
}

size_t rsvpdiag_build_p2mp_session(void *out, uint32_t p2mp_id,
				   uint16_t tunnel_id,
				   const struct rsvpdiag_addr *ext_id)
{
	size_t len = sizeof(struct rsvp_object) + 2 * sizeof(u32) + ext_id->len;
	u8 *at;

	if (!rsvp_is_alen(ext_id->len))
		return 0;
	at = put_object_header(out, len, RSVP_CLASS_SESSION,
			       ext_id->len == RSVP_ALEN4 ?
				       RSVP_CTYPE_SESSION_P2MP4 :
				       RSVP_CTYPE_SESSION_P2MP6);
	at = put_be32(put_be32(at, p2mp_id), tunnel_id);
	memcpy(at, ext_id->bytes, ext_id->len);
	return len;
}

size_t rsvpdiag_build_p2mp_sender(void *out, const struct rsvpdiag_addr *source,
				  uint16_t lsp_id,
				  const struct rsvpdiag_addr *sub_group_origin,
				  uint16_t sub_group_id)
{
	unsigned int alen = source->len;
	size_t len = rsvp_endpoint_len(alen) + rsvp_sub_group_len(alen);
	u8 *at;

	if (!rsvp_is_alen(source->len) || sub_group_origin->len != alen)
		return 0;
	at = put_object_header(out, len, RSVP_CLASS_SENDER_TEMPLATE,
			       alen == RSVP_ALEN4 ? RSVP_CTYPE_SENDER_P2MP4 :
						    RSVP_CTYPE_SENDER_P2MP6);
	at = put_be32(mempcpy(at, source->bytes, alen), lsp_id);
	put_be32(mempcpy(at, sub_group_origin->bytes, alen), sub_group_id);
	return len;
}

size_t rsvpdiag_build_filter(void *out, const void *sender)
{
	size_t len = get_be16(sender);

	if (len < sizeof(struct rsvp_object) || len > RSVPDIAG_BUILD_MAX)
		return 0;
	memmove(out, sender, len);
	((u8 *)out)[offsetof(struct rsvp_object, class_num)] =
		RSVP_CLASS_FILTER_SPEC;
	return len;
}

size_t rsvpdiag_build_style(void *out, enum rsvpdiag_style style)
{
	const size_t len = sizeof(struct rsvp_object) + 4;

	put_be32(put_object_header(out, len, RSVP_CLASS_STYLE, 1), style);
	return len;
}

size_t rsvpdiag_build_tunnel(void *out, const void *session, const void *sender)
{
	size_t session_len = get_be16(session);
	u8 *body = (u8 *)out + sizeof(struct rsvp_object);
	size_t len;

	if (session_len > RSVP_DIAG_MAX_SESSION_LEN)
		return 0;
	len = rsvpdiag_build_filter(body + session_len, sender);
	if (!len)
		return 0;
	memcpy(body, session, session_len);
	len += sizeof(struct rsvp_object) + session_len;
	put_object_header(out, len, RSVP_CLASS_SESSION_ASSOC, 0);
	return len;
}
