// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "path.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "grammar/grammar.h"
#include "memory.h"
#include "objects/evidence.h"
#include "objects/heartbeat.h"
#include "objects/names.h"
#include "objects/reservation.h"
#include "objects/route.h"

#define FIRST_ROOM 8

struct path *path_new(const struct query *query)
{
	struct path *path = must_allocate(sizeof(*path));

	path->query = query;
	path->room = FIRST_ROOM;
	path->hops = must_resize(NULL, path->room, sizeof(*path->hops));
	return path;
}

void path_free(struct path *path)
{
	if (!path)
		return;
	while (path->witnesses) {
		struct witness *first = path->witnesses;

		path->witnesses = first->next;
		path_free(first->answer);
		free(first);
	}
	path_free(path->upstream);
	path_free(path->far_end);
	path_truncate(path, 0);
	free(path->hops);
	free(path);
}

static struct hop *add_hop(struct path *path, enum hop_kind kind)
{
	struct hop *hop;

	if (path->count == MAX_HOPS)
		return NULL;
	if (path->count == path->room) {
		path->room *= 2;
		path->hops = must_resize(path->hops, path->room, sizeof(*hop));
	}
	hop = &path->hops[path->count++];
	*hop = (struct hop){ .kind = kind, .number = path->count };
	return hop;
}

/* Add one lost hop, and then more until the path has @last_number hops. */
static void add_lost(struct path *path, int last_number)
{
	while (add_hop(path, HOP_LOST) && (int)path->count < last_number)
		;
}

static struct rsvpdiag_addr
response_address(const struct rsvp_response *response,
		 enum rsvp_response_addr which, unsigned int alen)
{
	return addr_from(rsvp_response_addr(response, which, alen), alen);
}

static struct watch watch_of(const struct hop *hop, unsigned int alen)
{
	struct heartbeat beat;

	if (!heartbeat_find(&beat, hop->objects, hop->end - hop->objects))
		return (struct watch){};
	return (struct watch){ heartbeat_is_stale(&beat, hop->arrival) ?
				       WATCH_STALE :
				       WATCH_LIVE,
			       beat.watched, beat.refresh,
			       alen == RSVP_ALEN4 ? beat.router4 : beat.router6,
			       beat.down_links };
}

static void read_response(struct hop *hop, const void *data, unsigned int len,
			  const struct query *query)
{
	unsigned int alen = query->alen;
	const struct rsvp_response_status *status;
	struct rsvp_response *response = must_resize(NULL, len, 1);
	const struct rsvp_object *flowspec;

	memcpy(response, data, len);
	status = rsvp_response_status(response, alen);

	hop->response = response;
	hop->objects = status + 1;
	hop->end = rsvp_object_end(&response->object);
	hop->filter = filter_among_several(hop->objects, hop->end,
					   query->sender);
	hop->omits_filters = !query_asks_for(query, RSVP_CLASS_FILTER_SPEC);
	hop->arrival = ntohl(response->arrival);
	hop->outgoing = response_address(response, RSVP_RESPONSE_OUTGOING,
					 alen);
	hop->incoming = response_address(response, RSVP_RESPONSE_INCOMING,
					 alen);
	hop->phop = response_address(response, RSVP_RESPONSE_PHOP, alen);
	hop->d_ttl = status->d_ttl;
	hop->merged = status->flags & RSVP_STATUS_MERGED;
	hop->errors = (status->flags & RSVP_STATUS_ERROR_MASK) >>
		      RSVP_STATUS_ERROR_SHIFT;
	hop->k = status->flags & RSVP_STATUS_K_MASK;
	hop->refresh = ntohs(status->refresh);
	flowspec = hop_object(hop, RSVP_CLASS_FLOWSPEC);
	hop->load = load_of(hop_object(hop, RSVP_CLASS_SENDER_TSPEC), flowspec);
	hop->has_reservation = flowspec || hop_object(hop, RSVP_CLASS_STYLE) ||
			       hop_object(hop, RSVP_CLASS_FILTER_SPEC);
	hop->has_evidence = evidence_find(&hop->evidence, hop->objects,
					  hop->end - hop->objects);
	hop->watch = watch_of(hop, alen);
}

