// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tree.h"

#include <netinet/ip_icmp.h>
#include <stdlib.h>

#include "objects/heartbeat.h"
#include "rsvptrace/analyse/analysis.h"
#include "rsvptrace/options.h"
#include "rsvptrace/path/memory.h"
#include "rsvptrace/sweep/launch.h"
#include "unit.h"

#define ROUND_TRIP_MS 20
#define EPOCH (1700000000 * SECOND)
/* A process's usual limit */
#define MAX_SOCKETS 1024
#define FIRST_ID 0x0a000000
#define FIRST_LINK 0x0a400000
/* Linux's defaults */
#define ICMP_INTERVAL SECOND
#define ICMP_BURST 6

/* A reply, or an error and what it quotes */
struct letter {
	TAILQ_ENTRY(letter) entry;
	msec_t due;
	struct icmp_notice error;
	size_t len;
	u32 data[];
};

TAILQ_HEAD(inbox, letter);

static struct tree *tree;
static msec_t now;
static unsigned int dice;
static struct inbox inboxes[MAX_SOCKETS];
static bool is_open[MAX_SOCKETS];
static struct letter *last_read;

static struct rsvpdiag_addr address(u32 number)
{
	return addr_from(&(u32){ htonl(number) }, RSVP_ALEN4);
}

#define id_of(n) address(FIRST_ID + (n))
#define towards(n) address(FIRST_LINK + ((n) << 8) + 1)
#define incoming(n) address(FIRST_LINK + ((n) << 8) + 2)

static int parent(int n)
{
	return tree->nodes[n].parent;
}

static int node_at(const struct rsvpdiag_addr *at)
{
	u32 number = get_be32(at->bytes);
	int link = (number - FIRST_LINK) >> 8;

	if (number < FIRST_LINK)
		return number - FIRST_ID;
	return number & 1 ? parent(link) : link;
}

/* Put the routers from the root to @n in @way, and return the index of @n. */
static int way_to(int n, bool by_ip, int *way)
{
	int above = by_ip && tree->nodes[n].detour ? tree->nodes[n].detour :
						     parent(n);
	int depth = n ? way_to(above, by_ip, way) + 1 : 0;

	way[depth] = n;
	return depth;
}

static bool admits(msec_t *until, msec_t interval, unsigned int burst)
{
	if (*until + interval > now + burst * interval)
		return false;
	*until = later(*until, now) + interval;
	return true;
}

static struct letter *post(int fd, int from, const void *data, size_t len)
{
	struct letter *letter = must_allocate(sizeof(*letter) + len);
	struct letter *before = TAILQ_LAST(&inboxes[fd], inbox);

	letter->due = now + ROUND_TRIP_MS + tree->nodes[from].lag;
	letter->len = len;
	memcpy(letter->data, data, len);
	while (before && before->due > letter->due)
		before = TAILQ_PREV(before, inbox, entry);
	if (before)
		TAILQ_INSERT_AFTER(&inboxes[fd], before, letter, entry);
	else
		TAILQ_INSERT_HEAD(&inboxes[fd], letter, entry);
	return letter;
}

/* A packet of ours, whose errors go to @fd */
struct packet {
	int fd;
	const struct rsvpdiag_addr *to;
	int ttl;
	const void *data;
	size_t len;
};

static void refuse(const struct packet *packet, int n, u8 type, u8 code)
{
	if (admits(&tree->nodes[n].icmp_until, ICMP_INTERVAL, ICMP_BURST))
		post(packet->fd, n, packet->data, packet->len)->error =
			(struct icmp_notice){ n ? incoming(n) : id_of(0),
					      *packet->to, type, code };
}

static bool arrives(const struct packet *packet)
{
	int way[QUERY_TTL], last = way_to(node_at(packet->to), true, way);

	if (rand_r(&dice) % 100U < tree->loss)
		return false;
	for (int i = 1; i <= last; i++) {
		if (tree->nodes[way[i]].is_dead) {
			if (tree->is_withdrawn)
				refuse(packet, way[i - 1], ICMP_DEST_UNREACH,
				       ICMP_NET_UNREACH);
			return false;
		}
		if (i < last && i == packet->ttl) {
			refuse(packet, way[i], ICMP_TIME_EXCEEDED, 0);
			return false;
		}
	}
	return true;
}

