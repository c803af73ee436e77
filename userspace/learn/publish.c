// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* From adverts to the paths and reservations that the kernel holds. */
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "evidence.h"
#include "learn.h"

/* As many as librsvpdiag sends in one system call */
#define BATCH_PATHS 64

/**
 * struct batch - paths that are published together
 * @paths: those with something to publish
 * @n_paths: how many
 * @pushed: those of them that the sink was given, in order
 * @errs: what it said of each
 * @n_pushed: how many
 */
struct batch {
	struct learned_path *paths[BATCH_PATHS];
	unsigned int n_paths;
	struct learned_path *pushed[BATCH_PATHS];
	int errs[BATCH_PATHS];
	unsigned int n_pushed;
};

static uint32_t seconds(msec_t span, uint32_t max)
{
	return span < SECOND ? 1 : earlier((span + SECOND - 1) / SECOND, max);
}

static uint32_t lifetime(const struct state *state, msec_t expires)
{
	return seconds(expires - state->now, RSVP_DIAG_MAX_LIFETIME);
}

/* The node's own Resv names the previous hop too, if no Path has. */
static void put_previous_hop(struct state *state,
			     const struct learned_path *path,
			     struct rsvpdiag_path *out)
{
	const struct advert *advert =
		path_choose(state, path, ADVERT_PATH_IN) ?:
			path_choose(state, path, ADVERT_RESV_OUT);

	if (!advert || advert_neighbour(advert)->len !=
			       sender_address((void *)path->sender).len)
		return;
	out->phop = *advert_neighbour(advert);
	out->lih = advert->hop.lih;
	if (!link_is_deleted(&state->links, advert->hop.ifindex))
		out->iif = advert->hop.ifindex;
}

static void publish_path(struct state *state, struct learned_path *path,
			 struct batch *batch)
{
	const struct advert *source =
		path_choose(state, path, ADVERT_PATH_IN) ?:
			path_choose(state, path, ADVERT_PATH_OUT);
	struct rsvpdiag_path out = {
		.key = path_key(path),
		.lifetime = lifetime(state, path_ends(path)),
		.refresh = seconds(path_refresh_ms(state, path), UINT16_MAX),
		.k = state->settings.k,
		.owner = RSVP_DIAG_OWNER_LEARNED,
	};
	struct objects objects;
	int err;

	path->dirty = false;
	if (!source)
		return;
	objects.len = source->len;
	memcpy(objects.data, source->objects, source->len);
	objects_add_evidence(&objects, state, path);
	out.objects = objects.data;
	out.objects_len = objects.len;
	put_previous_hop(state, path, &out);
	batch->pushed[batch->n_pushed] = path;
	batch->errs[batch->n_pushed] = 0;
	/* A full batch is sent from within the call, and may fail there. */
	err = state->sink.path(state->sink.context, &out);
	if (err)
		batch->errs[batch->n_pushed] = err;
	batch->n_pushed++;
}

static bool read_flowspec(const struct advert *advert,
			  struct rsvpdiag_intserv *spec)
{
	const struct rsvp_object *object = request_flowspec(advert);

	return object &&
	       !rsvpdiag_read_intserv(object, rsvp_object_len(object), spec);
}

/* The least upper bound, by RFC 2211 section 8 and RFC 2212 */
static void widen(struct rsvpdiag_intserv *spec,
		  const struct rsvpdiag_intserv *other)
{
	spec->rate = fmaxf(spec->rate, other->rate);
	spec->burst = fmaxf(spec->burst, other->burst);
	spec->peak = fmaxf(spec->peak, other->peak);
	spec->min_unit = MIN(spec->min_unit, other->min_unit);
	spec->max_packet = MIN(spec->max_packet, other->max_packet);
	spec->rspec_rate = fmaxf(spec->rspec_rate, other->rspec_rate);
	spec->slack = MIN(spec->slack, other->slack);
}

static bool is_reserved(const struct state *state, const struct advert *request)
{
	return request_is_granted(request) &&
	       !link_is_deleted(&state->links, request->hop.ifindex);
}

static bool asks_on(const struct advert *advert, uint32_t oif)
{
	return advert->kind == ADVERT_RESV_IN && request_is_granted(advert) &&
	       advert->hop.ifindex == oif;
}

