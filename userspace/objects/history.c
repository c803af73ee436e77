// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/history.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/addr.h"
#include "base/clock.h"
#include "base/escape.h"
#include "objects/flags.h"
#include "objects/load.h"
#include "objects/lsp.h"
#include "objects/names.h"
#include "objects/times.h"

#define CTYPE_PLAIN_ATTRIBUTE 7
#define ABOUTS (RSVPDIAG_ABOUT_RESV_OUT + 1)
#define TYPES (RSVPDIAG_HISTORY_PROBE_RETURNED + 1)

/*
 * The sentences go by &enum rsvpdiag_history_about, and the first stands in for one
 * that is missing. '@' is the event's node, and '#' its value.
 */
static const struct wording {
	const char *name;
	const char *sentences[ABOUTS];
} wordings[TYPES] = {
	/* clang-format off */
	{ "unknown", { "an event that this version does not know" } },
	{ "up", { "up" } },
	{ "down", { "down" } },
	{ "closed", { "closed, with no failure seen here" } },
	{ "signalled", { "signalled again", "got a Path again from @",
			 "sent a Path again" } },
	{ "refused", { "refused by @", "refused the Path",
		       "was told that @ refused the Path",
		       "refused the reservation",
		       "was told that @ refused the reservation" } },
	{ "preempted", { "was told that @ preempted it", "preempted it", NULL,
			 "preempted the reservation" } },
	{ "torn-down", { "torn down by @", "got a PathTear from @",
			 "tore the path down", "got a ResvTear from @",
			 "tore the reservation down" } },
	{ "timed-out", { "timed out", "the Path from @ timed out",
			 "gave the path up without a PathTear",
			 "the Resv from @ timed out" } },
	{ "refreshes-stopped", { "refreshes stopped",
				 "Path refreshes from @ stopped",
				 "stopped sending the Path",
				 "Resv refreshes from @ stopped",
				 "stopped sending the Resv" } },
	{ "refreshes-resumed", { "refreshes resumed",
				 "Path refreshes from @ resumed",
				 "resumed sending the Path",
				 "Resv refreshes from @ resumed",
				 "resumed sending the Resv" } },
	{ "link-down", { "the link to @ went down" } },
	{ "link-up", { "its link came up again" } },
	{ "on-bypass", { "went onto a backup" } },
	{ "off-bypass", { "left the backup" } },
	{ "new-hop", { "new hop @", "new previous hop @", "new next hop @" } },
	{ "new-label", { "new outgoing label #" } },
	{ "new-bandwidth", { "new bandwidth " } },
	{ "make-before-break", { "make-before-break to LSP ID #" } },
	{ "blind", { "its learner may have missed events" } },
	{ "not-forwarding", { "stopped forwarding" } },
	{ "forwarding", { "forwards as signalled again" } },
	{ "router-skipped", { "the Path from @ began to cross a router without RSVP" } },
	{ "adjacent", { "the Path no longer crosses a router without RSVP" } },
	{ "black-hole", { "a probe to @ was lost" } },
	{ "probe-returned", { "a probe to @ came back" } },
	/* clang-format on */
};

/* By &enum rsvpdiag_history_detail */
static const char *const details[] = { "",
				       ", or never began to",
				       ", though its own went on",
				       ", though it was still refreshed",
				       ", or has a long refresh period",
				       ", or has no route for it",
				       ", as far as its learner saw" };

bool history_find(struct rsvpdiag_history *history, const void *objects,
		  size_t len)
{
	const void *object = objects_find_ours(objects, len,
					       RSVPDIAG_HISTORY_CTYPE, 8);

	if (object)
		return rsvpdiag_history_decode(history, object,
					       rsvp_object_len(object)) > 0;
	*history = (struct rsvpdiag_history){};
	return false;
}

