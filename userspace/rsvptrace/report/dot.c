// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The path as a Graphviz picture. Data flows down the page, from the sender.
 * The arrow that leaves a hop is the interface that its reservation is on.
 */
#include "graphviz.h"
#include "objects/style.h"

/* Print the kinds of a hop's findings, and return the tint of the worst. */
static enum tint print_kinds(const struct report *report, const struct hop *hop)
{
	enum tint tint = TINT_GOOD;

	for_each_finding(finding, &report->analysis) {
		/* A cloud gets a node of its own, in print_link(). */
		if (finding->number != hop->number ||
		    finding->kind == NOTE_CLOUD)
			continue;
		fprintf(report->out, "%s%s", tint == TINT_GOOD ? "\\n" : ", ",
			kind_names[finding->kind]);
		if (tint != TINT_FAULT)
			tint = finding_is_fault(finding) ? TINT_FAULT :
							   TINT_NOTE;
	}
	return tint;
}

static void print_hop(const struct report *report, const struct hop *hop)
{
	struct bucket offered = hop->load.offered;
	const char *role = "";
	FILE *out = report->out;
	enum tint tint;

	if (hop_is_sender(report->path, hop))
		role = " (sender)";
	else if (hop_is_receiver(report->path, hop))
		role = " (receiver)";
	fprintf(out, "\thop%u [label=\"hop %u%s\\n%s", hop->number, hop->number,
		role, address_text(hop_address(hop)).s);
	if (report->names)
		graphviz_add_line(out, address_name(hop_address(hop)).s);
	if (offered.known)
		fprintf(out, "\\nTSpec %s", rate_brief(offered.rate).s);
	tint = print_kinds(report, hop);
	fputs("\", ", out);
	graphviz_end_node(out, tint);
}

static void print_gap(const struct report *report, const struct hop *hop)
{
	fprintf(report->out,
		"\thop%u [label=\"%s\\nreply lost\", style=\"filled,dashed\", ",
		hop->number, gap_text(report->path, hop).s);
	graphviz_end_node(report->out, TINT_FAULT);
}

/* Finish an edge that leaves @hop, with what is reserved on it. */
static void print_reservation(const struct report *report,
			      const struct hop *hop)
{
	const struct rsvp_object *style = hop_object(hop, RSVP_CLASS_STYLE);
	struct load load = hop->load;
	enum tint tint = TINT_NONE;

	fputs(" [", report->out);
	if (load.reserved.known) {
		tint = report_load_tint(report, &load);
		fprintf(report->out, "label=\"  %s %s\", penwidth=2, ",
			rate_brief(load.reserved.rate).s,
			style ? style_name(style) ?: "" : "");
	} else if (hop_lacks_reservation(report->path, hop)) {
		tint = TINT_FAULT;
		fputs("label=\"  not reserved\", style=dashed, ", report->out);
	}
	fprintf(report->out, "color=\"%s\"];\n", graphviz_colour(tint));
}

/* Join @hop to the node called @below, through its cloud if it has one. */
static void print_link(const struct report *report, const struct hop *hop,
		       const char *below)
{
	unsigned int cloud = hop_cloud(hop);
	FILE *out = report->out;

	if (!cloud) {
		fprintf(out, "\thop%u -> %s", hop->number, below);
		print_reservation(report, hop);
		return;
	}
	fprintf(out,
		"\tcloud%u [label=\"%u router%s\\nwithout RSVP\", shape=ellipse, style=\"filled,dashed\", ",
		hop->number, cloud, plural(cloud));
	graphviz_end_node(out, TINT_NOTE);
	fprintf(out, "\tcloud%u -> %s [style=dashed, color=\"%s\"];\n",
		hop->number, below, graphviz_colour(TINT_NONE));
	fprintf(out, "\thop%u -> cloud%u", hop->number, hop->number);
	print_reservation(report, hop);
}

static void print_receiver(const struct report *report)
{
	struct rsvpdiag_addr session =
		session_address(report->path->query->session);

	fprintf(report->out, "\treceiver [label=\"to %s\", ",
		address_is_zero(&session) ? "the receiver" :
					    address_text(&session).s);
	graphviz_end_node(report->out, TINT_NONE);
}

static void print_hops(const struct report *report)
{
	const struct path *path = report->path;
	const struct hop *end = path->hops + path_distinct(path);
	char below[16] = "receiver";

	for (const struct hop *hop = path->hops; hop < end;
	     hop = path->hops + path_gap_end(path, hop)) {
		if (hop->kind == HOP_LOST)
			print_gap(report, hop);
		else
			print_hop(report, hop);
		if (hop->number > 1) {
			print_link(report, hop, below);
		} else if (!hop_is_receiver(path, hop)) {
			print_receiver(report);
			print_link(report, hop, below);
		}
		snprintf(below, sizeof(below), "hop%u", hop->number);
	}
	if (path_loop(path))
		fprintf(report->out,
			"\thop%u -> %s [label=\"  loop\", constraint=false, color=\"%s\"];\n",
			path_first_visit(path, end)->number, below,
			graphviz_colour(TINT_FAULT));
}

void report_dot(const struct report *report)
{
	graphviz_begin(report->out, "ranksep=0.3", "width=2");
	fputs("\tlabel=\"", report->out);
	report_flow(report, "\\n");
	graphviz_add_line(report->out,
			  lsp_name_text(path_name(report->path)).s);
	fputs("\\n \";\n", report->out);
	print_hops(report);
	fputs("}\n", report->out);
}