static bool answers(struct tree_node *node)
{
	if (node->ignores) {
		node->ignores--;
		return false;
	}
	return !node->is_dead && !node->is_mute &&
	       (!tree->limit || admits(&node->requests_until,
				       SECOND / tree->limit, 2 * tree->limit));
}

/* An LSP's routers. The first @reached of them hold the Path. */
struct lsp {
	int way[QUERY_TTL];
	int last;
	int reached;
};

static struct lsp lsp_to(int tail)
{
	struct lsp lsp = {};

	lsp.last = way_to(tail, false, lsp.way);
	for (; lsp.reached <= lsp.last; lsp.reached++) {
		const struct tree_node *node =
			&tree->nodes[lsp.way[lsp.reached]];

		if (node->lacks_path || (node->is_dead && !tree->is_fresh))
			break;
	}
	return lsp;
}

static u8 *put_address(u8 *at, struct rsvpdiag_addr addr)
{
	return mempcpy(at, addr.bytes, RSVP_ALEN4);
}

/* RFC 3209 section 4.3.3 */
static u8 *put_route(u8 *at, const struct lsp *lsp, int first)
{
	at = put_object_header(at, 4 + 8 * (lsp->last + 1 - first),
			       RSVP_CLASS_EXPLICIT_ROUTE, 1);
	for (int i = first; i <= lsp->last; i++) {
		at = put_address(mempcpy(at, "\1\10", 2),
				 incoming(lsp->way[i]));
		at = mempcpy(at, "\40", 2);
	}
	return at;
}

static u8 *put_learned(u8 *at, const struct lsp *lsp, int i)
{
	struct rsvpdiag_evidence evidence = {
		.flags = i ? RSVPDIAG_EVIDENCE_PHOP_HEARD :
			     RSVPDIAG_EVIDENCE_ORIGINATES
	};

	if (i == lsp->last) {
		evidence.flags |= RSVPDIAG_EVIDENCE_TERMINATES;
	} else {
		if (lsp->reached > lsp->last)
			evidence.flags |= RSVPDIAG_EVIDENCE_NHOP_HEARD;
		evidence.sent_from = towards(lsp->way[i + 1]);
		evidence.next_hop = incoming(lsp->way[i + 1]);
		at = put_route(at, lsp, i + 1);
	}
	return at +
	       rsvpdiag_evidence_encode(&evidence, at, RSVPDIAG_EVIDENCE_MAX);
}

static u8 *put_state(u8 *at, const struct lsp *lsp, int i)
{
	const struct rsvpdiag_intserv spec = {
		.service = RSVPDIAG_SERVICE_CONTROLLED_LOAD,
		.rate = 1000
	};

	at += rsvpdiag_build_tspec(at, &spec);
	if (tree->is_learned)
		at = put_learned(at, lsp, i);
	if (i < lsp->last && lsp->reached > lsp->last) {
		at += rsvpdiag_build_style(at, RSVPDIAG_STYLE_FF);
		at += rsvpdiag_build_flowspec(at, &spec);
	}
	return at;
}

/* RFC 2745 section 3.4. @i is the router's place in the LSP, or -1 for no state. */
static u8 *put_response(u8 *start, const struct lsp *lsp, int i,
			struct rsvpdiag_addr asked_at)
{
	struct heartbeat_object beat = heartbeat_encode(
		(struct heartbeat){ .watched = 9999, .refresh = 30 },
		&(struct timeval){ .tv_sec = EPOCH / SECOND });
	bool is_reserved = i >= 0 && i < lsp->last && lsp->reached > lsp->last;
	u8 *at = put_be32(start + 4, ntohl(beat.time));

