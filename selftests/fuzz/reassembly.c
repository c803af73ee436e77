// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Hostile fragments, through reassembly to every form of rsvptrace's output.
 *
 * The input is an octet of options and then fragments, each a struct record
 * and its responses. We supply the framing, so that most inputs get past the
 * parser, which has a target of its own.
 */
#include <assert.h>
#include <stdlib.h>
#include <sys/param.h>

#include "fuzzer.h"
#include "lib/span.h"
#include "rsvptrace/report/report.h"

#define OPTION_IPV6 0x01
#define OPTION_MULTICAST 0x02
#define OPTION_JSON 0x04
#define OPTION_VERBOSE 0x08
#define OPTION_LSP 0x80
#define OPTION_HOP_LIMIT(options) ((options) >> 4 & 7)

#define RECORD_MF 0x01
/* Put it after the fragment before, wherever its offset says. */
#define RECORD_FOLLOWS 0x02
/* It starts the reply of a LAST-HOP beyond a silent one. */
#define RECORD_RESUMES 0x04

struct record {
	u8 flags;
	u8 hop_count;
	u8 offset[2];
	u8 responses;
};

static struct reassembly reply;

static void take(struct span *input, void *out, size_t len)
{
	size_t have = MIN(len, input->len);

	memset(out, 0, len);
	memcpy(out, span_take(input, have), have);
}

static u8 take_octet(struct span *input)
{
	u8 octet;

	take(input, &octet, sizeof(octet));
	return octet;
}

static void put_evidence(void *object, struct span *input)
{
	struct rsvpdiag_evidence evidence = { .error.node.len = RSVP_ALEN4 };
	u8 error[3];

	take(input, &evidence.flags, sizeof(u16));
	take(input, error, sizeof(error));
	evidence.error.type = error[0] % 5;
	evidence.error.raised = error[1] & 1;
	evidence.error.standing = error[1] & 2;
	evidence.error.node.bytes[3] = error[2];
	rsvpdiag_evidence_encode(&evidence, object, RSVPDIAG_BUILD_MAX);
}

/* Objects that need many octets to be right come ready made. */
static void *put_object(struct rsvp_object *object, struct span *input,
			const struct query *query)
{
	struct rsvpdiag_intserv spec = {};
	u8 choice = take_octet(input);

	if (choice % 4 == 0) {
		take(input, object, 4 + choice / 4 * 4);
		object->length = htons(4 + choice / 4 * 4);
	} else if (choice % 8 == 5) {
		put_evidence(object, input);
	} else if (choice % 4 == 1) {
		rsvpdiag_build_tunnel(object, query->session, query->sender);
	} else {
		take(input, &spec.rate, sizeof(spec.rate));
		spec.burst = take_octet(input);
		spec.rspec_rate = take_octet(input);
		spec.service = choice / 4;
		if (choice % 4 == 2)
			rsvpdiag_build_tspec(object, &spec);
		else
			rsvpdiag_build_flowspec(object, &spec);
	}
	return rsvp_object_end(object);
}

static void *put_response(struct rsvp_response *response, struct span *input,
			  const struct query *query)
{
	unsigned int len = rsvp_response_fixed_len(query->alen);
	void *at = (u8 *)response + len;

	take(input, response, len);
	for (int count = response->object.ctype % 4; count; count--)
		at = put_object(at, input, query);
	rsvp_object_init(&response->object, (u8 *)at - (u8 *)response,
			 RSVP_CLASS_DIAG_RESPONSE, rsvp_ip_ctype(query->alen));
	return at;
}

static void make_fragment(struct rsvp_msg *msg, const struct record *record,
			  struct span *input, const struct query *query)
{
	/* The largest response is shorter than the slack at the end. */
	static u32 packet[(UINT16_MAX + 1) / 4];
	const u8 *limit = (u8 *)packet + sizeof(packet) - 2048;
	struct requester requester = { .link_mtu = 1500 };
	u8 *at = (u8 *)packet + query_build(packet, query, &requester, 1);
	struct rsvp_header *header = (void *)packet;
	unsigned int len;

	for (int i = 0; i < record->responses && input->len && at < limit; i++)
		at = put_response((void *)at, input, query);
	len = at - (u8 *)packet;
	header->type = RSVP_MSG_DREP;
	header->length = htons(len);
	header->checksum = 0;
	if (rsvp_parse(msg, packet, len, query->alen) != RSVP_OK)
		abort();
	msg->diagnostic->flags = htons(record->flags & RECORD_MF);
	msg->diagnostic->hop_count = record->hop_count;
	memcpy(&msg->diagnostic->offset, record->offset,
	       sizeof(record->offset));
}

