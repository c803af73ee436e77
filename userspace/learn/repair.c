// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/names.h"
#include "proto/identity.h"
#include "repair.h"

#define LOCAL_PROTECTION_DESIRED 0x01
/* Where the flags are in the two C-Types of SESSION_ATTRIBUTE */
#define CTYPE_WITH_AFFINITIES 1
#define FLAGS_AT 2
#define AFFINITIES_LEN 12

bool asks_for_protection(const struct advert *advert)
{
	const struct rsvp_object *attribute =
		advert_find(advert, RSVP_CLASS_SESSION_ATTRIBUTE);
	size_t at = sizeof(*attribute) + FLAGS_AT;

	if (advert_find(advert, RSVP_CLASS_FAST_REROUTE))
		return true;
	if (!attribute)
		return false;
	if (attribute->ctype == CTYPE_WITH_AFFINITIES)
		at += AFFINITIES_LEN;
	return at < rsvp_object_len(attribute) &&
	       ((const u8 *)attribute)[at] & LOCAL_PROTECTION_DESIRED;
}

static bool differs_only_in_address(const struct rsvp_object *a,
				    const struct rsvp_object *b)
{
	size_t skip = sizeof(*a) + rsvp_sender_form(a->ctype)->alen;

	return a->ctype == b->ctype && !object_equal(a, b) &&
	       !memcmp((const u8 *)a + skip, (const u8 *)b + skip,
		       rsvp_object_len(a) - skip);
}

/* An extended tunnel ID that is not zero keeps the session to one ingress. */
static bool is_ingress(const struct rsvp_object *session,
		       const struct rsvp_object *sender)
{
	struct rsvpdiag_addr addr = sender_address(sender);

	return rsvp_object_len(session) > addr.len &&
	       !memcmp((u8 *)rsvp_object_end(session) - addr.len, addr.bytes,
		       addr.len);
}

/* Were both to ask for protection, the older would be the protected one. */
struct learned_path *protected_by(const struct session *session,
				  const struct rsvp_object *sender)
{
	const struct rsvp_object *object = session->key.object;
	bool older = true;
	struct learned_path *path;

	if (!session_is_lsp(object) || is_ingress(object, sender))
		return NULL;
	TAILQ_FOREACH(path, &session->paths, link) {
		const struct rsvp_object *other = (const void *)path->sender;

		if (object_equal(other, sender))
			older = !path->protectable;
		else if (differs_only_in_address(other, sender) &&
			 (is_ingress(object, other) ||
			  (path->protectable && older)))
			return path;
	}
	return NULL;
}
