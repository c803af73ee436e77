// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The words of "rsvpctl error send". */
#include <math.h>

#include "base/hex.h"
#include "base/net_unicode.h"
#include "error_words.h"
#include "proto/identity.h"

#define DEFAULT_TTL 64
#define SEEN(keyword) (1U << (keyword))

enum keyword {
	TO,
	FROM,
	DEV,
	TTL,
	SESSION,
	SENDER,
	TSPEC,
	FLOWSPEC,
	STYLE,
	LIH,
	NODE,
	FLAGS,
	CODE,
	CODE_VALUE,
	ENTERPRISE,
	SUB_ORG,
	VALUE,
	DESCRIPTION,
	/* These may be repeated. */
	SUBOBJECT,
	OBJECT,
};

static const char *const keywords[] = {
	"to",	   "from",  "dev",	   "ttl",	 "session",
	"sender",  "tspec", "flowspec",	   "style",	 "lih",
	"node",	   "flags", "code",	   "code-value", "enterprise",
	"sub-org", "value", "description", "subobject",	 "object",
	NULL,
};

static int read_description(struct words *words,
			    struct rsvpdiag_user_error *error)
{
	const char *fault;

	if (words_string(words, &error->description))
		return -EINVAL;
	error->description_len = strlen(error->description);
	if (error->description_len > RSVPDIAG_USER_ERROR_MAX_DESCRIPTION)
		return words_bad_value(words, "longer than 255 octets");
	fault = net_unicode_fault(error->description);
	return fault ? words_bad_value(words, fault) : 0;
}

/* RFC 5284 section 4.1 asks for a number that IANA has assigned. */
static int read_enterprise(struct words *words, u32 *enterprise)
{
	if (words_number(words, UINT32_MAX, enterprise))
		return -EINVAL;
	if (!*enterprise)
		return words_bad_value(
			words, "reserved; 32473 is the number for examples");
	return 0;
}

static int read_subobject(struct words *words, struct error_request *request)
{
	size_t *used = &request->user_error.subobjects_len;
	u8 contents[RSVPDIAG_USER_ERROR_MAX_CONTENTS];
	struct rsvpdiag_subobject subobject;
	const char *hex;
	ssize_t len;
	u32 type;

	if (words_number(words, UINT8_MAX, &type) || words_string(words, &hex))
		return -EINVAL;
	len = *hex ? hex_parse(hex, contents, sizeof(contents)) : 0;
	if (len < 0)
		return words_fail(words, "subobject %u \"%.64s\": %s", type,
				  hex,
				  len == -E2BIG ? "longer than 250 octets" :
						  "not pairs of hex digits");
	subobject = (struct rsvpdiag_subobject){ type, contents, len };
	len = rsvpdiag_subobject_encode(&subobject, request->subobjects + *used,
					sizeof(request->subobjects) - *used);
	if (len < 0)
		return words_fail(words, "subobjects exceed %d octets in all",
				  ERROR_LIST_MAX);
	*used += len;
	return 0;
}

static int read_object(struct words *words, struct error_request *request)
{
	u32 *object = request->objects + request->objects_len / 4;

	if (words_object(words, object,
			 sizeof(request->objects) - request->objects_len))
		return -EINVAL;
	request->objects_len += rsvpdiag_object_len(object);
	return 0;
}

static int read_user_error_field(struct words *words, enum keyword keyword,
				 struct error_request *request)
{
	struct rsvpdiag_user_error *error = &request->user_error;
	u32 number = 0;
	int err;

	request->has_user_error = true;
	switch (keyword) {
	case ENTERPRISE:
		return read_enterprise(words, &error->enterprise);
	case SUB_ORG:
		err = words_number(words, UINT8_MAX, &number);
		error->sub_org = number;
		return err;
	case VALUE:
		err = words_number(words, UINT16_MAX, &number);
		error->value = number;
		return err;
	case DESCRIPTION:
		return read_description(words, error);
	default:
		return read_subobject(words, request);
	}
}

static int read_field(struct words *words, enum keyword keyword,
		      struct error_request *request)
{
	switch (keyword) {
	case TO:
		return words_addr(words, &request->to);
	case FROM:
		return words_addr(words, &request->from);
	case DEV:
		return words_device(words, &request->dev);
	case TTL:
		return words_number(words, UINT8_MAX, &request->ttl);
	case SESSION:
		words->next--; /* the phrase includes its keyword */
		return grammar_session(words, &request->flow);
	case SENDER:
		request->has_sender = true;
		return grammar_source(words, request->flow.session,
				      RSVP_CLASS_SENDER_TEMPLATE,
				      request->flow.sender);
	case TSPEC:
		return grammar_bucket(words, &request->spec);
	case FLOWSPEC:
		return grammar_flowspec(words, &request->spec);
	case STYLE:
		return grammar_style(words, &request->style);
	case LIH:
		return words_number(words, UINT32_MAX, &request->lih);
	case NODE:
		return words_addr(words, &request->node);
	case FLAGS:
		return words_number(words, UINT8_MAX, &request->flags);
	case CODE:
		return words_number(words, UINT8_MAX, &request->code);
	case CODE_VALUE:
		return words_number(words, UINT16_MAX, &request->code_value);
	case OBJECT:
		return read_object(words, request);
	default:
		return read_user_error_field(words, keyword, request);
	}
}

