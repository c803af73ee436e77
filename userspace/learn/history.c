// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * What counts as an event. Each update of a path is compared with what was last
 * noted of it. Only tears, time-outs and errors are told as they happen.
 */
#include "objects/history.h"

#include <math.h>

#include "lib/history.h"
#include "objects/load.h"
#include "objects/lsp.h"
#include "objects/message.h"
#include "objects/names.h"
#include "objects/times.h"
#include "state.h"

#define EVENT(name) RSVPDIAG_HISTORY_##name

/* A bit for each &enum block_kind whose refreshes have stopped, and then these */
#define STOPPED_BITS ((1U << PATH_PARENT) - 1)
#define ON_BYPASS_BIT (1U << PATH_PARENT)
#define ONE_SIDED_BIT(kind) (ON_BYPASS_BIT << (1 + (kind) / 2))

static uint8_t about_of(enum block_kind kind)
{
	return RSVPDIAG_ABOUT_PATH_IN + kind;
}

static struct rsvpdiag_history_event event_now(const struct learner *learner,
					       uint8_t type, uint8_t about)
{
	return (struct rsvpdiag_history_event){
		.time = later(learner->now + learner->clock_offset, 0),
		.type = type,
		.about = about,
	};
}

static struct rsvpdiag_history_event event_since(const struct learner *learner,
						 uint8_t type, msec_t when)
{
	return (struct rsvpdiag_history_event){
		.time = later(
			earlier(when, learner->now) + learner->clock_offset, 0),
		.type = type,
	};
}

static struct rsvpdiag_history_event event_about(const struct learner *learner,
						 uint8_t type,
						 const struct block *block)
{
	struct rsvpdiag_history_event event = event_now(learner, type,
							about_of(block->kind));

	event.node = *block_peer(block);
	if (!event.node.len && !path_is_tree(block->path) &&
	    (block->kind == PATH_OUT || block->kind == RESV_IN))
		event.node = block->path->noted.hops[1];
	return event;
}

/* It is the word after the sender's address. */
static uint16_t lsp_id_of(const struct learned_path *path)
{
	return ntohl(
		path->sender[1 + sender_address((const void *)path->sender).len /
					 4]);
}

/* Another LSP ID of the same LSP that is up, and has or has not been replaced */
static struct learned_path *sibling_of(const struct learned_path *path,
				       bool is_replaced)
{
	struct learned_path *other;

	if (!session_is_lsp(path->session->key.object))
		return NULL;
	for_each_path(other, path->session) {
		if (other != path && other->noted.state == EVENT(UP) &&
		    other->noted.is_replaced == is_replaced &&
		    history_same_sender(path->sender, other->sender))
			return other;
	}
	return NULL;
}

/* While one LSP ID carries the traffic, another has no events but its errors. */
static void note(struct learner *learner, struct learned_path *path,
		 struct rsvpdiag_history_event event)
{
	struct learned_path *lead = sibling_of(path, false);

	if (!lead && !path->noted.is_replaced)
		record_event(learner, path, &event);
	else if (lead && !path->noted.is_replaced && event_is_error(&event))
		record_event(learner, lead, &event);
}

/* Take over the troubles that an earlier path or run left open. */
static void resume(struct learner *learner, struct learned_path *path,
		   const struct rsvpdiag_history *history, unsigned int sender)
{
	const struct block *source = first_block(path, PATH_IN) ?:
					     first_block(path, PATH_OUT);

	for_each_event(event, history) {
		if (event->sender != sender || event_is_over(history, event))
			continue;
		if (event->type == EVENT(STOPPED) && event->about &&
		    event->about <= RSVPDIAG_ABOUT_RESV_OUT)
			path->noted.troubles |= 1U << (event->about - 1);
		else if (event->type == EVENT(ON_BYPASS))
			path->noted.troubles |= ON_BYPASS_BIT;
		else if (event->type == EVENT(SKIPPED))
			path->noted.is_skipped = true;
		else if (event->type == EVENT(NOT_FORWARDING))
			path->noted.is_not_forwarded = true;
	}
	if (sibling_of(path, false))
		return;
	/* A head end's next try is down until it is up. */
	if (path->origin == ORIGIN_HERE && !path->noted.state &&
	    history->senders[sender].state == EVENT(DOWN)) {
		path->noted.state = EVENT(DOWN);
		path->noted.since = history->senders[sender].since;
	}
	path->noted.hops[0] = history->senders[sender].phop;
	path->noted.hops[1] = history->senders[sender].next_hop;
	if (source && source->renewed &&
	    history->senders[sender].state != EVENT(UP))
		note(learner, path,
		     event_about(learner, EVENT(SIGNALLED), source));
}