/* Returns false if no other next hop's FLOWSPEC merges with that of @first. */
static bool merge_flowspecs(const struct advert *first, void *flowspec)
{
	struct rsvpdiag_intserv spec, other;
	const struct advert *advert = first;
	bool merged = false;

	if (!read_flowspec(first, &spec))
		return false;
	while ((advert = LIST_NEXT(advert, link))) {
		if (asks_on(advert, first->hop.ifindex) &&
		    read_flowspec(advert, &other) &&
		    other.service == spec.service) {
			widen(&spec, &other);
			merged = true;
		}
	}
	return merged && rsvpdiag_build_flowspec(flowspec, &spec);
}

static bool holds(const struct objects *objects,
		  const struct rsvp_object *object)
{
	return memmem(objects->data, objects->len, object,
		      rsvp_object_len(object));
}

/* Add another next hop's FILTER_SPECs, and its MESSAGE_ID for restore.c. */
static void add_neighbour(struct objects *objects, const struct advert *advert)
{
	const struct rsvp_object *object;

	for_each_object_in(object, advert) {
		if ((object->class_num == RSVP_CLASS_FILTER_SPEC ||
		     object->class_num == RSVP_CLASS_MESSAGE_ID) &&
		    !holds(objects, object))
			objects_add(objects, object);
	}
}

/* An interface's reservation covers @first and the later requests on it. */
static void publish_resv(struct state *state, const struct advert *first)
{
	struct rsvpdiag_key key = path_key(first->path);
	uint32_t flowspec[RSVPDIAG_BUILD_MAX / 4];
	const struct rsvp_object *reserved = merge_flowspecs(first, flowspec) ?
						     (void *)flowspec :
						     request_flowspec(first);
	const struct advert *advert = first;
	const struct rsvp_object *object;
	msec_t expires = request_ends(first);
	struct rsvpdiag_resv resv = {
		.oif = first->hop.ifindex,
		.lih = first->hop.lih,
		.merged = first->path->merged,
		.owner = RSVP_DIAG_OWNER_LEARNED,
	};
	struct objects objects;

	objects.len = 0;
	for_each_object_in(object, first)
		objects_add(&objects, object->class_num == RSVP_CLASS_FLOWSPEC ?
					      reserved :
					      object);
	while ((advert = LIST_NEXT(advert, link))) {
		if (!asks_on(advert, resv.oif))
			continue;
		add_neighbour(&objects, advert);
		expires = later(expires, request_ends(advert));
	}
	resv.objects = objects.data;
	resv.objects_len = objects.len;
	resv.lifetime = lifetime(state, expires);
	state->sink.resv(state->sink.context, &key, &resv);
}

static bool listed(const uint32_t *oifs, unsigned int count, uint32_t oif)
{
	while (count--) {
		if (oifs[count] == oif)
			return true;
	}
	return false;
}

static void publish_resvs(struct state *state, struct learned_path *path)
{
	uint32_t *oifs = calloc(path->n_adverts + 1, sizeof(*oifs));
	struct rsvpdiag_key key = path_key(path);
	const struct advert *advert;
	unsigned int count = 0;

	if (!oifs)
		return;
	for_each_of_kind(advert, path, ADVERT_RESV_IN) {
		if (!is_reserved(state, advert) ||
		    listed(oifs, count, advert->hop.ifindex))
			continue;
		oifs[count++] = advert->hop.ifindex;
		if (!path->absent)
			publish_resv(state, advert);
	}
	for (unsigned int i = 0; i < path->n_oifs; i++) {
		if (!listed(oifs, count, path->oifs[i]))
			state->sink.resv_del(state->sink.context, &key,
					     path->oifs[i]);
	}
	free(path->oifs);
	path->oifs = oifs;
	path->n_oifs = count;
	path->resvs_dirty = false;
}

/* The interfaces whose requests go upstream in one Resv */
struct upstream {
	struct rsvpdiag_addr phop;
	uint32_t oif;
	bool several;
};

/* A backup's reservation stands in for another, and does not merge with it. */
static void gather(const struct state *state, struct upstream *upstream,
		   const struct learned_path *path, bool shared_only)
{
	const struct advert *advert;

	for_each_of_kind(advert, path, ADVERT_RESV_IN) {
		if (!is_reserved(state, advert) || path->withdrawn ||
		    advert->hop.role != ROLE_PROTECTED ||
		    (shared_only && advert_style(advert) == RSVP_STYLE_FF))
			continue;
		if (upstream->oif && upstream->oif != advert->hop.ifindex)
			upstream->several = true;
		upstream->oif = advert->hop.ifindex;
	}
}

/* The record of @path's previous hop among @count, which is made if need be */
static struct upstream *upstream_of(struct state *state,
				    const struct learned_path *path,
				    struct upstream *all, unsigned int *count)
{
	const struct advert *in = path_choose(state, path, ADVERT_PATH_IN);

