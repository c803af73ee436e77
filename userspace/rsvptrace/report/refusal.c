// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The finding "refused": the error that stands, from the hop that knows best. */
#include <stdlib.h>

#include "base/clock.h"
#include "base/escape.h"
#include "objects/names.h"
#include "review.h"

static const struct rsvpdiag_last_error *error_of(const struct hop *hop)
{
	return &hop->evidence.error;
}

/* The node that raised an error knows best whether it still stands. */
static unsigned int authority(const struct hop *hop,
			      const struct rsvpdiag_last_error *about)
{
	const struct rsvpdiag_last_error *error = error_of(hop);

	if (error->type != about->type ||
	    !address_equal(&error->node, &about->node))
		return 0;
	if (error->raised)
		return 3 + hop_has_address(hop, &error->node);
	return 1 + error->standing;
}

static const struct hop *best_witness(const struct path *path,
				      const struct rsvpdiag_last_error *about)
{
	const struct hop *best = NULL;

	for (; path; path = path->upstream) {
		for (unsigned int i = 0; i < path_distinct(path); i++) {
			if (!best || authority(&path->hops[i], about) >
					     authority(best, about))
				best = &path->hops[i];
		}
	}
	return best;
}

static bool falls_short(const struct path *path)
{
	enum outcome outcome = path_outcome(path);

	for (unsigned int i = 0; i < path->count; i++) {
		const struct hop *hop = &path->hops[i];
		struct load load = hop->load;

		if (hop->kind == HOP_SILENT || load_is_short(&load) ||
		    hop_lacks_reservation(path, hop))
			return true;
	}
	return outcome == OUTCOME_NO_PATH;
}

static void print_code(FILE *out, const struct rsvpdiag_last_error *error)
{
	const char *code = rsvp_error_code_name(error->code);
	char text[ERROR_VALUE_TEXT_MAX];
	const char *value = rsvp_error_value_text(error->code, error->value,
						  text);

	if (code)
		fputs(code, out);
	else
		fprintf(out, "error code %u", error->code);
	if (error->code == RSVPDIAG_USER_ERROR_CODE && !error->value)
		return;
	if (value)
		fprintf(out, " (%s)", value);
	else if (error->value)
		fprintf(out, " (value %u)", error->value);
}

static void print_user_error(FILE *out, const struct rsvpdiag_user_error *user)
{
	char text[ESCAPED_SIZE(RSVPDIAG_USER_ERROR_MAX_DESCRIPTION)];

	fprintf(out, " User error %u of enterprise %u", user->value,
		user->enterprise);
	if (user->description_len) {
		fputs(": ", out);
		escape_print_quoted(out, escape_text(text, sizeof(text),
						     user->description,
						     user->description_len));
	}
	putc('.', out);
}

static void print_refusal(FILE *out, const struct hop *hop,
			  const struct rsvpdiag_last_error *error)
{
	bool named = hop_has_address(hop, &error->node);
	char time[TIME_TEXT_MAX];

	if (!named && !error->raised)
		fprintf(out, "was told that %s ", address_text(&error->node).s);
	fprintf(out, "refused the %s",
		error->type == RSVP_MSG_PATH_ERR ? "Path" : "reservation");
	if (!named && error->raised)
		fprintf(out, ", as %s,", address_text(&error->node).s);
	fprintf(out, " at %s: ", time_format(error->time, 0, 0, time));
	print_code(out, error);
	putc('.', out);
	if (error->has_user)
		print_user_error(out, &error->user);
}

/* Hearsay, or an error that may be about another branch, must show an effect. */
static bool counts(const struct review *review)
{
	const struct rsvpdiag_last_error *error = error_of(review->hop);
	const struct path *path = review->path;

	/* What a dead daemon once refused is no longer the trouble. */
	if (hop_says(review->hop, RSVPDIAG_EVIDENCE_STOPPED))
		return false;
	if (!error->standing || best_witness(path, error) != review->hop)
		return false;
	return (error->raised &&
		!session_is_multipoint(path->query->session)) ||
	       falls_short(path);
}

void check_refusal(const struct review *review)
{
	const struct rsvpdiag_last_error *error = error_of(review->hop);
	const struct hop *named = path_hop_at(review->path, &error->node);
	struct review about = *review;
	char *text = NULL;
	json_t *finding;
	size_t len;
	FILE *out;

	if (!counts(review))
		return;
	if (named) {
		about.hop = named;
		about.beyond = false;
	}
	out = open_memstream(&text, &len);
	if (out) {
		print_refusal(out, about.hop, error);
		fclose(out);
	}
	finding = report(&about, "%s", text ?: "refused it.");
	free(text);
	finding_blame(finding, &error->node);
	put_name(finding, "message", rsvp_type_name(error->type));
	put_number(finding, "code", error->code);
	put_number(finding, "value", error->value);
	if (error->has_user)
		put_text(finding, "description", error->user.description,
			 error->user.description_len);
}