/* A router that only carries a detour is no part of the LSP's own story. */
static bool is_only_detour(const struct learned_path *path)
{
	const struct block *in = first_block(path, PATH_IN);

	return in && block_find(in, RSVP_CLASS_DETOUR) &&
	       !path->was_protected[false];
}

/* Returns false if there is nothing to note of it. */
static bool begin(struct learner *learner, struct learned_path *path)
{
	if (is_only_detour(path))
		return false;
	if (!path->noted.has_begun) {
		path->noted.has_begun = true;
		record_read(learner, path, resume);
	}
	return !path->noted.has_ended;
}

static void note_difference(struct learner *learner, struct learned_path *path,
			    const struct noted *old)
{
	const struct noted *now = &path->noted;
	struct rsvpdiag_history_event event;

	for (int side = 0; side < 2; side++) {
		if (!old->hops[side].len ||
		    same_addr(&old->hops[side], &now->hops[side]))
			continue;
		event = event_now(learner, EVENT(NEW_HOP), about_of(side));
		event.node = now->hops[side];
		event.other = old->hops[side];
		note(learner, path, event);
	}
	event = event_now(learner, EVENT(NEW_BANDWIDTH), 0);
	event.value = now->kilobits;
	if (old->has_rate && old->kilobits != now->kilobits)
		note(learner, path, event);
	event.type = EVENT(NEW_LABEL);
	event.value = now->label;
	if (old->has_label && old->label != now->label)
		note(learner, path, event);
}

/* A tree has many next hops and labels, so only its first next hop is kept. */
static void follow_details(struct learner *learner, struct learned_path *path,
			   const struct selection *used)
{
	const struct block *source = used->in ?: used->out;
	struct noted *noted = &path->noted, old = *noted;
	struct load load = load_of(
		source ? block_find(source, RSVP_CLASS_SENDER_TSPEC) : NULL,
		NULL);
	struct rsvpdiag_addr next = {};

	if (used->in && used->in->hop.addr.len)
		noted->hops[0] = used->in->hop.addr;
	if (used->out && !(path_is_tree(path) && noted->hops[1].len))
		next = next_hop_of(learner, used->out);
	if (next.len)
		noted->hops[1] = next;
	if (load.offered.known) {
		noted->kilobits = fminf(load.offered.rate / 125, 0x1p31f);
		noted->has_rate = true;
	}
	if (used->request && !path_is_tree(path) &&
	    !LIST_NEXT(first_block(path, RESV_IN), entry))
		noted->has_label |=
			lsp_label(block_find(used->request, RSVP_CLASS_LABEL),
				  &noted->label);
	note_difference(learner, path, &old);
}

static bool duty_has_failed(enum duty duty)
{
	return duty == DUTY_STOPPED || duty == DUTY_NEVER_SENT;
}

/* Labels cannot cross a router without RSVP. */
static bool is_adjacent(const struct block *own,
			const struct rsvpdiag_addr *peer)
{
	return session_is_lsp(own->path->session->key.object) ||
	       addr_on_one_link(&own->hop.addr, peer);
}

