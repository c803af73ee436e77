// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "operands.h"

#include "proto/identity.h"

/* After "session", "sender" and "last-hop" */
#define HOST_WORDS 3

static bool is_host_word(char **word)
{
	return (!strcasecmp(word[-1], "session") ||
		!strcasecmp(word[-1], "sender") ||
		!strcasecmp(word[-1], "last-hop")) &&
	       strcasecmp(*word, "hex") != 0 &&
	       strcasecmp(*word, "p2mp-id") != 0;
}

/* A mistyped address must not be looked up, or be read as "10.1" would be. */
static bool is_name(const char *word)
{
	return !strchr(word, ':') && word[strspn(word, "0123456789./")];
}

/* The first host fixes the family, unless -4 or -6 has. */
static int read_host(struct options *options, const char *keyword,
		     const char *word, struct rsvpdiag_addr *address)
{
	unsigned int *alen = &options->query.alen;
	const char *why = NULL;

	if (!addr_parse(word, address))
		why = is_name(word) ? address_resolve(word, *alen, address) :
				      "not an IPv4 or IPv6 address";
	if (!why && *alen && *alen != address->len)
		why = *alen == RSVP_ALEN4 ?
			      "not IPv4, as the rest of the command is" :
			      "not IPv6, as the rest of the command is";
	if (why)
		return words_fail(&options->words, "%s \"%.64s\": %s", keyword,
				  word, why);
	*alen = address->len;
	return 0;
}

/* The grammar takes addresses only, so put them in the place of names. */
static int resolve_hosts(struct options *options,
			 struct address_text texts[HOST_WORDS])
{
	const struct words *words = &options->words;
	struct rsvpdiag_addr address;
	char **hosts[HOST_WORDS];
	int count = 0;

	for (char **word = words->next + 1;
	     word < words->end && count < HOST_WORDS; word++) {
		if (!is_host_word(word))
			continue;
		if (!options->query.alen && addr_parse(*word, &address))
			options->query.alen = address.len;
		hosts[count++] = word++;
	}
	for (int i = 0; i < count; i++) {
		if (read_host(options, hosts[i][-1], *hosts[i], &address))
			return -EINVAL;
		addr_format(address.bytes, address.len, texts[i].s);
		*hosts[i] = texts[i].s;
	}
	return 0;
}

static int read_tail(struct options *options)
{
	enum {
		LAST_HOP,
		VRF
	};
	static const char *const keywords[] = { "last-hop", "vrf", NULL };
	struct words *words = &options->words;
	unsigned int seen = 0;

	while (words_left(words)) {
		int keyword = words_accept_any(words, keywords);

		if (keyword < 0)
			return words_unexpected(words,
						"\"last-hop\" or \"vrf\"");
		if (words_once(words, &seen, keyword) ||
		    (keyword == VRF ?
			     words_string(words, &options->vrf) :
			     words_addr(words, &options->query.last_hop)))
			return -EINVAL;
	}
	return 0;
}

static int check_endpoint(struct options *options, const char *keyword,
			  const struct rsvpdiag_addr *address)
{
	char text[ADDR_TEXT_MAX];

	addr_format(address->bytes, address->len, text);
	if (address->len != options->query.alen)
		return words_fail(
			&options->words,
			"%s \"%s\": not in the sender's address family",
			keyword, text);
	if (!address_is_routable(address))
		return words_fail(
			&options->words,
			"%s \"%s\": not a unicast address that routers can reach",
			keyword, text);
	return 0;
}

static int choose_last_hop(struct options *options)
{
	struct query *query = &options->query;

	if (query->last_hop.len)
		return check_endpoint(options, "last-hop", &query->last_hop);
	query->last_hop = session_address(query->session);
	if (address_is_routable(&query->last_hop))
		return 0;
	return words_fail(
		&options->words,
		"the session has no unicast address to start from: add \"last-hop ADDR\", a receiver or its router");
}

int operands_parse(struct options *options)
{
	static struct address_text texts[HOST_WORDS];
	const char *source = options->source_word;
	struct query *query = &options->query;

	if (source && addr_parse(source, &options->source) && !query->alen)
		query->alen = options->source.len;
	if (resolve_hosts(options, texts) ||
	    grammar_flow(&options->words, &options->flow) || read_tail(options))
		return -EINVAL;

	query->session = (void *)options->flow.session;
	query->sender = (void *)options->flow.sender;
	query->alen = rsvp_sender_form(query->sender->ctype)->alen;
	if (options->vrf && !strcasecmp(options->vrf, "default"))
		options->vrf = NULL;
	if (source &&
	    (read_host(options, "--source", source, &options->source) ||
	     check_endpoint(options, "--source", &options->source)))
		return -EINVAL;
	return choose_last_hop(options);
}
