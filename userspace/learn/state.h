/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * What has been learned. A session has a path for each sender. A path has a state
 * block (RFC 2209) for each message that keeps some part of it alive.
 */
#ifndef LEARN_STATE_H
#define LEARN_STATE_H

#include <linux/mpls.h>
#include <rsvpdiag_evidence.h>
#include <sys/queue.h>

#include "learn.h"
#include "lib/descriptor.h"
#include "machines.h"
#include "objects/lsp.h"
#include "proto/identity.h"

/* These bound the work for one message. */
#define MAX_SENDERS_OF_SESSION 1024
#define MAX_BLOCKS RSVP_DIAG_MAX_RESVS
#define MAX_PHOPS 8

/* Beyond this many, a &struct key_set remembers no more. */
#define KEY_SET_MAX 65536
#define NACKS_REMEMBERED 64

LIST_HEAD(block_list, block);
LIST_HEAD(path_set, learned_path);
TAILQ_HEAD(path_list, learned_path);
TAILQ_HEAD(session_list, learned_session);

enum block_kind {
	PATH_IN, /* one for each previous hop */
	PATH_OUT, /* the node's own, one for each interface or P2MP next hop */
	RESV_IN, /* one for each next hop */
	RESV_OUT, /* the node's own, one for each previous hop */
	PATH_PARENT, /* the hop that feeds a P2MP sub-group of the node's own */
	BLOCK_KINDS
};

/* Which of an LSP's ways a message is about (RFC 4090 section 6.1) */
enum role {
	ROLE_PROTECTED, /* or any flow that has no backup */
	ROLE_DETOUR, /* it has a DETOUR object, and the LSP's own sender */
	ROLE_RENAMED_DETOUR, /* it names the repair point as the sender */
	ROLE_BYPASS, /* so does this, but only once it is in use */
};

/**
 * struct block_hop - who sent a message, and where
 * @addr: from its RSVP_HOP; restored state may lack it
 * @lih: from its RSVP_HOP
 * @interface_id: from that too, on an unnumbered link; else 0
 * @ifindex: its link; restored state may lack it
 * @peer: the neighbour that the node's own message is for, if known
 * @role: see &enum role
 * @sub_group: the sub-group ID of a P2MP backup
 */
struct block_hop {
	struct rsvpdiag_addr addr;
	uint32_t lih;
	uint32_t interface_id;
	uint32_t ifindex;
	struct rsvpdiag_addr peer;
	enum role role;
	uint32_t sub_group;
};

/* What one message says about one sender, before it becomes a block */
struct draft {
	enum block_kind kind;
	struct block_hop hop;
	uint32_t refresh_ms;
	struct objects objects;
};

/* Room for an IntServ FLOWSPEC. A first word of zero stands for none. */
#define FLOWSPEC_WORDS (RSVPDIAG_BUILD_MAX / 4)

/**
 * struct block - what one neighbour, or the node, last said of one sender
 * @entry: among its path's blocks of this kind, the newest first
 * @of_id: in @id
 * @of_link: in the &struct learned_link of @hop, if that names one
 * @of_neighbour: in @neighbour
 * @id: all blocks that came with its MESSAGE_ID, or NULL
 * @neighbour: that it is from or for, or NULL
 * @path: its path
 * @kind: as in the draft
 * @hop: as in the draft
 * @refresh_ms: as in the draft
 * @freshness: its soft state machine
 * @admission: with RESV_IN, that machine
 * @kept: with RESV_IN, the FLOWSPEC that stays if the node refuses this one
 * @former_peer: with PATH_OUT, an earlier next hop on the same link
 * @repairing: with RESV_OUT, it records that local protection is in use
 * @labelled: with PATH_IN, it came under an MPLS label
 * @skipped: with PATH_IN, how many routers forwarded an LSP's Path as plain IP
 * @begun: the serial number of its first message
 * @renewed: that of its last
 * @favoured: that of the last sign that the node goes by it
 * @changed: when @admission or @former_peer did
 * @steady_since: no refresh has been overdue since then
 * @refreshed: when the last came
 * @expires: when it goes unless refreshed
 * @len: octets in @objects
 * @objects: as in the draft
 */
