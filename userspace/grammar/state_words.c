// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "grammar/state_words.h"
#include "objects/style.h"
#include "proto/identity.h"
#include "proto/stored.h"

/* Options of both commands, which open both lists of keywords */
enum {
	LIH,
	LIFETIME,
	OWNER,
	SAME_OWNER,
	VRF,
	OBJECT,
	SHARED_OPTIONS
};
#define SHARED_KEYWORDS \
	"lih", "lifetime", "owner", "same-owner", "vrf", "object"

enum {
	PHOP = SHARED_OPTIONS,
	IIF,
	TSPEC,
	REFRESH,
	K,
	TUNNEL
};
static const char *const path_keywords[] = {
	SHARED_KEYWORDS, "phop", "iif", "tspec", "refresh", "k", "tunnel", NULL,
};

enum {
	OIF = SHARED_OPTIONS,
	STYLE,
	FLOWSPEC,
	FILTER,
	MERGED
};
static const char *const resv_keywords[] = {
	SHARED_KEYWORDS, "oif", "style", "flowspec", "filter", "merged", NULL,
};

/* One command that is being read; the pointers lead to its results. */
struct reading {
	struct words *words;
	struct state_store *store;
	enum rsvp_state_kind kind;
	unsigned int seen;
	struct rsvpdiag_key *key;
	unsigned int *flags;
	u32 *lih;
	u32 *lifetime;
	u8 *owner;
};

static bool was_seen(const struct reading *reading, int option)
{
	return reading->seen & 1U << option;
}

static void *next_object(const struct reading *reading)
{
	return (u8 *)reading->store->objects + reading->store->objects_len;
}

/* Keep what was just written at next_object(). */
static int keep_object(struct reading *reading)
{
	reading->store->objects_len += rsvp_object_len(next_object(reading));
	if (reading->store->objects_len > RSVP_DIAG_MAX_OBJECTS_LEN)
		return words_bad_value(
			reading->words,
			"the objects come to more than 4096 octets");
	return 0;
}

static int read_object(struct reading *reading)
{
	void *object = next_object(reading);
	const char *error;

	if (words_object(reading->words, object, RSVP_DIAG_MAX_OBJECTS_LEN))
		return -EINVAL;
	error = rsvp_stored_error(reading->kind, object,
				  rsvp_object_len(object));
	return error ? words_bad_value(reading->words, error) :
		       keep_object(reading);
}

static int read_shared_option(struct reading *reading, int option)
{
	struct words *words = reading->words;

	switch (option) {
	case LIH:
		return words_number(words, UINT32_MAX, reading->lih);
	case LIFETIME:
		return words_number(words, RSVP_DIAG_MAX_LIFETIME,
				    reading->lifetime);
	case OWNER:
		return grammar_owner(words, reading->owner);
	case SAME_OWNER:
		*reading->flags |= RSVPDIAG_SAME_OWNER;
		return 0;
	case VRF:
		return grammar_vrf(words, &reading->key->vrf);
	default:
		return read_object(reading);
	}
}

/* The next option's number, after checking that it may come again */
static int next_option(struct reading *reading, const char *const *keywords)
{
	bool resv = reading->kind == RSVP_RESV_STATE;
	int option = words_accept_any(reading->words, keywords);

	if (option < 0)
		return words_unexpected(
			reading->words,
			resv ? "an option; try \"rsvpctl resv help\"" :
			       "an option; try \"rsvpctl path help\"");
	if (option == OBJECT || (resv && option == FILTER))
		return option;
	return words_once(reading->words, &reading->seen, option) ?: option;
}

static int read_flow(struct reading *reading)
{
	struct flow *flow = &reading->store->flow;

	reading->store->objects_len = 0;
	*reading->key = (struct rsvpdiag_key){
		.session = flow->session,
		.sender = flow->sender,
	};
	return grammar_flow(reading->words, flow);
}

static int read_phop(struct words *words, struct rsvpdiag_path *path)
{
	const struct rsvp_object *sender = path->key.sender;

	if (words_addr(words, &path->phop))
		return -EINVAL;
	if (path->phop.len != rsvp_sender_form(sender->ctype)->alen)
		return words_bad_value(words,
				       "not in the sender's address family");
	return 0;
}

/* [SESSION] SENDER. The tunnel need not be in the session's family. */
static int read_tunnel(struct reading *reading)
{
	const void *session = reading->key->session;
	struct flow tunnel;

	if (words_at(reading->words, "session")) {
		if (grammar_session(reading->words, &tunnel))
			return -EINVAL;
		session = tunnel.session;
	}
	if (grammar_sender(reading->words, NULL, tunnel.sender))
		return -EINVAL;
	rsvpdiag_build_tunnel(next_object(reading), session, tunnel.sender);
	return keep_object(reading);
}

