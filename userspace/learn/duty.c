// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The node's two duties for a path: to send the Path on, and the Resv back.
 *
 * Silence is a fault only where we saw what obliges the node to speak, and would
 * have seen it speak. The first row of judge() that applies gives the state.
 */
#include "objects/message.h"
#include "state.h"

static const char *const state_names[] = {
	[DUTY_UNKNOWN] = "unknown",	  [DUTY_NOT_OWED] = "not owed",
	[DUTY_WAITING] = "waiting",	  [DUTY_SENDING] = "sending",
	[DUTY_REFUSED] = "refused",	  [DUTY_STOPPED] = "stopped",
	[DUTY_NEVER_SENT] = "never sent", [DUTY_SUSPECT] = "suspect",
	[DUTY_DROPPED] = "dropped",
};

/**
 * struct terms - what one duty of one path depends on
 * @learner: that it is in
 * @path: the path
 * @kind: which duty
 * @own_kind: that of the blocks that do it
 * @in: the Path from upstream, or NULL
 * @own: the node's message, or NULL
 * @cause: the message that calls for that, or NULL
 * @request: the Resv from downstream, or NULL
 * @excuse: why the node owes nothing, or NULL
 */
struct terms {
	const struct learner *learner;
	const struct learned_path *path;
	enum duty_kind kind;
	enum block_kind own_kind;
	const struct block *in;
	const struct block *own;
	const struct block *cause;
	const struct block *request;
	const char *excuse;
};

struct ruling {
	enum duty state;
	const char *reason;
};

static bool is_multicast(const struct learned_path *path)
{
	struct rsvpdiag_addr to = session_address(path->session->key.object);

	return addr_is_multicast(&to);
}

bool duty_is_receiver(const struct learned_path *path,
		      const struct selection *used)
{
	return path->terminates || (used->answer && !used->out &&
				    !used->request && is_multicast(path) &&
				    used->answer->refreshed > path->resv_ended);
}

/* A Resv that times out was unheard already, unlike one that is torn down. */
bool duty_is_unheard(const struct learner *learner,
		     const struct learned_path *path,
		     const struct selection *used)
{
	const struct outlook *outlook = &learner->outlook;
	const struct block *out = used->out;
	msec_t since;

	if (!out || out->freshness != SOFT_FRESH || path_is_tree(path) ||
	    outlook->summarised[false] || error_stands(path))
		return false;
	since = later(out->steady_since, outlook->watching_since);
	if (used->request)
		since = later(since, used->request->refreshed);
	else if (!(path->exported.flags & RSVPDIAG_EVIDENCE_NHOP_SILENT))
		since = later(since, path->resv_ended);
	return out->refreshed - since >
	       2 * refresh_interval(
			   later(out->refresh_ms, outlook->longest_refresh_ms));
}

/* A branch ends in silence when its last receiver leaves, or its route goes. */
static bool may_be_pruned(const struct learner *learner,
			  const struct learned_path *path,
			  const struct selection *used)
{
	if (!learner->outlook.quiet && path->origin != ORIGIN_HERE)
		return true;
	return used->out && path->duties[DUTY_PATH] != DUTY_STOPPED &&
	       (!used->request ||
		used->request->refreshed < soft_overdue_at(used->out));
}

static const char *path_excuse(const struct learner *learner,
			       const struct learned_path *path,
			       const struct selection *used)
{
	if (!used->out && duty_is_receiver(path, used))
		return "the path ends here";
	if (!used->out && soft_is_timely(used->answer))
		return "it answers the Path";
	if (path->origin == ORIGIN_HERE && error_stands(path) &&
	    error_is(path, RSVP_MSG_RESV_ERR, true) &&
	    path->error->told.code == ERROR_CODE_NO_SENDER)
		return "it says that it has no such sender";
	if (path_is_tree(path) && used->out && !learner->outlook.quiet &&
	    !block_is_confirmed(learner, used->out))
		return "the branch may have ended unseen";
	if (is_multicast(path) && may_be_pruned(learner, path, used))
		return "there may be no receiver below";
	if (used->out && quirk_may_have_given_up(used->out) &&
	    path->duties[DUTY_PATH] != DUTY_STOPPED)
		return "it may have given up for want of a reservation";
	return NULL;
}

static const char *resv_excuse(const struct learned_path *path,
			       const struct selection *used,
			       const struct block *cause)
{
	if (path->origin == ORIGIN_HERE)
		return "the path begins here";
	if (!cause || (cause != used->in && !soft_is_timely(cause)))
		return "no next hop has a reservation";
	if (!used->answer && !used->out && !path->terminates)
		return "the Path has not gone on";
	if (!used->answer && cause != used->in &&
	    cause->hop.role != ROLE_PROTECTED)
		return "only a backup has a reservation";
	if (error_stands(path) && path->error->told.type == RSVP_MSG_RESV_ERR &&
	    (!used->answer || path->error->told.raised))
		return "the reservation has failed";
	return NULL;
}