struct block {
	LIST_ENTRY(block) entry;
	LIST_ENTRY(block) of_id;
	LIST_ENTRY(block) of_link;
	LIST_ENTRY(block) of_neighbour;
	struct learned_id *id;
	struct neighbour *neighbour;
	struct learned_path *path;
	struct block_hop hop;
	uint32_t refresh_ms;
	enum block_kind kind : 8;
	enum freshness freshness : 8;
	enum admission admission : 8;
	bool repairing : 1;
	bool labelled : 1;
	unsigned int skipped : 6;
	union {
		uint32_t kept[FLOWSPEC_WORDS];
		struct rsvpdiag_addr former_peer;
	};
	uint32_t len;
	uint64_t begun;
	uint64_t renewed;
	uint64_t favoured;
	msec_t changed;
	msec_t steady_since;
	msec_t refreshed;
	msec_t expires;
	uint32_t objects[];
};

/*
 * @told was last @seen then, and unless it is repeated stands no later than @until.
 * @leaf is for P2MP. @asker is the neighbour that the node sent it to, or none.
 */
struct last_error {
	struct rsvpdiag_last_error told;
	msec_t seen;
	msec_t until;
	struct rsvpdiag_addr leaf;
	struct rsvpdiag_addr asker;
	char description[RSVPDIAG_USER_ERROR_MAX_DESCRIPTION];
};

/* Where a path begins, as far as the node's own Path shows */
enum origin {
	ORIGIN_UNKNOWN,
	ORIGIN_HERE,
	ORIGIN_ELSEWHERE,
};

/* The local protection that a Path asked for */
enum lsp_protection {
	PROTECTION_NONE,
	PROTECTION_ANY,
	PROTECTION_BY_DETOUR,
};

enum stale {
	STALE_PATH = 1,
	STALE_RESVS = 2,
	STALE_ALL = STALE_PATH | STALE_RESVS,
};

/**
 * struct exported - what the sink has of a path
 * @oifs: where it has a reservation
 * @n_oifs: length of @oifs
 * @stale: the &enum stale parts that it must be given again
 * @flags: of the evidence
 * @err: what it last said of the path
 * @in: @begun of the Path in use from upstream, or 0
 * @out: likewise for the node's own
 * @until: when it lets the path expire
 * @merged: the reservations' merge flag
 * @skipped: of the evidence
 */
struct exported {
	uint32_t *oifs;
	unsigned int n_oifs;
	unsigned int stale;
	uint32_t flags;
	int err;
	uint64_t in;
	uint64_t out;
	msec_t until;
	bool merged;
	uint8_t skipped;
};

/**
 * struct noted - what a path's history last said
 * @since: when @state began, by the time of day
 * @hops: the previous and the next hop, or none
 * @label: from the next hop, with @has_label
 * @kilobits: the TSpec's rate, with @has_rate
 * @down_link: the index of a link of its own that is down, or 0
 * @state: as that of a &struct rsvpdiag_history_sender
 * @troubles: which refreshes have stopped, and whether a backup is in use
 * @is_skipped: its Path crosses a router without RSVP
 * @is_not_forwarded: the label table differs from what was signalled
 * @has_label: see @label
 * @has_rate: see @kilobits
 * @has_begun: its record has been looked for
 * @has_ended: it was torn down or timed out
 * @is_replaced: by another LSP ID, in make-before-break
 */
struct noted {
	msec_t since;
	struct rsvpdiag_addr hops[2];
	uint32_t label;
	uint32_t kilobits;
	uint32_t down_link;
	uint8_t state;
	uint8_t troubles;
	bool is_skipped : 1;
	bool is_not_forwarded : 1;
	bool has_label : 1;
	bool has_rate : 1;
	bool has_begun : 1;
	bool has_ended : 1;
	bool is_replaced : 1;
};

/* How many MPLS labels there are, and what stands for none */
#define MPLS_LABELS (1U << 20)
#define NO_LABEL UINT32_MAX

/**
 * struct learned_label - one that has a route, or that the node has given out
 * @paths: those that it was given for
 * @hops: of its route
 * @label: its value
 * @n_matched: how many of @paths the route is right for
 * @n_hops: how many @hops there are; 0 without a route
 * @foreign: see &struct label_route
 * @is_stale: the table is being told, and its route has not been yet
 */
struct learned_label {
	struct path_set paths;
	struct label_hop *hops;
	uint32_t label;
	unsigned int n_matched;
	uint8_t n_hops;
	bool foreign;
	bool is_stale;
};

#define LABEL_PAGES 1024

/**
 * struct label_table - the kernel's, and who uses each label
 * @pages: arrays of labels by value, each made when it is first needed
 * @size: the kernel's platform_labels
 * @is_whole: no route that we were told of is missing
 * @is_known: and we were told of all
 * @is_proven: it has been seen to have what was signalled for an LSP
 */
