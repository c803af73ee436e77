/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the pictures of one trace and of a sweep share. */
#ifndef RSVPTRACE_GRAPHVIZ_H
#define RSVPTRACE_GRAPHVIZ_H

#include "report.h"

/* Open the graph, with more attributes for it and for its nodes. */
void graphviz_begin(FILE *out, const char *of_graph, const char *of_nodes);

/* Add @text, unless it is empty, to a label. Nothing in it has any meaning. */
void graphviz_add_line(FILE *out, const char *text);

/* Close a node's attributes with its colours. */
void graphviz_end_node(FILE *out, enum tint tint);

const char *graphviz_colour(enum tint tint);

#endif /* RSVPTRACE_GRAPHVIZ_H */
