// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "query.h"

#include <rsvpdiag_evidence.h>
#include <sys/param.h>

#include "objects/heartbeat.h"
#include "objects/names.h"
#include "objects/times.h"
#include "proto/identity.h"

/* RFC 2745's objects, and those that explain a fault */
static void select_usual(struct query *query)
{
	static const struct selector usual[] = {
		{ RSVP_CLASS_SENDER_TSPEC, 0 },
		{ RSVP_CLASS_STYLE, 0 },
		{ RSVP_CLASS_FLOWSPEC, 0 },
		{ RSVP_CLASS_FILTER_SPEC, 0 },
		{ RSVPDIAG_EVIDENCE_CLASS, RSVPDIAG_EVIDENCE_CTYPE },
		{ RSVPDIAG_EVIDENCE_CLASS, HEARTBEAT_CTYPE },
		{ RSVP_CLASS_LABEL, 0 },
		{ RSVP_CLASS_LABEL_REQUEST, 0 },
		{ RSVP_CLASS_SESSION_ATTRIBUTE, 0 },
	};
	struct selector *end = mempcpy(query->select, usual, sizeof(usual));

	if (query->with_times)
		*end++ = (struct selector){ RSVPDIAG_EVIDENCE_CLASS,
					    TIMES_CTYPE };
	if (session_is_lsp(query->session)) {
		*end++ = (struct selector){ RSVP_CLASS_EXPLICIT_ROUTE, 0 };
		*end++ = (struct selector){ RSVP_CLASS_RECORD_ROUTE, 0 };
		*end++ = (struct selector){ RSVP_CLASS_DETOUR, 0 };
	}
	query->select_count = end - query->select;
}

void query_aim(struct query *query, const struct target *target)
{
	query->session = target_session(target);
	query->sender = target_sender(target);
	query->name = target_name(target);
	query->remembered = target->remembered;
	query->vrf = target_vrf(target);
	query->last_hop = target->last_hop;
	query->alen = target_alen(target);
	if (!query->plain && !query->select_count)
		select_usual(query);
}

static bool has_selector(const struct query *query, u8 class_num, u8 max_ctype)
{
	if (!query->select_count)
		return class_num == RSVP_CLASS_SENDER_TSPEC ||
		       class_num == RSVP_CLASS_STYLE ||
		       class_num == RSVP_CLASS_FLOWSPEC ||
		       class_num == RSVP_CLASS_FILTER_SPEC;

	for (unsigned int i = 0; i < query->select_count; i++)
		if (query->select[i].class_num == class_num &&
		    query->select[i].ctype <= max_ctype)
			return true;
	return false;
}

bool query_selects(const struct query *query, u8 class_num)
{
	return has_selector(query, class_num, 0);
}

bool query_asks_for(const struct query *query, u8 class_num)
{
	return has_selector(query, class_num, UINT8_MAX);
}

bool query_asks_for_rates(const struct query *query)
{
	return query_asks_for(query, RSVP_CLASS_SENDER_TSPEC) &&
	       query_asks_for(query, RSVP_CLASS_FLOWSPEC);
}

/* Each put_ function writes to zeroed memory and returns where it ended. */
static void *put_diagnostic(struct rsvp_diagnostic *diagnostic,
			    const struct query *query,
			    const struct requester *requester, u32 request_id)
{
	void *at;

	diagnostic->max_hops = query->max_hops;
	diagnostic->request_id = htonl(request_id);
	diagnostic->path_mtu = htons(MIN(query->path_mtu, requester->link_mtu));
	at = mempcpy(diagnostic->last_hop, query->last_hop.bytes, query->alen);
	at = put_copy(at, query->sender);
	at = put_addressed(at, RSVP_CLASS_FILTER_SPEC, requester->address.bytes,
			   query->alen, ntohs(requester->port));
	rsvp_object_init(&diagnostic->object, (u8 *)at - (u8 *)diagnostic,
			 RSVP_CLASS_DIAGNOSTIC, rsvp_ip_ctype(query->alen));
	return at;
}

static void *put_select(struct rsvp_object *object, const struct query *query)
{
	size_t len = query->select_count * sizeof(*query->select);

	memcpy(rsvp_object_body(object), query->select, len);
	rsvp_object_init(object, sizeof(*object) + roundup(len, 4),
			 RSVP_CLASS_DIAG_SELECT, RSVP_CTYPE_DIAG_SELECT);
	return rsvp_object_end(object);
}

static void *put_empty_route(struct rsvp_route *route, unsigned int alen)
{
	rsvp_object_init(&route->object, sizeof(*route), RSVP_CLASS_ROUTE,
			 rsvp_ip_ctype(alen));
	return route->nodes;
}

unsigned int query_build(void *buffer, const struct query *query,
			 const struct requester *requester, u32 request_id)
{
	struct rsvp_header *header = memset(buffer, 0, QUERY_MAX_LEN);
	void *at = put_copy(header + 1, query->session);

	at = put_addressed(at, RSVP_CLASS_RSVP_HOP, requester->address.bytes,
			   query->alen, 0);
	at = put_diagnostic(at, query, requester, request_id);
	if (query->select_count)
		at = put_select(at, query);
	if (query->hop_by_hop)
		at = put_empty_route(at, query->alen);

	return message_finish(header, RSVP_MSG_DREQ, QUERY_TTL, at);
}

bool query_answered_by(const struct rsvp_msg *request,
		       const struct rsvp_msg *reply)
{
	return reply->header->type == RSVP_MSG_DREP &&
	       reply->diagnostic->request_id ==
		       request->diagnostic->request_id &&
	       !memcmp(reply->diagnostic->last_hop,
		       request->diagnostic->last_hop, request->alen) &&
	       object_equal(reply->session, request->session) &&
	       object_equal(reply->sender, request->sender) &&
	       object_equal(reply->requester, request->requester);
}

/* Even the shortest quotation has the checksum, which covers the Request ID. */
bool query_is_quoted(const struct rsvp_msg *request, const void *quoted,
		     size_t len)
{
	return request->header && len >= sizeof(*request->header) &&
	       !memcmp(request->header, quoted, MIN(len, request->len));
}