void path_add_reply(struct path *path, const struct reassembly *reply,
		    const struct rsvpdiag_addr *last_hop)
{
	unsigned int offset = 0;
	int base = path->count;

	for (unsigned int i = 0; i < reply->count; i++) {
		const struct piece *piece = &reply->pieces[i];
		struct hop *hop;

		if (piece->offset != offset)
			add_lost(path, base + piece->claimed_hop - 1);
		hop = add_hop(path, HOP_ANSWERED);
		if (!hop)
			break;
		read_response(hop, reply->data + piece->offset, piece->len,
			      path->query);
		hop->starts_reply = !piece->offset;
		hop->asked_at = hop->starts_reply ? *last_hop : hop[-1].phop;
		hop->ends_bypass = !hop->starts_reply &&
				   hop_says(&hop[-1],
					    RSVPDIAG_EVIDENCE_BYPASS_IN);
		offset = piece->offset + piece->len;
	}

	path->open_ended = !reassembly_has_end(reply);
	if (path->open_ended || offset != reply->total)
		add_lost(path, base + (int)reply->hop_count);
	path->path_mtu = reply->path_mtu;
	path->fragments = reply->fragments;
}

struct hop *path_add_silent(struct path *path, struct rsvpdiag_addr address)
{
	struct hop *hop = add_hop(path, HOP_SILENT);

	if (hop)
		hop->asked_at = address;
	return hop;
}

void path_add_answer(struct path *path, struct path *answer)
{
	struct hop *hop = add_hop(path, HOP_ANSWERED);

	if (!hop)
		return;
	*hop = answer->hops[--answer->count];
	hop->number = path->count;
}

void path_truncate(struct path *path, unsigned int count)
{
	while (path->count > count)
		free(path->hops[--path->count].response);
}

unsigned int path_count_kind(const struct path *path, enum hop_kind kind)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < path->count; i++)
		count += path->hops[i].kind == kind;
	return count;
}

const struct hop *path_hop_at(const struct path *path,
			      const struct rsvpdiag_addr *address)
{
	for (unsigned int i = 0; i < path->count; i++)
		if (hop_has_address(&path->hops[i], address))
			return &path->hops[i];
	return NULL;
}

const struct hop *path_answer(const struct path *path, unsigned int number)
{
	if (!number || number > path->count ||
	    path->hops[number - 1].kind != HOP_ANSWERED)
		return NULL;
	return &path->hops[number - 1];
}

/* Compare the upstream side only: a loop may re-enter by another interface. */
const struct hop *path_first_visit(const struct path *path,
				   const struct hop *hop)
{
	if (address_is_zero(&hop->incoming))
		return NULL;
	for (unsigned int i = 0; i < path->count && &path->hops[i] != hop; i++)
		if (same_addr(&path->hops[i].incoming, &hop->incoming) &&
		    same_addr(&path->hops[i].phop, &hop->phop))
			return &path->hops[i];
	return NULL;
}

const struct hop *path_loop(const struct path *path)
{
	for (unsigned int i = 0; i < path->count; i++)
		if (path_first_visit(path, &path->hops[i]))
			return &path->hops[i];
	return NULL;
}

unsigned int path_distinct(const struct path *path)
{
	const struct hop *repeat = path_loop(path);

	return repeat ? repeat->number - 1 : path->count;
}

struct span path_name(const struct path *path)
{
	struct span name = path->query->name;

	for (const struct witness *at = path->witnesses; at; at = at->next)
		if (at->sender && !name.len)
			name = (struct span){ (const u8 *)at->history.name,
					      at->history.name_len };
	for (; path && !name.len; path = path->upstream)
		for (unsigned int i = path->count; i && !name.len; i--)
			name = lsp_name(
				hop_object(&path->hops[i - 1],
					   RSVP_CLASS_SESSION_ATTRIBUTE));
	return name;
}

enum outcome path_outcome(const struct path *path)
{
	const struct hop *last;

	if (!path_count_kind(path, HOP_ANSWERED))
		return OUTCOME_NO_REPLY;
	last = &path->hops[path->count - 1];
	if (hop_is_sender(path, last))
		return OUTCOME_SENDER;
	if (hop_has_path(last) && last->number == path->query->max_hops)
		return OUTCOME_HOP_LIMIT;
	if (path_loop(path))
		return OUTCOME_LOOP;
	if (last->kind == HOP_SILENT)
		return OUTCOME_SILENT;
	if (last->kind == HOP_LOST)
		return OUTCOME_END_LOST;
	return hop_has_path(last) ? OUTCOME_STOPPED : OUTCOME_NO_PATH;
}

