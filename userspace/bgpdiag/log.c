// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <stdarg.h>
#include <time.h>

#include "describe.h"
#include "log.h"

typedef void print_fn(const json_t *event);

static bool as_json;
static bool reader_gone;
static const char *vrf_name;

void log_init(bool json, const struct link *vrf)
{
	as_json = json;
	vrf_name = vrf ? vrf->label : NULL;
}

bool log_reader_gone(void)
{
	return reader_gone;
}

static json_t *new_event(const char *name, const struct address *peer)
{
	char address[ADDRESS_TEXT_SIZE], stamp[TIME_TEXT_MAX];
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	time_format(now.tv_sec, now.tv_nsec / 1000000, 3, stamp);
	return json_pack("{ss ss ss* so*}", "time", stamp, "event", name,
			 "peer", peer ? address_host(peer, address) : NULL,
			 "vrf",
			 vrf_name ? text_json(vrf_name, strlen(vrf_name)) :
				    NULL);
}

/* Add @fields to @event, write it, and free both. */
static void emit(json_t *event, json_t *fields, print_fn *print)
{
	if (json_object_update_new(event, fields)) {
		fputs("bgpdiag: no memory to log an event\n", stderr);
	} else if (as_json) {
		print_json_line(event);
	} else {
		printf("%s ", string_at(event, "time"));
		if (string_at(event, "peer"))
			printf("%s ", string_at(event, "peer"));
		printf("%s: ", string_at(event, "event"));
		print(event);
		putchar('\n');
	}
	if (fflush(stdout) && errno == EPIPE)
		reader_gone = true;
	json_decref(event);
}

static void print_endpoint(const json_t *event)
{
	printf("%s port %lld", string_at(event, "address"),
	       number_at(event, "port"));
	print_in_vrf(event);
	if (string_at(event, "detail"))
		printf(": %s", string_at(event, "detail"));
}

static void log_endpoint(const char *name, const struct address *endpoint,
			 const char *detail)
{
	char address[ADDRESS_TEXT_SIZE];

	emit(new_event(name, NULL),
	     json_pack("{ss si ss*}", "address",
		       address_host(endpoint, address), "port",
		       endpoint_port(&endpoint->at), "detail", detail),
	     print_endpoint);
}

void log_listening(const struct address *local)
{
	log_endpoint("listening", local, NULL);
}

void log_connecting(const struct address *peer)
{
	log_endpoint("connecting", peer, NULL);
}

void log_bmp(const struct address *station, const char *failure)
{
	log_endpoint(failure ? "bmp_down" : "bmp_up", station, failure);
}

static void print_failure(const json_t *event)
{
	print_cause(json_object_get(event, "cause"));
}

static void log_failure(const char *name, const struct address *peer,
			const struct cause *cause)
{
	emit(new_event(name, peer),
	     json_pack("{so}", "cause", describe_cause(cause)), print_failure);
}

void log_connect_failed(const struct address *peer, const struct cause *cause)
{
	log_failure("connect_failed", peer, cause);
}

void log_rejected(const struct address *peer, const struct cause *cause)
{
	log_failure("rejected", peer, cause);
}

static void print_open(const json_t *event)
{
	printf("AS %lld, hold time %lld s, ", number_at(event, "as"),
	       number_at(event, "hold_time"));
	print_speaker(event);
	if (json_is_true(json_object_get(event, "foreign_capability")))
		fputs(", foreign contents under the Session Information code",
		      stdout);
}

/* Parse the OPEN as sent, so that the log shows a description that was cut. */
static void log_open(const char *name, const struct address *peer,
		     const struct fsm *fsm, const struct bgp_message *message)
{
	struct bgp_notification problem;
	json_t *fields, *codes;
	struct bgp_open open;

	if (!bgp_open_parse(message, fsm->config.info_code, &open, &problem))
		return;
	codes = json_array();
	for (int code = 0; code <= UINT8_MAX; code++)
		if (open.capabilities[code])
			json_array_append_new(codes, json_integer(code));
	fields = json_pack("{ss sI si so sb}", "state",
			   bgp_state_name(fsm->state), "as",
			   (json_int_t)open.as, "hold_time", open.hold_time,
			   "capabilities", codes, "foreign_capability",
			   open.foreign_info);
	describe_speaker(fields, open.router_id, &open.info, &open.list);
	emit(new_event(name, peer), fields, print_open);
}

static void print_established(const json_t *event)
{
	printf("Established, hold time %lld s", number_at(event, "hold_time"));
}

void log_progress(const struct address *peer, const struct fsm *fsm)
{
	if (fsm->state == BGP_OPEN_SENT)
		log_open("open_sent", peer, fsm, &fsm->sent_open);
	else if (fsm->state == BGP_OPEN_CONFIRM)
		log_open("open_received", peer, fsm, &fsm->received_open);
	else
		emit(new_event("established", peer),
		     json_pack("{ss si}", "state", bgp_state_name(fsm->state),
			       "hold_time", fsm->hold_time),
		     print_established);
}

static json_t *describe_counts(const struct fsm *fsm)
{
	return json_pack("{sI sI sI}", "updates",
			 (json_int_t)fsm->received[BGP_UPDATE], "keepalives",
			 (json_int_t)fsm->received[BGP_KEEPALIVE],
			 "route_refreshes",
			 (json_int_t)fsm->received[BGP_ROUTE_REFRESH]);
}

static void print_counts(const json_t *event)
{
	const json_t *counts = json_object_get(event, "received");

	if (counts)
		printf("; read %lld UPDATE, %lld KEEPALIVE, %lld ROUTE-REFRESH",
		       number_at(counts, "updates"),
		       number_at(counts, "keepalives"),
		       number_at(counts, "route_refreshes"));
}

static void print_down(const json_t *event)
{
	if (json_is_true(json_object_get(event, "flap")))
		fputs("flap, ", stdout);
	else
		printf("in %s, ", string_at(event, "from"));
	print_failure(event);
	print_counts(event);
}

void log_down(const struct address *peer, const struct fsm *fsm,
	      enum bgp_state from, const struct cause *cause)
{
	emit(new_event("down", peer),
	     json_pack("{ss ss sb so so}", "state", bgp_state_name(fsm->state),
		       "from", bgp_state_name(from), "flap",
		       from == BGP_ESTABLISHED, "cause", describe_cause(cause),
		       "received", describe_counts(fsm)),
	     print_down);
}

static void print_status(const json_t *event)
{
	fputs(string_at(event, "state"), stdout);
	print_counts(event);
}

void log_status(const struct address *peer, const struct fsm *fsm,
		enum bgp_state state)
{
	emit(new_event("status", peer),
	     json_pack("{ss so*}", "state", bgp_state_name(state), "received",
		       peer ? describe_counts(fsm) : NULL),
	     print_status);
}

static void print_warning(const json_t *event)
{
	fputs(string_at(event, "detail"), stdout);
}

void log_warning(const char *format, ...)
{
	char text[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	emit(new_event("warning", NULL),
	     json_pack("{so}", "detail", text_json(text, strlen(text))),
	     print_warning);
}