	at = put_address(at, i > 0 ? incoming(lsp->way[i]) : address(0));
	at = put_address(at, is_reserved ? towards(lsp->way[i + 1]) : asked_at);
	at = put_address(at, i > 0 ? towards(lsp->way[i]) : address(0));
	at = put_be32(at, i < 0 ? 0x01100000 : 0x0103001e);
	if (i >= 0)
		at = put_state(at, lsp, i);
	if (tree->is_learned)
		at = put_copy(at, &beat);
	put_object_header(start, at - start, RSVP_CLASS_DIAG_RESPONSE, 1);
	return at;
}

/* Returns where the reply ends, or NULL if the request is lost on its way up. */
static u8 *gather(struct rsvp_msg *msg, u8 *at, struct rsvpdiag_addr asked_at)
{
	struct rsvpdiag_addr tail = session_address(msg->session);
	struct lsp lsp = lsp_to(node_at(&tail));
	int n = node_at(&asked_at), i = lsp.reached - 1;

	while (i >= 0 && lsp.way[i] != n)
		i--;
	for (; answers(&tree->nodes[n]); n = parent(n), i--) {
		at = put_response(at, &lsp, i, asked_at);
		if (++msg->diagnostic->hop_count == msg->diagnostic->max_hops ||
		    i <= 0)
			return at;
		asked_at = towards(n);
	}
	return NULL;
}

static bool tree_send(const struct net *net, const struct rsvpdiag_addr *to,
		      const void *message, unsigned int len)
{
	static u32 reply[4096];
	struct rsvp_msg msg;
	u8 *end;

	(void)net;
	tree->requests++;
	if (!arrives(&(struct packet){ NET_RAW, to, QUERY_TTL, message, len }))
		return true;
	end = mempcpy(reply, message, len);
	assert_int_equal(rsvp_parse(&msg, reply, len, RSVP_ALEN4), RSVP_OK);
	end = gather(&msg, end, *to);
	if (end)
		post(NET_UDP, node_at(to), reply,
		     message_finish(msg.header, RSVP_MSG_DREP, QUERY_TTL, end));
	return true;
}

static int tree_probe(const struct net *net, const struct rsvpdiag_addr *to,
		      unsigned int port, int ttl)
{
	struct packet packet = { NET_SOCKETS, to, ttl, "", 0 };

	(void)net;
	(void)port;
	while (is_open[packet.fd])
		assert_true(++packet.fd < MAX_SOCKETS);
	is_open[packet.fd] = true;
	if (arrives(&packet) && !tree->nodes[node_at(to)].drops_udp)
		refuse(&packet, node_at(to), ICMP_DEST_UNREACH,
		       ICMP_PORT_UNREACH);
	return packet.fd;
}

static msec_t next_due(int fd)
{
	return fd < 0 || TAILQ_EMPTY(&inboxes[fd]) ?
		       NEVER :
		       TAILQ_FIRST(&inboxes[fd])->due;
}

/* It lasts until the next call. */
static struct letter *take(int fd, msec_t by)
{
	free(last_read);
	last_read = next_due(fd) < by ? TAILQ_FIRST(&inboxes[fd]) : NULL;
	if (last_read)
		TAILQ_REMOVE(&inboxes[fd], last_read, entry);
	return last_read;
}

static void tree_close(struct host *host, int fd)
{
	(void)host;
	while (take(fd, NEVER))
		;
	is_open[fd] = false;
}

static bool tree_poll(struct host *host, struct pollfd *fds, nfds_t count,
		      msec_t deadline)
{
	bool any = false;

	(void)host;
	for (nfds_t i = 0; i < count; i++)
		deadline = earlier(deadline, next_due(fds[i].fd));
	assert_true(deadline != NEVER);
	now = later(now, deadline);
	for (nfds_t i = 0; i < count; i++) {
		fds[i].revents = next_due(fds[i].fd) <= now ? POLLIN | POLLERR :
							      0;
		any |= fds[i].revents;
	}
	return any;
}

static ssize_t tree_receive(const struct net *net, enum net_socket which,
			    void **message)
{
	(void)net;
	if (which != NET_UDP || !take(NET_UDP, now + 1))
		return -1;
	*message = last_read->data;
	return last_read->len;
}

