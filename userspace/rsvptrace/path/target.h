/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What to trace, in little memory, as there may be a million. */
#ifndef RSVPTRACE_TARGET_H
#define RSVPTRACE_TARGET_H

#include "objects/lsp.h"

/**
 * struct target - one trace to make
 * @last_hop: where it starts
 * @vrf: its name, or empty for the default one
 * @remembered: if only a record has it, its last state there; else 0
 * @name_len: the length of the LSP's name, if that is known
 * @data: SESSION, SENDER_TEMPLATE and the name
 */
struct target {
	struct rsvpdiag_addr last_hop;
	char vrf[IF_NAMESIZE];
	u16 remembered;
	u16 name_len;
	u32 data[];
};

/* Starts as all zeros. */
struct targets {
	struct target **items;
	size_t count;
	size_t room;
};

static inline const struct rsvp_object *
target_session(const struct target *target)
{
	return (const void *)target->data;
}

static inline const struct rsvp_object *
target_sender(const struct target *target)
{
	return rsvp_object_end(target_session(target));
}

static inline struct span target_name(const struct target *target)
{
	return (struct span){ rsvp_object_end(target_sender(target)),
			      target->name_len };
}

/* NULL for the default one */
static inline const char *target_vrf(const struct target *target)
{
	return target->vrf[0] ? target->vrf : NULL;
}

static inline unsigned int target_alen(const struct target *target)
{
	return sender_address(target_sender(target)).len;
}

/* Its words on a command line, but for the LAST-HOP */
void target_print_key(FILE *out, const struct target *target);

/* Are the two in one VRF and family? */
bool target_same_net(const struct target *a, const struct target *b);

/* @vrf is NULL for the default one. */
void targets_add(struct targets *targets, const struct rsvpdiag_path *path,
		 const char *vrf, const struct rsvpdiag_addr *last_hop);

/* Order them by VRF, family and key, and drop repeats. */
void targets_sort(struct targets *targets);

/* Of sorted targets, drop each remembered one whose sender also has live state. */
void targets_prefer_live(struct targets *targets);

void targets_keep_only(struct targets *targets, size_t index);
void targets_free(struct targets *targets);

#endif /* RSVPTRACE_TARGET_H */