static struct terms terms_of(const struct learner *learner,
			     const struct learned_path *path,
			     const struct selection *used, enum duty_kind kind)
{
	struct terms t = { learner,   path,	kind, PATH_OUT, used->in,
			   used->out, used->in, NULL, NULL };

	if (kind == DUTY_PATH) {
		t.request = select_request(learner, path, used->out);
		t.excuse = path_excuse(learner, path, used);
		return t;
	}
	t.own_kind = RESV_OUT;
	t.own = used->answer;
	if (!duty_is_receiver(path, used))
		t.cause = select_request(learner, path, used->out);
	t.excuse = resv_excuse(path, used, t.cause);
	return t;
}

static uint32_t period_of(const struct terms *t)
{
	return t->own ? t->own->refresh_ms :
			path_refresh_ms(t->learner, t->path);
}

/* Since when the node should have sent something, for all that we have seen */
static msec_t owed_since(const struct terms *t)
{
	msec_t since =
		later(t->learner->outlook.watching_since,
		      t->own ? later(t->own->refreshed, t->own->steady_since) :
			       t->path->excused);

	if (t->in)
		since = later(since,
			      later(t->in->steady_since, t->path->excused));
	return t->cause ? later(since, t->cause->steady_since) : since;
}

/* A Resv to a distant hop is not sent while there is no route. */
static bool needs_route(const struct terms *t)
{
	const struct node_address *own;

	if (t->kind != DUTY_RESV || !t->in)
		return false;
	own = node_nearest_address(t->learner->node, &t->in->hop.addr,
				   t->in->hop.ifindex);
	return !own || !addr_on_one_link(&own->addr, &t->in->hop.addr);
}

/* How many refresh intervals a working daemon may let pass */
static int allowance(const struct terms *t)
{
	const struct block *own = t->own;

	if (t->kind == DUTY_RESV)
		return needs_route(t) ? 3 : 1;
	/* A P2MP Path may go on in another sub-group, whose timers we lack. */
	if (!own)
		return path_is_tree(t->path) && t->path->excused != LONG_AGO ?
			       2 :
			       1;
	/* Once its neighbour is heard, a Path may wait for the next Srefresh. */
	if (!own->id)
		return 1;
	return t->request && t->request->steady_since <= own->refreshed &&
			       addr_on_one_link(&own->hop.addr,
						&t->request->hop.addr) ?
		       1 :
		       2;
}

static msec_t overdue_at(const struct terms *t)
{
	msec_t due = owed_since(t) +
		     allowance(t) * refresh_interval(period_of(t));

	/* The node may yet refuse a Resv that it has only just been sent. */
	if (t->cause && t->cause->kind == RESV_IN &&
	    t->cause->admission != ADMISSION_GRANTED)
		return later(due, t->cause->changed + DECISION_TIME);
	return due;
}

/*
 * A daemon also falls silent when its route goes, and so does the one before. So
 * the cause must have come again after the node's own message was due.
 */
static bool is_still_asked(const struct terms *t)
{
	return t->in && t->in->freshness == SOFT_FRESH &&
	       t->cause->freshness == SOFT_FRESH &&
	       t->cause->refreshed > owed_since(t) + period_of(t);
}

/* A daemon that says nothing at all is dead, unless its state has timed out. */
static bool has_died(const struct terms *t)
{
	const struct learner *learner = t->learner;

	if (!path_knows(learner, t->path, t->own_kind) ||
	    (!learner->outlook.quiet && t->path->origin != ORIGIN_HERE))
		return false;
	/* It may also have dropped the path with a link, and not have got it again. */
	if (needs_route(t) || (t->in && t->in->steady_since > t->in->refreshed))
		return false;
	return !t->in || !t->own ||
	       soft_overdue_at(t->own) < soft_may_time_out_at(t->in);
}

/* Once the error has lapsed, it takes another Path to oblige the node again. */
static bool has_refused(const struct terms *t)
{
	const struct last_error *error = t->path->error;

	if (!error || error->told.type != RSVP_MSG_PATH_ERR)
		return false;
	if (error->told.standing)
		return error->told.raised ||
		       error->told.flags & ERROR_PATH_STATE_REMOVED;
	return error->told.raised && error->until != LONG_AGO && t->in &&
	       t->in->refreshed <= error->seen;
}

/*
 * A daemon that does not get the Path that we see times it out. Without an
 * explicit route, its PathTear may be for a former next hop on the same link.
 */
static bool has_dropped(const struct terms *t)
{
	/* A repair point that leaves its backup tears that down first. */
	if (t->path->duties[DUTY_PATH] == DUTY_NOT_OWED ||
	    t->path->exported.flags & RSVPDIAG_EVIDENCE_BYPASS_OUT)
		return false;
	return t->kind == DUTY_PATH && t->path->withdrawn && t->in &&
	       t->in->freshness == SOFT_FRESH &&
	       block_find(t->in, RSVP_CLASS_EXPLICIT_ROUTE);
}

static msec_t decided_at(const struct terms *t)
{
	return t->in ? t->in->steady_since + DECISION_TIME : NEVER;
}

