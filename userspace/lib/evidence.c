// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The EVIDENCE object; rsvpdiag_evidence(3) draws it. */
#include <errno.h>
#include <rsvpdiag_evidence.h>
#include <sys/param.h>

#include "span.h"

enum tlv_type {
	TLV_FLAGS = 1,
	TLV_SENT_FROM,
	TLV_NEXT_HOP,
	TLV_ERROR,
	TLV_USER_ERROR,
	TLV_FORWARDING,
	TLV_VIA,
	TLV_DEVICE,
};

#define TLV_HEADER_LEN 4
#define OPENING_LEN (sizeof(struct rsvp_object) + 4)

/* The value of TLV_ERROR, before the error node's address */
struct error_tlv {
	__be32 time;
	u8 type;
	u8 status;
	__be16 reserved;
	u8 flags;
	u8 code;
	__be16 value;
};

#define STATUS_RAISED 0x01
#define STATUS_STANDING 0x02

struct forwarding_tlv {
	u8 state;
	u8 depth;
	u8 skipped;
	u8 has_label;
	__be32 in_label;
	__be32 out_label;
	__be32 mtu;
	__be32 since;
};

/* @len goes on counting past @size. */
struct writer {
	u8 *buffer;
	size_t size;
	size_t len;
};

static void write_octets(struct writer *writer, const void *data, size_t len)
{
	if (writer->len + len <= writer->size)
		memcpy(writer->buffer + writer->len, data, len);
	writer->len += len;
}

static void write_word(struct writer *writer, u32 value)
{
	__be32 word = htonl(value);

	write_octets(writer, &word, sizeof(word));
}

static void begin_tlv(struct writer *writer, enum tlv_type type, size_t len)
{
	write_word(writer, type << 16 | (TLV_HEADER_LEN + len));
}

static void write_address(struct writer *writer, enum tlv_type type,
			  const struct rsvpdiag_addr *addr)
{
	if (!addr->len)
		return;
	begin_tlv(writer, type, addr->len);
	write_octets(writer, addr->bytes, addr->len);
}

static int write_user_error(struct writer *writer,
			    const struct rsvpdiag_user_error *user)
{
	size_t start = writer->len + TLV_HEADER_LEN;
	int len;

	if (start > writer->size)
		return -ENOBUFS;
	len = rsvpdiag_user_error_encode(user, writer->buffer + start,
					 writer->size - start);
	if (len < 0)
		return len;
	begin_tlv(writer, TLV_USER_ERROR, len);
	writer->len += len;
	return 0;
}

static int write_error(struct writer *writer,
		       const struct rsvpdiag_last_error *error)
{
	struct error_tlv tlv = {
		.time = htonl(error->time),
		.type = error->type,
		.status = (error->raised ? STATUS_RAISED : 0) |
			  (error->standing ? STATUS_STANDING : 0),
		.flags = error->flags,
		.code = error->code,
		.value = htons(error->value),
	};

	if (!rsvp_is_alen(error->node.len))
		return -EINVAL;
	begin_tlv(writer, TLV_ERROR, sizeof(tlv) + error->node.len);
	write_octets(writer, &tlv, sizeof(tlv));
	write_octets(writer, error->node.bytes, error->node.len);
	return error->has_user ? write_user_error(writer, &error->user) : 0;
}

static void write_forwarding(struct writer *writer,
			     const struct rsvpdiag_forwarding *forwarding)
{
	struct forwarding_tlv tlv = {
		.state = forwarding->state,
		.depth = forwarding->depth,
		.skipped = forwarding->skipped,
		.has_label = forwarding->has_label,
		.in_label = htonl(forwarding->in_label),
		.out_label = htonl(forwarding->out_label),
		.mtu = htonl(forwarding->mtu),
		.since = htonl(forwarding->since),
	};

	if (tlv.state || tlv.skipped || tlv.has_label || tlv.mtu) {
		begin_tlv(writer, TLV_FORWARDING, sizeof(tlv));
		write_octets(writer, &tlv, sizeof(tlv));
	}
	write_address(writer, TLV_VIA, &forwarding->via);
}

static void write_device(struct writer *writer, const char *name)
{
	char padded[IF_NAMESIZE] = {};
	size_t len = strnlen(name, sizeof(padded) - 1);

	if (!len)
		return;
	memcpy(padded, name, len);
	begin_tlv(writer, TLV_DEVICE, roundup(len, 4));
	write_octets(writer, padded, roundup(len, 4));
}

