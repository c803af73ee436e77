// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "summary.h"

#include <ctype.h>

#include "grammar/print.h"
#include "objects/names.h"

#define INDENT "    "
/* Three names of this length and what follows them fit 100 columns. */
#define SHORT_NAME 22

/* In the middle of a sentence; "RSVP" keeps its capitals. */
static void print_lowered(FILE *out, const char *before, const char *text,
			  const char *after)
{
	fprintf(out, "%s%c%s%s", before,
		islower((u8)text[1]) ? tolower((u8)*text) : *text, text + 1,
		after);
}

static void print_reason(FILE *out, const struct group *group)
{
	const char *code, *value = NULL;

	if (group->code == GROUP_MIXED) {
		fputs(", for several reasons", out);
		return;
	}
	code = rsvp_error_code_name(group->code);
	if (group->value != GROUP_MIXED)
		value = rsvp_error_value_name(group->code, group->value);
	if (code)
		print_lowered(out, ", ", code, "");
	else
		fprintf(out, ", error code %d", group->code);
	if (value)
		print_lowered(out, " (", value, ")");
}

static bool has_short_names(struct target *const *const *examples)
{
	for (int i = 0; i < GROUP_EXAMPLES && examples[i]; i++) {
		struct span name = target_name(*examples[i]);

		if (!name.len || strlen(lsp_name_text(name).s) > SHORT_NAME)
			return false;
	}
	return true;
}

void summary_print_examples(const struct report *style,
			    struct target *const *const *examples, size_t count)
{
	bool on_one_line = has_short_names(examples);
	FILE *out = style->out;

	for (int i = 0; i < GROUP_EXAMPLES && examples[i]; i++) {
		const struct target *target = *examples[i];

		fputs(i && on_one_line ? ", " : "\n" INDENT, out);
		if (target->name_len)
			lsp_print_name(out, target_name(target),
				       style->width - sizeof(INDENT "\"\"..."));
		else
			target_print_key(out, target);
	}
	if (count > GROUP_EXAMPLES)
		fprintf(out, "%sand %zu more", on_one_line ? " " : "\n" INDENT,
			count - GROUP_EXAMPLES);
	putc('\n', out);
}

/* What holds for @count of the group */
static void print_share(FILE *out, const char *text, size_t count,
			const struct group *group)
{
	if (count)
		fprintf(out, ", %s", text);
	if (count && count < group->count)
		fprintf(out, " for %zu of them", count);
}

void summary_print_cause(const struct report *style, const struct group *group,
			 const struct rsvpdiag_addr *address)
{
	FILE *out = style->out;

	fprintf(out, "%zu %s%s: ", group->count,
		noun_for(group->count, group->lsps), plural(group->count));
	report_tinted(style, TINT_FAULT, kind_names[group->kind]);
	fprintf(out, " at %s",
		address_is_zero(address) ? "an unknown router" :
					   address_text(address).s);
	if (style->names) {
		struct host_name name = address_name(address);

		if (name.s[0])
			fprintf(out, " (%s)", name.s);
	}
	if (group->vrf[0]) {
		fputs(" in vrf ", out);
		print_word(out, group->vrf);
	}
	if (group->kind == REFUSED)
		print_reason(out, group);
	if (group->has_many_links)
		fputs(", on several links", out);
	else if (group->far_end.len)
		fprintf(out, ", on its link to %s",
			address_text(&group->far_end).s);
	print_share(out, "no such session at the sender", group->unsent, group);
	print_share(out, "this host's own firewall drops the requests",
		    group->firewalled, group);
}

void summary_print_head(FILE *out, const struct head_end *head,
			const char *before, const char *after)
{
	if (head->learner == WATCH_STALE)
		fprintf(out,
			"%sThe head end's learner is not running, so its table may be out of date.%s",
			before, after);
	if (head->is_blind)
		fprintf(out,
			"%sThe head end sees a Path that it cannot learn or trace: %s.%s",
			before, head->reason, after);
}

