// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "select.h"

#define ANY_CTYPE 0

/* One walk over the objects: to note them in @found, or one that @copies them @to */
struct selection {
	const struct rsvp_object *select;
	struct rsvp_selected *found;
	u8 *to;
	bool copies;
};

static bool is_selected(const struct rsvp_object *select,
			const struct rsvp_object *object)
{
	const u8 *pair = rsvp_object_body(select),
		 *end = rsvp_object_end(select);

	for (; pair != end; pair += 2) {
		if (pair[0] == object->class_num &&
		    (pair[1] == ANY_CTYPE || pair[1] == object->ctype))
			return true;
	}
	return false;
}

static bool is_named(const struct rsvp_object *select,
		     const struct rsvp_object *object)
{
	return rsvp_select_names(select, object->class_num, object->ctype);
}

static void note_run(struct rsvp_selected *found, const void *data,
		     unsigned int len)
{
	struct rsvp_run *next;

	found->len += len;
	if (found->count > RSVP_MAX_RUNS)
		return;
	next = &found->runs[found->count];
	if (found->count && next[-1].data + next[-1].len == data)
		next[-1].len += len;
	else if (found->count++ < RSVP_MAX_RUNS)
		*next = (struct rsvp_run){ data, len };
}

static void add_octets(struct selection *selection, const void *data,
		       unsigned int len)
{
	if (!selection->copies)
		note_run(selection->found, data, len);
	else
		selection->to = (u8 *)memcpy(selection->to, data, len) + len;
}

static void add_if_selected(struct selection *selection,
			    const struct rsvp_object *object)
{
	if (is_selected(selection->select, object))
		add_octets(selection, object, rsvp_object_len(object));
}

/*
 * A run of one type, such as the filters of a shared reservation, is looked up
 * once: the requester chooses how long the list is.
 */
static void add_stored(struct selection *selection,
		       const struct rsvp_stored *stored)
{
	const struct rsvp_object *object, *previous = NULL;
	const u8 *data = rsvp_stored_data(stored);
	bool selected = false;

	rsvp_for_each_object(object, data + stored->tunnel_len,
			     data + stored->len) {
		if (!previous || previous->class_num != object->class_num ||
		    previous->ctype != object->ctype)
			selected = is_selected(selection->select, object);
		if (selected)
			add_octets(selection, object, rsvp_object_len(object));
		previous = object;
	}
}

static void add_hop(struct selection *selection,
		    const struct rsvp_path_state *path, unsigned int alen)
{
	struct {
		struct rsvp_object object;
		__be32 words[RSVP_ADDR_WORDS + 1];
	} hop;

	rsvp_object_init(&hop.object, rsvp_endpoint_len(alen),
			 RSVP_CLASS_RSVP_HOP, rsvp_ip_ctype(alen));
	if (!is_selected(selection->select, &hop.object))
		return;
	memcpy(hop.words, path->phop, sizeof(path->phop));
	hop.words[alen / 4] = rsvp_addr_is_zero(path->phop, alen) ? 0 :
								    path->lih;
	add_octets(selection, &hop, rsvp_endpoint_len(alen));
	/* It will have to be made again. */
	if (!selection->copies)
		selection->found->count = RSVP_MAX_RUNS + 1;
}

static void add_state(struct selection *selection,
		      const struct rsvp_facts *facts, unsigned int alen)
{
	const struct rsvp_stored *path_objects = &facts->path->objects;

	if (path_objects->tunnel_len)
		add_octets(selection, rsvp_stored_data(path_objects),
			   path_objects->tunnel_len);
	add_hop(selection, facts->path, alen);
	add_if_selected(selection, facts->sender);
	add_stored(selection, path_objects);
	if (facts->resv)
		add_stored(selection, &facts->resv->objects);
}

static void add_node_objects(struct selection *selection, const u8 *objects,
			     unsigned int len)
{
	const struct rsvp_object *object;

	rsvp_for_each_object(object, objects, objects + len) {
		if (is_named(selection->select, object))
			add_octets(selection, object, rsvp_object_len(object));
	}
}

static void add_all(struct selection *selection, const struct rsvp_facts *facts,
		    unsigned int alen)
{
	if (facts->path)
		add_state(selection, facts, alen);
	if (facts->node_objects_len)
		add_node_objects(selection, facts->node_objects,
				 facts->node_objects_len);
	if (facts->record && is_named(selection->select, facts->record))
		add_octets(selection, facts->record,
			   rsvp_object_len(facts->record));
}

noinline __flatten void rsvp_select_find(struct rsvp_selected *found,
					 const struct rsvp_object *select,
					 const struct rsvp_facts *facts,
					 unsigned int alen)
{
	found->len = 0;
	found->count = 0;
	add_all(&(struct selection){ .select = select, .found = found }, facts,
		alen);
}

noinline __flatten void rsvp_select_copy(u8 *to,
					 const struct rsvp_selected *found,
					 const struct rsvp_object *select,
					 const struct rsvp_facts *facts,
					 unsigned int alen)
{
	struct selection selection = { .select = select,
				       .to = to,
				       .copies = true };
	unsigned int i;

	if (found->count > RSVP_MAX_RUNS) {
		add_all(&selection, facts, alen);
		return;
	}
	for (i = 0; i < found->count; i++)
		add_octets(&selection, found->runs[i].data, found->runs[i].len);
}
