rsvpdiag_user_error(3)

; SPDX-License-Identifier: GPL-2.0-only OR MIT

# NAME

rsvpdiag_user_error - encode and decode the USER_ERROR_SPEC object of RFC 5284

# SYNOPSIS

```
#include <rsvpdiag_user_error.h>

struct rsvpdiag_user_error {
	uint32_t enterprise;
	uint8_t sub_org;
	uint16_t value;
	const char *description;
	size_t description_len;
	const void *subobjects;
	size_t subobjects_len;
};

struct rsvpdiag_subobject {
	uint8_t type;
	const void *contents;
	size_t len;
};

int rsvpdiag_user_error_encode(const struct rsvpdiag_user_error *error,
	void *buffer, size_t size);
int rsvpdiag_user_error_decode(struct rsvpdiag_user_error *error,
	const void *object, size_t size, const char **reason);
int rsvpdiag_subobject_encode(const struct rsvpdiag_subobject *subobject,
	void *buffer, size_t size);
bool rsvpdiag_subobject_next(const struct rsvpdiag_user_error *error,
	size_t *offset, struct rsvpdiag_subobject *subobject);
```

Link with *-lrsvpdiag*.

# DESCRIPTION

These functions allocate nothing, keep no state, need no kernel module, and
accept buffers of any alignment. Numbers are in host order.

*rsvpdiag_user_error_encode*() writes the whole object, header included.
_subobjects_ holds subobjects as on the wire, one after another, which
*rsvpdiag_subobject_encode*() writes and pads. No input may overlap _buffer_.

*rsvpdiag_user_error_decode*() checks every length in the object at _object_,
reading at most _size_ octets. _error_ then points into the object. On failure
_error_ is unchanged and, unless _reason_ is NULL, a constant string that says
what is wrong is stored there.

*rsvpdiag_subobject_next*() reads the subobject at _offset_, which starts as 0,
and advances it. A subobject's _len_ includes any padding.

The enterprise and the description are not checked, so that a received object
can be passed on unchanged. In one that you originate, the enterprise must be a
number that IANA has assigned, so not 0, and the description must be Net-Unicode
(RFC 5198): UTF-8 with no byte-order mark, C1 control or unassigned code point,
whose lines end in CR LF.

The description is not NUL-terminated. A received one can hold any octets, so
escape it before it reaches a log or a terminal.

The rules for whole messages are the caller's: only the first such object
counts, it may appear only in PathErr, ResvErr and Notify, and error code 33
(*RSVPDIAG_USER_ERROR_CODE*) requires it.

# RETURN VALUE

*rsvpdiag_subobject_next*() returns false after the last subobject. The others
return the length of the object or subobject, or:

*-EMSGSIZE*
	The description exceeds 255 octets, a subobject's contents 250, or the
	object 65,532.

*-EINVAL*
	The subobjects to encode are badly framed.

*-ENOBUFS*
	_buffer_ is too small.

*-ENOMSG*
	The object to decode is not of class 194 and C-Type 1.

*-EBADMSG*
	It has a bad length, description length or subobject length.

# EXAMPLE

```
uint8_t list[4], object[64];
struct rsvpdiag_subobject slot = { .type = 1, .contents = "\\0\\3", .len = 2 };
struct rsvpdiag_user_error error = {
	.enterprise = 32473,
	.value = 12,
	.description = "draining",
	.description_len = 8,
	.subobjects = list,
	.subobjects_len = rsvpdiag_subobject_encode(&slot, list, sizeof(list)),
};
int len = rsvpdiag_user_error_encode(&error, object, sizeof(object));
```

# SEE ALSO

*librsvpdiag*(3), *rsvpctl-error*(8), *rsvpdiagd*(8)
