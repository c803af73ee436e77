/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* One sender's part of a reservation that was pushed with a whole list of them. */
#ifndef OBJECTS_RESERVATION_H
#define OBJECTS_RESERVATION_H

#include "objects/wire.h"

/* Among several FILTER_SPECs, the one that names @sender; else NULL */
const struct rsvp_object *
filter_among_several(const void *start, const void *end,
		     const struct rsvp_object *sender);

/* The FLOWSPEC, LABEL or RECORD_ROUTE that goes with such a @filter, or NULL */
const struct rsvp_object *filter_object(const void *start, const void *end,
					const struct rsvp_object *filter,
					u8 class_num);

/* The same for @sender, or else the reservation's first of that class */
const struct rsvp_object *resv_object_for(const struct rsvpdiag_resv *resv,
					  const struct rsvp_object *sender,
					  u8 class_num);

#endif /* OBJECTS_RESERVATION_H */
