// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* From adverts to the paths and reservations that the kernel holds. */
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "learn.h"

static uint32_t seconds(msec_t span, uint32_t max)
{
	return span < SECOND ? 1 : earlier((span + SECOND - 1) / SECOND, max);
}

static uint32_t lifetime(const struct state *state, msec_t expires)
{
	return seconds(expires - state->now, RSVP_DIAG_MAX_LIFETIME);
}

static void publish_path(struct state *state, struct path *path)
{
	const struct advert *source = path_source(path);
	struct rsvpdiag_path out = {
		.key = path_key(path),
		.objects = source->objects,
		.objects_len = source->len,
		.lifetime = lifetime(state, source->expires),
		.refresh = seconds(source->refresh_ms, UINT16_MAX),
		.k = state->settings.k,
		.owner = RSVP_DIAG_OWNER_LEARNED,
	};
	bool was_absent = path->absent;

	if (source->kind == ADVERT_PATH_IN) {
		out.phop = source->hop.addr;
		out.lih = source->hop.lih;
		out.iif = source->hop.ifindex;
	}
	path->absent = state->sink.path(state->sink.context, &out);
	path->resvs_dirty |= was_absent && !path->absent;
	path->dirty = false;
}

static bool read_flowspec(const struct advert *advert,
			  struct rsvpdiag_intserv *spec)
{
	const struct rsvp_object *object = advert_find(advert,
						       RSVP_CLASS_FLOWSPEC);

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

static bool asks_on(const struct advert *advert, uint32_t oif)
{
	return advert->kind == ADVERT_RESV && advert->hop.ifindex == oif;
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

	rsvp_for_each_object(object, advert->objects,
			     (const u8 *)advert->objects + advert->len) {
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
	bool widened = merge_flowspecs(first, flowspec);
	const struct advert *advert = first;
	const struct rsvp_object *object;
	msec_t expires = first->expires;
	struct rsvpdiag_resv resv = {
		.oif = first->hop.ifindex,
		.lih = first->hop.lih,
		.merged = first->path->merged,
		.owner = RSVP_DIAG_OWNER_LEARNED,
	};
	struct objects objects;

	objects.len = 0;
	rsvp_for_each_object(object, first->objects,
			     (const u8 *)first->objects + first->len) {
		bool replace = widened &&
			       object->class_num == RSVP_CLASS_FLOWSPEC;

		objects_add(&objects, replace ? (void *)flowspec : object);
	}
	while ((advert = LIST_NEXT(advert, link))) {
		if (!asks_on(advert, resv.oif))
			continue;
		add_neighbour(&objects, advert);
		if (advert->expires > expires)
			expires = advert->expires;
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

static void publish_resvs(struct state *state, struct path *path)
{
	uint32_t *oifs = calloc(path->n_adverts, sizeof(*oifs));
	struct rsvpdiag_key key = path_key(path);
	const struct advert *advert;
	unsigned int count = 0;

	if (!oifs)
		return;
	LIST_FOREACH(advert, &path->adverts, link) {
		if (advert->kind != ADVERT_RESV ||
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

static void gather(struct upstream *upstream, const struct path *path,
		   bool shared_only)
{
	const struct advert *advert;

	LIST_FOREACH(advert, &path->adverts, link) {
		if (advert->kind != ADVERT_RESV ||
		    (shared_only && advert_style(advert) == RSVP_STYLE_FF))
			continue;
		if (upstream->oif && upstream->oif != advert->hop.ifindex)
			upstream->several = true;
		upstream->oif = advert->hop.ifindex;
	}
}

/* The record of @path's previous hop among @count, which is made if need be */
static struct upstream *upstream_of(const struct path *path,
				    struct upstream *all, unsigned int *count)
{
	const struct advert *in = advert_from(path, ADVERT_PATH_IN, NULL);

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
static void update_merged(struct session *session)
{
	struct upstream all[STATE_MAX_SENDERS], *upstream;
	unsigned int count = 0;
	struct path *path;

	TAILQ_FOREACH(path, &session->paths, link) {
		upstream = upstream_of(path, all, &count);
		if (upstream)
			gather(upstream, path, true);
	}
	TAILQ_FOREACH(path, &session->paths, link) {
		struct upstream own = {}, shared = {};
		bool merged;

		upstream = upstream_of(path, all, &count);
		gather(&own, path, false);
		gather(&shared, path, true);
		merged = upstream &&
			 (own.several || (shared.oif && upstream->several));
		path->resvs_dirty |= merged != path->merged;
		path->merged = merged;
	}
}

void state_publish(struct state *state)
{
	struct session *session;
	struct path *path;

	while ((session = TAILQ_FIRST(&state->dirty))) {
		update_merged(session);
		TAILQ_FOREACH(path, &session->paths, link) {
			if (path->dirty)
				publish_path(state, path);
			if (path->resvs_dirty)
				publish_resvs(state, path);
		}
		state_settle(state, session);
	}
}

void state_touch_all(struct state *state)
{
	struct session *session;
	struct path *path;

	TAILQ_FOREACH(session, &state->sessions, link) {
		TAILQ_FOREACH(path, &session->paths, link) {
			path_touch(state, path, ADVERT_PATH_IN);
			path_touch(state, path, ADVERT_RESV);
		}
	}
}
