// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What the node made of each Resv that it received, and each path's last error. */
#include <stdlib.h>

#include "objects/message.h"
#include "state.h"

/* What becomes of the FLOWSPEC that stays after a refusal */
enum keep {
	KEEP_SAME,
	KEEP_NONE,
	KEEP_OTHER, /* the one that the event is about */
	KEEP_ANY, /* the same, or failing that the request's own */
};

/* A row without @moves ignores its event. REFUSED stands for KEEPS_OLD too. */
struct transition {
	bool moves;
	enum admission to;
	enum keep keep;
};

/* clang-format off */
#define TO(state, keep) { true, ADMISSION_##state, KEEP_##keep }

/* An error has the same effect in each state. */
static const struct transition on_errors[ADMIT_EVENTS] = {
	[ADMIT_ERROR]		= TO(REFUSED, SAME),
	[ADMIT_ERROR_IN_PLACE]	= TO(REFUSED, ANY),
	[ADMIT_PREEMPTED]	= TO(REFUSED, NONE),
};

static const struct transition transitions[ADMISSIONS][ADMIT_EVENTS] = {
	[ADMISSION_GRANTED] = {
		[ADMIT_ASKED_FOR_OTHER]	= TO(CHANGING, OTHER),
	},
	[ADMISSION_CHANGING] = {
		[ADMIT_ASKED_FOR_OTHER]	= TO(CHANGING, OTHER),
		[ADMIT_NO_ERROR]	= TO(GRANTED, NONE),
	},
	[ADMISSION_REFUSED] = {
		[ADMIT_ASKED_AGAIN]	= TO(RETRIED, SAME),
		[ADMIT_ASKED_FOR_OTHER]	= TO(CHANGING, SAME),
		[ADMIT_PASSED_ON]	= TO(GRANTED, NONE),
		[ADMIT_PASSED_ON_OTHER]	= TO(REFUSED, OTHER),
		[ADMIT_TORN_UPSTREAM]	= TO(REFUSED, NONE),
	},
	[ADMISSION_RETRIED] = {
		[ADMIT_ASKED_AGAIN]	= TO(RETRIED, SAME),
		[ADMIT_ASKED_FOR_OTHER]	= TO(CHANGING, SAME),
		[ADMIT_PASSED_ON]	= TO(GRANTED, NONE),
		[ADMIT_PASSED_ON_OTHER]	= TO(REFUSED, OTHER),
		[ADMIT_TORN_UPSTREAM]	= TO(REFUSED, NONE),
		[ADMIT_NO_ERROR]	= TO(GRANTED, NONE),
	},
};

static const char *const state_names[ADMISSIONS] = {
	"granted", "changing", "refused", "keeps old", "retried",
};

static const char *const event_names[ADMIT_EVENTS] = {
	[ADMIT_ASKED_AGAIN]	= "the same Resv came again",
	[ADMIT_ASKED_FOR_OTHER]	= "another FLOWSPEC came",
	[ADMIT_ERROR]		= "ResvErr",
	[ADMIT_ERROR_IN_PLACE]	= "ResvErr with InPlace",
	[ADMIT_PREEMPTED]	= "preempted",
	[ADMIT_PASSED_ON]	= "it went upstream",
	[ADMIT_PASSED_ON_OTHER]	= "another FLOWSPEC went upstream",
	[ADMIT_TORN_UPSTREAM]	= "ResvTear went upstream",
	[ADMIT_NO_ERROR]	= "no ResvErr followed",
};

/* clang-format on */

/* One that is too long counts as none. */
static void keep_flowspec(struct block *request,
			  const struct rsvp_object *flowspec)
{
	request->kept[0] = 0;
	if (flowspec && rsvp_object_len(flowspec) <= sizeof(request->kept))
		put_copy(request->kept, flowspec);
}

static void set_state(struct learner *learner, struct block *request,
		      enum admission state, const char *reason)
{
	if (state == ADMISSION_REFUSED && request->kept[0])
		state = ADMISSION_KEEPS_OLD;
	if (state != request->admission)
		learner_tell(learner, request->path, "admission of Resv from",
			     &request->hop.addr,
			     state_names[request->admission],
			     state_names[state], reason);
	request->admission = state;
	request->changed = learner->now;
	if (!admission_holds(request))
		request->path->resv_ended = learner->now;
	path_touch(learner, request->path, STALE_RESVS);
}

/* A refused change leaves the earlier reservation (RFC 2205 section 2.5). */
void admission_event(struct learner *learner, struct block *request,
		     enum admission_event event,
		     const struct rsvp_object *other)
{
	enum admission from = request->admission == ADMISSION_KEEPS_OLD ?
				      ADMISSION_REFUSED :
				      request->admission;
	const struct transition *row = on_errors[event].moves ?
					       &on_errors[event] :
					       &transitions[from][event];

	if (!row->moves)
		return;
	if (row->keep == KEEP_NONE)
		keep_flowspec(request, NULL);
	else if (row->keep == KEEP_OTHER)
		keep_flowspec(request, other);
	else if (row->keep == KEEP_ANY && !request->kept[0])
		keep_flowspec(request,
			      block_find(request, RSVP_CLASS_FLOWSPEC));
	set_state(learner, request, row->to, event_names[event]);
}

