// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* RFC 5284 section 3 */
#include <errno.h>
#include <rsvpdiag_user_error.h>

#include "proto/wire.h"

#define SUBOBJECT_HEADER_LEN 2

/* The description and the subobjects follow. */
struct user_error_spec {
	struct rsvp_object object;
	__be32 enterprise;
	u8 sub_org;
	u8 description_len;
	__be16 value;
};

static size_t padded(size_t len)
{
	return (len + 3) & ~(size_t)3;
}

/* Copy @len octets, where none may come with a NULL @from, and zero the rest. */
static void fill(u8 *to, size_t size, const void *from, size_t len)
{
	memset(to, 0, size);
	if (len)
		memcpy(to, from, len);
}

bool rsvpdiag_subobject_next(const struct rsvpdiag_user_error *error,
			     size_t *offset,
			     struct rsvpdiag_subobject *subobject)
{
	const u8 *at = error->subobjects;
	size_t room;

	if (*offset >= error->subobjects_len)
		return false;
	at += *offset;
	room = error->subobjects_len - *offset;
	if (room < 4 || !at[1] || at[1] % 4 || at[1] > room)
		return false;
	subobject->type = at[0];
	subobject->contents = at + SUBOBJECT_HEADER_LEN;
	subobject->len = at[1] - SUBOBJECT_HEADER_LEN;
	*offset += at[1];
	return true;
}

static bool subobjects_ok(const struct rsvpdiag_user_error *error)
{
	struct rsvpdiag_subobject subobject;
	size_t offset = 0;

	while (offset < error->subobjects_len) {
		if (!rsvpdiag_subobject_next(error, &offset, &subobject))
			return false;
	}
	return true;
}

int rsvpdiag_subobject_encode(const struct rsvpdiag_subobject *subobject,
			      void *buffer, size_t size)
{
	size_t len = padded(SUBOBJECT_HEADER_LEN + subobject->len);
	u8 *out = buffer;

	if (subobject->len > RSVPDIAG_USER_ERROR_MAX_CONTENTS)
		return -EMSGSIZE;
	if (len > size)
		return -ENOBUFS;
	out[0] = subobject->type;
	out[1] = len;
	fill(out + SUBOBJECT_HEADER_LEN, len - SUBOBJECT_HEADER_LEN,
	     subobject->contents, subobject->len);
	return len;
}

int rsvpdiag_user_error_encode(const struct rsvpdiag_user_error *error,
			       void *buffer, size_t size)
{
	struct user_error_spec spec = {
		.enterprise = htonl(error->enterprise),
		.sub_org = error->sub_org,
		.description_len = error->description_len,
		.value = htons(error->value),
	};
	size_t start = sizeof(spec) + padded(spec.description_len);
	size_t len = start + error->subobjects_len;
	u8 *out = buffer;

	if (error->description_len > RSVPDIAG_USER_ERROR_MAX_DESCRIPTION ||
	    error->subobjects_len > RSVPDIAG_USER_ERROR_MAX_LEN - start)
		return -EMSGSIZE;
	if (!subobjects_ok(error))
		return -EINVAL;
	if (len > size)
		return -ENOBUFS;
	rsvp_object_init(&spec.object, len, RSVPDIAG_USER_ERROR_CLASS,
			 RSVPDIAG_USER_ERROR_CTYPE);
	memcpy(out, &spec, sizeof(spec));
	fill(out + sizeof(spec), start - sizeof(spec), error->description,
	     error->description_len);
	fill(out + start, len - start, error->subobjects, len - start);
	return len;
}

static int refuse(const char **reason, int code, const char *text)
{
	if (reason)
		*reason = text;
	return -code;
}

int rsvpdiag_user_error_decode(struct rsvpdiag_user_error *error,
			       const void *object, size_t size,
			       const char **reason)
{
	struct rsvpdiag_user_error found;
	struct user_error_spec spec;
	size_t len, start;

	fill((u8 *)&spec, sizeof(spec), object,
	     size < sizeof(spec) ? size : sizeof(spec));
	if (size >= sizeof(spec.object) &&
	    (spec.object.class_num != RSVPDIAG_USER_ERROR_CLASS ||
	     spec.object.ctype != RSVPDIAG_USER_ERROR_CTYPE))
		return refuse(reason, ENOMSG,
			      "not a USER_ERROR_SPEC of C-Type 1");
	len = rsvp_object_len(&spec.object);
	if (len < sizeof(spec) || len % 4 || len > size)
		return refuse(reason, EBADMSG, "bad USER_ERROR_SPEC length");
	start = sizeof(spec) + padded(spec.description_len);
	if (start > len)
		return refuse(reason, EBADMSG,
			      "bad description length in USER_ERROR_SPEC");
	found = (struct rsvpdiag_user_error){
		.enterprise = ntohl(spec.enterprise),
		.sub_org = spec.sub_org,
		.value = ntohs(spec.value),
		.description = (const char *)object + sizeof(spec),
		.description_len = spec.description_len,
		.subobjects = (const u8 *)object + start,
		.subobjects_len = len - start,
	};
	if (!subobjects_ok(&found))
		return refuse(reason, EBADMSG,
			      "bad subobject length in USER_ERROR_SPEC");
	*error = found;
	return len;
}
