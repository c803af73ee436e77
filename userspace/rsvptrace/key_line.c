// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "key_line.h"

#include "base/devices.h"
#include "path/address.h"
#include "proto/identity.h"

enum {
	LAST_HOP,
	VRF,
	IIF
};

bool key_line_takes_text(const char *keyword)
{
	return !strcasecmp(keyword, "name") || !strcasecmp(keyword, "vrf") ||
	       !strcasecmp(keyword, "iif") || !strcasecmp(keyword, "oif");
}

static int read_place(struct words *words, int keyword, struct place *place)
{
	const char *fault;

	switch (keyword) {
	case LAST_HOP:
		if (words_addr(words, &place->last_hop))
			return -EINVAL;
		if (address_is_routable(&place->last_hop))
			return 0;
		return words_bad_value(
			words, "not a unicast address that routers can reach");
	case VRF:
		if (words_string(words, &place->vrf))
			return -EINVAL;
		fault = device_name_fault(place->vrf);
		return fault ? words_bad_value(words, fault) : 0;
	default:
		return words_string(words, &place->iif);
	}
}

int key_line_take_place(struct words *words, struct place *place)
{
	static const char *const keywords[] = { "last-hop", "vrf", "iif",
						NULL };
	char **first = words->next, **kept = first;
	unsigned int seen = 0;

	*place = (struct place){};
	while (words_left(words)) {
		int keyword = words_accept_any(words, keywords);

		if (keyword < 0) {
			*kept++ = *words->next++;
			if (key_line_takes_text(kept[-1]) && words_left(words))
				*kept++ = *words->next++;
		} else if (words_once(words, &seen, keyword) ||
			   read_place(words, keyword, place)) {
			return -EINVAL;
		}
	}
	words->next = first;
	words->end = kept;
	return 0;
}

static bool has_word(struct words key, const char *keyword)
{
	for (; words_left(&key); key.next++)
		if (words_at(&key, keyword))
			return true;
	return false;
}

/* @key has the words of a valid SESSION and SENDER, and no more. */
static bool is_whole(struct words key, const struct flow *flow)
{
	bool session_in_hex = !strcasecmp(key.next[1], "hex");

	if (!session_in_hex && !has_word(key, "port") &&
	    !has_word(key, "tunnel-id"))
		return false;
	if (!strcasecmp(key.end[-2], "hex"))
		return true;
	if (!session_in_hex && rsvp_p2mp_session_alen((void *)flow->session))
		return has_word(key, "sub-group-id");
	return has_word(key, "sport") || has_word(key, "lsp-id");
}

/* "path add" and the like */
static bool accept_command(struct words *words)
{
	static const char *const nouns[] = { "path", "resv", NULL };
	static const char *const verbs[] = { "add", "replace", NULL };

	if (words_accept_any(words, nouns) < 0)
		return false;
	if (words_accept_any(words, verbs) >= 0)
		return true;
	words->next--;
	return false;
}

int key_line_read(struct words *words, struct key_line *line)
{
	struct flow *flow = &line->store.flow;
	char **start;
	unsigned int flags = 0;
	bool is_command = accept_command(words);

	start = words->next;
	if (grammar_flow(words, flow))
		return -EINVAL;
	line->is_whole = is_whole(
		(struct words){ .next = start, .end = words->next }, flow);
	line->is_state = is_command || words_left(words);
	/* Of a reservation, only the key matters. */
	if (!words_left(words) || has_word(*words, "oif")) {
		line->path = (struct rsvpdiag_path){
			.key.session = flow->session,
			.key.sender = flow->sender,
		};
		return 0;
	}
	words->next = start;
	return read_path(words, &line->store, &line->path, &flags);
}