const struct hop *path_holder_above(const struct path *path,
				    const struct hop *hop)
{
	const struct hop *above = path_answer(path, hop->number + 1);

	if (above)
		return hop_has_path(above) ? above : NULL;
	return path->upstream ? path->upstream->hops : NULL;
}

bool path_falls_silent_above(const struct path *path, const struct hop *hop)
{
	while ((hop = path_answer(path, hop->number + 1))) {
		if (hop_says(hop, RSVPDIAG_EVIDENCE_STOPPED) ||
		    (hop_says(hop, RSVPDIAG_EVIDENCE_UNANSWERED) &&
		     !hop->evidence.sent_from.len))
			return true;
	}
	return false;
}

/* The sender knows nothing of a sub-group that another router has made. */
bool path_is_unsent(const struct path *path)
{
	const struct rsvp_object *sender = path->query->sender;
	struct rsvpdiag_addr own = sender_address(sender);
	const u8 *originator = object_body(sender).data + own.len + 4;

	return path->sender == HOLDING_NOTHING &&
	       !(rsvp_sender_is_p2mp(sender) &&
		 memcmp(originator, own.bytes, own.len) != 0);
}

bool path_is_watched(const struct path *path)
{
	for (unsigned int i = 0; i < path->count; i++)
		if (path->hops[i].watch.state)
			return true;
	return path->sender_watch.state || path->query->remembered;
}

bool path_complete(const struct path *path)
{
	return path_count_kind(path, HOP_ANSWERED) &&
	       !path_count_kind(path, HOP_LOST);
}

bool path_succeeded(const struct path *path)
{
	enum outcome outcome = path_outcome(path);

	return (outcome == OUTCOME_SENDER || outcome == OUTCOME_HOP_LIMIT) &&
	       path_count_kind(path, HOP_ANSWERED) == path->count;
}

unsigned int path_gap_end(const struct path *path, const struct hop *hop)
{
	unsigned int last = hop->number;

	while (hop->kind == HOP_LOST && last < path->count &&
	       path->hops[last].kind == HOP_LOST)
		last++;
	return last;
}

struct gap_text gap_text(const struct path *path, const struct hop *hop)
{
	unsigned int last = path_gap_end(path, hop);
	struct gap_text text;

	if (path->open_ended && last == path->count)
		snprintf(text.s, sizeof(text.s), "hop %u onwards", hop->number);
	else if (last == hop->number)
		snprintf(text.s, sizeof(text.s), "hop %u", last);
	else
		snprintf(text.s, sizeof(text.s), "hops %u-%u", hop->number,
			 last);
	return text;
}

bool hop_has_address(const struct hop *hop, const struct rsvpdiag_addr *address)
{
	return (same_addr(address, &hop->outgoing) ||
		same_addr(address, &hop->incoming) ||
		same_addr(address, &hop->asked_at)) &&
	       !address_is_zero(address);
}

bool hop_is_called(const struct hop *hop, const struct rsvpdiag_addr *address)
{
	return hop_has_address(hop, address) ||
	       (!address_is_zero(address) &&
		(same_addr(address, &hop->alias) ||
		 same_addr(address, &hop->hearsay.address) ||
		 same_addr(address, &hop->hearsay.router_id) ||
		 same_addr(address, &hop->evidence.sent_from) ||
		 same_addr(address, &hop->watch.router)));
}

const struct hop *path_hop_called(const struct path *path,
				  const struct rsvpdiag_addr *address)
{
	for (unsigned int i = 0; i < path->count; i++)
		if (hop_is_called(&path->hops[i], address))
			return &path->hops[i];
	return NULL;
}

bool has_watched(const struct watch *watch, unsigned int refresh,
		 unsigned int quarters)
{
	return watch->state == WATCH_NONE ||
	       (watch->state == WATCH_LIVE &&
		watch->seconds >
			(uint64_t)(refresh ?: LONGEST_REFRESH / SECOND) *
				quarters / 4);
}

const struct rsvpdiag_addr *hop_address(const struct hop *hop)
{
	return address_is_zero(&hop->outgoing) ? &hop->asked_at :
						 &hop->outgoing;
}

/* Every router may have the same address on some bridge or management link. */
static bool tells_own_router(const struct path *path, const struct hop *hop)
{
	for (unsigned int i = 0; i < path->count; i++) {
		const struct hop *other = &path->hops[i];

		if (same_addr(&other->watch.router, &hop->watch.router) &&
		    hop_has_path(hop) && hop_has_path(other) &&
		    !same_addr(&other->incoming, &hop->incoming))
			return false;
	}
	return hop->watch.router.len;
}

