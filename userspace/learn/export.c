// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* From blocks to the paths and reservations that the kernel holds. */
#include <stdlib.h>

#include "state.h"

/* As many as librsvpdiag sends in one system call */
#define BATCH_PATHS 64

/**
 * struct batch - paths that are exported together
 * @paths: those with something to export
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

static uint32_t lifetime(const struct learner *learner, msec_t expires)
{
	return whole_seconds(expires - learner->now, RSVP_DIAG_MAX_LIFETIME);
}

/* The node's own Resv names the previous hop too, if no Path has. */
static void put_previous_hop(struct learner *learner,
			     const struct learned_path *path,
			     struct rsvpdiag_path *out)
{
	const struct block *block =
		select_block(learner, path, PATH_IN)	      ?:
			select_block(learner, path, RESV_OUT) ?:
			first_block(path, PATH_PARENT);

	if (!block ||
	    block_peer(block)->len != sender_address((void *)path->sender).len)
		return;
	out->phop = *block_peer(block);
	out->lih = block->hop.lih;
	if (!link_is_deleted(learner, block->hop.ifindex))
		out->iif = block->hop.ifindex;
}

static void export_path(struct learner *learner, struct learned_path *path,
			struct batch *batch)
{
	const struct block *source = select_block(learner, path, PATH_IN) ?:
					     select_block(learner, path,
							  PATH_OUT);
	struct rsvpdiag_path out = {
		.key = path_key(path),
		.lifetime = lifetime(learner, soft_path_ends(path)),
		.refresh = whole_seconds(path_refresh_ms(learner, path),
					 UINT16_MAX),
		.k = learner->settings.k,
		.owner = RSVP_DIAG_OWNER_LEARNED,
	};
	struct objects objects;
	int err;

	path->exported.stale &= ~STALE_PATH;
	/* If the sink let the path expire, its reservations went with it. */
	if (learner->now + SECOND >= path->exported.until)
		path->exported.stale |= STALE_RESVS;
	path->exported.until = learner->now + out.lifetime * SECOND;
	if (!source)
		return;
	objects.len = source->len;
	memcpy(objects.data, source->objects, source->len);
	if (!evidence_add(&objects, learner, path))
		learner_count(learner, LEARN_PART_OVER_LIMIT);
	if (learner->sink.record)
		history_add_times(&objects, learner, path);
	out.objects = objects.data;
	out.objects_len = objects.len;
	put_previous_hop(learner, path, &out);
	batch->pushed[batch->n_pushed] = path;
	batch->errs[batch->n_pushed] = 0;
	/* A full batch is sent from within the call, and may fail there. */
	err = learner->sink.path(learner->sink.context, &out);
	if (err)
		batch->errs[batch->n_pushed] = err;
	batch->n_pushed++;
}

/* The stand-in for a restored refusal has neither objects nor an interface. */
static bool is_reserved(const struct learner *learner,
			const struct block *request)
{
	return admission_holds(request) && request->len &&
	       !link_is_deleted(learner, request->hop.ifindex);
}

static bool asks_on(const struct block *block, uint32_t oif)
{
	return admission_holds(block) && block->hop.ifindex == oif;
}

/* @room holds the result if another next hop's FLOWSPEC merges with that of @first. */
static const struct rsvp_object *merge_flowspecs(const struct block *first,
						 void *room)
{
	const struct rsvp_object *merged = admission_flowspec(first);
	const struct block *block = first;

	while ((block = LIST_NEXT(block, entry))) {
		if (asks_on(block, first->hop.ifindex))
			merged = flowspec_merge(merged,
						admission_flowspec(block),
						room);
	}
	return merged;
}

/* Add another next hop's FILTER_SPECs, and its MESSAGE_ID for restore.c. */
static void add_neighbour(struct objects *objects, const struct block *block)
{
	const struct rsvp_object *object;

	for_each_object_in(object, block) {
		if ((object->class_num == RSVP_CLASS_FILTER_SPEC ||
		     object->class_num == RSVP_CLASS_MESSAGE_ID) &&
		    !objects_hold(objects, object))
			objects_add(objects, object);
	}
}

/* A unicast LSP has one next hop, so any other on its link is a former one. */
static const struct block *request_in_use(const struct block *first)
{
	const struct block *block = first, *latest = first;

	if (!session_is_lsp(first->path->session->key.object) ||
	    path_is_tree(first->path))
		return first;
	while ((block = LIST_NEXT(block, entry))) {
		if (asks_on(block, first->hop.ifindex) && block->len &&
		    block->hop.role == first->hop.role &&
		    block->renewed > latest->renewed)
			latest = block;
	}
	return latest;
}

/* An interface's reservation covers @first and the later requests on it. */
static void export_resv(struct learner *learner, const struct block *first)
{
	struct rsvpdiag_key key = path_key(first->path);
	uint32_t flowspec[RSVPDIAG_BUILD_MAX / 4];
	const struct rsvp_object *reserved = merge_flowspecs(first, flowspec);
	const struct block *block, *used = request_in_use(first);
	const struct rsvp_object *object;
	msec_t expires = soft_resv_ends(used);
	struct rsvpdiag_resv resv = {
		.oif = first->hop.ifindex,
		.lih = used->hop.lih,
		.merged = first->path->exported.merged,
		.owner = RSVP_DIAG_OWNER_LEARNED,
	};
	struct objects objects;

	objects.len = 0;
	for_each_object_in(object, used)
		objects_add(&objects, object->class_num == RSVP_CLASS_FLOWSPEC ?
					      reserved :
					      object);
	for (block = first; block; block = LIST_NEXT(block, entry)) {
		if (block == used || !asks_on(block, resv.oif))
			continue;
		add_neighbour(&objects, block);
		expires = later(expires, soft_resv_ends(block));
	}
	resv.objects = objects.data;
	resv.objects_len = objects.len;
	resv.lifetime = lifetime(learner, expires);
	learner->sink.resv(learner->sink.context, &key, &resv);
}