int history_add_live(struct rsvpdiag_history *history, const void *sender,
		     const void *objects, size_t len)
{
	int index = rsvpdiag_history_find(history, sender);
	struct rsvpdiag_history_sender live = {};
	struct path_times times;

	if (index >= 0 || !times_find(&times, objects, len) || !times.state)
		return index;
	put_copy(live.object, sender);
	live.leaf =
		lsp_leaf(objects_find(objects, len, RSVP_CLASS_S2L_SUB_LSP));
	return rsvpdiag_history_note(history, &live,
				     &(struct rsvpdiag_history_event){
					     .time = times.since * SECOND,
					     .type = times.state });
}

static u8 *put_attribute(u8 *at, const struct rsvpdiag_history *history)
{
	size_t len = 8 + roundup(history->name_len, 4);

	put_be32(put_object_header(at, len, RSVP_CLASS_SESSION_ATTRIBUTE,
				   CTYPE_PLAIN_ATTRIBUTE),
		 history->name_len);
	memcpy(at + 8, history->name, history->name_len);
	return at + len;
}

static u8 *put_leaf(u8 *at, const struct rsvpdiag_addr *leaf)
{
	return mempcpy(put_object_header(at, 4 + leaf->len,
					 RSVP_CLASS_S2L_SUB_LSP,
					 rsvp_ip_ctype(leaf->len)),
		       leaf->bytes, leaf->len);
}

struct rsvpdiag_path history_path(const struct rsvpdiag_history *history,
				  unsigned int sender, const void *session,
				  uint32_t vrf,
				  struct remembered_objects *objects)
{
	const struct rsvpdiag_history_sender *of = &history->senders[sender];
	u8 *start = memset(objects, 0, sizeof(*objects)), *end = start;

	if (history->name_len)
		end = put_attribute(end, history);
	if (of->leaf.len)
		end = put_leaf(end, &of->leaf);
	return (struct rsvpdiag_path){
		.key = { .session = session, .sender = of->object, .vrf = vrf },
		.objects = start,
		.objects_len = end - start,
		.phop = of->phop,
		.refresh = of->refresh,
		.owner = RSVP_DIAG_OWNER_LEARNED,
	};
}

const struct rsvpdiag_history_event *
history_reason(const struct rsvpdiag_history *history,
	       const struct rsvpdiag_history_event *event)
{
	const struct rsvpdiag_history_event *reason = NULL;

	for (const struct rsvpdiag_history_event *each = event;
	     each-- != history->events;) {
		if (each->sender != event->sender)
			continue;
		if (event_is_state(each))
			break;
		if (event_does_harm(each) &&
		    (!reason || each->last > reason->last))
			reason = each;
	}
	return reason;
}

/* Each of these is followed by its opposite, and the two take turns. */
bool event_is_over(const struct rsvpdiag_history *history,
		   const struct rsvpdiag_history_event *event)
{
	bool is_over = false;

	for_each_event(each, history) {
		if (each->sender != event->sender ||
		    each->type != event->type + 1 ||
		    (event->type == RSVPDIAG_HISTORY_STOPPED &&
		     each->about != event->about))
			continue;
		is_over |= each->last + SECOND / 2 > event->last &&
			   (each > event || each->count > 1);
	}
	return is_over;
}

struct rsvpdiag_last_error
event_error(const struct rsvpdiag_history_event *event)
{
	return (struct rsvpdiag_last_error){
		.time = event->last / SECOND,
		.type = event_is_about_path(event) ? RSVP_MSG_PATH_ERR :
						     RSVP_MSG_RESV_ERR,
		.raised = event_is_about_input(event),
		.flags = event->value >> 24,
		.node = event->node,
		.code = event_error_code(event),
		.value = event_error_value(event),
		.has_user = event->has_user,
		.user = event->user,
	};
}

struct rsvpdiag_history_event event_of_gap(struct gap gap)
{
	return (struct rsvpdiag_history_event){
		.time = gap.from * SECOND,
		.last = gap.from * SECOND,
		.count = 1,
		.sender = RSVPDIAG_HISTORY_NO_SENDER,
		.type = RSVPDIAG_HISTORY_BLIND,
		.value = MAX(gap.until, gap.from) - gap.from,
	};
}