/* The next refresh was due within 1.5 R, so date it half way to then. */
static void note_stop(struct learner *learner, struct learned_path *path,
		      enum block_kind kind, const struct block *block,
		      const struct block *cause)
{
	struct rsvpdiag_history_event event = event_since(
		learner, EVENT(STOPPED), cause ? cause->steady_since : NEVER);

	event.about = about_of(kind);
	event.value = path->duties[kind == RESV_OUT] == DUTY_SUSPECT ?
			      EVENT(MAY_NOT_BE_DUE) :
			      EVENT(NEVER_SENT);
	if (block) {
		event = event_about(learner, EVENT(STOPPED), block);
		event.time =
			event_since(learner, 0,
				    block->refreshed +
					    (msec_t)block->refresh_ms * 3 / 4)
				.time;
		if (block_is_own(block) && !is_adjacent(block, &event.node) &&
		    (event.node.len || !path_is_tree(path)))
			event.value = EVENT(MAY_LACK_ROUTE);
	}
	note(learner, path, event);
	path->noted.troubles |= 1U << kind;
}

static bool has_stopped(const struct learned_path *path, enum block_kind kind,
			const struct block *block)
{
	if (kind == PATH_OUT || kind == RESV_OUT)
		return path->duties[kind == RESV_OUT] >= DUTY_STOPPED;
	return block && (block->freshness == SOFT_LATE ||
			 block->freshness == SOFT_PEER_DOWN);
}

/* A node that seemed to send nothing may turn out to send Srefresh messages. */
static bool has_resumed(const struct learner *learner, enum block_kind kind,
			const struct block *block)
{
	if (!block)
		return (kind == PATH_OUT || kind == RESV_OUT) &&
		       learner->outlook.summarised[true];
	return block->freshness == SOFT_FRESH &&
	       block_is_confirmed(learner, block);
}

static void note_resumption(struct learner *learner, struct learned_path *path,
			    enum block_kind kind, const struct block *block)
{
	path->noted.troubles &= ~(1U << kind);
	if (kind == PATH_IN || kind == RESV_IN)
		path->noted.troubles &= ~ONE_SIDED_BIT(kind);
	note(learner, path,
	     block ? event_about(learner, EVENT(RESUMED), block) :
		     event_now(learner, EVENT(RESUMED), about_of(kind)));
}

/* Did the node refresh @own after the same adjacent node's @heard was overdue? */
static void follow_one_side(struct learner *learner, struct learned_path *path,
			    const struct block *heard, const struct block *own)
{
	if (!heard || !own || !(path->noted.troubles & 1U << heard->kind) ||
	    path->noted.troubles & ONE_SIDED_BIT(heard->kind) ||
	    own->refreshed < soft_overdue_at(heard) ||
	    !block_is_confirmed(learner, heard) ||
	    own->hop.ifindex != heard->hop.ifindex ||
	    !is_adjacent(own, &heard->hop.addr) ||
	    (own->hop.peer.len && !same_addr(&own->hop.peer, &heard->hop.addr)))
		return;
	path->noted.troubles |= ONE_SIDED_BIT(heard->kind);
	if (!path->noted.is_replaced && !sibling_of(path, false))
		record_amend_stop(learner, path, about_of(heard->kind),
				  EVENT(ONE_SIDED));
}

/* The Resv of a backup that stands by must not hide the silence of the one in use. */
static void follow_refreshes(struct learner *learner, struct learned_path *path,
			     const struct selection *used)
{
	const struct block *request =
		select_request(learner, path, used->out) ?: used->request;
	const struct block *blocks[] = { used->in, used->out, request,
					 used->answer };

	for (int kind = 0; kind < PATH_PARENT; kind++) {
		bool was_stopped = path->noted.troubles & 1U << kind;
		bool is_stopped = has_stopped(path, kind, blocks[kind]);

		if (is_stopped && !was_stopped)
			note_stop(learner, path, kind, blocks[kind],
				  blocks[kind & ~1] ?: used->in);
		else if (was_stopped && !is_stopped &&
			 has_resumed(learner, kind, blocks[kind]))
			note_resumption(learner, path, kind, blocks[kind]);
	}
	follow_one_side(learner, path, used->in, used->answer);
	follow_one_side(learner, path, request, used->out);
}