static int read_path_option(struct reading *reading, int option,
			    struct rsvpdiag_path *path)
{
	struct words *words = reading->words;
	struct rsvpdiag_intserv spec;
	u32 number = 0;
	int err;

	switch (option) {
	case PHOP:
		return read_phop(words, path);
	case IIF:
		return words_device(words, &path->iif);
	case TSPEC:
		if (grammar_bucket(words, &spec))
			return -EINVAL;
		rsvpdiag_build_tspec(next_object(reading), &spec);
		return keep_object(reading);
	case REFRESH:
		err = words_number(words, UINT16_MAX, &number);
		path->refresh = number;
		return err;
	case K:
		err = words_number(words, RSVP_STATUS_K_MASK, &number);
		path->k = number;
		return err;
	case TUNNEL:
		return read_tunnel(reading);
	default:
		return read_shared_option(reading, option);
	}
}

int read_path(struct words *words, struct state_store *store,
	      struct rsvpdiag_path *path, unsigned int *flags)
{
	struct reading reading = {
		words,	    store,	     RSVP_PATH_STATE,
		0,	    &path->key,	     flags,
		&path->lih, &path->lifetime, &path->owner,
	};
	int option;

	*path = (struct rsvpdiag_path)RSVPDIAG_PATH_INIT;
	if (read_flow(&reading))
		return -EINVAL;
	while (words_left(words)) {
		option = next_option(&reading, path_keywords);
		if (option < 0 || read_path_option(&reading, option, path))
			return -EINVAL;
	}
	path->objects = store->objects;
	path->objects_len = store->objects_len;
	return 0;
}

static int read_style(struct reading *reading)
{
	u32 style;

	if (grammar_style(reading->words, &style))
		return -EINVAL;
	if (!style)
		return 0;
	rsvpdiag_build_style(next_object(reading), style);
	return keep_object(reading);
}

static int read_resv_option(struct reading *reading, int option,
			    struct rsvpdiag_resv *resv)
{
	struct words *words = reading->words;
	struct rsvpdiag_intserv spec;

	switch (option) {
	case OIF:
		return words_device(words, &resv->oif);
	case STYLE:
		return read_style(reading);
	case FLOWSPEC:
		if (grammar_flowspec(words, &spec))
			return -EINVAL;
		rsvpdiag_build_flowspec(next_object(reading), &spec);
		return keep_object(reading);
	case FILTER:
		reading->seen |= 1U << FILTER;
		if (words_accept(words, "none"))
			return 0;
		return grammar_source(words, reading->key->session, RSVP_CLASS_FILTER_SPEC, next_object(reading)) ?:
			       keep_object(reading);
	case MERGED:
		resv->merged = true;
		return 0;
	default:
		return read_shared_option(reading, option);
	}
}

static int finish_resv(struct reading *reading, struct rsvpdiag_resv *resv)
{
	resv->objects = reading->store->objects;
	resv->objects_len = reading->store->objects_len;
	if (!resv->oif)
		return words_fail(reading->words,
				  "a reservation needs \"oif DEV\"");
	if (!was_seen(reading, STYLE) && !style_of(resv))
		return words_fail(reading->words,
				  "a reservation needs \"style ff|se|wf\"");
	if (was_seen(reading, FILTER) || !style_lacks_filter(resv))
		return 0;
	resv->objects_len += rsvpdiag_build_filter(next_object(reading),
						   reading->key->sender);
	return keep_object(reading);
}

int read_resv(struct words *words, struct state_store *store,
	      struct rsvpdiag_key *key, struct rsvpdiag_resv *resv,
	      unsigned int *flags)
{
	struct reading reading = {
		words,	    store,	     RSVP_RESV_STATE, 0, key, flags,
		&resv->lih, &resv->lifetime, &resv->owner,
	};
	int option;

	*resv = (struct rsvpdiag_resv){};
	if (read_flow(&reading))
		return -EINVAL;
	while (words_left(words)) {
		option = next_option(&reading, resv_keywords);
		if (option < 0 || read_resv_option(&reading, option, resv))
			return -EINVAL;
	}
	return finish_resv(&reading, resv);
}

int read_record(struct words *words, struct state_store *store,
		struct rsvpdiag_record *record)
{
	const char *error;

	*record = (struct rsvpdiag_record){ .session = store->flow.session,
					    .object = store->objects };
	if (grammar_session(words, &store->flow) ||
	    (words_accept(words, "vrf") && grammar_vrf(words, &record->vrf)) ||
	    (words_accept(words, "lifetime") &&
	     words_number(words, RSVP_DIAG_MAX_LIFETIME, &record->lifetime)) ||
	    words_expect(words, "object") ||
	    words_object(words, store->objects, RSVP_DIAG_MAX_OBJECTS_LEN))
		return -EINVAL;
	error = rsvp_stored_error(RSVP_RECORD_STATE, record->object,
				  rsvp_object_len(record->object));
	return error ? words_bad_value(words, error) : words_expect_end(words);
}