static const struct wording *wording_of(unsigned int type)
{
	return &wordings[type < TYPES ? type : 0];
}

const char *event_name(unsigned int type)
{
	return wording_of(type)->name;
}

void error_print_code(FILE *out, unsigned int code, unsigned int value)
{
	const char *code_name = rsvp_error_code_name(code);
	char text[ERROR_VALUE_TEXT_MAX];
	const char *value_name = rsvp_error_value_text(code, value, text);

	if (code_name)
		fputs(code_name, out);
	else
		fprintf(out, "error code %u", code);
	if (code == RSVPDIAG_USER_ERROR_CODE && !value)
		return;
	if (value_name)
		fprintf(out, " (%s)", value_name);
	else if (value)
		fprintf(out, " (value %u)", value);
}

void error_print_user(FILE *out, const struct rsvpdiag_user_error *user)
{
	char text[ESCAPED_SIZE(RSVPDIAG_USER_ERROR_MAX_DESCRIPTION)];

	fprintf(out, "error %u of enterprise %u", user->value,
		user->enterprise);
	if (!user->description_len)
		return;
	fputs(": ", out);
	escape_print_quoted(out,
			    escape_text(text, sizeof(text), user->description,
					user->description_len));
}

static void print_node(FILE *out, const char *before,
		       const struct rsvpdiag_addr *addr)
{
	char text[ADDR_TEXT_MAX];

	fprintf(out, "%s%s", before,
		addr->len ? addr_format(addr->bytes, addr->len, text) :
			    "a neighbour");
}

static bool is_probe(const struct rsvpdiag_history_event *event)
{
	return event->type == RSVPDIAG_HISTORY_BLACK_HOLE ||
	       event->type == RSVPDIAG_HISTORY_PROBE_RETURNED;
}

/* What an event's second address is, in text and in JSON */
struct other {
	const char *words;
	const char *key;
};

static struct other other_of(const struct rsvpdiag_history_event *event)
{
	if (event_is_error(event))
		return (struct other){ " for leaf ", "leaf" };
	if (event->type == RSVPDIAG_HISTORY_LINK_DOWN)
		return (struct other){ " at ", "local" };
	return is_probe(event) ? (struct other){ ", sent as ", "source" } :
				 (struct other){ " in place of ", "former" };
}

static void print_details(FILE *out, const struct rsvpdiag_history_event *event)
{
	bool is_error = event_is_error(event);

	if (event->other.len &&
	    !(is_probe(event) && same_addr(&event->other, &event->node)))
		print_node(out, other_of(event).words, &event->other);
	if (is_error) {
		fputs(": ", out);
		error_print_code(out, event_error_code(event),
				 event_error_value(event));
	}
	if (event->has_user) {
		fputs(", user ", out);
		error_print_user(out, &event->user);
	}
	if (event->type >= RSVPDIAG_HISTORY_TORN_DOWN &&
	    event->type <= RSVPDIAG_HISTORY_STOPPED &&
	    event->value < sizeof(details) / sizeof(*details))
		fputs(details[event->value], out);
	if (event->type == RSVPDIAG_HISTORY_LINK_DOWN && event->value)
		fprintf(out, " (%s)", link_state_name(event->value));
	if (event->type == RSVPDIAG_HISTORY_NOT_FORWARDING)
		fprintf(out, " label %u (%s)", event_label(event),
			forwarding_name(event->value >> 24));
	if (event->type == RSVPDIAG_HISTORY_NEW_BANDWIDTH)
		fputs(rate_text(event->value * 125.0F).s, out);
	if (event->type == RSVPDIAG_HISTORY_BLIND && event->value)
		fprintf(out, " for %s", span_text(event->value * SECOND).s);
	if (event->count > 1)
		fprintf(out, " (%u times in %s)", event->count,
			span_text(event->last - event->time).s);
}