static bool listed(const uint32_t *oifs, unsigned int count, uint32_t oif)
{
	while (count--) {
		if (oifs[count] == oif)
			return true;
	}
	return false;
}

static void export_resvs(struct learner *learner, struct learned_path *path)
{
	uint32_t *oifs = calloc(path->n_blocks + 1, sizeof(*oifs));
	struct rsvpdiag_key key = path_key(path);
	const struct block *block;
	unsigned int count = 0;

	if (!oifs)
		return;
	for_each_block(block, path, RESV_IN) {
		if (!is_reserved(learner, block) ||
		    listed(oifs, count, block->hop.ifindex))
			continue;
		oifs[count++] = block->hop.ifindex;
		if (!path->exported.err)
			export_resv(learner, block);
	}
	for (unsigned int i = 0; i < path->exported.n_oifs; i++) {
		if (!listed(oifs, count, path->exported.oifs[i]))
			learner->sink.resv_del(learner->sink.context, &key,
					       path->exported.oifs[i]);
	}
	free(path->exported.oifs);
	path->exported.oifs = oifs;
	path->exported.n_oifs = count;
	path->exported.stale = 0;
}

/* The interfaces whose requests go upstream in one Resv */
struct upstream {
	struct rsvpdiag_addr phop;
	uint32_t oif;
	bool several;
};

/* A backup's reservation stands in for another, and does not merge with it. */
static void gather(const struct learner *learner, struct upstream *upstream,
		   const struct learned_path *path, bool shared_only)
{
	const struct block *block;

	for_each_block(block, path, RESV_IN) {
		if (!is_reserved(learner, block) || path->withdrawn ||
		    block->hop.role != ROLE_PROTECTED ||
		    (shared_only && block_style(block) == RSVP_STYLE_FF))
			continue;
		if (upstream->oif && upstream->oif != block->hop.ifindex)
			upstream->several = true;
		upstream->oif = block->hop.ifindex;
	}
}

/* The record of @path's previous hop among @count, which is made if need be */
static struct upstream *upstream_of(struct learner *learner,
				    const struct learned_path *path,
				    struct upstream *all, unsigned int *count)
{
	const struct block *in = select_block(learner, path, PATH_IN);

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
static void update_merged(struct learner *learner,
			  struct learned_session *session)
{
	struct upstream all[MAX_SENDERS_OF_SESSION], *upstream;
	unsigned int count = 0;
	struct learned_path *path;

	for_each_path(path, session) {
		upstream = upstream_of(learner, path, all, &count);
		if (upstream)
			gather(learner, upstream, path, true);
	}
	for_each_path(path, session) {
		struct upstream own = {}, shared = {};
		bool merged;

		upstream = upstream_of(learner, path, all, &count);
		gather(learner, &own, path, false);
		gather(learner, &shared, path, true);
		merged = upstream &&
			 (own.several || (shared.oif && upstream->several));
		if (merged != path->exported.merged)
			path->exported.stale |= STALE_RESVS;
		path->exported.merged = merged;
	}
}

static void on_path_failure(size_t index, int err, void *arg)
{
	struct batch *batch = arg;

	batch->errs[index] = err;
}

static void on_resv_failure(size_t index, int err, void *arg)
{
	struct learner *learner = arg;

	(void)index;
	if (sink_is_full(err))
		learner_count(learner, LEARN_PART_OVER_LIMIT);
}

/* A path that is too big with its reservations keeps its earlier contents. */
static void take_result(struct learner *learner, struct learned_path *path,
			int err)
{
	if (err == -E2BIG)
		learner_count(learner, LEARN_PART_OVER_LIMIT);
	else if (err == -ENOSPC && path->exported.err != -ENOSPC)
		learner_count(learner, LEARN_OVER_LIMIT);
	if (path->exported.err && !err)
		path->exported.stale |= STALE_RESVS;
	path->exported.err = err;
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
static void export_batch(struct learner *learner, struct batch *batch)
{
	unsigned int i;

	begin_batch(&learner->sink, on_path_failure, batch);
	for (i = 0; i < batch->n_paths; i++) {
		struct learned_path *path = batch->paths[i];

		if (path->exported.stale & STALE_PATH)
			export_path(learner, path, batch);
	}
	end_batch(&learner->sink);
	for (i = 0; i < batch->n_pushed; i++)
		take_result(learner, batch->pushed[i], batch->errs[i]);

	begin_batch(&learner->sink, on_resv_failure, learner);
	for (i = 0; i < batch->n_paths; i++) {
		if (batch->paths[i]->exported.stale)
			export_resvs(learner, batch->paths[i]);
	}
	end_batch(&learner->sink);
	batch->n_paths = 0;
	batch->n_pushed = 0;
}

/* A sink without batches gets each path's reservations right after it. */
static void add_to_batch(struct learner *learner, struct batch *batch,
			 struct learned_path *path)
{
	batch->paths[batch->n_paths++] = path;
	if (batch->n_paths == BATCH_PATHS || !learner->sink.begin)
		export_batch(learner, batch);
}

void learner_export(struct learner *learner)
{
	struct batch batch = {};
	struct learned_session *session;
	struct learned_path *path;

	while ((session = TAILQ_FIRST(&learner->stale))) {
		update_merged(learner, session);
		for_each_path(path, session) {
			if (!path->withdrawn && path->exported.stale)
				add_to_batch(learner, &batch, path);
		}
		session_settle(learner, session);
	}
	if (batch.n_paths)
		export_batch(learner, &batch);
}