static bool has_lost_a_neighbour(const struct terms *t)
{
	/* With no message to show where it goes, it may be for one that restarts. */
	if (!t->own && t->learner->outlook.awaiting)
		return true;
	return (t->own && t->own->freshness != SOFT_LATE &&
		t->own->freshness != SOFT_UNSEEN) ||
	       (t->in && t->in->freshness != SOFT_FRESH &&
		t->in->freshness != SOFT_LATE &&
		t->in->freshness != SOFT_UNSEEN);
}

static bool has_lost_a_link(const struct terms *t)
{
	return (t->own && link_is_down(t->learner, t->own->hop.ifindex)) ||
	       (t->in && link_is_down(t->learner, t->in->hop.ifindex));
}

static bool may_be_summarised(const struct terms *t)
{
	bool is_for_other = t->kind == DUTY_RESV && t->own && t->in &&
			    !same_addr(&t->own->hop.peer, &t->in->hop.addr);

	if (t->own)
		return t->learner->outlook.summarised[true] &&
		       (is_for_other ||
			!block_is_confirmed(t->learner, t->own));
	return t->learner->outlook.summarised[true] ||
	       (path_shares_summary(t->path) &&
		!path_knows(t->learner, t->path, t->own_kind));
}

/* Until the node has shown its period, a long one may look like silence. */
static enum duty failure_of(const struct terms *t)
{
	const struct outlook *outlook = &t->learner->outlook;

	if (t->own)
		return DUTY_STOPPED;
	return t->path->own_refresh_ms || outlook->own_refresh_ms ||
			       outlook->no_daemon || outlook->sure ||
			       path_knows(t->learner, t->path, PATH_OUT) ?
		       DUTY_NEVER_SENT :
		       DUTY_SUSPECT;
}

static struct ruling judge(const struct terms *t)
{
	enum duty failed = failure_of(t);
	enum duty before = t->path->duties[t->kind];
	const struct learner *learner = t->learner;

	if (t->own && t->own->freshness == SOFT_FRESH)
		return (struct ruling){ DUTY_SENDING, "it was sent" };
	if (has_refused(t))
		return (struct ruling){ DUTY_REFUSED, "PathErr" };
	if (has_dropped(t))
		return (struct ruling){ DUTY_DROPPED, "own PathTear" };
	if (t->excuse || t->path->withdrawn)
		return (struct ruling){ DUTY_NOT_OWED,
					t->excuse ?: "PathTear" };
	if (has_lost_a_neighbour(t))
		return (struct ruling){ DUTY_NOT_OWED, "a neighbour is away" };
	if (has_lost_a_link(t))
		return (struct ruling){ DUTY_NOT_OWED, "a link is down" };
	if (learner->outlook.watching_since > learner->now)
		return (struct ruling){ DUTY_UNKNOWN, "a link is not watched" };
	if (may_be_summarised(t))
		return (struct ruling){ DUTY_UNKNOWN, "Srefresh may cover it" };
	/* A gap in the capture does not prove that the node has resumed. */
	if (before == failed && t->in && failed != DUTY_SUSPECT &&
	    (learner->outlook.quiet || soft_is_timely(t->in)))
		return (struct ruling){ failed, NULL };
	/* Only a whole Path, which begins a new block, would bring the state back. */
	if (before == DUTY_DROPPED && !t->own && t->in &&
	    soft_is_timely(t->in) && t->in->steady_since >= t->path->excused)
		return (struct ruling){ learner->now < decided_at(t) ? before :
								       failed,
					"the next Path was not sent on" };
	if (learner->now < overdue_at(t))
		return (struct ruling){ DUTY_WAITING, "it is not yet overdue" };
	if (is_still_asked(t))
		return (struct ruling){ failed,
					"overdue, and still asked for" };
	if (has_died(t))
		return (struct ruling){ failed, "overdue, and all is quiet" };
	return (struct ruling){ DUTY_WAITING, "it is not asked for" };
}

static void set_state(struct learner *learner, struct learned_path *path,
		      enum duty_kind kind, struct ruling ruling)
{
	if (ruling.state == path->duties[kind])
		return;
	learner_tell(learner, path,
		     kind == DUTY_PATH ? "duty to send the Path" :
					 "duty to send the Resv",
		     NULL, state_names[path->duties[kind]],
		     state_names[ruling.state], ruling.reason);
	path->duties[kind] = ruling.state;
}

void duties_update(struct learner *learner, struct learned_path *path,
		   const struct selection *used)
{
	for (int kind = 0; kind < DUTIES; kind++) {
		struct terms t = terms_of(learner, path, used, kind);

		set_state(learner, path, kind, judge(&t));
	}
}

msec_t duties_deadline(const struct learner *learner,
		       const struct learned_path *path,
		       const struct selection *used)
{
	msec_t due = NEVER;

	for (int kind = 0; kind < DUTIES; kind++) {
		struct terms t;

		if (path->duties[kind] != DUTY_WAITING &&
		    path->duties[kind] != DUTY_DROPPED)
			continue;
		t = terms_of(learner, path, used, kind);
		due = sooner(due,
			     path->duties[kind] == DUTY_DROPPED ?
				     decided_at(&t) :
				     overdue_at(&t),
			     learner->now);
	}
	return due;
}