/* A block stays timely for a while after the route has left its link. */
static bool was_left(const struct learner *learner, const struct block *block,
		     const struct selection *used)
{
	const struct block *heir = block->kind == PATH_IN ? used->in :
							    used->out;

	return heir && !path_is_tree(block->path) &&
	       heir->steady_since > block->refreshed &&
	       learner->now - heir->steady_since > DECISION_TIME;
}

static const struct block *block_on_down_link(const struct learner *learner,
					      const struct learned_path *path,
					      const struct selection *used)
{
	const struct block *block;

	for (int kind = PATH_IN; kind <= PATH_OUT; kind++) {
		for_each_block(block, path, kind) {
			if (block->hop.role == ROLE_PROTECTED &&
			    soft_is_timely(block) &&
			    (block->renewed || kind == PATH_IN) &&
			    link_is_down(learner, block->hop.ifindex) &&
			    !was_left(learner, block, used))
				return block;
		}
	}
	return NULL;
}

/* A link that is set down loses its IPv6 addresses, but our messages had one. */
static struct rsvpdiag_addr own_end_of(const struct learner *learner,
				       const struct block *block)
{
	const struct block *own = block_is_own(block) ? block :
							select_answer(block);
	const struct node_address *nearest;

	if (own)
		return own->hop.addr;
	nearest = node_nearest_address(learner->node, &block->hop.addr,
				       block->hop.ifindex);
	return nearest && nearest->ifindex == block->hop.ifindex ?
		       nearest->addr :
		       (struct rsvpdiag_addr){};
}

static void follow_link(struct learner *learner, struct learned_path *path,
			const struct selection *used)
{
	struct noted *noted = &path->noted;
	struct rsvpdiag_history_event event;
	const struct block *block;

	if (noted->down_link && link_is_down(learner, noted->down_link))
		return;
	if (noted->down_link)
		note(learner, path, event_now(learner, EVENT(LINK_UP), 0));
	block = block_on_down_link(learner, path, used);
	noted->down_link = block ? block->hop.ifindex : 0;
	if (!block)
		return;
	event = event_about(learner, EVENT(LINK_DOWN), block);
	event.value = link_down_reason(learner, noted->down_link) |
		      link_number(noted->down_link);
	event.other = own_end_of(learner, block);
	note(learner, path, event);
}

static void follow_skipping(struct learner *learner, struct learned_path *path,
			    const struct selection *used)
{
	uint8_t count = path->exported.skipped;
	struct rsvpdiag_history_event event;

	if (!used->in || used->in->freshness != SOFT_FRESH ||
	    !used->in->renewed || path->noted.is_skipped == !!count)
		return;
	path->noted.is_skipped = count;
	event = event_about(learner, count ? EVENT(SKIPPED) : EVENT(ADJACENT),
			    used->in);
	event.value = count;
	note(learner, path, event);
}

/* A difference is over once the table is compared and has none, or is no longer to be. */
static bool is_not_forwarded(const struct learned_path *path)
{
	enum forwarding state = path->forwarding.state;

	if (state == FORWARDING_AGREES || state == FORWARDING_UNSURE ||
	    state == FORWARDING_OFF)
		return false;
	return path->noted.is_not_forwarded ||
	       (state == FORWARDING_DIFFERS &&
		!(path->exported.flags & RSVPDIAG_EVIDENCE_LINK_DOWN));
}

/* Only the LSP ID that carries the traffic counts, and the next one takes over. */
static void follow_forwarding(struct learner *learner,
			      struct learned_path *path)
{
	const struct path_forwarding *forwarding = &path->forwarding;
	bool differs = is_not_forwarded(path);
	struct rsvpdiag_history_event event =
		event_since(learner,
			    differs ? EVENT(NOT_FORWARDING) : EVENT(FORWARDING),
			    forwarding->began);
	struct learned_path *other;