/*
 * A node that grants a refused request after all shows that by its own Resv. At
 * the sender, or where requests merge, there is only the lack of another error.
 */
static bool is_shown_upstream(const struct block *request)
{
	const struct learned_path *path = request->path;

	return first_block(path, PATH_IN) && !path_is_tree(path) &&
	       first_block(path, RESV_IN) == request &&
	       !LIST_NEXT(request, entry);
}

static msec_t decided_at(const struct block *request)
{
	if (request->admission == ADMISSION_CHANGING ||
	    (request->admission == ADMISSION_RETRIED &&
	     !is_shown_upstream(request)))
		return request->changed + DECISION_TIME;
	return NEVER;
}

void admission_update(struct learner *learner, struct block *request)
{
	if (learner->now >= decided_at(request))
		admission_event(learner, request, ADMIT_NO_ERROR, NULL);
}

msec_t admission_deadline(const struct learner *learner,
			  const struct block *request)
{
	return sooner(NEVER, decided_at(request), learner->now);
}

const struct rsvp_object *admission_flowspec(const struct block *request)
{
	if (!admission_is_refused(request))
		return block_find(request, RSVP_CLASS_FLOWSPEC);
	return request->kept[0] ? (const void *)request->kept : NULL;
}

bool error_stands(const struct learned_path *path)
{
	return path->error && path->error->told.standing;
}

bool error_is(const struct learned_path *path, uint8_t type, bool raised)
{
	return path->error && path->error->told.type == type &&
	       path->error->told.raised == raised;
}

static void set_standing(struct learner *learner, struct learned_path *path,
			 bool standing, const char *reason)
{
	static const char *const names[] = { "over", "standing" };
	struct rsvpdiag_last_error *told = &path->error->told;

	if (told->standing == standing)
		return;
	learner_tell(learner, path,
		     told->type == RSVP_MSG_PATH_ERR ? "PathErr of" :
						       "ResvErr of",
		     &told->node, names[told->standing], names[standing],
		     reason);
	told->standing = standing;
	path_touch(learner, path, STALE_PATH);
}

static bool make_room(struct learner *learner, struct learned_path *path)
{
	if (!path->error && table_has_room(learner, sizeof(*path->error))) {
		path->error = calloc(1, sizeof(*path->error));
		learner->bytes += path->error ? sizeof(*path->error) : 0;
	}
	if (!path->error)
		learner_count(learner, LEARN_PART_OVER_LIMIT);
	return path->error;
}

/* A node that has refused a Path goes on to say that it has none. */
static int usefulness(const struct rsvpdiag_last_error *error)
{
	if (!error->standing)
		return 0;
	return error->raised && !error_lacks_path(error->code) ?
		       3 :
		       1 + error->raised;
}

void error_set(struct learner *learner, struct learned_path *path,
	       const struct rsvpdiag_last_error *error,
	       const struct rsvpdiag_addr *leaf, const struct block *refused)
{
	bool stood = error_stands(path);
	struct last_error *last;

	if ((stood && usefulness(error) < usefulness(&path->error->told)) ||
	    !make_room(learner, path))
		return;
	last = path->error;
	last->told = *error;
	last->told.standing = stood;
	last->leaf = leaf ? *leaf : (struct rsvpdiag_addr){};
	last->asker = refused ? refused->hop.addr : (struct rsvpdiag_addr){};
	last->seen = learner->now;
	last->until = LONG_AGO;
	if (error->standing)
		last->until =
			learner->now +
			soft_lifetime(learner,
				      refused ? refused->refresh_ms :
						path_refresh_ms(learner, path));
	if (error->has_user)
		last->told.user.description =
			memcpy(last->description, error->user.description,
			       error->user.description_len);
	last->told.user.subobjects = NULL;
	last->told.user.subobjects_len = 0;
	set_standing(learner, path, error->standing, "it was sent");
	path_touch(learner, path, STALE_PATH);
}

static bool has_refused_request(const struct learned_path *path)
{
	const struct block *request;

	for_each_block(request, path, RESV_IN) {
		if (admission_is_refused(request))
			return true;
	}
	return false;
}

/* A live node need not repeat its error while what it refused is only refreshed. */
static bool still_stands(const struct learner *learner,
			 const struct learned_path *path)
{
	if (error_is(path, RSVP_MSG_RESV_ERR, true) &&
	    has_refused_request(path))
		return true;
	if (learner->now < path->error->until)
		return true;
	return path->error->until != LONG_AGO &&
	       error_is(path, RSVP_MSG_PATH_ERR, true) &&
	       !first_block(path, PATH_OUT) && !first_block(path, RESV_OUT) &&
	       !learner->outlook.quiet;
}

void error_update(struct learner *learner, struct learned_path *path)
{
	if (error_stands(path) && !still_stands(learner, path))
		set_standing(learner, path, false, "overcome, or not repeated");
}

void error_overcome(struct learner *learner, struct learned_path *path,
		    uint8_t type, bool raised)
{
	if (!error_is(path, type, raised))
		return;
	path->error->until = LONG_AGO;
	error_update(learner, path);
}
