// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/lsp.h"
#include "objects/names.h"

/* RFC 3209 section 4.7 */
#define CTYPE_ATTRIBUTE 7
#define CTYPE_ATTRIBUTE_WITH_AFFINITIES 1
#define AFFINITIES_LEN 12
#define PRIORITIES_LEN 2

bool lsp_take_name(struct span *rest, struct span *name)
{
	const u8 *len = span_take(rest, 1);

	if (!len || *len > rest->len)
		return false;
	*name = (struct span){ rest->data, *len };
	/* Some routers count the padding in the length. */
	while (name->len && !name->data[name->len - 1])
		name->len--;
	rest->len = 0;
	return true;
}

/* A SESSION_ATTRIBUTE from its flags on; empty if it has none that we can find */
static struct span from_flags(const struct rsvp_object *attribute)
{
	size_t skip = PRIORITIES_LEN;
	struct span rest;

	if (attribute && attribute->ctype == CTYPE_ATTRIBUTE_WITH_AFFINITIES)
		skip += AFFINITIES_LEN;
	else if (!attribute || attribute->ctype != CTYPE_ATTRIBUTE)
		return (struct span){};
	rest = object_body(attribute);
	return span_take(&rest, skip) ? rest : (struct span){};
}

u8 lsp_flags(const struct rsvp_object *attribute)
{
	struct span rest = from_flags(attribute);

	return rest.len ? *rest.data : 0;
}

struct span lsp_name(const struct rsvp_object *attribute)
{
	struct span name = { (const u8 *)"", 0 }, rest = from_flags(attribute);

	if (span_take(&rest, 1))
		lsp_take_name(&rest, &name);
	return name;
}

struct name_text lsp_name_text(struct span name)
{
	struct name_text text;

	escape_text(text.s, sizeof(text.s), name.data, name.len);
	return text;
}

void lsp_print_name(FILE *out, struct span name, size_t room)
{
	struct name_text text = lsp_name_text(name);
	bool is_cut = strlen(text.s) > room;

	if (is_cut)
		escape_text(text.s, room + 1, name.data, name.len);
	if (strpbrk(text.s, " \",") || !strcmp(text.s, "-"))
		escape_print_quoted(out, text.s);
	else
		fputs(text.s, out);
	if (is_cut)
		fputs("...", out);
}

/* C-Types of LABEL_REQUEST, and the fields of a generalized one (RFC 3471 3.1.1) */
#define REQUEST_PLAIN 1
#define REQUEST_GENERALIZED 4
#define ENCODING_PACKET 1
#define SWITCHING_PSC_1 1
#define SWITCHING_PSC_4 4

bool lsp_asks_for_mpls(const struct rsvp_object *request)
{
	struct span body;

	if (!request || request->ctype != REQUEST_GENERALIZED)
		return request && request->ctype == REQUEST_PLAIN;
	body = object_body(request);
	return body.len && body.data[0] == ENCODING_PACKET &&
	       body.data[1] >= SWITCHING_PSC_1 &&
	       body.data[1] <= SWITCHING_PSC_4;
}

bool lsp_label(const struct rsvp_object *label, u32 *value)
{
	if (!label || object_body(label).len != sizeof(*value))
		return false;
	*value = get_be32(rsvp_object_body(label));
	return true;
}

struct rsvpdiag_addr lsp_leaf(const struct rsvp_object *object)
{
	if (!object || object->class_num != RSVP_CLASS_S2L_SUB_LSP ||
	    !rsvp_is_alen(object_body(object).len))
		return (struct rsvpdiag_addr){};
	return addr_from(rsvp_object_body(object), object_body(object).len);
}
