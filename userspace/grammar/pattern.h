/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Part of a key, or an LSP's name, and the paths that it matches. */
#ifndef GRAMMAR_PATTERN_H
#define GRAMMAR_PATTERN_H

#include "grammar/grammar.h"

#define GRAMMAR_PATTERN_HELP                                                         \
	"PATTERN := [name NAME] [to ADDR] [vrf NAME] [owner OWNER], and any parts\n" \
	"           of a SESSION and a SENDER, such as tunnel-id N\n"

enum key_part {
	PART_SESSION,
	PART_PROTO,
	PART_PORT,
	PART_TUNNEL_ID,
	PART_EXT_ID,
	PART_P2MP_ID,
	PART_SENDER,
	PART_SPORT,
	PART_LSP_ID,
	PART_SUB_GROUP_ID,
	PART_SUB_GROUP_ORIGIN,
	KEY_PARTS
};

/* A number is held as an IPv4 address is. A part that is absent has no length. */
struct key_parts {
	struct rsvpdiag_addr part[KEY_PARTS];
};

/**
 * struct pattern - all zeros matches every path
 * @parts: those that were given
 * @exact: a SESSION or sender that was given in hex; else of no length
 * @to: the session's address, or a leaf of a P2MP LSP
 * @name: as it is, or as escape_text() shows it
 * @vrf: its device's name, or "default"
 * @has_owner: @owner counts
 * @owner: the path's
 */
struct pattern {
	struct key_parts parts;
	struct flow exact;
	struct rsvpdiag_addr to;
	const char *name;
	const char *vrf;
	bool has_owner;
	uint8_t owner;
};

struct key_parts key_parts_of(const void *session, const void *sender);

/* The value of a part that is a number */
uint32_t key_number(const struct key_parts *parts, enum key_part part);

/* Read the rest of @words, which @pattern then points into. */
int grammar_pattern(struct words *words, struct pattern *pattern);

/* @vrf names the VRF of @path, or is NULL for the default one. */
bool pattern_matches(const struct pattern *pattern,
		     const struct rsvpdiag_path *path, const char *vrf);

/* The same for a path in this host's table */
bool pattern_matches_local(const struct pattern *pattern,
			   const struct rsvpdiag_path *path);

#endif /* GRAMMAR_PATTERN_H */
