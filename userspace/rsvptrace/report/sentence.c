// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Each finding in words. */
#include <stdlib.h>

#include "base/clock.h"
#include "base/escape.h"
#include "forwarding.h"
#include "grammar/grammar.h"
#include "grammar/print.h"
#include "objects/history.h"
#include "proto/identity.h"
#include "report.h"
#include "rsvptrace/path/memory.h"
#include "rsvptrace/path/neighbours.h"

/* RFC 2746 section 6.1 */
#define TUNNEL_UDP_PORT 363

#define LACKS_PATH "has no path state for this session and sender"
#define PATH_GETS_TO LACKS_PATH ". The Path gets as far as $HOP"
#define NEIGHBOURS_GUESS \
	"That router does not answer diagnostics. Its RSVP daemon is dead, stuck or filtered, or it has no route onward, or a link of it drops messages."
#define LOST_PROBES "got none of its probes back"
#define LEAVES_ROUTE "has a recorded route that leaves the explicit route: "

/* $HOP, $NODE and $TIME stand for the finding's other hop, its node and its start. */
static const char *const sentences[REASONS] = {
	[REFRESHES_STOPPED] =
		"has stopped sending its refreshes. Its RSVP daemon is dead, stuck or filtered, or cannot get its messages out.",
	[SENDER_STOPPED] =
		"has stopped sending its refreshes. Its RSVP daemon is dead, stuck or filtered, or cannot get its messages out, or the session was torn down without a PathTear.",
	[ROUTE_MISSING] =
		"cannot be reached, as $NODE has no route onward: it says so in an ICMP error.",
	[SENDER_LACKS_ROUTE] =
		"cannot be reached, as this host, the sender $NODE, has no route to it.",
	[RESV_SWALLOWED] =
		"is sent the Resv, and sends none on to $HOP. " NEIGHBOURS_GUESS,
	[NEXT_HOP_SWALLOWS] =
		"sends the Path to $NODE, which sends none on. " NEIGHBOURS_GUESS,
	[STOPPED_EARLIER] =
		"stopped signalling this session at about $TIME, and it has been down since. Its RSVP daemon was dead, absent, stuck or filtered, or could not get its messages out.",
	[SENDER_STOPPED_EARLIER] =
		"stopped signalling this session at about $TIME. Its RSVP daemon was dead, stuck or filtered, or could not get its messages out, or the session was torn down without a PathTear.",
	[SKIPPED_EARLIER] =
		"has passed the Path on as plain IP since about $TIME, so the next router refuses it. Its RSVP daemon is dead or absent.",
	[DROPPED_EARLIER] =
		"timed this session out, though its refreshes still came. Since about $TIME they were lost or filtered before the daemon read them.",
	[LOST_EARLIER] =
		"and $NODE ceased to hear each other at about $TIME, and the session has been down since. Their link drops its messages.",
	[QUIET_EARLIER] =
		"has had no Resv from its next hop $NODE since about $TIME, though it went on sending the Path. That router's RSVP daemon is dead, stuck or filtered, or the link to it drops everything.",
	[FAILED_EARLIER] =
		"is the sender, and has given the session up. It failed at $TIME, and no router remembers why, or the cause has passed.",
	[PATH_HELD_BACK] =
		"receives the Path but neither sends it on nor answers it. Its RSVP daemon is dead, absent or filtered, or it has no route onward.",
	[PATH_UNANSWERED] =
		"receives the Path but sends no Resv. Its RSVP daemon is dead, absent or filtered, or nothing there asks for a reservation.",
	[RESV_HELD_BACK] =
		"receives the Resv but does not pass it upstream. Its RSVP daemon is stuck, or the Resv is filtered there, or the Path is lost or filtered before the daemon reads it.",

	[PATH_NOT_SENT_ON] = PATH_GETS_TO ", which has not sent it on.",
	[PATH_SEEN_UPSTREAM] = PATH_GETS_TO " at least.",
	[PATH_NEXT_HOP_SILENT] = PATH_GETS_TO
	" at least, whose next hop $NODE does not answer.",
	[PATH_NEXT_HOP_GONE] = PATH_GETS_TO
	", whose next hop is $NODE, which cannot be reached.",
	[PATH_NEXT_HOP_LACKS_IT] = PATH_GETS_TO ", whose next hop is $NODE.",
	[PATH_NOT_AT_SENDER] = LACKS_PATH
	", and nor has the sender. Either the key is wrong or the session was torn down.",
	[PATH_NOT_SIGNALLED] = LACKS_PATH
	", and the sender sends no Path. The key is wrong, the session was torn down, or the sender cannot signal it.",
	[PATH_NEVER_CAME] = LACKS_PATH
	". Check the addresses and ports, and that the sender's Path messages get this far.",
	[PATH_CEASED] = LACKS_PATH
	". Path messages no longer reach it, or the route has moved away from it.",

	[LABEL_MISSING] = "has a reservation but no label, so the LSP is down.",

	[PROBE_CEASED] = LOST_PROBES
	", though one to this tail has returned before and no hop shows why. Packets are lost on the LSP, or on their way back.",
	[PROBE_NEVER_CAME] = LOST_PROBES
	", though the tail's settings would return them and no hop shows why. Packets are lost on the LSP, or on their way back.",
	[PROBE_LOST_TO_FAULT] = LOST_PROBES
	", which another finding may explain.",
	[PROBE_MAY_BE_DROPPED] = LOST_PROBES
	". That alone proves nothing, as a healthy tail may drop them: Linux does by default. Try --probe-source.",
	[SILENT_FOR_OWN_FIREWALL] =
		"was not asked, as this host's own firewall drops the request. Let its output chain accept IP protocol 46; if it does, look for an IPsec policy or a cgroup filter that blocks.",
	[SILENT_HERE] =
		"is this host, where nothing answers diagnostics. Enable its responder, or name the first router as last-hop.",
	[SILENT_UNEXPLAINED] =
		"does not answer. It is down, lacks RSVP diagnostics, or filters or refuses the request.",

	[PATH_UNLEARNED] =
		"reports no path state, but its neighbour hears its refreshes. Its state has not been learned yet, so the trace cannot go on.",
	[PHOP_UNLEARNED] =
		"sends the Path on, but has not been seen to receive it, so its previous hop is not known.",
	[PHOP_OVERDUE] =
		"no longer gets Path refreshes from $NODE. They may be lost on the way, or that node may be restarting.",
	[RESV_PENDING] =
		"shows no reservation yet. The Path, or the learning, began too recently to tell.",
	[RESV_UNLEARNED] =
		"may hold a reservation that has not been seen whole, as when learning starts after the signalling.",

	[BACKUP_IN] =
		"gets the LSP over a backup from $NODE: fast reroute is in use.",
	[BACKUP_OUT] = "sends the LSP over a backup: fast reroute is in use.",
	[ROUTE_STRAYS] = LEAVES_ROUTE "it goes through $NODE.",
	[ROUTE_SKIPS] = LEAVES_ROUTE "it misses $NODE.",
	[MERGES] =
		"merges this reservation with others before passing it upstream.",
	[TUNNEL_ENDS] =
		"is the exit of a tunnel that has a reservation of its own. To trace that: ",
	[DIRECT_REPLY_LOST] =
		"got its reply here only hop by hop: something on the way drops direct UDP replies. Use --hop-by-hop to save the wait.",
};