void event_print(FILE *out, const struct rsvpdiag_history_event *event)
{
	const char *const *sentences = wording_of(event->type)->sentences;
	const char *text = event->about < ABOUTS ? sentences[event->about] :
						   NULL;

	for (text = text ?: *sentences; *text; text++) {
		if (*text == '@')
			print_node(out, "", &event->node);
		else if (*text == '#')
			fprintf(out, "%u", event->value);
		else
			putc(*text, out);
	}
	print_details(out, event);
}

void put_error_fields(json_t *json, u8 flags, u8 code, u16 value,
		      const struct rsvpdiag_user_error *user)
{
	char text[ERROR_VALUE_TEXT_MAX];

	put_number(json, "flags", flags);
	json_object_set_new(json, "flag_names",
			    flag_names_json(error_flags, flags));
	put_number(json, "code", code);
	put_number(json, "value", value);
	put_name(json, "code_name", rsvp_error_code_name(code));
	put_name(json, "value_name", rsvp_error_value_text(code, value, text));
	if (!user)
		return;
	put_number(json, "enterprise", user->enterprise);
	put_number(json, "sub_org", user->sub_org);
	put_number(json, "user_value", user->value);
	put_text(json, "description", user->description, user->description_len);
}

struct moment_text moment_text(uint64_t time)
{
	struct moment_text text;

	time_format(time / SECOND, time % SECOND, 3, text.s);
	return text;
}

void put_moment(json_t *json, const char *key, uint64_t time)
{
	put_name(json, key, moment_text(time).s);
}

static void put_sentence(json_t *json,
			 const struct rsvpdiag_history_event *event)
{
	char *text = NULL;
	size_t len;
	FILE *out = open_memstream(&text, &len);

	if (!out)
		return;
	event_print(out, event);
	if (!fclose(out))
		put_name(json, "text", text);
	free(text);
}

static void put_value(json_t *json, const struct rsvpdiag_history_event *event)
{
	json_t *error;

	if (event_is_error(event)) {
		error = json_object();
		put_error_fields(error, event->value >> 24,
				 event_error_code(event),
				 event_error_value(event),
				 event->has_user ? &event->user : NULL);
		json_object_set_new(json, "error", error);
	} else if (event->type == RSVPDIAG_HISTORY_NEW_LABEL) {
		put_number(json, "label", event->value);
	} else if (event->type == RSVPDIAG_HISTORY_NOT_FORWARDING) {
		put_number(json, "label", event_label(event));
		put_name(json, "state", forwarding_name(event->value >> 24));
	} else if (event->type == RSVPDIAG_HISTORY_LINK_DOWN && event->value) {
		put_name(json, "state", link_state_name(event->value));
	} else if (event->type == RSVPDIAG_HISTORY_NEW_BANDWIDTH) {
		json_object_set_new(json, "rate",
				    json_real(event->value * 125.0));
	} else if (event->type == RSVPDIAG_HISTORY_MAKE_BEFORE_BREAK) {
		put_number(json, "lsp_id", event->value);
	} else if (event->type == RSVPDIAG_HISTORY_BLIND && event->value) {
		put_number(json, "seconds", event->value);
	}
}

json_t *event_json(const struct rsvpdiag_history_event *event)
{
	static const char *const abouts[ABOUTS] = { NULL, "path-in", "path-out",
						    "resv-in", "resv-out" };
	json_t *json = json_object();

	put_moment(json, "time", event->time);
	put_name(json, "event", event_name(event->type));
	put_sentence(json, event);
	put_number(json, "count", event->count);
	if (event->count > 1)
		put_moment(json, "last", event->last);
	if (event->about < ABOUTS)
		put_name(json, "about", abouts[event->about]);
	put_known_addr(json, "node", &event->node);
	put_known_addr(json, other_of(event).key, &event->other);
	put_value(json, event);
	return json;
}
