/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Reservation styles, and their names. */
#ifndef OBJECTS_STYLE_H
#define OBJECTS_STYLE_H

#include <rsvpdiag.h>

#include "proto/wire.h"

/* The names, ending in NULL, and the option vector of each. "none" has 0. */
extern const char *const style_names[];
extern const u32 style_vectors[];

/* "ff", "se" or "wf" for the option vector of a STYLE; NULL for any other. */
const char *style_vector_name(u32 vector);

/* The same, but NULL if @object is not exactly one of those. */
const char *style_name(const struct rsvp_object *object);

/* The first STYLE object of @resv, or NULL */
const struct rsvp_object *style_of(const struct rsvpdiag_resv *resv);

/* Does @resv have a style that names its senders, but no FILTER_SPEC? */
bool style_lacks_filter(const struct rsvpdiag_resv *resv);

#endif /* OBJECTS_STYLE_H */
