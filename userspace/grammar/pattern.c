// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "grammar/pattern.h"

#include "base/devices.h"
#include "objects/lsp.h"
#include "proto/identity.h"

enum {
	WORD_NAME = KEY_PARTS,
	WORD_TO,
	WORD_VRF,
	WORD_OWNER
};

static const char *const keywords[] = {
	[PART_SESSION] = "session",
	[PART_PROTO] = "proto",
	[PART_PORT] = "port",
	[PART_TUNNEL_ID] = "tunnel-id",
	[PART_EXT_ID] = "ext-id",
	[PART_P2MP_ID] = "p2mp-id",
	[PART_SENDER] = "sender",
	[PART_SPORT] = "sport",
	[PART_LSP_ID] = "lsp-id",
	[PART_SUB_GROUP_ID] = "sub-group-id",
	[PART_SUB_GROUP_ORIGIN] = "sub-group-origin",
	[WORD_NAME] = "name",
	[WORD_TO] = "to",
	[WORD_VRF] = "vrf",
	[WORD_OWNER] = "owner",
	NULL,
};

static struct rsvpdiag_addr number(u32 value)
{
	__be32 wire = htonl(value);

	return addr_from(&wire, sizeof(wire));
}

uint32_t key_number(const struct key_parts *parts, enum key_part part)
{
	return get_be32(parts->part[part].bytes);
}

static void split_session(struct rsvpdiag_addr *part,
			  const struct rsvp_object *session)
{
	unsigned int p2mp_alen = rsvp_p2mp_session_alen(session);
	unsigned int alen = rsvp_session_form(session->ctype)->alen;
	const u8 *body = rsvp_object_body(session);
	const u8 *word = body + (alen ?: sizeof(u32));

	if (p2mp_alen)
		part[PART_P2MP_ID] = number(get_be32(body));
	else if (alen)
		part[PART_SESSION] = session_address(session);
	else
		return;
	if (session_is_lsp(session)) {
		part[PART_TUNNEL_ID] = number(get_be16(word + 2));
		part[PART_EXT_ID] = addr_from(word + 4, alen ?: p2mp_alen);
	} else {
		part[PART_PROTO] = number(word[0]);
		part[PART_PORT] = number(get_be16(word + 2));
	}
}

static void split_sender(struct rsvpdiag_addr *part,
			 const struct rsvp_object *sender)
{
	unsigned int alen = rsvp_sender_form(sender->ctype)->alen;
	const u8 *word = (u8 *)rsvp_object_body(sender) + alen;

	part[PART_SENDER] = sender_address(sender);
	if (sender->ctype == rsvp_ip_ctype(alen))
		part[PART_SPORT] = number(get_be16(word + 2));
	else if (object_is_lsp(sender) || rsvp_sender_is_p2mp(sender))
		part[PART_LSP_ID] = number(get_be16(word + 2));
	if (rsvp_sender_is_p2mp(sender)) {
		part[PART_SUB_GROUP_ORIGIN] = addr_from(word + 4, alen);
		part[PART_SUB_GROUP_ID] = number(get_be16(word + 4 + alen + 2));
	}
}

struct key_parts key_parts_of(const void *session, const void *sender)
{
	struct key_parts parts = {};

	split_session(parts.part, session);
	split_sender(parts.part, sender);
	return parts;
}

/* What follows "session" or "sender" */
static int read_end(struct words *words, enum key_part part,
		    struct pattern *pattern)
{
	struct flow *exact = &pattern->exact;

	if (part == PART_SESSION && words_at(words, "p2mp-id"))
		return 0;
	if (!words_at(words, "hex"))
		return words_addr(words, &pattern->parts.part[part]);
	words->next--;
	return part == PART_SESSION ?
		       grammar_session(words, exact) :
		       grammar_sender(words, NULL, exact->sender);
}

static int read_number(struct words *words, enum key_part part,
		       struct rsvpdiag_addr *to)
{
	u32 value = 0;
	int err = part == PART_PROTO ? grammar_proto(words, &value) :
				       words_number(words, UINT16_MAX, &value);

	*to = number(value);
	return err;
}

static int read_phrase(struct words *words, int keyword,
		       struct pattern *pattern)
{
	struct rsvpdiag_addr *part = pattern->parts.part;

