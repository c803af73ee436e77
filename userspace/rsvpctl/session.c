// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "session.h"

#include "base/socket.h"
#include "objects/evidence.h"
#include "objects/names.h"
#include "objects/reservation.h"
#include "objects/times.h"

/* @evidence is all zeros unless @has_evidence. */
struct facts {
	const struct rsvpdiag_entry *entry;
	struct rsvpdiag_evidence evidence;
	bool has_evidence;
	bool is_tail;
};

static const struct rsvp_object *path_object(const struct rsvpdiag_entry *entry,
					     u8 class_num)
{
	return objects_find(entry->path.objects, entry->path.objects_len,
			    class_num);
}

static const struct rsvp_object *resv_object(const struct rsvpdiag_entry *entry,
					     u8 class_num)
{
	if (!entry->n_resvs)
		return NULL;
	return resv_object_for(entry->resvs, entry->path.key.sender, class_num);
}

static bool is_own(const struct ifaddrs *own, const struct rsvpdiag_addr *addr)
{
	for (; own; own = own->ifa_next) {
		int family = own->ifa_addr ? own->ifa_addr->sa_family :
					     AF_UNSPEC;
		struct rsvpdiag_addr local;

		if (family != AF_INET && family != AF_INET6)
			continue;
		local = endpoint_addr(own->ifa_addr);
		if (same_addr(&local, addr))
			return true;
	}
	return false;
}

static bool says(const struct facts *facts, uint32_t flags)
{
	return facts->evidence.flags & flags;
}

static const char *role_of(const struct facts *facts)
{
	if (facts->is_tail)
		return "tail";
	if (facts->entry->path.phop.len)
		return "transit";
	if (facts->has_evidence && !says(facts, RSVPDIAG_EVIDENCE_ORIGINATES))
		return "unknown";
	return "head";
}

static const char *unreserved_state(const struct facts *facts)
{
	if (says(facts, RSVPDIAG_EVIDENCE_PENDING))
		return "pending";
	if (says(facts, RSVPDIAG_EVIDENCE_RESV_UNSEEN))
		return "unknown";
	return session_is_lsp(facts->entry->path.key.session) ? "down" :
								"unreserved";
}

/* An error that the node only heard of counts if it has had an effect. */
static const char *state_of(const struct facts *facts,
			    const struct session *session)
{
	const struct rsvpdiag_last_error *error = &facts->evidence.error;
	bool unreserved = !facts->entry->n_resvs && !facts->is_tail;
	bool is_short = load_is_short(&session->load);

	if (says(facts, RSVPDIAG_EVIDENCE_STOPPED))
		return "not-signalling";
	if (error->standing && (error->raised || unreserved || is_short))
		return "refused";
	if (says(facts, RSVPDIAG_EVIDENCE_UNANSWERED))
		return "not-signalling";
	if (unreserved)
		return unreserved_state(facts);
	if (facts->has_evidence && facts->entry->n_resvs &&
	    !resv_object(facts->entry, RSVP_CLASS_LABEL) &&
	    path_object(facts->entry, RSVP_CLASS_LABEL_REQUEST))
		return "down";
	if (is_short)
		return "under-reserved";
	return says(facts, RSVPDIAG_EVIDENCE_BYPASS_IN |
				   RSVPDIAG_EVIDENCE_BYPASS_OUT) ?
		       "on-bypass" :
		       "up";
}

/* The record spans make-before-break, but TIMES knows of this very LSP ID. */
static void add_history(struct session *session,
			const struct rsvpdiag_path *path,
			const struct records *records)
{
	struct rsvpdiag_history_sender sender = {};
	struct path_times times = {};

	session->has_history = records_sender(records, &path->key, &sender);
	session->has_history |= times_find(&times, path->objects,
					   path->objects_len);
	session->flaps = sender.flaps;
	if (times.state && times.state != sender.state)
		session->since = times.since * SECOND;
	else if (sender.state != RSVPDIAG_HISTORY_CLOSED)
		session->since = sender.since;
	session->in_state = later(clock_of_day() - session->since, 0);
}

struct session session_of(const struct rsvpdiag_entry *entry,
			  const struct ifaddrs *own,
			  const struct records *records)
{
	const struct rsvpdiag_path *path = &entry->path;
	struct facts facts = { .entry = entry };
	struct session session = {
		.name = lsp_name(
			path_object(entry, RSVP_CLASS_SESSION_ATTRIBUTE)),
		.to = session_address(path->key.session),
		.oif = entry->n_resvs ? entry->resvs->oif : 0,
		.load = load_of(path_object(entry, RSVP_CLASS_SENDER_TSPEC),
				resv_object(entry, RSVP_CLASS_FLOWSPEC)),
	};

	if (!session.to.len)
		session.to =
			lsp_leaf(path_object(entry, RSVP_CLASS_S2L_SUB_LSP));
	session.has_label = lsp_label(resv_object(entry, RSVP_CLASS_LABEL),
				      &session.label);
	facts.has_evidence = evidence_find(&facts.evidence, path->objects,
					   path->objects_len);
	facts.is_tail = says(&facts, RSVPDIAG_EVIDENCE_TERMINATES) ||
			(!facts.has_evidence && is_own(own, &session.to));
	session.next_hop = facts.evidence.next_hop;
	session.role = role_of(&facts);
	session.state = state_of(&facts, &session);
	add_history(&session, path, records);
	return session;
}