/*
 * The key names both ends even when they are silent. Between them the incoming
 * interface is the same on every branch, and is the next hop of the router above.
 */
struct rsvpdiag_addr hop_router(const struct path *path, const struct hop *hop)
{
	struct rsvpdiag_addr sender = sender_address(path->query->sender);
	struct rsvpdiag_addr session = session_address(path->query->session);

	if (tells_own_router(path, hop))
		return hop->watch.router;
	if (hop_is_sender(path, hop) || hop_has_address(hop, &sender))
		return sender;
	if (address_is_unique(&session) && hop_is_receiver(path, hop))
		return session;
	if (address_is_unique(&hop->incoming))
		return hop->incoming;
	return address_is_unique(&hop->alias) ? hop->alias : *hop_address(hop);
}

/* A stored route may still begin with the node itself (RFC 3209 4.3.4.1). */
struct rsvpdiag_addr hop_next(const struct hop *hop)
{
	struct span nodes =
		route_nodes(hop_object(hop, RSVP_CLASS_EXPLICIT_ROUTE));
	struct route_node node, next = {};
	bool is_next = address_is_zero(&hop->phop);

	if (hop->has_evidence)
		return hop->evidence.next_hop;
	while (route_take(&nodes, &node)) {
		bool is_own = hop_has_address(hop, &node.addr);

		if (is_own || is_next)
			next = is_own ? (struct route_node){} : node;
		is_next = is_own;
	}
	return route_node_is_exact(&next) ? next.addr :
					    (struct rsvpdiag_addr){};
}

bool hop_is_on_route(const struct hop *hop)
{
	return !hop->has_evidence ||
	       !(hop_says(hop, RSVPDIAG_EVIDENCE_PHOP_OVERDUE |
				       RSVPDIAG_EVIDENCE_BYPASS_OUT) ||
		 hop_object(hop, RSVP_CLASS_DETOUR));
}

bool hop_next_is_adjacent(const struct hop *hop)
{
	return !hop->has_evidence ||
	       hop_object(hop, RSVP_CLASS_LABEL_REQUEST) ||
	       addr_on_one_link(&hop->evidence.next_hop,
				&hop->evidence.sent_from);
}

bool hop_is_sender(const struct path *path, const struct hop *hop)
{
	struct rsvpdiag_addr sender = sender_address(path->query->sender);

	if (!hop_has_path(hop) || hop_has_address(hop, &sender))
		return hop_has_path(hop);
	if (hop->has_evidence)
		return hop_says(hop, RSVPDIAG_EVIDENCE_ORIGINATES);
	return address_is_zero(&hop->phop);
}

/*
 * Without evidence, nothing says that a node is a leaf of a tree, so infer it.
 * Only hop 1 can be the receiver, and only if it has no outgoing interface. It
 * must also be this host, or hop 2 must hold a reservation, which hop 1 can
 * then only have requested for itself.
 */
bool hop_is_receiver(const struct path *path, const struct hop *hop)
{
	struct rsvpdiag_addr session = session_address(path->query->session);
	const struct hop *upstream = path_answer(path, hop->number + 1);

	if (hop->number == 1 && hop_says(hop, RSVPDIAG_EVIDENCE_TERMINATES))
		return true;
	if (!session_is_multipoint(path->query->session))
		return hop_has_address(hop, &session);
	return hop->number == 1 && address_is_zero(&hop->outgoing) &&
	       (path->starts_here || (upstream && upstream->has_reservation));
}

/* Without the FILTER_SPECs, the first of several may be another sender's. */
static bool is_ambiguous(const struct hop *hop, const struct rsvp_object *first)
{
	const void *rest = rsvp_object_end(first);

	return hop->omits_filters &&
	       objects_find(rest, hop->end - rest, first->class_num);
}

const struct rsvp_object *hop_object(const struct hop *hop, u8 class_num)
{
	static const u8 unreadable[] __aligned(4) = { 0, 4, 0, 0 };
	const struct rsvp_object *first =
		objects_find(hop->objects, hop->end - hop->objects, class_num);
	bool is_per_sender = class_num == RSVP_CLASS_FLOWSPEC ||
			     class_num == RSVP_CLASS_LABEL;

	if (!first)
		return NULL;
	if (hop->filter &&
	    (is_per_sender ||
	     (class_num == RSVP_CLASS_RECORD_ROUTE && first > hop->filter)))
		return filter_object(hop->objects, hop->end, hop->filter,
				     class_num);
	if (is_per_sender && is_ambiguous(hop, first))
		return (const void *)unreadable;
	return first;
}

