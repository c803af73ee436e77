// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <time.h>

#include "log.h"
#include "session.h"

static void save(struct session *session)
{
	if (!store_put(&session->store, &session->record))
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

	session->record.established = fsm->state == BGP_ESTABLISHED;
	if (fsm->state == BGP_OPEN_CONFIRM)
		session->record.told = (struct told){
			.time = time(NULL),
			.router_id = fsm->remote.router_id,
			.info = fsm->remote.info,
			.list = fsm->remote.list,
		};
	save(session);
	log_progress(&session->connection.remote, fsm);
	if (fsm->state == BGP_ESTABLISHED)
		bmp_peer_up(&session->bmp, &session->connection, fsm);
}

static void on_ended(struct fsm *fsm, enum bgp_state from,
		     const struct cause *cause)
{
	struct session *session = fsm->owner;

	if (from == BGP_ESTABLISHED) {
		record_flap(&session->record, cause);
		save(session);
		bmp_peer_down(&session->bmp, &session->connection, fsm, cause);
	}
	log_down(&session->connection.remote, fsm, from, cause);
	session->refused_capabilities = cause->origin == CAUSE_RECEIVED &&
					cause->notification.error ==
						BGP_BAD_PARAMETER;
}

void session_init(struct session *session, const struct fsm_config *config,
		  const struct address *station)
{
	static const struct fsm_ops ops = { on_send, on_advanced, on_ended };

	session->fsm.ops = &ops;
	session->fsm.owner = session;
	session->fsm.config = *config;
	session->connection.fd = -1;
	bmp_init(&session->bmp, station);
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

static void recall_peer(struct session *session)
{
	char address[ADDRESS_TEXT_SIZE];

	address_host(&session->connection.remote, address);
	if (!strcmp(address, session->record.address))
		return;
	session->refused_capabilities = false;
	store_get(&session->store, address, session->fsm.config.peer_as,
		  &session->record);
	if (session->record.established)
		record_missed_flap(session);
}

void session_start(struct session *session, const struct connection *connection)
{
	struct fsm_config *config = &session->fsm.config;
	const struct flap *last = &session->record.last;

	session->connection = *connection;
	recall_peer(session);
	config->local.info.has_flap = last->time;
	config->local.info.flap = last->cause.notification.error;
	/* Drop refused capabilities (RFC 5492), unless our AS needs one. */
	config->no_capabilities = session->refused_capabilities &&
				  config->local.as <= UINT16_MAX;
	fsm_start(&session->fsm, clock_now());
	log_progress(&connection->remote, &session->fsm);
}
