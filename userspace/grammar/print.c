// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <math.h>

#include "base/addr.h"
#include "base/devices.h"
#include "base/hex.h"
#include "base/units.h"
#include "grammar/grammar.h"
#include "grammar/print.h"
#include "objects/style.h"
#include "objects/wire.h"
#include "proto/identity.h"

static bool is_plain(unsigned char letter)
{
	return letter > ' ' && letter <= '~' && !strchr("\"'\\#", letter);
}

void print_word(FILE *out, const char *word)
{
	const unsigned char *next = (const unsigned char *)word;

	while (is_plain(*next))
		next++;
	if (*word && !*next) {
		fputs(word, out);
		return;
	}
	putc('"', out);
	for (next = (const unsigned char *)word; *next; next++)
		fprintf(out, is_plain(*next) ? "%c" : "\\x%02x", *next);
	putc('"', out);
}

void print_device(FILE *out, const char *keyword, uint32_t index)
{
	char name[IF_NAMESIZE];

	fprintf(out, "%s ", keyword);
	print_word(out, device_name(index, name));
}

static void print_hex(FILE *out, const char *before,
		      const struct rsvp_object *object)
{
	fputs(before, out);
	hex_print(out, object, rsvp_object_len(object));
}

/* The address that opens a session or a sender, and the word after it */
struct endpoint {
	char addr[ADDR_TEXT_MAX];
	unsigned int alen;
	u32 word;
	bool lsp;
};

/* False if @object has another form, or a flag or reserved bit set. */
static bool read_endpoint(const struct rsvp_object *object,
			  const struct rsvp_form *form, struct endpoint *to)
{
	const __be32 *body = rsvp_object_body(object);

	to->lsp = object_is_lsp(object);
	if (rsvp_object_len(object) != form->len ||
	    (!to->lsp && object->ctype != rsvp_ip_ctype(form->alen)))
		return false;
	to->alen = form->alen;
	to->word = ntohl(body[form->alen / 4]);
	addr_format(body, form->alen, to->addr);
	return !(to->word & ~ntohl(form->mask));
}

/* For an object whose form is not &struct endpoint's */
static bool has_no_reserved_bits(const struct rsvp_object *object)
{
	u32 masked[RSVPDIAG_BUILD_MAX / 4];

	put_copy(masked, object);
	rsvp_identity_mask((void *)masked);
	return object_equal(masked, object);
}

static bool print_p2mp_session(FILE *out, const struct rsvp_object *object)
{
	unsigned int alen = rsvp_p2mp_session_alen(object);
	const __be32 *body = rsvp_object_body(object);
	char ext_id[ADDR_TEXT_MAX];

	if (!alen || !has_no_reserved_bits(object))
		return false;
	fprintf(out, "session p2mp-id %u tunnel-id %u ext-id %s",
		ntohl(body[0]), ntohl(body[1]),
		addr_format(body + 2, alen, ext_id));
	return true;
}

void print_session(FILE *out, const void *session)
{
	const struct rsvp_object *object = session;
	char text[ADDR_TEXT_MAX];
	struct endpoint dest;
	const char *proto;

	if (!read_endpoint(object, rsvp_session_form(object->ctype), &dest)) {
		if (!print_p2mp_session(out, object))
			print_hex(out, "session hex ", object);
		return;
	}
	if (dest.lsp) {
		addr_format((u8 *)rsvp_object_end(object) - dest.alen,
			    dest.alen, text);
		fprintf(out, "session %s tunnel-id %u ext-id %s", dest.addr,
			dest.word, text);
		return;
	}
	proto = grammar_proto_name(dest.word >> 24);
	if (!proto)
		snprintf(text, sizeof(text), "%u", dest.word >> 24);
	fprintf(out, "session %s proto %s port %u", dest.addr, proto ?: text,
		dest.word & UINT16_MAX);
}