	if (differs == path->noted.is_not_forwarded ||
	    path->noted.is_replaced || sibling_of(path, false))
		return;
	if (differs)
		event.value = RSVPDIAG_HISTORY_LABEL(forwarding->told.state,
						     forwarding->told.in_label);
	note(learner, path, event);
	for_each_path(other, path->session) {
		if (history_same_sender(path->sender, other->sender))
			other->noted.is_not_forwarded = differs;
	}
}

static void follow_bypass(struct learner *learner, struct learned_path *path)
{
	bool is_on = path->exported.flags & (RSVPDIAG_EVIDENCE_BYPASS_IN |
					     RSVPDIAG_EVIDENCE_BYPASS_OUT);

	if (is_on == !!(path->noted.troubles & ON_BYPASS_BIT))
		return;
	path->noted.troubles ^= ON_BYPASS_BIT;
	note(learner, path,
	     event_now(learner, is_on ? EVENT(ON_BYPASS) : EVENT(OFF_BYPASS),
		       0));
}

/* A Path that is refreshed has waited long enough for its Resv. */
static bool is_unanswered(const struct learner *learner,
			  const struct block *out)
{
	const struct outlook *outlook = &learner->outlook;

	if (!out || outlook->summarised[false] ||
	    (path_is_tree(out->path) &&
	     !block_find(out, RSVP_CLASS_LABEL_REQUEST)))
		return false;
	return out->refreshed -
		       later(out->steady_since, outlook->watching_since) >
	       refresh_interval(
		       later(out->refresh_ms, outlook->longest_refresh_ms));
}

/*
 * Only a Resv of its own, or no ResvErr for a while, shows that a node has agreed.
 * A head end sends no Resv, and is not kept waiting the first time.
 */
static msec_t granted_at(const struct learned_path *path,
			 const struct selection *used)
{
	bool is_first = !used->in && path->session->record_due == NEVER &&
			path->session->n_paths == 1;

	if (!used->request || is_first || path->noted.state == EVENT(UP) ||
	    (used->answer && used->answer->renewed > used->request->begun))
		return LONG_AGO;
	return later(used->request->steady_since, used->request->changed) +
	       DECISION_TIME;
}

/* After a gap, an Srefresh may stand for a Resv that we have never seen. */
static bool may_be_unseen(const struct learner *learner,
			  const struct learned_path *path)
{
	return path->exported.flags & RSVPDIAG_EVIDENCE_UNCONFIRMED ||
	       (learner->outlook.summarised[false] &&
		!path_knows(learner, path, RESV_IN));
}

/* A path that is yet to come up is down only once something is seen to fail. */
static uint8_t state_of(const struct learner *learner,
			const struct learned_path *path,
			const struct selection *used)
{
	bool ends_here = !used->out && duty_is_receiver(path, used);
	const struct block *proof = ends_here ? used->answer : used->request;
	uint32_t flags = path->exported.flags;

	if (duty_has_failed(path->duties[DUTY_PATH]) ||
	    duty_has_failed(path->duties[DUTY_RESV]) ||
	    flags & RSVPDIAG_EVIDENCE_LINK_DOWN)
		return EVENT(DOWN);
	if (proof && proof->freshness == SOFT_FRESH &&
	    learner->now >= granted_at(path, used) &&
	    (!used->in || used->in->freshness == SOFT_FRESH ||
	     !path->noted.state))
		return EVENT(UP);
	if (proof || (!error_stands(path) && may_be_unseen(learner, path)))
		return path->noted.state;
	if ((error_stands(path) && !path->error->leaf.len) ||
	    is_unanswered(learner, used->out) ||
	    (path->noted.state && (ends_here || path->resv_ended != LONG_AGO)))
		return EVENT(DOWN);
	return path->noted.state;
}