struct label_table {
	struct learned_label **pages[LABEL_PAGES];
	uint32_t size;
	bool is_whole;
	bool is_known;
	bool is_proven;
};

/**
 * struct path_forwarding - what becomes of an LSP's packets
 * @of_label: in @label
 * @of_way: in @way
 * @label: that the node has given upstream, or NULL
 * @way: by which a probe would arrive at this tail, or NULL
 * @began: when @state did; for a difference, when that did
 * @recalled: the label that an earlier run saw given, while no message says more
 * @given: the label for upstream at the last update, or NO_LABEL
 * @wanted: likewise that from downstream
 * @state: its machine
 * @is_matched: it counts in @label->n_matched
 * @broke: the route agreed until @began
 * @told: for the evidence, but for its @skipped
 */
struct path_forwarding {
	LIST_ENTRY(learned_path) of_label;
	LIST_ENTRY(learned_path) of_way;
	struct learned_label *label;
	struct learned_way *way;
	msec_t began;
	uint32_t recalled;
	uint32_t given;
	uint32_t wanted;
	enum forwarding state;
	bool is_matched;
	bool broke;
	struct rsvpdiag_forwarding told;
};

/**
 * struct learned_path - the state for one sender
 * @entry: in @session
 * @session: its session
 * @sender: SENDER_TEMPLATE, masked
 * @blocks: by kind; there is a PATH_IN or a PATH_OUT
 * @n_blocks: how many in all
 * @slot: its place in the schedule
 * @due: when it must next be updated
 * @known: by kind, the serial number of a message after which every such block
 *	was seen. It counts only if no gap has followed.
 * @duties: those machines
 * @error: the last, or NULL
 * @told_by: the error node of the last error that the node received
 * @told_at: when that was
 * @own_refresh_ms: the period in the node's own messages, or 0
 * @excused: when the node last showed that it may rightly send nothing
 * @resv_ended: when a reservation last did
 * @resv_missed_until: a Resv came before the Path, and is due again by then
 * @selected_by: the serial number of the last Resv that named it
 * @origin: see &enum origin
 * @protection: see &enum lsp_protection
 * @terminates: a receiver's address is the node's
 * @was_protected: a Path in ROLE_PROTECTED was received, and was sent
 * @may_be_stray: it may be the backup of an LSP that we have not seen
 * @withdrawn: it is torn down, unless the node sends its Path again
 * @forwarding: see &struct path_forwarding
 * @exported: see &struct exported
 * @noted: see &struct noted
 */
struct learned_path {
	TAILQ_ENTRY(learned_path) entry;
	struct learned_session *session;
	uint32_t sender[RSVP_MAX_SENDER_LEN / 4];
	struct block_list blocks[BLOCK_KINDS];
	unsigned int n_blocks;
	unsigned int slot;
	msec_t due;
	uint64_t known[BLOCK_KINDS];
	enum duty duties[DUTIES];
	struct last_error *error;
	struct rsvpdiag_addr told_by;
	msec_t told_at;
	uint32_t own_refresh_ms;
	msec_t excused;
	msec_t resv_ended;
	msec_t resv_missed_until;
	uint64_t selected_by;
	enum origin origin;
	enum lsp_protection protection;
	bool terminates;
	bool was_protected[2];
	bool may_be_stray;
	bool withdrawn;
	struct path_forwarding forwarding;
	struct exported exported;
	struct noted noted;
};

/* @object is masked. */
struct session_key {
	uint32_t vrf;
	const struct rsvp_object *object;
};

/* An emptied session lasts until session_settle(), so that walks are safe. */
struct learned_session {
	struct session_key key; /* first, for tsearch() */

	TAILQ_ENTRY(learned_session) entry;
	TAILQ_ENTRY(learned_session) stale_entry;
	struct path_list paths;
	msec_t record_due; /* to be renewed; NEVER without a record */
	unsigned int n_paths;
	bool stale;
	bool summarised; /* an Srefresh has stood for a Resv */
	uint32_t object[];
};

