// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "last_error.h"
#include "objects/message.h"

static msec_t lifetime(struct state *state, const struct learned_path *path)
{
	return state_lifetime(state, path_refresh_ms(state, path));
}

static bool make_room(struct state *state, struct learned_path *path)
{
	if (!path->error && state_has_room(state, sizeof(*path->error))) {
		path->error = malloc(sizeof(*path->error));
		state->bytes += path->error ? sizeof(*path->error) : 0;
	}
	if (!path->error)
		events_count(&state->events, LEARN_PART_OVER_LIMIT);
	return path->error;
}

/* News does not displace a refusal, nor another's refusal the node's own. */
static bool yields(struct state *state, const struct learned_path *path,
		   const struct rsvpdiag_last_error *error)
{
	return last_error_stands(state, path) &&
	       (!error->standing ||
		(path->error->told.raised && !error->raised));
}

void last_error_set(struct state *state, struct learned_path *path,
		    const struct rsvpdiag_last_error *error)
{
	struct rsvpdiag_user_error *user;

	if (yields(state, path, error) || !make_room(state, path))
		return;
	path->error->told = *error;
	path->error->until = error->standing ?
				     state->now + lifetime(state, path) :
				     LONG_AGO;
	user = &path->error->told.user;
	if (error->has_user)
		user->description = memcpy(path->error->description,
					   user->description,
					   user->description_len);
	user->subobjects = NULL;
	user->subobjects_len = 0;
	path_touch(state, path, TOUCH_PATH);
}

bool last_error_is(const struct learned_path *path, u8 type, bool raised)
{
	return path->error && path->error->told.type == type &&
	       path->error->told.raised == raised;
}

void last_error_end(struct state *state, struct learned_path *path, u8 type,
		    bool raised)
{
	if (!last_error_is(path, type, raised) ||
	    path->error->until == LONG_AGO)
		return;
	path->error->until = LONG_AGO;
	path_touch(state, path, TOUCH_PATH);
}

static bool has_refused_request(const struct learned_path *path)
{
	const struct advert *request;

	for_each_of_kind(request, path, ADVERT_RESV_IN) {
		if (request->refused)
			return true;
	}
	return false;
}

/* A live node need not repeat its error while what it refused is only refreshed. */
bool last_error_stands(struct state *state, const struct learned_path *path)
{
	if (last_error_is(path, RSVP_MSG_RESV_ERR, true) &&
	    has_refused_request(path))
		return true;
	if (!path->error || path->error->until == LONG_AGO)
		return false;
	if (last_error_is(path, RSVP_MSG_PATH_ERR, true) &&
	    !path_has(path, ADVERT_PATH_OUT) &&
	    !path_has(path, ADVERT_RESV_OUT))
		return !state_is_quiet(state, lifetime(state, path));
	return !state_is_past(state, path->error->until);
}

bool last_error_excuses_silence(struct state *state,
				const struct learned_path *path)
{
	return last_error_stands(state, path) &&
	       path->error->told.type == RSVP_MSG_PATH_ERR &&
	       (path->error->told.raised ||
		path->error->told.flags & ERROR_PATH_STATE_REMOVED);
}
