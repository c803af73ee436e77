/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Reservation styles, as the grammar knows them. */
#ifndef COMMON_STYLE_H
#define COMMON_STYLE_H

#include <rsvpdiag.h>

#include "common/words.h"
#include "proto/wire.h"

/* What follows "style": ff, se, wf, or none for 0 */
int style_parse(struct words *words, uint32_t *style);

/* "ff", "se" or "wf"; NULL if @object is not exactly one of those. */
const char *style_name(const struct rsvp_object *object);

/* The first STYLE object of @resv, or NULL */
const struct rsvp_object *style_of(const struct rsvpdiag_resv *resv);

/* Does @resv have a style that names its senders, but no FILTER_SPEC? */
bool style_lacks_filter(const struct rsvpdiag_resv *resv);

#endif /* COMMON_STYLE_H */
