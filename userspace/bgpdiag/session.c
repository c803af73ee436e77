// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "log.h"
#include "session.h"

#define STRANGER_WRITE_BURST 100
#define STRANGER_WRITE_INTERVAL (60 * SECOND)

static void save(struct session *session)
{
	session->unsaved = !store_put(&session->store, &session->record);
	if (session->unsaved)
		log_warning("the record of %s is not saved: %s",
			    session->record.address, session->store.error);
}

static void on_send(struct fsm *fsm, const struct bgp_message *message)
{
	struct session *session = fsm->owner;

	connection_send(&session->connection, message);
}

/* Save before logging, so that whoever sees an event finds it on record. */
static void on_advanced(struct fsm *fsm)
{
	struct session *session = fsm->owner;

	if (fsm->state == BGP_ESTABLISHED) {
		record_established(&session->record);
		save(session);
	} else if (record_told(&session->record, &fsm->remote)) {
		save(session);
	}
	log_progress(&session->connection.remote, fsm);
	if (fsm->state == BGP_ESTABLISHED)
		bmp_peer_up(&session->bmp, &session->connection, fsm);
}

static bool is_on_record(const struct flap *failure, const struct cause *cause)
{
	return failure->time && cause_same_reason(&failure->cause, cause);
}

/* Anyone can call a listener and fail, and each write is of the whole file. */
static bool may_write_failure(struct session *session)
{
	msec_t now = clock_now();
	msec_t until = later(session->writes_paid_until, now) +
		       STRANGER_WRITE_INTERVAL;

	if (session->record.told.time)
		return true;
	if (until > now + STRANGER_WRITE_BURST * STRANGER_WRITE_INTERVAL)
		return false;
	session->writes_paid_until = until;
	return true;
}

/*
 * Write only news. A failure of TCP often takes turns with another reason, so
 * the earlier of such a pair returns only when it comes twice in a row.
 */
static void note_failure(struct session *session, const struct cause *cause)
{
	struct record *record = &session->record;

	session->failure_recurred =
		!session->failure_recurred &&
		is_on_record(&record->previous_failure, cause) &&
		(cause->origin == CAUSE_TRANSPORT ||
		 record->failure.cause.origin == CAUSE_TRANSPORT);
	if (!session->failure_recurred &&
	    !is_on_record(&record->failure, cause)) {
		record_failure(record, cause);
		session->unsaved = true;
	}
	if (session->unsaved && may_write_failure(session))
		save(session);
}

/* Being stopped, or taking a newer call, says nothing about the peer. */
static bool we_gave_up(const struct cause *cause)
{
	return cause->origin == CAUSE_SENT &&
	       BGP_CODE(cause->notification.error) == BGP_CODE_CEASE;
}

static void on_ended(struct fsm *fsm, enum bgp_state from,
		     const struct cause *cause)
{
	struct session *session = fsm->owner;

	if (from == BGP_ESTABLISHED) {
		record_flap(&session->record, cause);
		save(session);
		bmp_peer_down(&session->bmp, cause);
	} else if (!we_gave_up(cause)) {
		note_failure(session, cause);
	}
	log_down(&session->connection.remote, fsm, from, cause);
	session->refused_capabilities = cause->origin == CAUSE_RECEIVED &&
					cause->notification.error ==
						BGP_BAD_PARAMETER;
}

void session_init(struct session *session, const struct fsm_config *config,
		  const struct address *station, struct link *vrf)
{
	static const struct fsm_ops ops = { on_send, on_advanced, on_ended };

	session->fsm.ops = &ops;
	session->fsm.owner = session;
	session->fsm.config = *config;
	session->connection.fd = -1;
	session->vrf = vrf;
	bmp_init(&session->bmp, station, vrf);
}

/* A process that is killed cannot record the flap that this causes. */
static void record_missed_flap(struct session *session)
{
	struct cause cause = { .origin = CAUSE_TRANSPORT };

	cause_set(&cause, BGP_FSM_CONNECTION,
		  "bgpdiag died while Established, some time before this");
	record_flap(&session->record, &cause);
	save(session);
}

static void recall_peer(struct session *session, const struct address *peer)
{
	char address[ADDRESS_TEXT_SIZE];

	address_host(peer, address);
	if (!strcmp(address, session->record.address))
		return;
	session->refused_capabilities = false;
	session->failure_recurred = false;
	session->unsaved = false;
	store_get(&session->store, address,
		  session->vrf ? session->vrf->label : "",
		  session->fsm.config.peer_as, &session->record);
	if (session->record.established)
		record_missed_flap(session);
}

void session_call_failed(struct session *session, const struct address *peer,
			 const struct cause *cause)
{
	recall_peer(session, peer);
	note_failure(session, cause);
}

void session_start(struct session *session, const struct connection *connection)
{
	struct fsm_config *config = &session->fsm.config;
	const struct flap *last = &session->record.last;

	session->connection = *connection;
	recall_peer(session, &connection->remote);
	config->local.info.has_flap = last->time;
	config->local.info.flap = last->cause.notification.error;
	/* Drop refused capabilities (RFC 5492), unless our AS needs one. */
	config->no_capabilities = session->refused_capabilities &&
				  config->local.as <= UINT16_MAX;
	fsm_start(&session->fsm, clock_now());
	log_progress(&connection->remote, &session->fsm);
}