static bool tree_receive_error(struct host *host, int fd,
			       struct icmp_notice *error, void *quoted,
			       size_t *len)
{
	(void)host;
	if (!take(fd, now + 1))
		return false;
	*error = last_read->error;
	*len = last_read->len;
	if (*len)
		memcpy(quoted, last_read->data, *len);
	return true;
}

static msec_t tree_now(struct host *host)
{
	(void)host;
	return now;
}

static u32 tree_random(struct host *host)
{
	static u32 count;

	(void)host;
	return count++;
}

static bool tree_is_local(const struct net *net, const struct rsvpdiag_addr *at)
{
	(void)net;
	return !node_at(at);
}

static bool tree_requester(const struct net *net,
			   const struct rsvpdiag_addr *to,
			   struct requester *requester)
{
	(void)net;
	(void)to;
	*requester = (struct requester){ id_of(0), htons(4000), 9000 };
	return true;
}

static const struct host_ops ops = {
	.now = tree_now,
	.time_of_day = tree_now,
	.random = tree_random,
	.is_local = tree_is_local,
	.requester = tree_requester,
	.send = tree_send,
	.probe = tree_probe,
	.close = tree_close,
	.poll = tree_poll,
	.receive = tree_receive,
	.receive_error = tree_receive_error,
};

int tree_add(struct tree *to, struct tree_node node)
{
	assert_true(to->count < TREE_MAX_NODES);
	to->nodes[to->count] = node;
	return to->count++;
}

static void add_targets(struct targets *targets, int n)
{
	u32 session[RSVPDIAG_BUILD_MAX / 4], sender[RSVPDIAG_BUILD_MAX / 4];
	struct rsvpdiag_path path = { .key = { .session = session,
					       .sender = sender } };
	struct rsvpdiag_addr head = id_of(0), tail = id_of(n);

	rsvpdiag_build_lsp_sender(sender, &head, 1);
	for (unsigned int i = 0; i < tree->nodes[n].lsps; i++) {
		rsvpdiag_build_lsp_session(session, &tail, i, &head);
		targets_add(targets, &path, NULL, &tail);
	}
}

/* A tail's LSPs are all alike, and so must their verdicts be. */
static void note_verdict(void *arg, struct target *const *target,
			 const struct path *path)
{
	struct tree_node *tail = &tree->nodes[node_at(&(*target)->last_hop)];
	struct analysis analysis = analyse(path, 0);
	enum finding_kind kind = analysis.cause ? analysis.cause->kind : FAULTS;
	int blamed =
		analysis.cause && !address_is_zero(&analysis.cause->address) ?
			node_at(&analysis.cause->address) :
			-1;

	(void)arg;
	analysis_free(&analysis);
	if (tail->verdicts++) {
		assert_int_equal(kind, tail->kind);
		assert_int_equal(blamed, tail->blamed);
	}
	tail->kind = kind;
	tail->blamed = blamed;
}

static void run(const struct targets *targets)
{
	struct host host = { .ops = &ops };
	struct net net = { .host = &host, .alen = RSVP_ALEN4 };
	struct launch_plan plan = { .targets = targets, .nets = &net };
	struct launch launch = { .plan = &plan, .traced = note_verdict };
	struct options options;

	options_init(&options);
	plan.query = options.query;
	plan.search = options.search;
	for (int fd = 0; fd < NET_SOCKETS; fd++)
		net.sockets[fd].fd = fd;
	tasks_begin(&host);
	launch_start(&launch);
	while (!launch.done)
		launch_wait(&launch, 3600 * SECOND);
	launch_free(&launch);
	tasks_end(&host);
	for (int fd = 0; fd < NET_SOCKETS; fd++)
		tree_close(&host, fd);
}

msec_t tree_sweep(struct tree *swept)
{
	struct targets targets = {};

	tree = swept;
	now = EPOCH;
	dice = 1;
	for (int fd = 0; fd < MAX_SOCKETS; fd++)
		TAILQ_INIT(&inboxes[fd]);
	for (int n = 0; n < tree->count; n++)
		add_targets(&targets, n);
	run(&targets);
	targets_free(&targets);
	return now - EPOCH;
}