/* What took time to show is dated from its start. */
static msec_t state_since(const struct learner *learner,
			  const struct learned_path *path,
			  const struct selection *used, uint8_t state)
{
	msec_t granted = granted_at(path, used);

	if (state == EVENT(UP) && learner->now - granted < SECOND)
		return granted - DECISION_TIME;
	if (state == EVENT(DOWN) && !path->noted.state &&
	    is_unanswered(learner, used->out))
		return later(used->out->steady_since,
			     learner->outlook.watching_since);
	if (state == EVENT(DOWN) &&
	    learner->now - path->resv_ended < 2 * DECISION_TIME)
		return path->resv_ended;
	return learner->now;
}

static void replace(struct learner *learner, struct learned_path *path,
		    struct learned_path *old)
{
	struct rsvpdiag_history_event event =
		event_now(learner, EVENT(MAKE_BEFORE_BREAK), 0);

	old->noted.is_replaced = true;
	path->noted.since = old->noted.since;
	path->noted.state = EVENT(UP);
	event.value = lsp_id_of(path);
	note(learner, path, event);
	note_difference(learner, path, &old->noted);
}

/* If a new LSP ID fails while the old one is still up, that one goes on. */
static void set_state(struct learner *learner, struct learned_path *path,
		      uint8_t state, msec_t since)
{
	struct rsvpdiag_history_event event = event_since(learner, state,
							  since);
	bool leads = !path->noted.is_replaced;
	struct learned_path *other;

	if (state == path->noted.state)
		return;
	path_touch(learner, path, STALE_PATH);
	other = leads ? sibling_of(path, state != EVENT(UP)) : NULL;
	if (other && state == EVENT(UP)) {
		replace(learner, path, other);
		return;
	}
	if (other && path->noted.state == EVENT(UP))
		other->noted.is_replaced = false;
	note(learner, path, event);
	path->noted.state = state;
	path->noted.since = event.time;
	path->noted.is_replaced &= state != EVENT(UP) ||
				   sibling_of(path, false);
}

/* A change of route, or a teardown with a backup, takes several messages. */
static msec_t settles_at(const struct learned_path *path)
{
	return path->noted.state ? path->excused + DECISION_TIME : LONG_AGO;
}

msec_t history_deadline(const struct learner *learner,
			const struct learned_path *path,
			const struct selection *used)
{
	return sooner(sooner(NEVER, settles_at(path), learner->now),
		      granted_at(path, used), learner->now);
}

void history_update(struct learner *learner, struct learned_path *path,
		    const struct selection *used)
{
	uint8_t state;

	if (!begin(learner, path) || learner->now < settles_at(path))
		return;
	follow_link(learner, path, used);
	follow_refreshes(learner, path, used);
	follow_bypass(learner, path);
	follow_details(learner, path, used);
	follow_skipping(learner, path, used);
	state = state_of(learner, path, used);
	set_state(learner, path, state,
		  state_since(learner, path, used, state));
	follow_forwarding(learner, path);
	if (learner->now >= path->session->record_due)
		record_renew(learner, path);
}

/* A PathTear may follow the failure that led to it before the next update. */
void history_before_tear(struct learner *learner, struct learned_path *path)
{
	struct selection used = select_all(learner, path);
	const struct block *request = used.request;

	history_update(learner, path, &used);
	if (path->origin == ORIGIN_HERE && path->noted.has_begun &&
	    !path->noted.has_ended && !path_is_tree(path) &&
	    learner->now >= settles_at(path) &&
	    learner->now - path->resv_ended < DECISION_TIME && request &&
	    request->refreshed < path->resv_ended)
		set_state(learner, path, EVENT(DOWN), path->resv_ended);
}

void history_error(struct learner *learner, struct learned_path *path,
		   const struct rsvpdiag_last_error *error,
		   const struct rsvpdiag_addr *leaf)
{
	enum block_kind kind = error->type == RSVP_MSG_PATH_ERR ? PATH_IN :
								  RESV_IN;
	struct rsvpdiag_history_event event =
		event_now(learner,
			  error_preempts(error->code, error->value) ?
				  EVENT(PREEMPTED) :
				  EVENT(REFUSED),
			  about_of(kind + !error->raised));

	event.value = RSVPDIAG_HISTORY_ERROR(error->flags, error->code,
					     error->value);
	event.node = error->node;
	event.has_user = error->has_user;
	event.user = error->user;
	if (leaf)
		event.other = *leaf;
	if (error->standing && begin(learner, path))
		note(learner, path, event);
}

