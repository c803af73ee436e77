// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "entrance.h"

#include <linux/mpls.h>

#include "base/devices.h"
#include "neighbour.h"
#include "objects/evidence.h"
#include "objects/names.h"
#include "objects/reservation.h"

#define LAST_LABEL 0xfffff

struct reading {
	const struct path *path;
	struct entrance *entrance;
	const char *obstacle;
};

static u32 vrf_of(const struct path *path)
{
	return path->query->vrf ? device_index(path->query->vrf) : 0;
}

struct rsvpdiag_key key_of(const struct path *path)
{
	return (struct rsvpdiag_key){ .session = path->query->session,
				      .sender = path->query->sender,
				      .vrf = vrf_of(path) };
}

static bool carries_packets(const struct hop *head)
{
	const struct rsvp_object *request =
		hop_object(head, RSVP_CLASS_LABEL_REQUEST);

	return !request || lsp_asks_for_mpls(request);
}

/* The head end's own hop in the trace, or NULL */
static const struct hop *head_of(const struct path *path)
{
	for (; path; path = path->upstream) {
		for (unsigned int i = 0; i < path->count; i++)
			if (hop_is_sender(path, &path->hops[i]))
				return &path->hops[i];
	}
	return NULL;
}

/* State that was pushed may not name the next hop, but that names the head end. */
static struct rsvpdiag_addr next_hop_in(const struct path *path)
{
	const struct hop *head = head_of(path);

	return head && !head->starts_reply && head->number > 1 &&
			       !hop_cloud(head) ?
		       head[-1].incoming :
		       (struct rsvpdiag_addr){};
}

static const char *read_next_hop(const struct path *path,
				 const struct hop *head,
				 struct entrance *entrance)
{
	if (!carries_packets(head))
		return "its labels are not MPLS labels";
	if (hop_says(head, RSVPDIAG_EVIDENCE_BYPASS_OUT))
		return "the LSP leaves over a backup, whose labels are not known";
	entrance->next_hop = hop_next(head);
	if (!entrance->next_hop.len)
		entrance->next_hop = next_hop_in(path);
	if (entrance->next_hop.len)
		entrance->oif = neighbour_link(&entrance->next_hop,
					       vrf_of(path));
	return NULL;
}

/* An explicit null must be that of the datagram's family. */
static const char *read_label(const struct path *path,
			      const struct rsvp_object *label,
			      struct entrance *entrance)
{
	u32 *value = &entrance->label;

	if (!label)
		return "the head end has no label";
	if (!lsp_label(label, value) || *value > LAST_LABEL)
		return "the head end's label is not one of MPLS";
	if (label_is_explicit_null(*value))
		*value = path->query->alen == RSVP_ALEN4 ? MPLS_LABEL_IPV4NULL :
							   MPLS_LABEL_IPV6NULL;
	else if (*value < MPLS_LABEL_FIRST_UNRESERVED &&
		 *value != MPLS_LABEL_IMPLNULL)
		return "the head end's label is a reserved one";
	if (address_is_zero(&entrance->next_hop) || !entrance->oif)
		return "the next hop is not known";
	return NULL;
}

/* A backup that stands by has a reservation too, on another link. */
static const char *read_resvs(const struct path *path,
			      const struct rsvpdiag_entry *entry,
			      struct entrance *entrance)
{
	for (size_t i = 0; i < entry->n_resvs; i++) {
		const struct rsvpdiag_resv *resv = &entry->resvs[i];

		if (resv->oif != entrance->oif && entry->n_resvs > 1)
			continue;
		entrance->oif = resv->oif;
		return read_label(path,
				  resv_object_for(resv, entry->path.key.sender,
						  RSVP_CLASS_LABEL),
				  entrance);
	}
	return entry->n_resvs ? "it is not known which reservation is in use" :
				read_label(path, NULL, entrance);
}

static int read_entry(const struct rsvpdiag_entry *entry, void *arg)
{
	const struct rsvpdiag_path *own = &entry->path;
	struct hop head = { .kind = HOP_ANSWERED,
			    .objects = own->objects,
			    .end = (const u8 *)own->objects +
				   own->objects_len };
	struct reading *reading = arg;

	head.has_evidence = evidence_find(&head.evidence, own->objects,
					  own->objects_len);
	reading->obstacle =
		read_next_hop(reading->path, &head, reading->entrance) ?:
			read_resvs(reading->path, entry, reading->entrance);
	return 0;
}

static const char *read_table(struct rsvpdiag *table, const struct path *path,
			      struct entrance *entrance)
{
	struct reading reading = { path, entrance,
				   "the head end has no state for it" };
	struct rsvpdiag_key key = key_of(path);

	rsvpdiag_get(table, &key, read_entry, &reading);
	return reading.obstacle;
}

static const char *read_trace(const struct path *path,
			      struct entrance *entrance)
{
	const struct hop *head = head_of(path);

	if (!head || !query_asks_for(path->query, RSVP_CLASS_LABEL) ||
	    !query_asks_for(path->query, RSVPDIAG_EVIDENCE_CLASS))
		return "the trace does not show the head end's label, and its table cannot be read";
	return read_next_hop(path, head, entrance) ?:
		       read_label(path, hop_object(head, RSVP_CLASS_LABEL),
				  entrance);
}

const char *entrance_find(struct rsvpdiag *table, const struct path *path,
			  struct entrance *entrance)
{
	*entrance = (struct entrance){};
	if (!object_is_lsp(path->query->session) ||
	    session_address(path->query->session).len != path->query->alen)
		return "it is not a point-to-point LSP";
	if (!path->sender_is_here)
		return "this host is not the head end";
	return table ? read_table(table, path, entrance) :
		       read_trace(path, entrance);
}
