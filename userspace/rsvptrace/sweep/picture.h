/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A sweep as a Graphviz picture. Data flows from left to right. */
#ifndef RSVPTRACE_PICTURE_H
#define RSVPTRACE_PICTURE_H

#include "map.h"

void picture_begin(const struct report *style, const struct totals *totals);

/* @number tells one map's nodes from another's. */
void picture_add(const struct report *style, struct map *map, size_t number);

void picture_end(const struct report *style);

#endif /* RSVPTRACE_PICTURE_H */