/**
 * struct learned_link - one interface, which may have been deleted
 * @ifindex: first, for tsearch()
 * @entry: in the learner
 * @blocks: those whose hop is on it
 * @name: by which it is known again
 * @deleted: when it was found missing, or NEVER
 * @unwatched: when we lost sight of it; LONG_AGO if that no longer matters, and
 *	NEVER while it is watched
 * @told: when LEARN_UNSEEN was last raised for it
 * @n_hellos: how many Hello sessions are on it
 * @mtu: as its paths last knew it
 * @mpls_input: likewise
 * @down: it has no carrier
 * @set_down: that is because it is set down
 * @signalled: a Path or Resv has crossed it
 * @real: one came from a neighbour, or was captured with its link
 */
struct learned_link {
	uint32_t ifindex;

	LIST_ENTRY(learned_link) entry;
	struct block_list blocks;
	char name[IF_NAMESIZE];
	msec_t deleted;
	msec_t unwatched;
	msec_t told;
	unsigned int n_hellos;
	uint32_t mtu;
	bool mpls_input;
	bool down;
	bool set_down;
	bool signalled;
	bool real;
};

/* Keys that are remembered for a time. @tree has @all by key, for tsearch(). */
struct key_set {
	TAILQ_HEAD(, remembered_key) all;
	void *tree;
	unsigned int count;
};

/*
 * Keys are compared with memcmp(), so there must be no padding. @ifindex is set
 * only if the address of the neighbour that generated the MESSAGE_ID is unknown.
 * The node's @own have neither, as its Srefresh may come from any address.
 */
struct id_key {
	uint32_t vrf;
	uint32_t epoch;
	uint32_t identifier;
	uint32_t own;
	uint32_t ifindex;
	struct rsvpdiag_addr generator;
};

/* The blocks that came with one MESSAGE_ID, and the last Srefresh to list it */
struct learned_id {
	struct id_key key;
	struct block_list blocks;
	uint64_t listed_by;
};

/**
 * struct outlook - the facts about the whole node that a path's machines use
 * @gap: the serial number after which no message has been missed
 * @watching_since: the time of that; it is yet to come while a link is unwatched
 * @own_refresh_ms: the longest period in the node's messages, or 0
 * @longest_refresh_ms: the longest in anyone's, up to RFC 8370's
 * @k: from the settings
 * @starting: state from before the gap may not have been refreshed yet
 * @sure: it has, whatever its period, and even if some refreshes were lost
 * @summarised: a recent Srefresh named state that we lack; a neighbour's, and
 *	the node's
 * @quiet: the node has sent nothing for a whole refresh interval
 * @awaiting: it waits for some neighbour to restart
 * @no_daemon: it was found to have no RSVP socket since the gap
 * @waits: changes when a wait for a neighbour begins, or moves to another link
 * @carriers: changes when a link goes down or up
 * @labels: &enum learn_labels, in which a proven table makes LABELS_AUTO LABELS_KERNEL
 * @knows_labels: the label table is known
 * @unused: zero, as this is compared with memcmp()
 *
 * They seldom change. When one does, every path is updated.
 */
struct outlook {
	uint64_t gap;
	msec_t watching_since;
	uint32_t own_refresh_ms;
	uint32_t longest_refresh_ms;
	unsigned int k;
	bool starting;
	bool sure;
	bool summarised[2];
	bool quiet;
	bool awaiting;
	bool no_daemon;
	u8 waits;
	u8 carriers;
	u8 labels;
	bool knows_labels;
	u8 unused;
};

/**
 * struct learner - everything learned
 * @node: whose state it is
 * @settings: may change at any time
 * @sink: told of changes
 * @listener: hears of events, or NULL
 * @context: for @listener
 * @overheard: for a capture, says which messages were not for the node; or NULL
 * @survey: for @overheard
 * @shortest_interval: for a capture, the least refresh_interval() of the blocks
 *	that have been updated since its reader set this to NEVER
 * @now: the time; it never goes back
 * @clock_offset: from that to the time of day
 * @last_run: when it last knew that it had missed nothing; LONG_AGO at first
 * @spots: what it could not see or use
 * @serial: counts messages, to order those of one millisecond
 * @sessions: in order of appearance
 * @stale: sessions with something to export
 * @session_tree: @sessions by key, for tsearch()
 * @id_tree: each &struct learned_id, for tsearch()
 * @schedule: a binary heap of every path, the soonest due first
 * @schedule_room: how many it can hold
 * @n_paths: how many there are
 * @bytes: memory in blocks and errors
 * @refused: the paths that a limit keeps out, so that each is counted once
 * @early_resvs: the sessions whose Resv named a sender that had no path
 * @links: the node's
 * @link_tree: @links by index, for tsearch()
 * @links_known: an index that is not in @links is that of a deleted link
 * @labels: see &struct label_table
 * @way_tree: each &struct learned_way, for tsearch()
 * @n_ways: how many
 * @neighbour_tree: each &struct neighbour, for tsearch()
 * @hellos: those with a Hello session, the most recently greeted first
 * @n_hellos: how many
 * @awaited_until: the node waits for no neighbour after this
 * @nacks: the last MESSAGE_IDs that their receiver did not know either
 * @n_nacks: how many there have been since the gap
 * @unknown_id: when an Srefresh last named state that we lack; a neighbour's,
 *	and the node's
 * @n_strays: how many paths have @may_be_stray
 * @spoke: when the node last sent a message
 * @outlook: as it is now
 * @applied: as it was when every path was last updated
 * @applied_at: when that was
 */
