/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The TLVs that end an IF_ID RSVP_HOP or ERROR_SPEC (RFC 3471 section 9.1.1). */
#ifndef OBJECTS_IF_ID_H
#define OBJECTS_IF_ID_H

#include "objects/layout.h"

/* A bad TLV is marked in the list, and spoils none of the object's fields. */
body_fn read_if_id;

/* The interface ID of an unnumbered link among the TLVs in @rest, or 0 */
u32 if_id_interface(struct span rest);

#endif /* OBJECTS_IF_ID_H */
