/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * An RSVP message. The daemons read its meaning, which travels beside its
 * octets, so the model needs no parser. Our software gets only the octets.
 */
#ifndef SIM_MODEL_SIGNAL_H
#define SIM_MODEL_SIGNAL_H

#include "flow.h"

enum signal_type {
	PATH = 1,
	RESV = 2,
	PATH_ERR = 3,
	RESV_ERR = 4,
	PATH_TEAR = 5,
	RESV_TEAR = 6,
	BUNDLE = 12,
	ACK = 13,
	SREFRESH = 15,
	HELLO = 20,
};

/* An error code in the upper half, and its value in the lower */
enum problem {
	NO_PROBLEM,
	NO_BANDWIDTH = 1 << 16 | 2,
	POLICY_REJECTION = 2 << 16 | 3,
	PREEMPTED = 2 << 16 | 5,
	NO_PATH_STATE = 3 << 16,
	NO_SENDER_STATE = 4 << 16,
	BAD_STRICT_NODE = 24 << 16 | 2,
	BAD_INITIAL_SUBOBJECT = 24 << 16 | 4,
	NO_ROUTE_AVAILABLE = 24 << 16 | 5,
	NON_RSVP_ROUTER = 24 << 16 | 8,
	LOCALLY_REPAIRED = 25 << 16 | 3,
};

/* How one daemon departs from the usual messages */
struct dialect {
	/* PathTear's RSVP_HOP and an error's node are the router's ID. */
	bool names_itself_by_id;
	bool never_in_place;
	/* RSVP_HOP has the IF_ID form of RFC 3473. */
	bool has_interface_id;
	/* SESSION_ATTRIBUTE's length is no multiple of four. */
	bool leaves_name_unpadded;
	/* It sets the flag of RFC 2961, and numbers its messages. */
	bool reduces_refresh;
};

/**
 * struct identity - what tells one Path of a session from another
 * @sender: whose it is
 * @alias: the repair point that has put in its own address, the router that has
 *	made a P2MP sub-group of its own, or NULL
 * @is_detour: it has a DETOUR object
 */
struct identity {
	struct sender *sender;
	const struct router *alias;
	bool is_detour;
};

/**
 * struct descriptor - a sender descriptor or a flow descriptor
 * @who: the sender
 * @rate: of the TSpec or the flowspec
 * @label: for a Resv the label, and for a Path the recovery label, or 0
 * @recorded: the RECORD_ROUTE, or NULL
 * @receivers: those that lie this way; for P2MP they are listed
 */
struct descriptor {
	struct identity who;
	unsigned int rate;
	uint32_t label;
	const struct route *recorded;
	routers_t receivers;
};

/* An @id of 0 means none. */
struct message_id {
	uint32_t epoch, id;
};

/**
 * struct signal - it never changes once it is sent
 * @type: the message type
 * @author: the router that sends it
 * @dialect: that router's
 * @message_id: its MESSAGE_ID; for Srefresh and Ack only the epoch is set
 * @wants_ack: that object has the flag ACK_Desired
 * @flow: the session
 * @hop: the port in RSVP_HOP, or NULL for the author's ID
 * @handle: the logical interface handle there
 * @refresh: in TIME_VALUES
 * @answers_skipping: not on the wire: the Path of this Resv has crossed a router as IP
 * @route: the EXPLICIT_ROUTE, or NULL
 * @descriptors: a Path has one. For WF they are the SCOPE.
 * @count: of @descriptors, @ids or @parts
 * @error: the ERROR_SPEC
 * @ids: that an Srefresh or an Ack names
 * @is_negative: the Ack holds NACKs
 * @parts: of a Bundle
 * @hello: the HELLO and RESTART_CAP objects
 */
struct signal {
	enum signal_type type;
	struct router *author;
	const struct dialect *dialect;
	struct message_id message_id;
	bool wants_ack;
	struct flow *flow;
	struct port *hop;
	unsigned int handle;
	msec_t refresh;
	bool answers_skipping;
	const struct route *route;
	struct descriptor descriptors[MAX_SENDERS];
	unsigned int count;
	struct {
		enum problem problem;
		struct ip node;
		bool in_place;
		/* Not on the wire: it ends an error that circles a loop. */
		unsigned int relays;
	} error;
	const uint32_t *ids;
	bool is_negative;
	const struct datagram *parts;
	struct {
		bool is_ack;
		uint32_t source, destination;
		msec_t restart_time, recovery_time;
	} hello;
};

#define SIGNAL_MAX 1400

/* These write to @to, and return how many octets. */
unsigned int encode_signal(uint8_t *to, const struct signal *signal);
unsigned int encode_session(uint8_t *to, const struct flow *flow);
unsigned int encode_sender(uint8_t *to, const struct identity *who);

#endif