static void check_pieces(void)
{
	unsigned int end = 0, held = 0;

	for (unsigned int i = 0; i < reply.count; i++) {
		const struct piece *piece = &reply.pieces[i];

		assert(piece->offset >= end);
		assert(rsvp_object_len((void *)&reply.data[piece->offset]) ==
		       piece->len);
		end = piece->offset + piece->len;
		held += piece->len;
	}
	assert(held == reply.held);
	assert(!reply.total || end <= reply.total);
}

/* All of a fragment is held afterwards, or it has changed nothing. */
static void add_fragment(const struct rsvp_msg *msg)
{
	const u8 *responses = (u8 *)msg->header + msg->len - msg->responses_len;
	unsigned int held = reply.held, total = reply.total;

	if (reassembly_add(&reply, msg))
		assert(!msg->responses_len ||
		       !memcmp(reply.data + ntohs(msg->diagnostic->offset),
			       responses, msg->responses_len));
	else
		assert(reply.held == held && reply.total == total);
	check_pieces();
}

static void finish_reply(struct path *path)
{
	path_add_reply(path, &reply, &path->query->last_hop);
	reassembly_clear(&reply);
}

static void read_path(struct path *path, struct span *input)
{
	unsigned int next_offset = 0;

	while (input->len) {
		struct record record;
		struct rsvp_msg msg;

		take(input, &record, sizeof(record));
		if (record.flags & RECORD_RESUMES) {
			finish_reply(path);
			path_add_silent(path, path->query->last_hop);
			next_offset = 0;
		}
		make_fragment(&msg, &record, input, path->query);
		if (record.flags & RECORD_FOLLOWS)
			msg.diagnostic->offset = htons(next_offset);
		next_offset = ntohs(msg.diagnostic->offset) + msg.responses_len;
		add_fragment(&msg);
	}
	finish_reply(path);
}

/* Every trace with a fault has a cause, and no other. */
static void check_cause(const struct analysis *analysis)
{
	bool faulty = false;

	for_each_finding(finding, analysis)
		faulty |= finding_is_fault(finding);
	assert(faulty == !!analysis->cause);
}

/* Decoding every object is slow, so the input chooses whether to. */
static void show(const struct path *path, u8 options)
{
	static struct changes changes;
	/* The round before saw the same hops, one place further on. */
	struct path before = { .hops = path->hops + 1,
			       .count = path->count ? path->count - 1 : 0 };
	struct report report = {
		.changes = &changes,
		.width = 100,
		.verbose = options & OPTION_VERBOSE,
	};
	char *text;
	size_t len;

	changes = (struct changes){ .round = 1 };
	changes_add_round(&changes, &before, path);

	report_begin(&report, path);
	check_cause(&report.analysis);
	report.out = open_memstream(&text, &len);
	report_text(&report);
	if (options & OPTION_JSON)
		report_json(&report);
	report_dot(&report);
	fclose(report.out);
	assert(strlen(text) == len && !strchr(text, '\033'));
	free(text);
	report_end(&report);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	u32 session[RSVPDIAG_BUILD_MAX / 4], sender[RSVPDIAG_BUILD_MAX / 4];
	struct span input = { data, size };
	u8 options = take_octet(&input);
	struct query query = {
		.session = (void *)session,
		.sender = (void *)sender,
		.alen = options & OPTION_IPV6 ? RSVP_ALEN6 : RSVP_ALEN4,
		.max_hops = OPTION_HOP_LIMIT(options),
	};
	struct rsvpdiag_addr address = { query.alen, { 1 } };
	struct path *path = path_new(&query);

	query.last_hop = address;
	rsvpdiag_build_sender(sender, &address, 1);
	if (options & OPTION_MULTICAST)
		address.bytes[0] = options & OPTION_IPV6 ? 0xff : 0xe9;
	if (options & OPTION_LSP)
		rsvpdiag_build_lsp_session(session, &address, 1, &address);
	else
		rsvpdiag_build_session(session, &address, IPPROTO_UDP, 1);

	read_path(path, &input);
	show(path, options);
	path_free(path);
	return 0;
}