static bool print_p2mp_source(FILE *out, const char *before,
			      const struct rsvp_object *object)
{
	const struct rsvp_form *form = rsvp_sender_form(object->ctype);
	const u8 *source = rsvp_object_body(object), *origin;
	char text[ADDR_TEXT_MAX];

	if (rsvp_object_len(object) != form->len ||
	    !has_no_reserved_bits(object))
		return false;
	origin = source + rsvp_sub_group_len(form->alen);
	fprintf(out, "%s%s lsp-id %u sub-group-id %u", before,
		addr_format(source, form->alen, text),
		get_be32(source + form->alen), get_be32(origin + form->alen));
	if (memcmp(source, origin, form->alen) != 0)
		fprintf(out, " sub-group-origin %s",
			addr_format(origin, form->alen, text));
	return true;
}

/* Prints nothing and returns false if words cannot express @object. */
static bool print_source(FILE *out, const char *before,
			 const struct rsvp_object *object)
{
	struct endpoint source;

	if (rsvp_sender_is_p2mp(object))
		return print_p2mp_source(out, before, object);
	if (!read_endpoint(object, rsvp_sender_form(object->ctype), &source))
		return false;
	fprintf(out, "%s%s %s %u", before, source.addr,
		source.lsp ? "lsp-id" : "sport", source.word);
	return true;
}

void print_sender(FILE *out, const void *sender)
{
	if (!print_source(out, "sender ", sender))
		print_hex(out, "sender hex ", sender);
}

void print_owner(FILE *out, uint8_t owner)
{
	const char *name = grammar_owner_name(owner);

	if (name)
		fprintf(out, "owner %s", name);
	else
		fprintf(out, "owner %u", owner);
}

void print_vrf(FILE *out, uint32_t vrf)
{
	char name[IF_NAMESIZE];

	if (!vrf)
		fputs(" vrf default", out);
	else if (!strcasecmp(device_name(vrf, name), "default"))
		fprintf(out, " vrf if%u", vrf);
	else
		print_device(out, " vrf", vrf);
}

void print_key(FILE *out, const struct rsvpdiag_key *key)
{
	print_session(out, key->session);
	putc(' ', out);
	print_sender(out, key->sender);
	if (key->vrf)
		print_vrf(out, key->vrf);
}

static bool is_amount(float value)
{
	return isfinite(value) && !signbit(value);
}

/* Does the grammar allow @spec, and would it make @object of it? */
static bool has_words(const struct rsvp_object *object,
		      const struct rsvpdiag_intserv *spec)
{
	u8 built[RSVPDIAG_BUILD_MAX];

	if (object->class_num == RSVP_CLASS_SENDER_TSPEC)
		rsvpdiag_build_tspec(built, spec);
	else if (spec->service == RSVPDIAG_SERVICE_GUARANTEED ||
		 spec->service == RSVPDIAG_SERVICE_CONTROLLED_LOAD)
		rsvpdiag_build_flowspec(built, spec);
	else
		return false;
	return object_equal(built, object) && is_amount(spec->rate) &&
	       is_amount(spec->burst) &&
	       (is_amount(spec->peak) || spec->peak == INFINITY) &&
	       is_amount(spec->rspec_rate) &&
	       spec->min_unit <= spec->max_packet;
}

static bool print_intserv(FILE *out, const struct rsvp_object *object)
{
	char rate[UNITS_TEXT_MAX], burst[UNITS_TEXT_MAX];
	struct rsvpdiag_intserv spec;

	if (rsvpdiag_read_intserv(object, rsvp_object_len(object), &spec) ||
	    !has_words(object, &spec))
		return false;
	if (spec.service == RSVPDIAG_SERVICE_GENERAL)
		fputs(" tspec", out);
	else if (spec.service == RSVPDIAG_SERVICE_GUARANTEED)
		fputs(" flowspec guaranteed", out);
	else
		fputs(" flowspec controlled-load", out);
	fprintf(out, " rate %s burst %s", rate_format(spec.rate, rate),
		size_format(spec.burst, burst));
	if (isfinite(spec.peak))
		fprintf(out, " peak %s", rate_format(spec.peak, rate));
	fprintf(out, " min %u max %u", spec.min_unit, spec.max_packet);
	if (spec.service == RSVPDIAG_SERVICE_GUARANTEED)
		fprintf(out, " rspec %s slack %u",
			rate_format(spec.rspec_rate, rate), spec.slack);
	return true;
}