/* The Resv's, which follows the reservation; a Path's lists the hops above. */
const struct rsvp_object *hop_recorded_route(const struct path *path,
					     const struct hop *hop)
{
	const struct rsvp_object *object, *found = NULL;
	bool is_downstream = hop_is_sender(path, hop);

	if (hop->filter)
		return filter_object(hop->objects, hop->end, hop->filter,
				     RSVP_CLASS_RECORD_ROUTE);
	rsvp_for_each_object(object, hop->objects, hop->end) {
		is_downstream |= object->class_num == RSVP_CLASS_STYLE ||
				 object->class_num == RSVP_CLASS_FLOWSPEC;
		if (is_downstream &&
		    object->class_num == RSVP_CLASS_RECORD_ROUTE)
			found = object;
	}
	return found;
}

/* A sending host reserves nothing, but the head end of an LSP needs its label. */
static bool shows_no_reservation(const struct path *path, const struct hop *hop)
{
	const struct query *query = path->query;

	if (!hop_has_path(hop) || hop->has_reservation)
		return false;
	if (hop_is_sender(path, hop) &&
	    !(hop->has_evidence && session_is_lsp(query->session)))
		return false;
	return (query_selects(query, RSVP_CLASS_STYLE) ||
		query_selects(query, RSVP_CLASS_FLOWSPEC)) &&
	       !hop_is_receiver(path, hop);
}

bool hop_awaits_resv(const struct path *path, const struct hop *hop)
{
	while ((hop = path_answer(path, hop->number - 1)) &&
	       !hop->has_reservation) {
		if (hop_says(hop, RSVPDIAG_EVIDENCE_PENDING))
			return true;
	}
	return false;
}

bool hop_hides_reservation(const struct path *path, const struct hop *hop)
{
	return shows_no_reservation(path, hop) &&
	       (hop_says(hop, RSVPDIAG_EVIDENCE_RESV_UNSEEN) ||
		hop_awaits_resv(path, hop));
}

bool hop_lacks_reservation(const struct path *path, const struct hop *hop)
{
	return shows_no_reservation(path, hop) &&
	       !hop_hides_reservation(path, hop);
}

bool hop_hides_path(const struct path *path, const struct hop *hop)
{
	const struct hop *holder = path_holder_above(path, hop);

	if (!(hop->errors & RSVP_R_NO_PATH))
		return false;
	if (!hop->starts_reply &&
	    hop_says(&hop[-1], RSVPDIAG_EVIDENCE_PHOP_HEARD))
		return true;
	return holder && path->next == HOLDING_NOTHING &&
	       hop_says(holder, RSVPDIAG_EVIDENCE_NHOP_HEARD);
}

/* At a LAST-HOP, D-TTL is its distance from us, which is not on the path. */
unsigned int hop_cloud(const struct hop *hop)
{
	const struct rsvpdiag_forwarding *below;

	if (hop->starts_reply || hop->ends_bypass || hop->kind != HOP_ANSWERED)
		return 0;
	/* The request may have taken another route than an LSP's Path. */
	below = &hop[-1].evidence.forwarding;
	return below->skipped || below->has_label ? below->skipped :
						    MAX(hop->d_ttl, 1) - 1;
}

/* Arrival times wrap every 18 hours, so take the shorter way round. */
double hop_seconds_after(const struct hop *hop, const struct hop *other)
{
	return (int32_t)(hop->arrival - other->arrival) /
	       (double)NTP_TICKS_PER_SECOND;
}

bool hop_tunnel(const struct hop *hop, struct flow *flow)
{
	const struct rsvp_object *object = hop_object(hop,
						      RSVP_CLASS_SESSION_ASSOC);
	const struct rsvp_object *filter = object ? association_filter(object) :
						    NULL;
	struct rsvp_object *sender = (void *)flow->sender;

	if (!filter || rsvp_object_len(filter) > sizeof(flow->sender))
		return false;
	put_copy(flow->session, rsvp_object_body(object));
	put_copy(sender, filter);
	sender->class_num = RSVP_CLASS_SENDER_TEMPLATE;
	return !rsvp_sender_error(sender, rsvp_object_len(sender));
}
