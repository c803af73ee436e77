/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * librsvpdiag: the USER_ERROR_SPEC object of RFC 5284.
 *
 * These functions allocate nothing, keep no state, need no kernel module, and
 * accept buffers of any alignment. Numbers are in host order.
 */
#ifndef RSVPDIAG_USER_ERROR_H
#define RSVPDIAG_USER_ERROR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RSVPDIAG_USER_ERROR_CLASS 194
#define RSVPDIAG_USER_ERROR_CTYPE 1
/* The ERROR_SPEC code to send when no other applies */
#define RSVPDIAG_USER_ERROR_CODE 33

#define RSVPDIAG_USER_ERROR_MAX_LEN 65532
#define RSVPDIAG_USER_ERROR_MAX_DESCRIPTION 255
#define RSVPDIAG_USER_ERROR_MAX_CONTENTS 250

/**
 * struct rsvpdiag_user_error - the fields of a USER_ERROR_SPEC
 * @enterprise: IANA Private Enterprise Number
 * @sub_org: the part of that enterprise that defines @value, or 0
 * @value: the error
 * @description: meant to be Net-Unicode (RFC 5198), and not NUL-terminated. A
 *	received one can hold any octets: escape it for a log or a terminal.
 * @description_len: octets at @description
 * @subobjects: subobjects as on the wire, one after another
 * @subobjects_len: octets at @subobjects
 */
struct rsvpdiag_user_error {
	uint32_t enterprise;
	uint8_t sub_org;
	uint16_t value;
	const char *description;
	size_t description_len;
	const void *subobjects;
	size_t subobjects_len;
};

/**
 * struct rsvpdiag_subobject - a user-defined subobject
 * @type: assigned by the enterprise
 * @contents: what follows its type and length octets
 * @len: octets at @contents. On the wire it is 2, 6, 10, ... or 250.
 */
struct rsvpdiag_subobject {
	uint8_t type;
	const void *contents;
	size_t len;
};

/*
 * Write the whole object, header included, to the @size octets at @buffer.
 * Returns its length, or -EMSGSIZE if the description or the object is too
 * long for its length field, -EINVAL if the subobjects are badly framed, or
 * -ENOBUFS if @size is too small.
 */
int rsvpdiag_user_error_encode(const struct rsvpdiag_user_error *error,
			       void *buffer, size_t size);

/*
 * Read the object that starts at @object, where @size octets can be read.
 * @error then points into the object. Returns its length, or -ENOMSG for
 * another class or C-Type, or -EBADMSG for a bad length in it or a subobject.
 * On failure *@reason, unless @reason is NULL, is a constant string that says
 * what is wrong, and @error is unchanged.
 */
int rsvpdiag_user_error_decode(struct rsvpdiag_user_error *error,
			       const void *object, size_t size,
			       const char **reason);

/*
 * Write one subobject, padded with zeros to a multiple of four octets. Returns
 * its length, or -EMSGSIZE or -ENOBUFS as above.
 */
int rsvpdiag_subobject_encode(const struct rsvpdiag_subobject *subobject,
			      void *buffer, size_t size);

/*
 * Read the subobject at *@offset, which starts as 0, and advance that. Returns
 * false when no well-framed subobject is left.
 */
bool rsvpdiag_subobject_next(const struct rsvpdiag_user_error *error,
			     size_t *offset,
			     struct rsvpdiag_subobject *subobject);

#ifdef __cplusplus
}
#endif

#endif /* RSVPDIAG_USER_ERROR_H */