static const char *const doubts[DOUBTS] = {
	[DOUBT_LEARNER_STOPPED] =
		"its learner is not running, so its state may be out of date",
	[DOUBT_UNCONFIRMED] =
		"its learner has missed messages, and has seen no refresh since",
	[DOUBT_ROUTE] =
		"that may be on an old route, a backup or another branch",
	[DOUBT_SUB_GROUP] = "it may have the LSP under another sub-group",
	[DOUBT_CONTRADICTED] = "a hop further upstream has its reservation",
	[DOUBT_NO_ROUTE] = "it may only lack a route to its neighbour",
	[DOUBT_TOO_SOON] =
		"the learners have not watched for long enough to tell",
};

static void print_template(FILE *out, const char *text,
			   const struct finding *finding)
{
	char time[TIME_TEXT_MAX];
	const char *mark;

	while ((mark = strchr(text, '$'))) {
		fwrite(text, 1, mark - text, out);
		if (mark[1] == 'T')
			fputs(time_format(finding->since / SECOND, 0, 0, time),
			      out);
		else
			fputs(address_text(mark[1] == 'H' ?
						   hop_address(finding->other) :
						   &finding->node)
				      .s,
			      out);
		text = mark + strlen(mark[1] == 'H' ? "$HOP" : "$NODE");
	}
	fputs(text, out);
}

static void print_refusal(FILE *out, const struct finding *finding)
{
	const struct rsvpdiag_last_error *error = finding->error;
	bool named = hop_has_address(finding->hop, &error->node);
	char time[TIME_TEXT_MAX];

	if (!named && !error->raised)
		fprintf(out, "was told that %s ", address_text(&error->node).s);
	fprintf(out, "refused the %s",
		error->type == RSVP_MSG_PATH_ERR ? "Path" : "reservation");
	if (!named && error->raised)
		fprintf(out, ", as %s,", address_text(&error->node).s);
	fprintf(out, " at %s: ", time_format(error->time, 0, 0, time));
	error_print_code(out, error->code, error->value);
	if (error->has_user) {
		fputs(". User ", out);
		error_print_user(out, &error->user);
	}
	putc('.', out);
}