int rsvpdiag_evidence_encode(const struct rsvpdiag_evidence *evidence,
			     void *buffer, size_t size)
{
	struct writer writer = { buffer, MIN(size, UINT16_MAX),
				 sizeof(struct rsvp_object) };
	int err = 0;

	if (!rsvp_is_alen(evidence->sent_from.len ?: RSVP_ALEN4) ||
	    !rsvp_is_alen(evidence->next_hop.len ?: RSVP_ALEN4) ||
	    !rsvp_is_alen(evidence->forwarding.via.len ?: RSVP_ALEN4))
		return -EINVAL;
	write_word(&writer, RSVPDIAG_EVIDENCE_ENTERPRISE);
	begin_tlv(&writer, TLV_FLAGS, sizeof(evidence->flags));
	write_word(&writer, evidence->flags);
	write_address(&writer, TLV_SENT_FROM, &evidence->sent_from);
	write_address(&writer, TLV_NEXT_HOP, &evidence->next_hop);
	write_forwarding(&writer, &evidence->forwarding);
	write_device(&writer, evidence->forwarding.device);
	if (evidence->error.type)
		err = write_error(&writer, &evidence->error);
	if (err || writer.len > writer.size)
		return err ?: -ENOBUFS;
	put_object_header(buffer, writer.len, RSVPDIAG_EVIDENCE_CLASS,
			  RSVPDIAG_EVIDENCE_CTYPE);
	return writer.len;
}

static bool read_address(struct rsvpdiag_addr *addr, struct span value)
{
	if (!rsvp_is_alen(value.len))
		return false;
	*addr = (struct rsvpdiag_addr){ .len = value.len };
	memcpy(addr->bytes, value.data, value.len);
	return true;
}

static bool read_error(struct rsvpdiag_last_error *error, struct span value)
{
	struct error_tlv tlv;
	const u8 *fixed = span_take(&value, sizeof(tlv));

	if (!fixed)
		return false;
	memcpy(&tlv, fixed, sizeof(tlv));
	error->time = ntohl(tlv.time);
	error->type = tlv.type;
	error->raised = tlv.status & STATUS_RAISED;
	error->standing = tlv.status & STATUS_STANDING;
	error->flags = tlv.flags;
	error->code = tlv.code;
	error->value = ntohs(tlv.value);
	return read_address(&error->node, value);
}

static bool read_forwarding(struct rsvpdiag_forwarding *forwarding,
			    struct span value)
{
	struct forwarding_tlv tlv;

	if (value.len < sizeof(tlv))
		return false;
	memcpy(&tlv, value.data, sizeof(tlv));
	forwarding->state = tlv.state;
	forwarding->depth = tlv.depth;
	forwarding->skipped = tlv.skipped;
	forwarding->has_label = tlv.has_label & 1;
	forwarding->in_label = ntohl(tlv.in_label);
	forwarding->out_label = ntohl(tlv.out_label);
	forwarding->mtu = ntohl(tlv.mtu);
	forwarding->since = ntohl(tlv.since);
	return true;
}

static bool read_device(char name[IF_NAMESIZE], struct span value)
{
	size_t len = strnlen((const char *)value.data, value.len);

	if (len >= IF_NAMESIZE)
		return false;
	memcpy(memset(name, 0, IF_NAMESIZE), value.data, len);
	return true;
}

static bool read_tlv(struct rsvpdiag_evidence *evidence, unsigned int type,
		     struct span value)
{
	struct rsvpdiag_last_error *error = &evidence->error;

	switch (type) {
	case TLV_FLAGS:
		if (value.len)
			evidence->flags = get_be32(value.data);
		return value.len;
	case TLV_SENT_FROM:
		return read_address(&evidence->sent_from, value);
	case TLV_NEXT_HOP:
		return read_address(&evidence->next_hop, value);
	case TLV_ERROR:
		return read_error(error, value);
	case TLV_USER_ERROR:
		error->has_user =
			rsvpdiag_user_error_decode(&error->user, value.data,
						   value.len, NULL) > 0;
		return error->has_user;
	case TLV_FORWARDING:
		return read_forwarding(&evidence->forwarding, value);
	case TLV_VIA:
		return read_address(&evidence->forwarding.via, value);
	case TLV_DEVICE:
		return read_device(evidence->forwarding.device, value);
	default:
		return true;
	}
}

static bool read_tlvs(struct rsvpdiag_evidence *evidence, struct span rest)
{
	const u8 *header;

	while ((header = span_take(&rest, TLV_HEADER_LEN))) {
		size_t len = get_be16(header + 2);
		struct span value = { rest.data, len - TLV_HEADER_LEN };

		if (!len || len % 4 || !span_take(&rest, value.len) ||
		    !read_tlv(evidence, get_be16(header), value))
			return false;
	}
	return !rest.len;
}

int rsvpdiag_evidence_decode(struct rsvpdiag_evidence *evidence,
			     const void *object, size_t size)
{
	struct rsvpdiag_evidence found = {};
	struct span rest = { object, size };
	struct rsvp_object header;
	const u8 *opening;

	if (size < sizeof(header))
		return -EBADMSG;
	memcpy(&header, object, sizeof(header));
	if (header.class_num != RSVPDIAG_EVIDENCE_CLASS ||
	    header.ctype != RSVPDIAG_EVIDENCE_CTYPE)
		return -ENOMSG;
	if (!span_limit(&rest, rsvp_object_len(&header)))
		return -EBADMSG;
	opening = span_take(&rest, OPENING_LEN);
	if (!opening ||
	    get_be32(opening + sizeof(header)) != RSVPDIAG_EVIDENCE_ENTERPRISE)
		return -ENOMSG;
	if (!read_tlvs(&found, rest))
		return -EBADMSG;
	*evidence = found;
	return rsvp_object_len(&header);
}