struct learner {
	const struct node *node;
	struct learn_settings settings;
	struct sink sink;
	learn_listener_fn *listener;
	void *context;
	bool (*overheard)(struct survey *survey, const struct rx *rx);
	struct survey *survey;
	msec_t shortest_interval;
	msec_t now;
	msec_t clock_offset;
	msec_t last_run;
	struct blind_spots spots;
	uint64_t serial;
	struct session_list sessions;
	struct session_list stale;
	void *session_tree;
	void *id_tree;
	struct learned_path **schedule;
	unsigned int schedule_room;
	unsigned int n_paths;
	uint64_t bytes;
	struct key_set refused;
	struct key_set early_resvs;

	LIST_HEAD(, learned_link) links;
	void *link_tree;
	bool links_known;
	struct label_table labels;
	void *way_tree;
	unsigned int n_ways;
	void *neighbour_tree;

	TAILQ_HEAD(neighbour_list, neighbour) hellos;
	unsigned int n_hellos;
	msec_t awaited_until;
	struct id_key nacks[NACKS_REMEMBERED];
	uint64_t n_nacks;
	msec_t unknown_id[2];
	unsigned int n_strays;
	msec_t spoke;
	struct outlook outlook;
	struct outlook applied;
	msec_t applied_at;
};

/* Walks that may remove the current element */
#define for_each_safe(item, next, first, following)                    \
	for ((item) = (first); (item) && ((next) = (following), true); \
	     (item) = (next))
#define for_each_session_safe(session, next, learner)                   \
	for_each_safe(session, next, TAILQ_FIRST(&(learner)->sessions), \
		      TAILQ_NEXT(session, entry))
#define for_each_path_safe(path, next, session)                   \
	for_each_safe(path, next, TAILQ_FIRST(&(session)->paths), \
		      TAILQ_NEXT(path, entry))
#define for_each_block_safe(block, next, path, kind)        \
	for_each_safe(block, next, first_block(path, kind), \
		      LIST_NEXT(block, entry))

#define for_each_path(path, session) \
	TAILQ_FOREACH(path, &(session)->paths, entry)
#define for_each_block(block, path, kind) \
	LIST_FOREACH(block, &(path)->blocks[kind], entry)
#define for_each_object_in(object, holder)              \
	rsvp_for_each_object(object, (holder)->objects, \
			     (const u8 *)(holder)->objects + (holder)->len)

static inline struct block *first_block(const struct learned_path *path,
					enum block_kind kind)
{
	return LIST_FIRST(&path->blocks[kind]);
}

static inline bool path_is_tree(const struct learned_path *path)
{
	return session_is_multipoint(path->session->key.object);
}

/* Would every block of this @kind have been seen, if the path had one? */
static inline bool path_knows(const struct learner *learner,
			      const struct learned_path *path,
			      enum block_kind kind)
{
	return path->known[kind] > learner->outlook.gap &&
	       learner->outlook.watching_since <= learner->now;
}

/* A Resv lists several senders, so an ID that we know may cover this one too. */
static inline bool path_shares_summary(const struct learned_path *path)
{
	return path->session->summarised && path->session->n_paths > 1;
}

/* Has a message since the last gap shown that @block is still so? */
static inline bool block_is_confirmed(const struct learner *learner,
				      const struct block *block)
{
	return block->renewed > learner->outlook.gap;
}

static inline bool block_is_own(const struct block *block)
{
	return block->kind == PATH_OUT || block->kind == RESV_OUT;
}

static inline const struct rsvpdiag_addr *block_peer(const struct block *block)
{
	return block_is_own(block) ? &block->hop.peer : &block->hop.addr;
}

