// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <math.h>
#include <netdb.h>

#include "base/addr.h"
#include "base/units.h"
#include "grammar/grammar.h"
#include "objects/style.h"
#include "objects/wire.h"
#include "proto/identity.h"

#define DEFAULT_MIN_UNIT 64
#define DEFAULT_MAX_PACKET 1500

/* Saved files use these, so they must not depend on /etc/protocols. */
static const struct {
	const char *name;
	u8 number;
} protocols[] = { { "udp", IPPROTO_UDP },	  { "tcp", IPPROTO_TCP },
		  { "icmp", IPPROTO_ICMP },	  { "gre", IPPROTO_GRE },
		  { "esp", IPPROTO_ESP },	  { "ah", IPPROTO_AH },
		  { "sctp", IPPROTO_SCTP },	  { "dccp", IPPROTO_DCCP },
		  { "udplite", IPPROTO_UDPLITE }, {} };

static const char *const owners[] = {
	[RSVP_DIAG_OWNER_STATIC] = "static",
	[RSVP_DIAG_OWNER_LEARNED] = "learned",
	NULL,
};

static const char *const actions[] = {
	[RSVP_DIAG_ACTION_ALLOW] = "allow",
	[RSVP_DIAG_ACTION_DENY] = "deny",
	NULL,
};

const char *grammar_proto_name(uint8_t proto)
{
	int i;

	for (i = 0; protocols[i].name; i++)
		if (protocols[i].number == proto)
			return protocols[i].name;
	return NULL;
}

const char *grammar_owner_name(uint8_t owner)
{
	return owner <= RSVP_DIAG_OWNER_LEARNED ? owners[owner] : NULL;
}

const char *grammar_action_name(uint8_t action)
{
	return action <= RSVP_DIAG_ACTION_DENY ? actions[action] : "unknown";
}

int grammar_proto(struct words *words, u32 *proto)
{
	const struct protoent *entry;
	const char *text;
	int i;

	for (i = 0; protocols[i].name; i++) {
		*proto = protocols[i].number;
		if (words_accept(words, protocols[i].name))
			return 0;
	}
	if (words_string(words, &text))
		return -EINVAL;
	if (number_parse(text, UINT8_MAX, proto))
		return 0;
	entry = getprotobyname(text);
	if (!entry || entry->p_proto > UINT8_MAX)
		return words_bad_value(
			words, "not a protocol's name or a number up to 255");
	*proto = entry->p_proto;
	return 0;
}

/* Routers also show an IPv4 one as a number. */
int grammar_ext_id(struct words *words, unsigned int alen,
		   struct rsvpdiag_addr *ext_id)
{
	u32 number;

	if (alen != RSVP_ALEN6 && words_left(words) &&
	    number_parse(*words->next, UINT32_MAX, &number)) {
		words->next++;
		number = htonl(number);
		*ext_id = addr_from(&number, RSVP_ALEN4);
		return 0;
	}
	if (words_addr(words, ext_id))
		return -EINVAL;
	if (alen && ext_id->len != alen)
		return words_bad_value(words,
				       "not in the session's address family");
	return 0;
}

static int read_session_fields(struct words *words,
			       const struct rsvpdiag_addr *dest, void *session)
{
	enum {
		PROTO,
		PORT,
		TUNNEL_ID,
		EXT_ID
	};
	static const char *const keywords[] = { "proto", "port", "tunnel-id",
						"ext-id", NULL };
	const unsigned int lsp = 1 << TUNNEL_ID | 1 << EXT_ID;
	u32 proto = IPPROTO_UDP, id = 0;
	struct rsvpdiag_addr ext_id;
	unsigned int seen = 0;
	int field, err = 0;

	while (!err && (field = words_accept_any(words, keywords)) >= 0) {
		if (words_once(words, &seen, field))
			err = -EINVAL;
		else if (field == PROTO)
			err = grammar_proto(words, &proto);
		else if (field == EXT_ID)
			err = grammar_ext_id(words, dest->len, &ext_id);
		else
			err = words_number(words, UINT16_MAX, &id);
	}
	if (err)
		return err;
	if (!(seen & lsp))
		rsvpdiag_build_session(session, dest, proto, id);
	else if (seen == lsp)
		rsvpdiag_build_lsp_session(session, dest, id, &ext_id);
	else
		return words_fail(
			words,
			"session: \"tunnel-id\" and \"ext-id\" go together, and without \"proto\" or \"port\"");
	return 0;
}

