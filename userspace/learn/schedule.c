// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The paths in a binary heap by deadline, so that a run visits only those due. */
#include <stdlib.h>

#include "state.h"

#define FIRST_ROOM 64

static msec_t due_at(const struct learner *learner, unsigned int slot)
{
	return slot < learner->n_paths ? learner->schedule[slot]->due : NEVER;
}

static void place(struct learner *learner, struct learned_path *path,
		  unsigned int slot)
{
	learner->schedule[slot] = path;
	path->slot = slot;
}

static unsigned int sooner_child(const struct learner *learner,
				 unsigned int slot)
{
	unsigned int left = 2 * slot + 1;

	return left + (due_at(learner, left + 1) < due_at(learner, left));
}

/* Put @path where it belongs, starting from the vacant @slot. */
static void sift(struct learner *learner, struct learned_path *path,
		 unsigned int slot)
{
	for (;;) {
		unsigned int next = (slot - 1) / 2;

		if (!slot || due_at(learner, next) <= path->due) {
			next = sooner_child(learner, slot);
			if (due_at(learner, next) >= path->due)
				break;
		}
		place(learner, learner->schedule[next], slot);
		slot = next;
	}
	place(learner, path, slot);
}

bool schedule_reserve(struct learner *learner)
{
	unsigned int room = 2 * learner->schedule_room ?: FIRST_ROOM;
	struct learned_path **heap;

	if (learner->n_paths < learner->schedule_room)
		return true;
	heap = reallocarray(learner->schedule, room,
			    sizeof(struct learned_path *));
	if (!heap)
		return false;
	learner->schedule = heap;
	learner->schedule_room = room;
	return true;
}

void schedule_add(struct learner *learner, struct learned_path *path)
{
	path->due = NEVER;
	place(learner, path, learner->n_paths++);
}

void schedule_remove(struct learner *learner, struct learned_path *path)
{
	struct learned_path *last = learner->schedule[--learner->n_paths];

	if (last != path)
		sift(learner, last, path->slot);
}

void schedule_set(struct learner *learner, struct learned_path *path,
		  msec_t due)
{
	if (due == path->due)
		return;
	path->due = due;
	sift(learner, path, path->slot);
}

void session_touch(struct learner *learner, struct learned_session *session)
{
	if (!session->stale)
		TAILQ_INSERT_TAIL(&learner->stale, session, stale_entry);
	session->stale = true;
}

void path_touch(struct learner *learner, struct learned_path *path,
		unsigned int stale)
{
	path->exported.stale |= stale;
	if (stale)
		session_touch(learner, path->session);
	schedule_set(learner, path, LONG_AGO);
}

void session_wake(struct learner *learner, struct learned_session *session)
{
	struct learned_path *path;

	for_each_path(path, session)
		path_touch(learner, path, 0);
}

/* Every refresh changes the path's TIMES, and a Resv its reservations too. */
void block_touch(struct learner *learner, const struct block *block)
{
	path_touch(learner, block->path,
		   block->kind == RESV_IN || block->kind == RESV_OUT ?
			   STALE_ALL :
			   STALE_PATH);
}
