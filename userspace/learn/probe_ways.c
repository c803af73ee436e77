// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Whether a tail would send a self-ping back. LSPs from one head end that arrive by
 * one link share the answer, so there are few questions however many they are.
 */
#include <search.h>
#include <stdlib.h>

#include "state.h"

/* Each costs a system call in every round. No more are said to return probes. */
#define MAX_WAYS 2048

struct learned_way {
	struct probe_way key; /* first, for tsearch() */
	struct path_set paths;
	bool returns;
};

struct question {
	struct learner *learner;
	probe_way_fn *returns;
	void *context;
};

static int compare_ways(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct probe_way));
}

static struct learned_way *way_get(struct learner *learner,
				   const struct probe_way *key)
{
	struct learned_way **found = tfind(key, &learner->way_tree,
					   compare_ways);
	struct learned_way *way;

	if (found)
		return *found;
	way = learner->n_ways < MAX_WAYS ? calloc(1, sizeof(*way)) : NULL;
	if (!way)
		return NULL;
	way->key = *key;
	if (!tsearch(way, &learner->way_tree, compare_ways)) {
		free(way);
		return NULL;
	}
	learner->n_ways++;
	return way;
}

static void way_leave(struct learner *learner, struct learned_path *path)
{
	struct learned_way *way = path->forwarding.way;

	LIST_REMOVE(path, forwarding.of_way);
	path->forwarding.way = NULL;
	if (!LIST_EMPTY(&way->paths))
		return;
	tdelete(way, &learner->way_tree, compare_ways);
	learner->n_ways--;
	free(way);
}

void probe_way_set(struct learner *learner, struct learned_path *path,
		   uint32_t ifindex)
{
	struct learned_way *way = path->forwarding.way;
	struct probe_way key = { .ifindex = ifindex };

	if (way && way->key.ifindex == ifindex)
		return;
	if (way)
		way_leave(learner, path);
	if (!ifindex)
		return;
	key.tail = session_address(path->session->key.object);
	key.head = sender_address((const void *)path->sender);
	way = key.tail.len == key.head.len ? way_get(learner, &key) : NULL;
	if (way)
		LIST_INSERT_HEAD(&way->paths, path, forwarding.of_way);
	path->forwarding.way = way;
}

bool probe_way_returns(const struct learned_path *path)
{
	return path->forwarding.way && path->forwarding.way->returns;
}

static void ask(const void *node, VISIT visit, void *arg)
{
	struct learned_way *way = *(struct learned_way *const *)node;
	const struct question *question = arg;
	struct learned_path *path;

	if ((visit != postorder && visit != leaf) ||
	    way->returns == question->returns(&way->key, question->context))
		return;
	way->returns = !way->returns;
	LIST_FOREACH(path, &way->paths, forwarding.of_way)
		path_touch(question->learner, path, 0);
}

void learner_follow_probes(struct learner *learner, probe_way_fn *returns,
			   void *context)
{
	twalk_r(learner->way_tree, ask,
		&(struct question){ learner, returns, context });
}