/* Routers also show a P2MP ID as an IPv4 address. */
static int read_p2mp_session(struct words *words, void *session)
{
	struct rsvpdiag_addr id, ext_id;
	u32 tunnel_id;

	if (grammar_ext_id(words, RSVP_ALEN4, &id) ||
	    words_expect(words, "tunnel-id") ||
	    words_number(words, UINT16_MAX, &tunnel_id) ||
	    words_expect(words, "ext-id") || grammar_ext_id(words, 0, &ext_id))
		return -EINVAL;
	rsvpdiag_build_p2mp_session(session, get_be32(id.bytes), tunnel_id,
				    &ext_id);
	return 0;
}

int grammar_session(struct words *words, struct flow *flow)
{
	struct rsvp_object *session = (void *)flow->session;
	struct rsvpdiag_addr dest;
	const char *error;

	if (words_expect(words, "session"))
		return -EINVAL;
	if (words_accept(words, "p2mp-id"))
		return read_p2mp_session(words, session);
	if (!words_accept(words, "hex"))
		return words_addr(words, &dest) ?:
			       read_session_fields(words, &dest, session);
	if (words_object(words, session, sizeof(flow->session)))
		return -EINVAL;
	error = rsvp_session_error(session, rsvp_object_len(session));
	return error ? words_bad_value(words, error) : 0;
}

static int read_source_hex(struct words *words, u8 class_num,
			   struct rsvp_object *out)
{
	const char *error = NULL;

	if (words_object(words, out, RSVPDIAG_BUILD_MAX))
		return -EINVAL;
	if (class_num == RSVP_CLASS_SENDER_TEMPLATE)
		error = rsvp_sender_error(out, rsvp_object_len(out));
	else if (out->class_num != class_num)
		error = "filter: the object's class is not FILTER_SPEC (10)";
	return error ? words_bad_value(words, error) : 0;
}

/* The sub-group's originator is the sender, unless a branch node took over. */
static int read_sub_group(struct words *words, const struct rsvpdiag_addr *addr,
			  u32 lsp_id, void *out)
{
	struct rsvpdiag_addr origin = *addr;
	u32 id;

	if (words_number(words, UINT16_MAX, &id) ||
	    (words_accept(words, "sub-group-origin") &&
	     words_addr(words, &origin)))
		return -EINVAL;
	if (!rsvpdiag_build_p2mp_sender(out, addr, lsp_id, &origin, id))
		return words_bad_value(words,
				       "not in the sender's address family");
	return 0;
}

int grammar_source(struct words *words, const void *session, uint8_t class_num,
		   void *out)
{
	enum {
		SPORT,
		LSP_ID
	};
	static const char *const keywords[] = { "sport", "lsp-id", NULL };
	struct rsvpdiag_addr addr;
	u32 id = 0;
	int form;

	if (words_accept(words, "hex"))
		return read_source_hex(words, class_num, out);
	if (words_addr(words, &addr))
		return -EINVAL;
	form = words_accept_any(words, keywords);
	if (form < 0)
		form = object_is_lsp(session) ? LSP_ID : SPORT;
	else if (words_number(words, UINT16_MAX, &id))
		return -EINVAL;
	if (form == SPORT)
		rsvpdiag_build_sender(out, &addr, id);
	else if (!words_accept(words, "sub-group-id"))
		rsvpdiag_build_lsp_sender(out, &addr, id);
	else if (read_sub_group(words, &addr, id, out))
		return -EINVAL;
	((struct rsvp_object *)out)->class_num = class_num;
	return 0;
}

int grammar_sender(struct words *words, const void *session, void *sender)
{
	if (words_expect(words, "sender"))
		return -EINVAL;
	return grammar_source(words, session, RSVP_CLASS_SENDER_TEMPLATE,
			      sender);
}

int grammar_flow(struct words *words, struct flow *flow)
{
	const char *error;

	if (grammar_session(words, flow) ||
	    grammar_sender(words, flow->session, flow->sender))
		return -EINVAL;
	error = rsvp_pair_error((void *)flow->session, (void *)flow->sender);
	return error ? words_fail(words, "%s", error) : 0;
}

int grammar_vrf(struct words *words, uint32_t *vrf)
{
	*vrf = 0;
	return words_accept(words, "default") ? 0 : words_device(words, vrf);
}