/* Does the node still get what its @own message rests on, with nothing else amiss? */
static bool is_fed(const struct learned_path *path, enum block_kind own)
{
	const struct block *input = first_block(path, own - 1);

	return input && input->freshness == SOFT_FRESH &&
	       !LIST_NEXT(input, entry) && path->noted.state == EVENT(UP) &&
	       !path->noted.troubles && !error_stands(path);
}

void history_block_ends(struct learner *learner, const struct block *block,
			uint8_t type)
{
	struct rsvpdiag_history_event event = event_about(learner, type, block);

	if (block_is_own(block) && is_fed(block->path, block->kind))
		event.value = EVENT(UNPROVOKED);
	if (!begin(learner, block->path))
		return;
	/* It was not refused after all, so it was up until now. */
	if (block->kind == RESV_IN && block->admission == ADMISSION_GRANTED &&
	    !error_stands(block->path) &&
	    learner->now - block->steady_since < DECISION_TIME &&
	    !block->path->noted.state)
		set_state(learner, block->path, EVENT(UP), block->steady_since);
	note(learner, block->path, event);
}

/* Only the head end of an LSP tears down what has failed. */
static bool ends_well(const struct learned_path *path,
		      const struct rsvpdiag_history_event *end)
{
	if (end->type != EVENT(TORN_DOWN))
		return false;
	if (path->origin == ORIGIN_HERE &&
	    !session_is_lsp(path->session->key.object))
		return true;
	if (path->noted.state == EVENT(DOWN) || error_stands(path) ||
	    path->noted.troubles & STOPPED_BITS)
		return false;
	return end->about == RSVPDIAG_ABOUT_PATH_IN ||
	       path->origin != ORIGIN_ELSEWHERE || path_is_tree(path);
}

/* State that times out after a gap may have been torn down during it. */
void history_path_ends(struct learner *learner, struct learned_path *path,
		       uint8_t type, enum block_kind kind)
{
	struct rsvpdiag_history_event end = event_now(learner, type,
						      about_of(kind));
	const struct block *block = first_block(path, kind);

	if (!begin(learner, path))
		return;
	end.node = path->noted.hops[kind];
	if (type == EVENT(TORN_DOWN) && kind == PATH_OUT && is_fed(path, kind))
		end.value = EVENT(UNPROVOKED);
	if (type == EVENT(TIMED_OUT) && block &&
	    !block_is_confirmed(learner, block))
		end.value = EVENT(UNCONFIRMED);
	path->noted.has_ended = true;
	note(learner, path, end);
	if (end.value != EVENT(UNCONFIRMED))
		set_state(learner, path,
			  ends_well(path, &end) ? EVENT(CLOSED) : EVENT(DOWN),
			  learner->now);
}

void history_add_times(struct objects *objects, const struct learner *learner,
		       const struct learned_path *path)
{
	struct path_times times = { path->noted.state,
				    path->noted.since / SECOND,
				    {} };
	struct times_object object;
	const struct block *block;

	for (int kind = 0; kind < SIGNALLED_WAYS; kind++) {
		for_each_block(block, path, kind) {
			if (block->renewed)
				times.last[kind] = later(
					times.last[kind],
					time_of_day(learner, block->refreshed));
		}
	}
	object = times_encode(&times);
	objects_add(objects, &object.object);
}

void history_restore(struct learned_path *path, const void *objects, size_t len)
{
	struct path_times times;

	if (!times_find(&times, objects, len) || times.state > EVENT(DOWN))
		return;
	path->noted.state = times.state;
	path->noted.since = times.since * SECOND;
}
