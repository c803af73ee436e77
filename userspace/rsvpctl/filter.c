// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "filter.h"
#include "base/addr.h"
#include "proto/identity.h"

/* Note in @bare the address of a phrase at @start that has no more than that. */
static void note_bare(const struct words *words, char **start,
		      struct rsvpdiag_addr *bare)
{
	if (words->next - start == 2)
		addr_parse(start[1], bare);
}

/* Take one phrase that @filter does not have yet. */
static int read_selector(struct words *words, bool with_oif, struct flow *flow,
			 struct rsvpdiag_filter *filter, struct key_parts *bare)
{
	char **start = words->next;

	if (!filter->key.session && words_at(words, "session")) {
		filter->key.session = flow->session;
		if (grammar_session(words, flow))
			return -EINVAL;
		note_bare(words, start, &bare->part[PART_SESSION]);
		return 0;
	}
	if (!filter->key.sender && words_at(words, "sender")) {
		filter->key.sender = flow->sender;
		if (grammar_sender(words, filter->key.session, flow->sender))
			return -EINVAL;
		note_bare(words, start, &bare->part[PART_SENDER]);
		return 0;
	}
	if (!(filter->match & RSVPDIAG_MATCH_VRF) &&
	    words_accept(words, "vrf")) {
		filter->match |= RSVPDIAG_MATCH_VRF;
		return grammar_vrf(words, &filter->key.vrf);
	}
	if (!(filter->match & RSVPDIAG_MATCH_OWNER) &&
	    words_accept(words, "owner")) {
		filter->match |= RSVPDIAG_MATCH_OWNER;
		return grammar_owner(words, &filter->owner);
	}
	if (with_oif && !filter->oif && words_accept(words, "oif"))
		return words_device(words, &filter->oif);
	return words_unexpected(
		words, with_oif ?
			       "session, sender, vrf, owner or oif, once each" :
			       "session, sender, vrf or owner, once each");
}

static int read_selectors(struct words *words, bool with_oif, struct flow *flow,
			  struct rsvpdiag_filter *filter,
			  struct key_parts *bare)
{
	const char *error = NULL;

	*filter = (struct rsvpdiag_filter){};
	while (words_left(words))
		if (read_selector(words, with_oif, flow, filter, bare))
			return -EINVAL;
	if (filter->key.session && filter->key.sender)
		error = rsvp_pair_error(filter->key.session,
					filter->key.sender);
	return error ? words_fail(words, "%s", error) : 0;
}

int read_filter(struct words *words, bool with_oif, struct flow *flow,
		struct rsvpdiag_filter *filter)
{
	return read_selectors(words, with_oif, flow, filter,
			      &(struct key_parts){});
}

int read_wide_filter(struct words *words, bool with_oif, struct flow *flow,
		     struct rsvpdiag_filter *filter, struct pattern *pattern)
{
	*pattern = (struct pattern){};
	if (read_selectors(words, with_oif, flow, filter, &pattern->parts))
		return -EINVAL;
	if (pattern->parts.part[PART_SESSION].len)
		filter->key.session = NULL;
	if (pattern->parts.part[PART_SENDER].len)
		filter->key.sender = NULL;
	return 0;
}

int read_target(struct words *words, bool with_oif, struct flow *flow,
		struct rsvpdiag_filter *target)
{
	if (read_filter(words, with_oif, flow, target))
		return -EINVAL;
	if (!target->key.session)
		return words_expect(words, "session");
	if (!target->key.sender)
		return words_expect(words, "sender");
	return with_oif && !target->oif ? words_expect(words, "oif") : 0;
}

bool filter_has_resv(const struct rsvpdiag_filter *filter,
		     const struct rsvpdiag_resv *resv)
{
	return (!filter->oif || filter->oif == resv->oif) &&
	       (!(filter->match & RSVPDIAG_MATCH_OWNER) ||
		filter->owner == resv->owner);
}

struct rsvpdiag_filter filter_for_paths(const struct rsvpdiag_filter *filter)
{
	return (struct rsvpdiag_filter){
		.key = filter->key,
		.match = filter->match & RSVPDIAG_MATCH_VRF,
	};
}