int grammar_key(struct words *words, struct flow *flow,
		struct rsvpdiag_key *key)
{
	*key = (struct rsvpdiag_key){
		.session = flow->session,
		.sender = flow->sender,
	};
	if (grammar_flow(words, flow))
		return -EINVAL;
	return words_accept(words, "vrf") ? grammar_vrf(words, &key->vrf) : 0;
}

int grammar_owner(struct words *words, uint8_t *owner)
{
	int named = words_accept_any(words, owners);
	u32 number = named;

	if (named < 0 && words_number(words, UINT8_MAX, &number))
		return -EINVAL;
	*owner = number;
	return 0;
}

static int read_rate(struct words *words, bool may_be_infinite, float *rate)
{
	const char *text;

	if (words_string(words, &text))
		return -EINVAL;
	if (!rate_parse(text, rate) || (isinf(*rate) && !may_be_infinite))
		return words_bad_value(words,
				       "not a rate such as 64kbit or 1.5mbit");
	return 0;
}

static int read_size(struct words *words, double *size)
{
	const char *text;

	if (words_string(words, &text))
		return -EINVAL;
	if (!size_parse(text, size))
		return words_bad_value(words,
				       "not a size such as 1500 or 16kb");
	return 0;
}

static int read_packet_size(struct words *words, u32 *octets)
{
	double size;

	if (read_size(words, &size))
		return -EINVAL;
	if (size > UINT32_MAX || size != (u32)size)
		return words_bad_value(
			words, "not a whole number of octets below 4Gb");
	*octets = size;
	return 0;
}

enum bucket_field {
	RATE,
	BURST,
	PEAK,
	MIN,
	MAX
};

static int read_bucket_field(struct words *words, enum bucket_field field,
			     struct rsvpdiag_intserv *spec)
{
	double burst;

	switch (field) {
	case RATE:
		return read_rate(words, false, &spec->rate);
	case BURST:
		if (read_size(words, &burst))
			return -EINVAL;
		spec->burst = burst;
		return 0;
	case PEAK:
		return read_rate(words, true, &spec->peak);
	case MIN:
		return read_packet_size(words, &spec->min_unit);
	default:
		return read_packet_size(words, &spec->max_packet);
	}
}

int grammar_bucket(struct words *words, struct rsvpdiag_intserv *spec)
{
	static const char *const keywords[] = { "rate", "burst", "peak",
						"min",	"max",	 NULL };
	unsigned int seen = 0;
	int field;

	*spec = (struct rsvpdiag_intserv){
		.service = RSVPDIAG_SERVICE_GENERAL,
		.peak = INFINITY,
		.min_unit = DEFAULT_MIN_UNIT,
		.max_packet = DEFAULT_MAX_PACKET,
	};
	while ((field = words_accept_any(words, keywords)) >= 0)
		if (words_once(words, &seen, field) ||
		    read_bucket_field(words, field, spec))
			return -EINVAL;
	if (!(seen & 1 << RATE))
		return words_expect(words, "rate");
	if (!(seen & 1 << BURST))
		return words_expect(words, "burst");
	if (spec->min_unit <= spec->max_packet)
		return 0;
	/* A default gives way to the size that was given. */
	if (!(seen & 1 << MIN))
		spec->min_unit = spec->max_packet;
	else if (!(seen & 1 << MAX))
		spec->max_packet = spec->min_unit;
	else
		return words_fail(words, "\"min\" is larger than \"max\"");
	return 0;
}

int grammar_flowspec(struct words *words, struct rsvpdiag_intserv *spec)
{
	static const char *const services[] = { "controlled-load", "guaranteed",
						NULL };
	u32 guaranteed;

	if (words_choice(words, services, &guaranteed) ||
	    grammar_bucket(words, spec))
		return -EINVAL;
	spec->service = guaranteed ? RSVPDIAG_SERVICE_GUARANTEED :
				     RSVPDIAG_SERVICE_CONTROLLED_LOAD;
	if (guaranteed && (words_expect(words, "rspec") ||
			   read_rate(words, false, &spec->rspec_rate) ||
			   words_expect(words, "slack") ||
			   words_number(words, UINT32_MAX, &spec->slack)))
		return -EINVAL;
	return 0;
}

int grammar_style(struct words *words, uint32_t *style)
{
	u32 index;

	if (words_choice(words, style_names, &index))
		return -EINVAL;
	*style = style_vectors[index];
	return 0;
}

int grammar_action(struct words *words, uint8_t *action)
{
	uint32_t index;

	if (words_choice(words, actions, &index))
		return -EINVAL;
	*action = index;
	return 0;
}