static void print_icmp(FILE *out, const struct icmp_notice *icmp)
{
	const char *verdict = "cannot be reached";

	if (icmp_is_no_protocol(icmp))
		verdict = "runs neither RSVP nor its diagnostics";
	else if (icmp_is_prohibition(icmp))
		verdict = "is behind a filter";
	fprintf(out, "%s: %s answers the request with ICMP \"%s\".", verdict,
		address_text(&icmp->from).s, icmp_name(icmp));
}

/* A learner of an earlier release says neither which link it is, nor why. */
static void print_link(FILE *out, const struct finding *finding)
{
	const struct down_link *link = &finding->link;
	struct address_text near = address_text(&link->near);

	fputs("has a link on this path that is down", out);
	if (finding->is_remembered)
		print_template(out, ", since $TIME", finding);
	putc('.', out);
	if (!(link->flags &
	      (RSVPDIAG_EVIDENCE_SET_DOWN | RSVPDIAG_EVIDENCE_NO_CARRIER)) &&
	    !finding->node.len)
		return;
	fprintf(out, " The link between %s and %s ", near.s,
		finding->node.len ? address_text(&finding->node).s :
				    "its neighbour");
	if (link->flags & RSVPDIAG_EVIDENCE_SET_DOWN)
		fprintf(out, "is set down at %s", near.s);
	else if (link->flags & RSVPDIAG_EVIDENCE_NO_CARRIER)
		fprintf(out, "has lost carrier at %s", near.s);
	else
		fputs("went down", out);
	if (*link->device)
		fprintf(out, ", on %s", device_text(link->device).s);
	putc('.', out);
}

static void print_skipping(FILE *out, const struct finding *finding)
{
	unsigned int count = finding->hop->evidence.forwarding.skipped;

	fprintf(out,
		"gets the Path from %s across %u router%s without RSVP, which labels cannot cross. ",
		address_text(&finding->hop->phop).s, count, plural(count));
	if (finding->node.len)
		print_template(out,
			       "The RSVP daemon of $NODE is dead or absent.",
			       finding);
	else
		fputs("An RSVP daemon there is dead or absent.", out);
}

static void print_vouched(FILE *out, const struct path *path,
			  const struct hop *hop)
{
	struct silence row = silence_around(path, hop);

	fputs("does not answer diagnostics", out);
	if (row.last != hop)
		fprintf(out, ", nor does any up to hop %u", row.last->number);
	fputs(", but signalling is well:", out);
	if (row.below)
		fprintf(out, " hop %u gets the Path on time%s",
			row.below->number, row.above ? ", and" : "");
	if (row.above)
		fprintf(out, " hop %u gets the Resv on time",
			row.above->number);
	putc('.', out);
}

/* The faults whose sentences need more than addresses */
static void print_fault(FILE *out, const struct path *path,
			const struct finding *finding)
{
	const struct hop *hop = finding->hop;

	if (finding->reason == ERROR_STANDS)
		print_refusal(out, finding);
	else if (finding->kind == LINK_DOWN)
		print_link(out, finding);
	else if (finding->reason == ROUTER_SKIPPED)
		print_skipping(out, finding);
	else if (finding->kind == NOT_FORWARDING)
		forwarding_print_fault(out, finding);
	else if (finding->reason == HOP_REPEATS)
		fprintf(out,
			"is hop %u again: the previous hops of the path state form a loop.",
			finding->other->number);
	else if (finding->reason == RESV_MISSING)
		fprintf(out, "has path state but no reservation, so %s.",
			session_is_lsp(path->query->session) ?
				"it has no label and the LSP is down" :
				"it forwards this traffic as best effort");
	else if (finding->reason == RATE_TOO_LOW)
		fprintf(out,
			"reserves %s, less than the %s of the sender's TSpec.",
			rate_text(hop->load.reserved.rate).s,
			rate_text(hop->load.offered.rate).s);
	else if (finding->reason == BURST_TOO_LOW)
		fprintf(out,
			"reserves for bursts of %.0f bytes, less than the %.0f of the sender's TSpec.",
			hop->load.reserved.burst, hop->load.offered.burst);
	else if (finding->reason == SILENT_WITH_ICMP)
		print_icmp(out, &hop->icmp);
	else if (finding->reason == SILENT_FOR_SEND_ERROR)
		fprintf(out, "cannot be reached from this host: %s.",
			strerror(hop->send_error));
}