static inline const struct rsvp_object *block_find(const struct block *block,
						   u8 class_num)
{
	return objects_find(block->objects, block->len, class_num);
}

static inline bool role_is_renamed(enum role role)
{
	return role >= ROLE_RENAMED_DETOUR;
}

static inline struct rsvpdiag_key path_key(const struct learned_path *path)
{
	return (struct rsvpdiag_key){
		.session = path->session->object,
		.sender = path->sender,
		.vrf = path->session->key.vrf,
	};
}

/* In seconds since 1970 */
static inline uint32_t time_of_day(const struct learner *learner, msec_t when)
{
	return later(when + learner->clock_offset, 0) / SECOND;
}

static inline msec_t soft_lifetime(const struct learner *learner,
				   uint32_t refresh_ms)
{
	return lifetime_ms_of(learner->settings.k, refresh_ms);
}

static inline bool admission_is_refused(const struct block *request)
{
	return request->admission >= ADMISSION_REFUSED;
}

/* Does the node hold a reservation for it, if only an earlier one? */
static inline bool admission_holds(const struct block *request)
{
	return !admission_is_refused(request) || request->kept[0];
}

/* objects.c */

/* Is @object, which may be NULL, the first of its class in @block? */
bool block_has(const struct block *block, const struct rsvp_object *object);
/* Is there an S2L_SUB_LSP for @leaf among @len octets of @objects? */
bool objects_name_leaf(const void *objects, size_t len,
		       const struct rsvpdiag_addr *leaf);

static inline uint32_t block_style(const struct block *block)
{
	return style_vector(block_find(block, RSVP_CLASS_STYLE));
}

/* table.c */

struct learned_session *session_find(const struct learner *learner,
				     const struct session_key *key);
/* Take a session off the stale list, and free it if it is empty. */
void session_settle(struct learner *learner, struct learned_session *session);
void session_move(struct learner *learner, struct learned_session *session,
		  uint32_t vrf);

struct learned_path *path_find(const struct learned_session *session,
			       const struct rsvp_object *sender);
/* A new path whose one block is @draft; NULL, and counted once, over a limit. */
struct learned_path *path_create(struct learner *learner,
				 const struct session_key *key,
				 const struct rsvp_object *sender,
				 const struct draft *draft);
/* Remove a path here only, and from the sink too. */
void path_forget(struct learner *learner, struct learned_path *path);
void path_tear(struct learner *learner, struct learned_path *path);
/*
 * Remove it from the sink only. A node that changes its route may tear the old
 * one down first, and must still know its previous hop when it sends the new.
 */
void path_withdraw(struct learner *learner, struct learned_path *path);
void path_revive(struct learner *learner, struct learned_path *path);
/* Empty a withdrawn path for a new Path, which the caller must then add. */
void path_restart(struct learner *learner, struct learned_path *path);

/* The block that a message from @hop refreshes or tears, or NULL */
struct block *block_from(const struct learned_path *path, enum block_kind kind,
			 const struct block_hop *hop);
/* Put @draft in place of @old, which may be NULL. NULL, and counted, over a limit. */
struct block *block_set(struct learner *learner, struct learned_path *path,
			struct block *old, const struct draft *draft);
/* Give @path a block like that of another path. */
void block_copy(struct learner *learner, struct learned_path *path,
		const struct block *block, enum role role);
void block_remove(struct learner *learner, struct block *block,
		  const char *reason);
void block_move(struct learner *learner, struct block *block, uint32_t ifindex);
bool table_has_room(const struct learner *learner, size_t bytes);

/* key_set.c */

void key_set_init(struct key_set *set);
void key_set_clear(struct key_set *set);
/* Remember @key from @now @until then. Returns false if it still was. */
bool key_set_add(struct key_set *set, const struct rsvpdiag_key *key,
		 msec_t now, msec_t until);
void key_set_remove(struct key_set *set, const struct rsvpdiag_key *key);
/* LONG_AGO if it is not there */
msec_t key_set_until(const struct key_set *set, const struct rsvpdiag_key *key);

/* schedule.c; a path counts in @learner->n_paths while it is scheduled. */

/* Make room for one more, so that schedule_add() cannot fail. */
bool schedule_reserve(struct learner *learner);
void schedule_add(struct learner *learner, struct learned_path *path);
void schedule_remove(struct learner *learner, struct learned_path *path);
void schedule_set(struct learner *learner, struct learned_path *path,
		  msec_t due);
