/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the objects of RSVP-TE say of an LSP. Each object may be NULL. */
#ifndef OBJECTS_LSP_H
#define OBJECTS_LSP_H

#include <linux/mpls.h>

#include "base/escape.h"
#include "lib/span.h"
#include "objects/wire.h"

#define LSP_NAME_MAX UINT8_MAX
/* RFC 7746 section 3 */
#define SELF_PING_PORT 8503

static inline bool label_is_explicit_null(uint32_t label)
{
	return label == MPLS_LABEL_IPV4NULL || label == MPLS_LABEL_IPV6NULL;
}

/* To be used as lsp_name_text(...).s, within one expression */
struct name_text {
	char s[ESCAPED_SIZE(LSP_NAME_MAX)];
};

/* Take the length and the name that end a SESSION_ATTRIBUTE. */
bool lsp_take_name(struct span *rest, struct span *name);

#define LOCAL_PROTECTION_DESIRED 0x01
#define LABEL_RECORDING_DESIRED 0x02

/* The flags of a SESSION_ATTRIBUTE, or 0 */
u8 lsp_flags(const struct rsvp_object *attribute);

/* The name in a SESSION_ATTRIBUTE, which may be any octets; else it is empty. */
struct span lsp_name(const struct rsvp_object *attribute);

/* After escape_text() */
struct name_text lsp_name_text(struct span name);

/*
 * The same, in quotes if it could pass for several words or for none. It is cut
 * short at about @room octets, with "..." after it.
 */
void lsp_print_name(FILE *out, struct span name, size_t room);

/* Is it a LABEL_REQUEST for MPLS labels on packets? */
bool lsp_asks_for_mpls(const struct rsvp_object *request);

/* The value of a LABEL, if it is one word */
bool lsp_label(const struct rsvp_object *label, u32 *value);

/* The address in an S2L_SUB_LSP (RFC 4875); none for any other object */
struct rsvpdiag_addr lsp_leaf(const struct rsvp_object *object);

#endif /* OBJECTS_LSP_H */
