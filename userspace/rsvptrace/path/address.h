/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Questions about addresses. One that is absent counts as zero. */
#ifndef RSVPTRACE_ADDRESS_H
#define RSVPTRACE_ADDRESS_H

#include <netdb.h>

#include "base/socket.h"

/* Results to be used as address_text(...).s, within one expression */
struct address_text {
	char s[ADDR_TEXT_MAX];
};

struct host_name {
	char s[NI_MAXHOST];
};

/* For tsearch() trees of what begins with an address */
int address_compare(const void *a, const void *b);

/* "-" for zero */
struct address_text address_text(const struct rsvpdiag_addr *address);

/* The same, but zero is "0.0.0.0" or "::", which says that no culprit is known. */
struct address_text blamed_text(const struct rsvpdiag_addr *address);

/* Look up its name, which comes back escaped; "" if it has none. */
struct host_name address_name(const struct rsvpdiag_addr *address);

/* Look @name up in the family of @alen, or 0 for any. Returns NULL or why not. */
const char *address_resolve(const char *name, unsigned int alen,
			    struct rsvpdiag_addr *address);

#endif /* RSVPTRACE_ADDRESS_H */