void session_touch(struct learner *learner, struct learned_session *session);
/* Have it updated, and these &enum stale parts exported again. */
void path_touch(struct learner *learner, struct learned_path *path,
		unsigned int stale);
/* Have all its paths updated, as path_shares_summary() has changed. */
void session_wake(struct learner *learner, struct learned_session *session);
void block_touch(struct learner *learner, const struct block *block);

/* index.c; the first two return NULL if there is none, or no memory. */

struct learned_link *link_find(const struct learner *learner, uint32_t ifindex);
struct learned_link *link_get(struct learner *learner, uint32_t ifindex);
void link_free(struct learner *learner, struct learned_link *link);
bool link_is_deleted(const struct learner *learner, uint32_t ifindex);
bool link_is_down(const struct learner *learner, uint32_t ifindex);
/* May a block on link @ifindex really be on link @other? */
bool link_may_be(const struct learner *learner, uint32_t ifindex,
		 uint32_t other);
/* Is @object, which may be NULL, a MESSAGE_ID or MESSAGE_ID_ACK that we can read? */
bool id_is_usable(const struct rsvp_object *object);
/* The epoch of such an object or of a MESSAGE_ID_LIST, and the identifier */
uint32_t id_epoch(const struct rsvp_object *object);
uint32_t id_identifier(const struct rsvp_object *object);
void id_index(struct learner *learner, struct block *block);
void id_unindex(struct learner *learner, struct block *block);
/* What @hop means by @key, whose generator and link are zero; or NULL */
struct learned_id *id_find(const struct learner *learner, struct id_key key,
			   const struct block_hop *hop);

/* links.c */

/*
 * One of a path's links that is down. @flags are those of the evidence, or 0 if
 * none is. @peer is at its far end, or none.
 */
struct cut_link {
	uint32_t flags;
	uint32_t ifindex;
	struct rsvpdiag_addr peer;
};

struct cut_link links_cut(const struct learner *learner,
			  const struct learned_path *path,
			  const struct selection *used);

/* RSVPDIAG_EVIDENCE_SET_DOWN or RSVPDIAG_EVIDENCE_NO_CARRIER, for one that is down */
uint32_t link_down_reason(const struct learner *learner, uint32_t ifindex);

/* labels.c */

/* List @path under @label, or with NO_LABEL or no memory under none. */
void label_give(struct learner *learner, struct learned_path *path,
		uint32_t label);
/* Say whether the route of its label is right for @path. */
void label_match(struct learner *learner, struct learned_path *path,
		 bool is_matched);
struct label_route label_route_of(const struct learner *learner,
				  const struct learned_label *label);
/* No path may be left. */
void labels_free(struct learner *learner);

/* label_check.c */

/* The LABEL in @resv, which may be NULL, if @request asked for an MPLS one; or NO_LABEL */
uint32_t mpls_label_of(const struct block *resv, const struct block *request);

/**
 * struct label_check - how a route compares with what was signalled
 * @state: &enum rsvpdiag_forwarding_state; UNCHECKED if we cannot tell
 * @hop: the next hop that decides it, or NULL
 */
struct label_check {
	uint8_t state;
	const struct label_hop *hop;
};

/* @request is the Resv for the Path in use, or NULL at the tail. */
struct label_check label_check_route(const struct learner *learner,
				     const struct label_route *route,
				     const struct block *request);
/* Does a route that differs still swap to the right label, or have the right next hop? */
bool label_check_is_close(const struct learner *learner,
			  const struct label_check *check,
			  const struct block *request);
/* AGREES, INPUT_OFF or UNCHECKED, for the link that the Path @in came by */
uint8_t label_check_input(const struct learner *learner,
			  const struct block *in);

/* probe_ways.c */

/* List @path under the way by link @ifindex, or with 0 or no room under none. */
void probe_way_set(struct learner *learner, struct learned_path *path,
		   uint32_t ifindex);
bool probe_way_returns(const struct learned_path *path);

/* select.c */

/* The node's Resv for the previous hop @in, or NULL */
const struct block *select_answer(const struct block *in);

/* The block of this kind that the node goes by, or NULL */
struct block *select_block(const struct learner *learner,
			   const struct learned_path *path,
			   enum block_kind kind);
/* The latest Resv that the node granted for the Path @out, or for any if NULL */
const struct block *select_request(const struct learner *learner,
				   const struct learned_path *path,
				   const struct block *out);

/* The blocks in use, each of which may be NULL */
struct selection {
	const struct block *in;
	const struct block *out;
	const struct block *request;
	const struct block *answer;
};

