// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What the learner can see of the node as a whole, and whom it tells of changes. */
#include "state.h"

bool learner_raise(const struct learner *learner, struct learn_event *event)
{
	event->now = learner->now;
	return !learner->listener || learner->listener(event, learner->context);
}

void learner_count(const struct learner *learner, enum learn_event_type type)
{
	learner_raise(learner, &(struct learn_event){ .type = type });
}

void learner_tell(const struct learner *learner,
		  const struct learned_path *path, const char *what,
		  const struct rsvpdiag_addr *neighbour, const char *from,
		  const char *to, const char *reason)
{
	struct learn_event event = {
		.type = LEARN_CHANGE,
		.reason = reason,
		.what = what,
		.from = from,
		.to = to,
	};

	if (path)
		event.key = path_key(path);
	if (neighbour)
		event.neighbour = *neighbour;
	learner_raise(learner, &event);
}

/* The times at which the outlook's facts change, if no message comes */
struct horizons {
	msec_t started;
	msec_t sure;
	msec_t summarised[2];
	msec_t quiet;
};

/* Since when we have watched, and known every identifier that was refreshed */
msec_t outlook_complete_since(const struct learner *learner)
{
	return later(learner->outlook.watching_since,
		     later(learner->unknown_id[0], learner->unknown_id[1]));
}

/* An Srefresh does not give its period, so allow for the default at least. */
static struct horizons horizons_of(const struct learner *learner)
{
	const struct outlook *outlook = &learner->outlook;
	uint32_t longest = outlook->longest_refresh_ms;
	uint32_t any = later(longest, refresh_ms_of(NULL));
	uint32_t own = outlook->own_refresh_ms;

	return (struct horizons){
		.started = outlook->watching_since + refresh_interval(longest),
		.sure = outlook_complete_since(learner) +
			soft_lifetime(learner, LONGEST_REFRESH),
		.summarised = { learner->unknown_id[0] + refresh_interval(any),
				learner->unknown_id[1] +
					refresh_interval(own ?: any) },
		.quiet = later(learner->spoke, outlook->watching_since) +
			 refresh_interval(own		  ?:
						  longest ?:
							    any),
	};
}

void learner_look_out(struct learner *learner)
{
	static const char *const names[] = { "speaking", "quiet" };
	struct horizons horizons = horizons_of(learner);
	struct outlook *outlook = &learner->outlook;
	bool quiet = learner->now >= horizons.quiet;

	if (quiet != outlook->quiet)
		learner_tell(learner, NULL, "RSVP daemon", NULL, names[!quiet],
			     names[quiet],
			     quiet ? "no message" : "a message, or a gap");
	outlook->quiet = quiet;
	outlook->k = learner->settings.k;
	outlook->labels = learner->settings.labels;
	if (outlook->labels == LABELS_AUTO && learner->labels.is_proven)
		outlook->labels = LABELS_KERNEL;
	outlook->knows_labels = learner->labels.is_known;
	outlook->starting = learner->now < horizons.started;
	outlook->sure = learner->now >= horizons.sure;
	outlook->summarised[0] = learner->now < horizons.summarised[0];
	outlook->summarised[1] = learner->now < horizons.summarised[1];
	outlook->awaiting = learner->now < learner->awaited_until;
}

msec_t outlook_deadline(const struct learner *learner)
{
	struct horizons horizons = horizons_of(learner);
	msec_t now = learner->now;
	msec_t due = sooner(NEVER, horizons.started, now);

	due = sooner(due, horizons.sure, now);
	due = sooner(due, horizons.summarised[0], now);
	due = sooner(due, horizons.summarised[1], now);
	due = sooner(due, horizons.quiet, now);
	return sooner(due, learner->awaited_until, now);
}

void learner_note_period(struct learner *learner, uint32_t refresh_ms, bool own)
{
	struct outlook *outlook = &learner->outlook;

	refresh_ms = earlier(refresh_ms, LONGEST_REFRESH);
	outlook->longest_refresh_ms = later(outlook->longest_refresh_ms,
					    refresh_ms);
	if (own)
		outlook->own_refresh_ms = later(outlook->own_refresh_ms,
						refresh_ms);
}

/* A gap that lasts is ended early by the next call. */
static void note_gap(struct learner *learner, msec_t until)
{
	struct blind_spots *spots = &learner->spots;
	struct gap gap = { time_of_day(learner, learner->last_run),
			   time_of_day(learner, until + SECOND - 1) };

	if (learner->last_run == LONG_AGO)
		return;
	if (spots->n_gaps && learner->outlook.watching_since > learner->now)
		spots->gaps[spots->n_gaps - 1].until = gap.until;
	else
		blind_spots_add(spots, gap);
}

void learner_blind_until(struct learner *learner, msec_t when)
{
	note_gap(learner, when);
	learner->outlook.gap = learner->serial;
	learner->outlook.watching_since = when;
	learner->outlook.no_daemon = false;
	learner->n_nacks = 0;
	learner_look_out(learner);
}

void learner_missed(struct learner *learner, msec_t now)
{
	learner->now = later(learner->now, now);
	learner_blind_until(learner, later(learner->outlook.watching_since,
					   learner->now));
}

void learner_finds_no_daemon(struct learner *learner)
{
	learner->outlook.no_daemon = true;
}

/* A record outlasts its path, and then only this shows that its link is back. */
static u32 down_links(const struct learner *learner)
{
	const struct learned_link *link;
	u32 bits = 0;

	LIST_FOREACH(link, &learner->links, entry)
		if (link->down && link->unwatched != LONG_AGO)
			bits |= link_bit(link_number(link->ifindex));
	return bits;
}

struct heartbeat learner_heartbeat(const struct learner *learner, msec_t now)
{
	msec_t since = learner->n_strays ? now :
					   outlook_complete_since(learner);

	return (struct heartbeat){
		.watched = later(now - since, 0) / SECOND,
		.refresh = (learner->outlook.own_refresh_ms + SECOND - 1) /
			   SECOND,
		.router4 = node_router(learner->node, RSVP_ALEN4),
		.router6 = node_router(learner->node, RSVP_ALEN6),
		.down_links = down_links(learner),
	};
}

void learner_set_clock(struct learner *learner, msec_t offset)
{
	learner->clock_offset = offset;
	if (!learner->spots.began)
		learner->spots.began = time_of_day(learner, learner->now);
}

struct blind_spots learner_blind_spots(const struct learner *learner,
				       msec_t now)
{
	struct blind_spots spots = learner->spots;

	spots.written = time_of_day(learner, now);
	spots.spoke = later(spots.spoke, time_of_day(learner, learner->spoke));
	for (unsigned int i = 0; i < spots.n_gaps; i++)
		spots.gaps[i].until = earlier(spots.gaps[i].until,
					      spots.written);
	return spots;
}

void learner_restore_blind_spots(struct learner *learner,
				 const struct blind_spots *spots)
{
	learner->spots = *spots;
	blind_spots_add(&learner->spots,
			(struct gap){ spots->written,
				      time_of_day(learner, learner->now) });
}