	if (!in)
		return NULL;
	for (unsigned int i = 0; i < *count; i++) {
		if (same_addr(&all[i].phop, &in->hop.addr))
			return &all[i];
	}
	all[*count] = (struct upstream){ .phop = in->hop.addr };
	return &all[(*count)++];
}

/*
 * RFC 2745's M flag: merged with reservations of other interfaces on the way
 * upstream. Those for one sender merge; shared ones also merge with all that
 * go to the same previous hop. At the sender nothing goes upstream.
 */
static void update_merged(struct state *state, struct session *session)
{
	struct upstream all[STATE_MAX_SENDERS], *upstream;
	unsigned int count = 0;
	struct learned_path *path;

	TAILQ_FOREACH(path, &session->paths, link) {
		upstream = upstream_of(state, path, all, &count);
		if (upstream)
			gather(state, upstream, path, true);
	}
	TAILQ_FOREACH(path, &session->paths, link) {
		struct upstream own = {}, shared = {};
		bool merged;

		upstream = upstream_of(state, path, all, &count);
		gather(state, &own, path, false);
		gather(state, &shared, path, true);
		merged = upstream &&
			 (own.several || (shared.oif && upstream->several));
		path->resvs_dirty |= merged != path->merged;
		path->merged = merged;
	}
}

static void on_path_failure(size_t index, int err, void *arg)
{
	struct batch *batch = arg;

	batch->errs[index] = err;
}

static void on_resv_failure(size_t index, int err, void *arg)
{
	struct state *state = arg;

	(void)index;
	if (sink_is_full(err))
		events_count(&state->events, LEARN_PART_OVER_LIMIT);
}

/* A path that is too big with its reservations keeps its earlier contents. */
static void take_result(struct state *state, struct learned_path *path, int err)
{
	if (err == -E2BIG)
		events_count(&state->events, LEARN_PART_OVER_LIMIT);
	else if (err == -ENOSPC && !path->crowded_out)
		events_count(&state->events, LEARN_OVER_LIMIT);
	path->crowded_out = err == -ENOSPC;
	path->resvs_dirty |= path->absent && !err;
	path->absent = err;
}

static void begin_batch(const struct sink *sink, sink_failure_fn *failed,
			void *arg)
{
	if (sink->begin)
		sink->begin(sink->context, failed, arg);
}

static void end_batch(const struct sink *sink)
{
	if (sink->end)
		sink->end(sink->context);
}

/* The paths go first, since one that is refused must get no reservations. */
static void publish_batch(struct state *state, struct batch *batch)
{
	unsigned int i;

	begin_batch(&state->sink, on_path_failure, batch);
	for (i = 0; i < batch->n_paths; i++) {
		struct learned_path *path = batch->paths[i];

		if (path_review(state, path) || path->dirty)
			publish_path(state, path, batch);
	}
	end_batch(&state->sink);
	for (i = 0; i < batch->n_pushed; i++)
		take_result(state, batch->pushed[i], batch->errs[i]);

	begin_batch(&state->sink, on_resv_failure, state);
	for (i = 0; i < batch->n_paths; i++) {
		if (batch->paths[i]->resvs_dirty)
			publish_resvs(state, batch->paths[i]);
	}
	end_batch(&state->sink);
	batch->n_paths = 0;
	batch->n_pushed = 0;
}

/* A sink without batches gets each path's reservations right after it. */
static void add_to_batch(struct state *state, struct batch *batch,
			 struct learned_path *path)
{
	batch->paths[batch->n_paths++] = path;
	if (batch->n_paths == BATCH_PATHS || !state->sink.begin)
		publish_batch(state, batch);
}

void state_publish(struct state *state)
{
	struct batch batch = {};
	struct session *session;
	struct learned_path *path;

	while ((session = TAILQ_FIRST(&state->dirty))) {
		update_merged(state, session);
		TAILQ_FOREACH(path, &session->paths, link) {
			if (!path->withdrawn &&
			    (path->dirty || path->resvs_dirty))
				add_to_batch(state, &batch, path);
		}
		state_settle(state, session);
	}
	if (batch.n_paths)
		publish_batch(state, &batch);
}

msec_t state_run(struct state *state, msec_t now)
{
	state_advance(state, now);
	state_publish(state);
	return state_due(state);
}

void state_touch_all(struct state *state)
{
	struct session *session;
	struct learned_path *path;

	TAILQ_FOREACH(session, &state->sessions, link) {
		TAILQ_FOREACH(path, &session->paths, link)
			path_touch(state, path, TOUCH_ALL);
	}
}