void summary_print_counts(FILE *out, const struct totals *totals)
{
	fprintf(out, "Traced %zu %s%s: %zu healthy, ", totals->traced,
		noun_for(totals->traced, totals->lsps), plural(totals->traced),
		totals->healthy - totals->inconclusive);
	if (totals->inconclusive)
		fprintf(out, "%zu inconclusive, ", totals->inconclusive);
	fprintf(out, "%zu with a fault.", totals->traced - totals->healthy);
	if (totals->untraced)
		fprintf(out, " Interrupted with %zu to go.", totals->untraced);
}

void summary_print_probes(FILE *out, const struct probe_totals *probes,
			  const char *before, const char *after)
{
	size_t probed = probes->returned + probes->lost;

	if (!probed && !probes->unsent)
		return;
	fputs(before, out);
	if (probed)
		fprintf(out, "Probes returned over %zu of %zu LSP%s.%s",
			probes->returned, probed, plural(probed),
			probes->unsent ? " " : "");
	if (probes->unsent)
		fprintf(out, "%zu could not be probed%s%s.", probes->unsent,
			probes->obstacle ? ": " : ", for several reasons",
			probes->obstacle ?: "");
	fputs(after, out);
}

static void put_probes(json_t *summary, const struct probe_totals *probes)
{
	json_t *json;

	if (!probes->were_asked)
		return;
	json = json_object();
	put_number(json, "returned", probes->returned);
	put_number(json, "lost", probes->lost);
	put_number(json, "unprobed", probes->unsent);
	put_number(json, "sent", probes->sent);
	put_number(json, "received", probes->received);
	json_object_set_new(summary, "probe", json);
}

void summary_text(const struct report *style, const struct totals *totals,
		  const struct head_end *head)
{
	for (size_t i = 0; i < totals->n_groups; i++) {
		const struct group *group = totals->groups[i];

		summary_print_cause(style, group, &group->address);
		summary_print_examples(style, group->examples, group->count);
	}
	if (totals->n_groups)
		putc('\n', style->out);
	summary_print_counts(style->out, totals);
	putc('\n', style->out);
	summary_print_probes(style->out, &totals->probes, "", "\n");
	summary_print_head(style->out, head, "", "\n");
}

void summary_json(const struct report *style, const struct totals *totals,
		  const struct head_end *head, json_t *outages)
{
	json_t *summary = json_object(), *causes, *line;

	put_number(summary, "traced", totals->traced);
	put_number(summary, "healthy", totals->healthy);
	if (totals->inconclusive)
		put_number(summary, "inconclusive", totals->inconclusive);
	if (totals->untraced)
		put_number(summary, "untraced", totals->untraced);
	if (head->learner != WATCH_NONE)
		put_bool(summary, "learner_up", head->learner == WATCH_LIVE);
	if (head->is_blind)
		put_name(summary, "unusable_signalling", head->reason);
	put_probes(summary, &totals->probes);
	causes = put_array(summary, "causes");
	for (size_t i = 0; i < totals->n_groups; i++) {
		const struct group *group = totals->groups[i];
		json_t *cause = append_object(causes);

		put_name(cause, "kind", kind_names[group->kind]);
		put_name(cause, "address", blamed_text(&group->address).s);
		put_name(cause, "router", blamed_text(&group->router).s);
		if (group->vrf[0])
			put_text(cause, "vrf", group->vrf, strlen(group->vrf));
		if (!group->has_many_links)
			put_known_addr(cause, "far_end", &group->far_end);
		put_number(cause, "count", group->count);
	}
	if (outages)
		json_object_set_new(summary, "outages", outages);
	line = json_pack("{so}", "summary", summary);
	json_dumpf(line, style->out, JSON_COMPACT);
	putc('\n', style->out);
	json_decref(line);
}
