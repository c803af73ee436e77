/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Each counter's name and meaning, for the tracepoint and the library. */
#ifndef RSVP_PROTO_COUNTERS_H
#define RSVP_PROTO_COUNTERS_H

/* X(suffix of RSVP_DIAG_C_, name, OUTCOME or REFUSAL or DETAIL, meaning) */
/* clang-format off */
#define RSVP_COUNTERS(X) \
	X(DREQ_FORWARDED, "dreq_forwarded", OUTCOME, \
	  "Requests that got this node's response and went on to the previous hop") \
	X(DREQ_ANSWERED, "dreq_answered", OUTCOME, \
	  "Requests that ended here and were returned as a reply") \
	X(DREQ_TO_LAST_HOP, "dreq_to_last_hop", OUTCOME, \
	  "Requests sent on unanswered because another node is their LAST-HOP") \
	X(DREP_RELAYED, "drep_relayed", OUTCOME, \
	  "Hop-by-hop replies sent on towards the requester") \
	X(PASSED_UP, "passed_up", OUTCOME, \
	  "Messages left to local sockets: signalling, INTEGRITY, replies with no ROUTE") \
	X(IP_FRAGMENT_HELD, "ip_fragment_held", OUTCOME, \
	  "IPv6 fragments kept until the rest of their packet arrives") \
	X(BAD_VERSION, "bad_version", REFUSAL, \
	  "The RSVP version is not 1") \
	X(BAD_LENGTH, "bad_length", REFUSAL, \
	  "The RSVP length is not that of the IP payload") \
	X(BAD_CHECKSUM, "bad_checksum", REFUSAL, \
	  "The RSVP checksum is neither right nor zero") \
	X(BAD_OBJECT_LENGTH, "bad_object_length", REFUSAL, \
	  "An object's length is impossible, or wrong for its C-Type") \
	X(MISSING_OBJECT, "missing_object", REFUSAL, \
	  "SESSION, RSVP_HOP, DIAGNOSTIC or an object inside DIAGNOSTIC is absent") \
	X(REPEATED_OBJECT, "repeated_object", REFUSAL, \
	  "An object that may appear once appears again") \
	X(MISORDERED_OBJECT, "misordered_object", REFUSAL, \
	  "The objects are not in the order of RFC 2745 section 3") \
	X(WRONG_FAMILY, "wrong_family", REFUSAL, \
	  "An object's C-Type belongs to the other address family") \
	X(UNKNOWN_CTYPE, "unknown_ctype", REFUSAL, \
	  "An object that must be read has a C-Type that is not known") \
	X(UNKNOWN_CLASS, "unknown_class", REFUSAL, \
	  "An object of a class 0bbbbbbb that has no place in a diagnostic message") \
	X(USER_ERROR_SPEC, "user_error_spec", REFUSAL, \
	  "A USER_ERROR_SPEC, which only error messages may carry") \
	X(MF_IN_DREQ, "mf_in_dreq", REFUSAL, \
	  "A request has the more-fragments flag set") \
	X(HOP_COUNT_FULL, "hop_count_full", REFUSAL, \
	  "A request has already passed 255 RSVP hops") \
	X(BAD_R_POINTER, "bad_r_pointer", REFUSAL, \
	  "The R-pointer does not fit the length of the ROUTE") \
	X(ROUTE_FULL, "route_full", REFUSAL, \
	  "A request's ROUTE has no room for another address") \
	X(NOT_ON_ROUTE, "not_on_route", REFUSAL, \
	  "A reply's ROUTE does not name this node at its R-pointer") \
	X(BAD_ADDRESS, "bad_address", REFUSAL, \
	  "An address is not unicast, or leads from the wire back into this node") \
	X(BAD_PORT, "bad_port", REFUSAL, \
	  "The requester's UDP port is below 1024") \
	X(BAD_IP_FRAGMENT, "bad_ip_fragment", REFUSAL, \
	  "An IPv6 fragment that could not be reassembled") \
	X(TTL_EXPIRED, "ttl_expired", REFUSAL, \
	  "The TTL ran out before the request reached its LAST-HOP") \
	X(POLICY_DENIED, "policy_denied", REFUSAL, \
	  "Policy denies the requester, the IP source or a reply's next destination") \
	X(IPSEC_DENIED, "ipsec_denied", REFUSAL, \
	  "IPsec policy forbids the packet as it came, or its answer") \
	X(RATE_LIMITED, "rate_limited", REFUSAL, \
	  "The requester exceeded its own rate") \
	X(TOTAL_RATE_LIMITED, "total_rate_limited", REFUSAL, \
	  "All requesters together exceeded the total rate") \
	X(NO_ROUTE, "no_route", REFUSAL, \
	  "There is no route for a reply, or to the LAST-HOP") \
	X(NO_MEMORY, "no_memory", REFUSAL, \
	  "A buffer could not be allocated") \
	X(TOO_LONG, "too_long", REFUSAL, \
	  "The message would not fit in an IP datagram") \
	X(SEND_FAILED, "send_failed", REFUSAL, \
	  "The output firewall or a device queue dropped what was sent") \
	X(NO_PATH_STATE, "no_path_state", DETAIL, \
	  "Responses with R-error 0x01: nothing is known of the session and sender") \
	X(PACKET_TOO_BIG, "packet_too_big", DETAIL, \
	  "Responses with R-error 0x02: the message outgrew its Path MTU") \
	X(ROUTE_TOO_BIG, "route_too_big", DETAIL, \
	  "Responses with R-error 0x04: the ROUTE had to be emptied") \
	X(FRAGMENT_SENT, "fragment_sent", DETAIL, \
	  "Reply fragments returned to make room in a request") \
	X(FRAGMENT_LOST, "fragment_lost", DETAIL, \
	  "Reply fragments that could not be built or sent") \
	X(QUEUE_DROPPED, "queue_dropped", REFUSAL, \
	  "Early mode's queue was full, or the device or responder went while it waited")
/* clang-format on */

#endif /* RSVP_PROTO_COUNTERS_H */