struct selection select_all(const struct learner *learner,
			    const struct learned_path *path);
/* The node's refresh period, or while that is unknown its previous hop's */
uint32_t path_refresh_ms(const struct learner *learner,
			 const struct learned_path *path);

/* evidence.c */

/* The neighbour that the node's Path @out is for, or none */
struct rsvpdiag_addr next_hop_of(const struct learner *learner,
				 const struct block *out);
uint32_t evidence_flags(const struct learner *learner,
			const struct learned_path *path,
			const struct selection *used);
/* How many routers without RSVP the Path in use has surely crossed */
uint8_t evidence_skipped(const struct learner *learner,
			 const struct selection *used);

/* When the lack of a reservation that has ended is no longer in doubt */
msec_t evidence_settles_at(const struct learner *learner,
			   const struct learned_path *path);
/* Returns false if other objects had to give way to it. */
bool evidence_add(struct objects *objects, const struct learner *learner,
		  const struct learned_path *path);

/* history.c; each type is an &enum rsvpdiag_history_type. */

/* Note what has changed. The path's evidence must be up to date. */
void history_update(struct learner *learner, struct learned_path *path,
		    const struct selection *used);
msec_t history_deadline(const struct learner *learner,
			const struct learned_path *path,
			const struct selection *used);
void history_before_tear(struct learner *learner, struct learned_path *path);
/* The node has raised or received @error. @leaf may be NULL. */
void history_error(struct learner *learner, struct learned_path *path,
		   const struct rsvpdiag_last_error *error,
		   const struct rsvpdiag_addr *leaf);
/* These two come before a reservation or a path is torn down or timed out. */
void history_block_ends(struct learner *learner, const struct block *block,
			uint8_t type);
void history_path_ends(struct learner *learner, struct learned_path *path,
		       uint8_t type, enum block_kind kind);
/* Write the TIMES object, and read it back in a later run. */
void history_add_times(struct objects *objects, const struct learner *learner,
		       const struct learned_path *path);
void history_restore(struct learned_path *path, const void *objects,
		     size_t len);

/* record.c */

typedef void record_fn(struct learner *learner, struct learned_path *path,
		       const struct rsvpdiag_history *history,
		       unsigned int sender);

/* Call @fn if the session has a record that knows this sender. */
void record_read(struct learner *learner, struct learned_path *path,
		 record_fn *fn);
void record_event(struct learner *learner, struct learned_path *path,
		  const struct rsvpdiag_history_event *event);
/* Give the last STOPPED event @about that message a @value. */
void record_amend_stop(struct learner *learner, struct learned_path *path,
		       uint8_t about, uint32_t value);
void record_renew(struct learner *learner, struct learned_path *path);

/* rx_backup.c */

/* May this Path be the backup of an LSP that we have not seen? */
bool backup_may_be_stray(const struct node *node, const struct block *block);

/* rx_resv.c */

/* A path of @session that begins before @until may have a Resv that we lack. */
void resv_doubt_until(struct learner *learner,
		      const struct session_key *session, msec_t until);

/* quirks.c */

/* Did a reservation end just before the node's Path @out was due? */
bool quirk_may_have_given_up(const struct block *out);
/* Has the node dropped the LSP without a PathTear, for want of a reservation? */
bool quirk_was_given_up(const struct learner *learner,
			const struct learned_path *path);

/* outlook.c */

bool learner_raise(const struct learner *learner, struct learn_event *event);
/* Count LEARN_OVER_LIMIT or LEARN_PART_OVER_LIMIT. */
void learner_count(const struct learner *learner, enum learn_event_type type);
/* Raise LEARN_CHANGE. @path and @neighbour may be NULL. */
void learner_tell(const struct learner *learner,
		  const struct learned_path *path, const char *what,
		  const struct rsvpdiag_addr *neighbour, const char *from,
		  const char *to, const char *reason);
/* Note a refresh period that the node, or a neighbour, has used. */
void learner_note_period(struct learner *learner, uint32_t refresh_ms,
			 bool own);
/* Messages may have been missed, or will be, until @when. */
void learner_blind_until(struct learner *learner, msec_t when);
/* Bring @learner->outlook up to @learner->now. */
void learner_look_out(struct learner *learner);
msec_t outlook_deadline(const struct learner *learner);
msec_t outlook_complete_since(const struct learner *learner);

#endif /* LEARN_STATE_H */