/* Fail with @format over the first keyword in @set, if there is one. */
#define refuse_any(words, set, format) \
	((set) ? words_fail(words, format, keywords[ffs(set) - 1]) : 0)

static int check_keywords(struct words *words, unsigned int seen,
			  const struct error_request *request)
{
	unsigned int required = SEEN(TO) | SEEN(SESSION), foreign = 0;

	if (request->has_user_error ||
	    request->code == RSVPDIAG_USER_ERROR_CODE)
		required |= SEEN(ENTERPRISE) | SEEN(VALUE);
	if (seen & SEEN(TSPEC) || request->style == RSVP_STYLE_FF ||
	    request->style == RSVP_STYLE_SE)
		required |= SEEN(SENDER);
	if (request->type != RSVP_MSG_RESV_ERR)
		foreign |= SEEN(STYLE) | SEEN(LIH);
	if (request->style == RSVP_STYLE_WF)
		foreign |= SEEN(SENDER);
	if (request->type == RSVP_MSG_PATH_ERR)
		foreign |= SEEN(FLOWSPEC);
	else if (request->type == RSVP_MSG_RESV_ERR || seen & SEEN(FLOWSPEC))
		foreign |= SEEN(TSPEC);
	return refuse_any(words, foreign & seen, "\"%s\" has no place in this message") ?:
		       refuse_any(words, required & ~seen, "\"%s\" is missing");
}

static bool is_unicast(const struct rsvpdiag_addr *addr)
{
	static const u8 zeros[RSVP_ALEN6];

	return memcmp(addr->bytes, zeros, addr->len) != 0 &&
	       addr->bytes[0] < (addr->len == RSVP_ALEN4 ? 224 : 0xff);
}

static int check_addresses(struct words *words,
			   const struct error_request *request)
{
	const struct rsvp_object *session = (const void *)request->flow.session;
	const unsigned int alens[] = {
		[FROM] = request->from.len,
		[SESSION] = rsvp_session_form(session->ctype)->alen,
		[NODE] = request->node.len,
	};
	const char *fault = NULL;

	if (!is_unicast(&request->to))
		return words_fail(words, "\"to\" is not a unicast address");
	for (int i = 0; i <= NODE; i++) {
		if (alens[i] && alens[i] != request->to.len)
			return words_fail(
				words,
				"\"%s\" and \"to\" are in different address families",
				keywords[i]);
	}
	if (request->has_sender)
		fault = rsvp_pair_error(session,
					(const void *)request->flow.sender);
	return fault ? words_fail(words, "%s", fault) : 0;
}

static int read_type(struct words *words, u8 *type)
{
	static const char *const names[] = { "patherr", "resverr", "notify",
					     NULL };
	static const u8 types[] = { RSVP_MSG_PATH_ERR, RSVP_MSG_RESV_ERR,
				    RSVP_MSG_NOTIFY };
	int index = words_accept_any(words, names);

	if (index < 0)
		return words_unexpected(words, "patherr, resverr or notify");
	*type = types[index];
	return 0;
}

int error_request_read(struct words *words, struct error_request *request)
{
	unsigned int seen = 0;
	int keyword;

	*request = (struct error_request){
		.ttl = DEFAULT_TTL,
		.spec = { .service = RSVPDIAG_SERVICE_CONTROLLED_LOAD,
			  .peak = INFINITY },
		.code = RSVPDIAG_USER_ERROR_CODE,
		.user_error.subobjects = request->subobjects,
	};
	if (read_type(words, &request->type))
		return -EINVAL;
	while ((keyword = words_accept_any(words, keywords)) >= 0) {
		if (keyword == SENDER && !(seen & SEEN(SESSION)))
			return words_fail(
				words,
				"\"session\" must come before \"sender\"");
		if ((keyword < SUBOBJECT &&
		     words_once(words, &seen, keyword)) ||
		    read_field(words, keyword, request))
			return -EINVAL;
	}
	if (words_left(words))
		return words_unexpected(
			words, "a keyword; try \"rsvpctl error help\"");
	if (!request->ttl)
		return words_fail(words, "\"ttl\" must be at least 1");
	request->upstream = request->type == RSVP_MSG_PATH_ERR ||
			    (request->type == RSVP_MSG_NOTIFY &&
			     request->has_sender && !(seen & SEEN(FLOWSPEC)));
	if (check_keywords(words, seen, request))
		return -EINVAL;
	if (!(seen & SEEN(STYLE)))
		request->style = request->has_sender ? RSVP_STYLE_FF :
						       RSVP_STYLE_WF;
	return check_addresses(words, request);
}