/* Likewise for notes */
static void print_note(FILE *out, const struct path *path,
		       const struct finding *finding)
{
	const struct hop *hop = finding->hop, *other = finding->other;
	unsigned int mtu = query_safe_mtu(path->query);

	if (finding->reason == CLOUD_BELOW)
		fprintf(out,
			"is separated from hop %u by %u router%s without RSVP, where nothing is reserved.",
			hop->number - 1, hop_cloud(hop),
			plural(hop_cloud(hop)));
	else if (finding->reason == MERGES_INTO_MORE)
		fprintf(out,
			"merges this reservation with others: %s here becomes %s upstream.",
			rate_text(hop->load.reserved.rate).s,
			rate_text(other->load.reserved.rate).s);
	else if (finding->reason == TIMERS_DIFFER)
		fprintf(out,
			"refreshes every %u s with K = %u, but hop %u every %u s with K = %u. State can time out sooner at one than at the other.",
			hop->refresh, hop->k, other->number, other->refresh,
			other->k);
	else if (finding->reason == CLOCKS_DIFFER)
		fprintf(out,
			"saw the request %.5g s before hop %u did, so their clocks disagree.",
			-hop_seconds_after(hop, other), other->number);
	else if (finding->reason == SILENT_BUT_SIGNALS)
		print_vouched(out, path, hop);
	else if (finding->reason == NO_ROOM_FOR_LABELS)
		forwarding_print_mtu(out, hop);
	else if (finding->reason == LARGE_PACKET_LOST)
		fprintf(out,
			"answered only with a Path MTU of %u: something on the way may drop larger packets. Use --mtu %u to save the wait.",
			mtu, mtu);
}

char *finding_text(const struct path *path, const struct finding *finding)
{
	struct address_text name = address_text(hop_address(finding->hop));
	struct memory_stream text;
	FILE *out = must_open(&text);

	/* It has no row in the table, so it is called as in a timeline. */
	if (finding->beyond && finding->is_remembered && finding->culprit)
		name = address_text(&finding->router);
	if (finding->kind == NOTE_PROBE_LOST &&
	    !hop_is_sender(path, finding->hop))
		fputs("This host ", out);
	else if (finding->beyond)
		fprintf(out, "Further upstream, %s ", name.s);
	else
		fprintf(out, "Hop %u (%s) ", finding->hop->number, name.s);
	if (finding->seems != finding->kind)
		fprintf(out, "looks like %s, but %s.",
			kind_names[finding->seems], doubts[finding->doubt]);
	else if (sentences[finding->reason])
		print_template(out, sentences[finding->reason], finding);
	else if (finding_is_fault(finding))
		print_fault(out, path, finding);
	else
		print_note(out, path, finding);
	if (finding->kind == SILENT_HOP && finding->number == 1 &&
	    path->cut.next.len)
		fprintf(out,
			" The Path gets as far as %s, whose next hop %s does not answer either.",
			address_text(&path->cut.holder).s,
			address_text(&path->cut.next).s);
	return must_close(&text);
}

static bool is_traced(const struct query *query, struct flow *flow)
{
	u32 traced[RSVP_DIAG_MAX_SESSION_LEN / 4];

	put_copy(traced, query->session);
	rsvp_identity_mask((void *)traced);
	rsvp_identity_mask((void *)flow->session);
	return object_equal(traced, flow->session);
}

/*
 * The object names the end-to-end session and the tunnel's sender. The tunnel's
 * session goes unsaid, as it is always UDP to one port at the exit. Should the
 * object name another session than ours, that can only be the tunnel's.
 */
static void print_tunnel_session(FILE *out, const struct query *query,
				 const struct hop *hop, struct flow *flow)
{
	const struct rsvp_object *sender = (void *)flow->sender;
	bool exit_known = !address_is_zero(&hop->incoming) &&
			  rsvp_sender_form(sender->ctype)->alen == query->alen;

	if (is_traced(query, flow))
		fprintf(out, "session %s proto udp port %u",
			exit_known ? address_text(&hop->incoming).s :
				     "EXIT-ADDRESS",
			TUNNEL_UDP_PORT);
	else
		print_session(out, flow->session);
}

char *finding_command(const struct path *path, const struct finding *finding)
{
	struct memory_stream command;
	struct flow flow;

	if (finding->kind == NOT_FORWARDING)
		return forwarding_command(finding);
	if (finding->kind != NOTE_TUNNEL || !hop_tunnel(finding->hop, &flow))
		return NULL;
	fputs("rsvptrace ", must_open(&command));
	print_tunnel_session(command.out, path->query, finding->hop, &flow);
	putc(' ', command.out);
	print_sender(command.out, flow.sender);
	return must_close(&command);
}