	switch (keyword) {
	case PART_SESSION:
	case PART_SENDER:
		return read_end(words, keyword, pattern);
	case PART_EXT_ID:
		return grammar_ext_id(words, 0, &part[keyword]);
	case PART_P2MP_ID:
		return grammar_ext_id(words, RSVP_ALEN4, &part[keyword]);
	case PART_SUB_GROUP_ORIGIN:
		return words_addr(words, &part[keyword]);
	case WORD_NAME:
		return words_string(words, &pattern->name);
	case WORD_TO:
		return words_addr(words, &pattern->to);
	case WORD_VRF:
		return words_string(words, &pattern->vrf);
	case WORD_OWNER:
		pattern->has_owner = true;
		return grammar_owner(words, &pattern->owner);
	default:
		return read_number(words, keyword, &part[keyword]);
	}
}

int grammar_pattern(struct words *words, struct pattern *pattern)
{
	unsigned int seen = 0;

	*pattern = (struct pattern){};
	while (words_left(words)) {
		int keyword = words_accept_any(words, keywords);

		if (keyword < 0)
			return words_unexpected(
				words,
				"name, to, vrf, owner, or part of a session or sender");
		if (words_once(words, &seen, keyword) ||
		    read_phrase(words, keyword, pattern))
			return -EINVAL;
	}
	return 0;
}

static bool is_same_identity(const void *wanted, const void *object)
{
	u32 masked[2][RSVP_DIAG_MAX_SESSION_LEN / 4];

	if (!rsvp_object_len(wanted))
		return true;
	put_copy(masked[0], wanted);
	put_copy(masked[1], object);
	rsvp_identity_mask((void *)masked[0]);
	rsvp_identity_mask((void *)masked[1]);
	return object_equal(masked[0], masked[1]);
}

static bool has_key(const struct pattern *pattern,
		    const struct rsvpdiag_key *key)
{
	struct key_parts parts = key_parts_of(key->session, key->sender);

	for (int i = 0; i < KEY_PARTS; i++)
		if (pattern->parts.part[i].len &&
		    !same_addr(&pattern->parts.part[i], &parts.part[i]))
			return false;
	return is_same_identity(pattern->exact.session, key->session) &&
	       is_same_identity(pattern->exact.sender, key->sender);
}

static bool has_name(const struct rsvpdiag_path *path, const char *wanted)
{
	struct span name = lsp_name(objects_find(path->objects,
						 path->objects_len,
						 RSVP_CLASS_SESSION_ATTRIBUTE));

	/* An empty variable in a script must not select all that have no name. */
	return name.len && ((name.len == strlen(wanted) &&
			     !memcmp(name.data, wanted, name.len)) ||
			    !strcmp(lsp_name_text(name).s, wanted));
}

static bool leads_to(const struct rsvpdiag_path *path,
		     const struct rsvpdiag_addr *to)
{
	struct rsvpdiag_addr end = session_address(path->key.session);
	const struct rsvp_object *object;

	if (same_addr(&end, to) || !path->objects_len)
		return same_addr(&end, to);
	rsvp_for_each_object(object, path->objects,
			     (const u8 *)path->objects + path->objects_len) {
		end = lsp_leaf(object);
		if (same_addr(&end, to))
			return true;
	}
	return false;
}

static bool is_in_vrf(const char *wanted, const char *vrf)
{
	char main_name[IF_NAMESIZE];
	uint32_t index;

	if (!vrf)
		return !strcasecmp(wanted, "default");
	if (!strcmp(wanted, vrf))
		return true;
	/* What is wanted may be an alternative name. */
	index = device_index(wanted);
	return index && !strcmp(device_name(index, main_name), vrf);
}

bool pattern_matches(const struct pattern *pattern,
		     const struct rsvpdiag_path *path, const char *vrf)
{
	return (!pattern->has_owner || pattern->owner == path->owner) &&
	       (!pattern->vrf || is_in_vrf(pattern->vrf, vrf)) &&
	       has_key(pattern, &path->key) &&
	       (!pattern->name || has_name(path, pattern->name)) &&
	       (!pattern->to.len || leads_to(path, &pattern->to));
}

bool pattern_matches_local(const struct pattern *pattern,
			   const struct rsvpdiag_path *path)
{
	char vrf[IF_NAMESIZE];

	return pattern_matches(pattern, path,
			       path->key.vrf ? device_name(path->key.vrf, vrf) :
					       NULL);
}
