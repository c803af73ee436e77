// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "graphviz.h"

static const struct {
	const char *line;
	const char *fill;
} shades[] = {
	[TINT_NONE] = { "#6e7781", "#f6f8fa" },
	[TINT_GOOD] = { "#1a7f37", "#dafbe1" },
	[TINT_NOTE] = { "#9a6700", "#fff8c5" },
	[TINT_FAULT] = { "#cf222e", "#ffebe9" },
};

void graphviz_begin(FILE *out, const char *of_graph, const char *of_nodes)
{
	fprintf(out,
		"digraph rsvptrace {\n"
		"\tgraph [fontname=Helvetica, fontsize=12, labelloc=t, pad=0.2, %s];\n"
		"\tnode [fontname=Helvetica, fontsize=11, shape=box, style=\"filled,rounded\", %s];\n"
		"\tedge [fontname=Helvetica, fontsize=10];\n",
		of_graph, of_nodes);
}

/* Graphviz reads HTML entities even in a plain label. */
void graphviz_add_line(FILE *out, const char *text)
{
	if (*text)
		fputs("\\n", out);
	for (; *text; text++) {
		if (*text == '"' || *text == '\\')
			putc('\\', out);
		putc(*text, out);
		if (*text == '&')
			fputs("amp;", out);
	}
}

void graphviz_end_node(FILE *out, enum tint tint)
{
	fprintf(out, "color=\"%s\", fillcolor=\"%s\"];\n", shades[tint].line,
		shades[tint].fill);
}

const char *graphviz_colour(enum tint tint)
{
	return shades[tint].line;
}
