// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "operands.h"

#include "grammar/script.h"

/* After "session", "sender", "to" and "last-hop" */
#define HOST_WORDS 4

static bool is_host_word(char **word)
{
	return (!strcasecmp(word[-1], "session") ||
		!strcasecmp(word[-1], "sender") ||
		!strcasecmp(word[-1], "to") ||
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
	bool in_tunnel = false;
	int count = 0;

	for (char **word = words->next + 1;
	     word < words->end && count < HOST_WORDS; word++) {
		/* A tunnel's ends are addresses, and may be of the other family. */
		in_tunnel |= !strcasecmp(word[-1], "tunnel");
		if (key_line_takes_text(word[-1])) {
			word++;
			continue;
		}
		if (!is_host_word(word) ||
		    (in_tunnel && strcasecmp(word[-1], "last-hop") != 0))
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

/* A whole line may come as one argument, as from "$(rsvpctl path show ...)". */
static int split_pasted_line(struct words *words)
{
	/* The words point into these until the program ends. */
	static struct textfile *file;
	static struct script *script;

	if (words->end - words->next != 1 || !strpbrk(*words->next, " \t"))
		return 0;
	if (strchr(*words->next, '\n'))
		return words_fail(words, "several lines: give them to --from");
	file = textfile_open_memory(*words->next, strlen(*words->next));
	script = file ? script_open(file) : NULL;
	if (!script)
		return words_fail(words, "out of memory");
	return script_next(script, words) && words->error[0] ? -EINVAL : 0;
}

static int read_source(struct options *options)
{
	if (read_host(options, "--source", options->source_word,
		      &options->source))
		return -EINVAL;
	if (address_is_routable(&options->source))
		return 0;
	return words_fail(
		&options->words,
		"--source \"%.64s\": not a unicast address that routers can reach",
		options->source_word);
}

/* If they are neither, the reading that got further knows best what is wrong. */
static int read_key_or_pattern(struct words *words, struct operands *operands)
{
	struct words as_key = *words;

	operands->has_key = !key_line_read(&as_key, &operands->line);
	if (operands->has_key && operands->line.is_whole) {
		operands->pattern.exact = operands->line.store.flow;
		return 0;
	}
	if (!grammar_pattern(words, &operands->pattern))
		return operands->place.iif ?
			       words_fail(words, "\"iif\" selects nothing") :
			       0;
	if (!operands->has_key && as_key.next > words->next)
		*words = as_key;
	return -EINVAL;
}

int operands_parse(struct options *options, struct operands *operands)
{
	static struct address_text texts[HOST_WORDS];
	const char *source = options->source_word;
	struct words *words = &options->words;

	if (source && addr_parse(source, &options->source) &&
	    !options->query.alen)
		options->query.alen = options->source.len;
	if (split_pasted_line(words) || resolve_hosts(options, texts) ||
	    key_line_take_place(words, &operands->place))
		return -EINVAL;
	options->all |= options->from && !words_left(words);
	if (options_check(options))
		return -EINVAL;
	if (!words_left(words) && !options->all)
		return words_fail(
			words,
			"expected \"session\", \"name\" or \"to\", or --all");
	if (read_key_or_pattern(words, operands))
		return -EINVAL;
	/* In a file, the option says where to send from, and selects nothing. */
	operands->pattern.vrf = operands->place.vrf ?:
					(options->from ? NULL : options->vrf);
	if (operands->has_key && !options->query.alen)
		options->query.alen =
			sender_address(operands->line.path.key.sender).len;
	return source ? read_source(options) : 0;
}