static bool print_tunnel(FILE *out, const struct rsvp_object *object)
{
	const struct rsvp_object *filter = association_filter(object);
	struct endpoint source;

	if (object->ctype || !filter ||
	    rsvp_object_end(filter) != rsvp_object_end(object) ||
	    filter->class_num != RSVP_CLASS_FILTER_SPEC ||
	    !read_endpoint(filter, rsvp_sender_form(filter->ctype), &source))
		return false;
	fputs(" tunnel ", out);
	print_session(out, rsvp_object_body(object));
	return print_source(out, " sender ", filter);
}

static bool print_style(FILE *out, const struct rsvp_object *object)
{
	const char *name = style_name(object);

	if (name)
		fprintf(out, " style %s", name);
	return name;
}

/* Most keywords may come once, so @first says that the class is new. */
static bool print_in_words(FILE *out, const struct rsvp_object *object,
			   bool in_path, bool first)
{
	switch (object->class_num) {
	case RSVP_CLASS_SENDER_TSPEC:
	case RSVP_CLASS_FLOWSPEC:
		return first && print_intserv(out, object);
	case RSVP_CLASS_SESSION_ASSOC:
		return first && in_path && print_tunnel(out, object);
	case RSVP_CLASS_STYLE:
		return first && print_style(out, object);
	case RSVP_CLASS_FILTER_SPEC:
		return print_source(out, " filter ", object);
	default:
		return false;
	}
}

static void print_objects(FILE *out, const void *objects, size_t len,
			  bool in_path)
{
	const struct rsvp_object *object;
	bool seen[UINT8_MAX + 1] = {};

	if (!len)
		return;
	rsvp_for_each_object(object, objects, (const u8 *)objects + len) {
		if (!print_in_words(out, object, in_path,
				    !seen[object->class_num]))
			print_hex(out, " object ", object);
		seen[object->class_num] = true;
	}
}

static void print_tenure(FILE *out, uint32_t lifetime, uint8_t owner)
{
	if (lifetime)
		fprintf(out, " lifetime %u", lifetime);
	if (owner != RSVP_DIAG_OWNER_STATIC) {
		putc(' ', out);
		print_owner(out, owner);
	}
}

void print_path(FILE *out, const struct rsvpdiag_path *path)
{
	char text[ADDR_TEXT_MAX];

	print_key(out, &path->key);
	if (path->phop.len)
		fprintf(out, " phop %s",
			addr_format(path->phop.bytes, path->phop.len, text));
	if (path->lih)
		fprintf(out, " lih %u", path->lih);
	if (path->iif)
		print_device(out, " iif", path->iif);
	fprintf(out, " refresh %u k %u", path->refresh, path->k);
	print_tenure(out, path->lifetime, path->owner);
	print_objects(out, path->objects, path->objects_len, true);
}

void print_resv(FILE *out, const struct rsvpdiag_resv *resv, const char *oif)
{
	char name[IF_NAMESIZE];

	fputs("oif ", out);
	print_word(out, oif ?: device_name(resv->oif, name));
	if (resv->lih)
		fprintf(out, " lih %u", resv->lih);
	if (resv->merged)
		fputs(" merged", out);
	print_tenure(out, resv->lifetime, resv->owner);
	if (!style_of(resv))
		fputs(" style none", out);
	print_objects(out, resv->objects, resv->objects_len, false);
	if (style_lacks_filter(resv))
		fputs(" filter none", out);
}

void print_keyed_resv(FILE *out, const struct rsvpdiag_key *key,
		      const struct rsvpdiag_resv *resv, const char *oif)
{
	print_key(out, key);
	putc(' ', out);
	print_resv(out, resv, oif);
}

void print_record(FILE *out, const struct rsvpdiag_record *record)
{
	print_session(out, record->session);
	if (record->vrf)
		print_vrf(out, record->vrf);
	print_tenure(out, record->lifetime, RSVP_DIAG_OWNER_STATIC);
	print_hex(out, " object ", record->object);
}
