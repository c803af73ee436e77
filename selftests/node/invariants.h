/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What must hold of every hop, whatever the message and the router. */
#ifndef NODE_INVARIANTS_H
#define NODE_INVARIANTS_H

#include "router.h"

/* NULL if all is well with what @router did, else the rule that it broke. */
const char *broken_invariant(const struct router *router,
			     const struct exchange *exchange);

/* Set a message's length and checksum, without the code under test. */
void reference_seal(void *message, unsigned int len);

/* Copy a message's DIAG_RESPONSEs to @to, and return their length. */
unsigned int copy_responses(void *to, const void *message, unsigned int len);

#endif /* NODE_INVARIANTS_H */
