/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * librsvpdiag: tell nf_rsvp_diag what RSVP state this node holds, so that it
 * can answer diagnostic requests (RFC 2745). See librsvpdiag(3).
 *
 * Functions that return int give 0 or a negative errno. Numbers are in host
 * order. An "object" is a whole RSVP object as on the wire, header included,
 * at any alignment. Zero a structure before filling it in: later versions give
 * the reserved fields a meaning. One thread at a time may use a handle.
 */
#ifndef RSVPDIAG_H
#define RSVPDIAG_H

#include <net/if.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <rsvp_diag.h>

#ifdef __cplusplus
extern "C" {
#endif

/* @len is 4 for IPv4, 16 for IPv6 and 0 for no address. */
struct rsvpdiag_addr {
	uint32_t len;
	uint8_t bytes[16];
};

/* Objects */

enum rsvpdiag_service {
	RSVPDIAG_SERVICE_GENERAL = 1,
	RSVPDIAG_SERVICE_GUARANTEED = 2,
	RSVPDIAG_SERVICE_CONTROLLED_LOAD = 5,
};

enum rsvpdiag_style {
	RSVPDIAG_STYLE_FF = 0x0a,
	RSVPDIAG_STYLE_WF = 0x11,
	RSVPDIAG_STYLE_SE = 0x12,
};

/**
 * struct rsvpdiag_intserv - an RFC 2210 TSpec or flowspec
 * @service: &enum rsvpdiag_service, or another number from the wire
 * @rate: token rate, octets a second
 * @burst: bucket depth, octets
 * @peak: peak rate, octets a second; INFINITY if unknown
 * @min_unit: minimum policed unit, octets
 * @max_packet: largest packet, octets
 * @rspec_rate: guaranteed service only: reserved rate, octets a second
 * @slack: guaranteed service only: slack term, microseconds
 * @reserved: zero
 */
struct rsvpdiag_intserv {
	uint32_t service;
	float rate;
	float burst;
	float peak;
	uint32_t min_unit;
	uint32_t max_packet;
	float rspec_rate;
	uint32_t slack;
	uint32_t reserved[4];
};

/*
 * Read the SENDER_TSPEC or FLOWSPEC that opens the @len octets at @object.
 * -ENOMSG if it is another class or not IntServ, -EBADMSG if it is malformed
 * or lacks a parameter. The floats are as sent: they may be NaN or negative.
 */
int rsvpdiag_read_intserv(const void *object, size_t len,
			  struct rsvpdiag_intserv *spec);

/* No builder below, but for rsvpdiag_build_tunnel(), writes more than this. */
#define RSVPDIAG_BUILD_MAX 48

/*
 * Each builder writes one object to @out and returns its length, or 0 if an
 * address is missing or of the wrong family.
 */
size_t rsvpdiag_build_session(void *out, const struct rsvpdiag_addr *dest,
			      uint8_t proto, uint16_t port);
size_t rsvpdiag_build_lsp_session(void *out, const struct rsvpdiag_addr *dest,
				  uint16_t tunnel_id,
				  const struct rsvpdiag_addr *ext_id);
size_t rsvpdiag_build_sender(void *out, const struct rsvpdiag_addr *source,
			     uint16_t port);
size_t rsvpdiag_build_lsp_sender(void *out, const struct rsvpdiag_addr *source,
				 uint16_t lsp_id);
/* Point-to-multipoint LSPs (RFC 4875) */
size_t rsvpdiag_build_p2mp_session(void *out, uint32_t p2mp_id,
				   uint16_t tunnel_id,
				   const struct rsvpdiag_addr *ext_id);
size_t rsvpdiag_build_p2mp_sender(void *out, const struct rsvpdiag_addr *source,
				  uint16_t lsp_id,
				  const struct rsvpdiag_addr *sub_group_origin,
				  uint16_t sub_group_id);
/* The FILTER_SPEC that selects @sender; @out may be @sender. */
size_t rsvpdiag_build_filter(void *out, const void *sender);
size_t rsvpdiag_build_style(void *out, enum rsvpdiag_style style);
/* A TSpec ignores @spec->service. */
size_t rsvpdiag_build_tspec(void *out, const struct rsvpdiag_intserv *spec);
size_t rsvpdiag_build_flowspec(void *out, const struct rsvpdiag_intserv *spec);
/*
 * The SESSION_ASSOC (RFC 2746) that maps the end-to-end @session to the tunnel
 * whose sender is @sender. It is 4 octets longer than the two together.
 */
size_t rsvpdiag_build_tunnel(void *out, const void *session,
			     const void *sender);

/* The length that an object's header gives */
size_t rsvpdiag_object_len(const void *object);

/* Handles */

struct rsvpdiag;

/*
 * Connect to the module in the caller's network namespace. -EPROTONOSUPPORT if
 * it is not loaded. Once it is unloaded every command fails with -ESTALE:
 * close the handle, open another and push everything again.
 */
int rsvpdiag_open(struct rsvpdiag **handle);
void rsvpdiag_close(struct rsvpdiag *handle);

/* Why the handle's last command failed, in the kernel's words if it gave any */
const char *rsvpdiag_error(const struct rsvpdiag *handle);

/* Like strerror(-@err), but says what to do about the module and privileges. */
const char *rsvpdiag_strerror(int err);

/* Mirroring a daemon's messages; see rsvpdiag_mirror(3). */

struct rsvpdiag_evidence;

/* The daemon originates the message, as a head end or a tail does. */
#define RSVPDIAG_ARRIVAL_OWN 0x1
/* The reservation is merged with others on its way upstream. */
#define RSVPDIAG_ARRIVAL_MERGED 0x2
/* Another next hop on this interface has asked too: widen, and do not replace. */
#define RSVPDIAG_ARRIVAL_SHARES_LINK 0x4

#define RSVPDIAG_FOR_EVER UINT32_MAX

/**
 * struct rsvpdiag_arrival - what a message does not say; zero gives a default
 * @ifindex: the interface that a Path came in by, or that a Resv is for
 * @vrf: as in a key
 * @flags: RSVPDIAG_ARRIVAL_ flags
 * @lifetime: seconds, or RSVPDIAG_FOR_EVER; by default from TIME_VALUES and @k
 * @evidence: to store with each path that the message names
 * @sender: the SENDER_TEMPLATE of the path that the message stands for, if it
 *	names another, as a backup's does
 * @refresh: the daemon's own period in seconds; by default that of the Path
 * @k: refresh multiple, up to 15; by default 3
 * @owner: the daemon's number, from 16 to 255; it has no default
 * @reserved: zero, or the call is refused
 */
struct rsvpdiag_arrival {
	uint32_t ifindex;
	uint32_t vrf;
	uint32_t flags;
	uint32_t lifetime;
	const struct rsvpdiag_evidence *evidence;
	const void *sender;
	uint16_t refresh;
	uint8_t k;
	uint8_t owner;
	uint32_t reserved[17];
};

/*
 * Make the table agree with a Path, Resv, PathTear or ResvTear that the daemon has
 * accepted: @len octets from its RSVP header on, at any alignment. -ENOMSG for
 * another type. -EBADMSG if it is damaged, and nothing changes. -ENOENT if a sender
 * of a Resv has no path, though the rest of its list is applied.
 */
int rsvpdiag_mirror(struct rsvpdiag *handle, const void *message, size_t len,
		    const struct rsvpdiag_arrival *arrival);

/* State */

/* A SESSION and a SENDER_TEMPLATE object, and a VRF device's index or 0 */
struct rsvpdiag_key {
	const void *session;
	const void *sender;
	uint32_t vrf;
	uint32_t reserved;
};

/**
 * struct rsvpdiag_path - path state; start from RSVPDIAG_PATH_INIT
 * @key: which path
 * @objects: SENDER_TSPEC and any other objects to report, back to back
 * @objects_len: their length
 * @phop: the previous hop; none at the sender
 * @lih: the previous hop's logical interface handle
 * @iif: index of the interface where Path messages arrive, or 0
 * @lifetime: seconds until the state goes unless replaced; 0 is for ever
 * @refresh: refresh period, seconds
 * @k: refresh multiple, up to 15
 * @owner: &enum rsvp_diag_owner, or a daemon's own number
 * @reserved: zero
 */
struct rsvpdiag_path {
	struct rsvpdiag_key key;
	const void *objects;
	uint32_t objects_len;
	struct rsvpdiag_addr phop;
	uint32_t lih;
	uint32_t iif;
	uint32_t lifetime;
	uint16_t refresh;
	uint8_t k;
	uint8_t owner;
	uint64_t reserved[4];
};

#define RSVPDIAG_DEFAULT_REFRESH 30
#define RSVPDIAG_DEFAULT_K 3
/* clang-format off */
#define RSVPDIAG_PATH_INIT \
	{ .refresh = RSVPDIAG_DEFAULT_REFRESH, .k = RSVPDIAG_DEFAULT_K }
/* clang-format on */

/**
 * struct rsvpdiag_resv - a path's reservation on one interface
 * @objects: STYLE, FLOWSPEC, FILTER_SPECs and any others, back to back
 * @objects_len: their length
 * @oif: index of the outgoing interface
 * @lih: the logical interface handle that this node gave it
 * @lifetime: as for a path
 * @merged: merged with other reservations on its way upstream
 * @owner: as for a path
 * @reserved: zero
 */
struct rsvpdiag_resv {
	const void *objects;
	uint32_t objects_len;
	uint32_t oif;
	uint32_t lih;
	uint32_t lifetime;
	bool merged;
	uint8_t owner;
	uint64_t reserved[4];
};

/* Replace what is there, rather than fail with -EEXIST. */
#define RSVPDIAG_REPLACE 0x1
/* Fail with -EBUSY rather than replace or delete another owner's state. */
#define RSVPDIAG_SAME_OWNER 0x2

/* Replacing a path keeps its reservations; deleting it does not. */
int rsvpdiag_path_push(struct rsvpdiag *handle,
		       const struct rsvpdiag_path *path, unsigned int flags);
int rsvpdiag_resv_push(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
		       const struct rsvpdiag_resv *resv, unsigned int flags);
/* @owner counts only with RSVPDIAG_SAME_OWNER. */
int rsvpdiag_path_del(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
		      uint8_t owner, unsigned int flags);
int rsvpdiag_resv_del(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
		      uint32_t oif, uint8_t owner, unsigned int flags);

#define RSVPDIAG_MATCH_VRF 0x1
#define RSVPDIAG_MATCH_OWNER 0x2

/**
 * struct rsvpdiag_filter - selects state; NULL, or all zero, selects all
 * @key: its session and sender count unless NULL
 * @match: RSVPDIAG_MATCH_ flags: whether @key.vrf and @owner count
 * @oif: for rsvpdiag_resv_flush(), unless 0
 * @owner: the path's, or for rsvpdiag_resv_flush() the reservation's
 * @reserved: zero
 */
struct rsvpdiag_filter {
	struct rsvpdiag_key key;
	uint32_t match;
	uint32_t oif;
	uint8_t owner;
	uint64_t reserved[2];
};

int rsvpdiag_path_flush(struct rsvpdiag *handle,
			const struct rsvpdiag_filter *filter);
int rsvpdiag_resv_flush(struct rsvpdiag *handle,
			const struct rsvpdiag_filter *filter);

/*
 * Replace the node objects, of up to RSVP_DIAG_MAX_NODE_LEN octets. A @len of 0
 * clears them, as does a flush of all paths. An older module gives -EOPNOTSUPP.
 */
int rsvpdiag_node_set(struct rsvpdiag *handle, const void *objects, size_t len);
/* Copy them to @size octets at @objects. Returns their length, or -ENOBUFS. */
int rsvpdiag_node_get(struct rsvpdiag *handle, void *objects, size_t size);

/* A path and its reservations, in ascending order of interface */
struct rsvpdiag_entry {
	struct rsvpdiag_path path;
	const struct rsvpdiag_resv *resvs;
	size_t n_resvs;
};

/*
 * @entry, whose objects are aligned to four octets, lasts until the callback
 * returns. A result other than 0 ends the walk and becomes its result. A
 * command on the same handle from inside any callback fails with -EDEADLK.
 */
typedef int rsvpdiag_entry_fn(const struct rsvpdiag_entry *entry, void *arg);

int rsvpdiag_get(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
		 rsvpdiag_entry_fn *fn, void *arg);
int rsvpdiag_dump(struct rsvpdiag *handle, const struct rsvpdiag_filter *filter,
		  rsvpdiag_entry_fn *fn, void *arg);

/* Records */

/**
 * struct rsvpdiag_record - what is remembered of a session, apart from its state
 * @session: a SESSION object
 * @object: one object of up to RSVP_DIAG_MAX_RECORD_LEN octets, such as HISTORY
 * @vrf: as in a key
 * @lifetime: seconds until it goes unless replaced; 0 is for ever
 * @reserved: zero
 */
struct rsvpdiag_record {
	const void *session;
	const void *object;
	uint32_t vrf;
	uint32_t lifetime;
	uint64_t reserved[4];
};

/* As rsvpdiag_entry_fn */
typedef int rsvpdiag_record_fn(const struct rsvpdiag_record *record, void *arg);

/*
 * Pushing adds or replaces. @key->sender is ignored, and a record that is read has
 * the time left as its lifetime. An older module gives -EOPNOTSUPP.
 */
int rsvpdiag_record_push(struct rsvpdiag *handle,
			 const struct rsvpdiag_record *record);
int rsvpdiag_record_del(struct rsvpdiag *handle,
			const struct rsvpdiag_key *key);
int rsvpdiag_record_get(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
			rsvpdiag_record_fn *fn, void *arg);
int rsvpdiag_record_dump(struct rsvpdiag *handle, rsvpdiag_record_fn *fn,
			 void *arg);

/* Batches */

/* Command number @index of the batch, counted from 0, failed. */
typedef void rsvpdiag_failure_fn(size_t index, int err, const char *why,
				 void *arg);

/*
 * Between these calls, the functions that change state return 0 and are sent
 * many to a system call, in order. One that fails goes to @fn, if not NULL,
 * and does not stop the rest. rsvpdiag_batch_end() returns the first error.
 */
int rsvpdiag_batch_begin(struct rsvpdiag *handle, rsvpdiag_failure_fn *fn,
			 void *arg);
int rsvpdiag_batch_end(struct rsvpdiag *handle);

/* Configuration and policy */

/**
 * struct rsvpdiag_rule - a policy rule
 * @addr: a prefix; with no address, the rule matches both families
 * @prefix_len: its length in bits
 * @action: &enum rsvp_diag_action
 * @iifname: the ingress interface, or empty for any
 * @reserved: zero
 */
struct rsvpdiag_rule {
	struct rsvpdiag_addr addr;
	uint8_t prefix_len;
	uint8_t action;
	char iifname[IF_NAMESIZE];
	uint32_t reserved[4];
};

struct rsvpdiag_device {
	char name[IF_NAMESIZE];
};

#define RSVPDIAG_CONFIG_ENABLE 0x01
#define RSVPDIAG_CONFIG_RATE 0x02
#define RSVPDIAG_CONFIG_BURST 0x04
#define RSVPDIAG_CONFIG_TOTAL_RATE 0x08
#define RSVPDIAG_CONFIG_MAX_PATHS 0x10
/* default_action, rules and n_rules */
#define RSVPDIAG_CONFIG_POLICY 0x20
/* Fail with -EAGAIN if the settings have changed since they were read. */
#define RSVPDIAG_CONFIG_GENERATION 0x40
/* early and n_early. Reading gives this only if there are such devices. */
#define RSVPDIAG_CONFIG_EARLY 0x80
/* Reading gives this only if the module keeps records. */
#define RSVPDIAG_CONFIG_MAX_RECORDS 0x100
/* prefetch and n_prefetch. Reading gives this only if there are such devices. */
#define RSVPDIAG_CONFIG_PREFETCH 0x200

/* @fields says which of the others count; rsvp_diag.h says what they mean. */
struct rsvpdiag_config {
	uint32_t fields;
	uint32_t generation;
	uint32_t rate;
	uint32_t burst;
	uint32_t total_rate;
	uint32_t max_paths;
	bool enable;
	uint8_t default_action;
	const struct rsvpdiag_rule *rules;
	size_t n_rules;
	union {
		uint64_t reserved[8];

		__extension__ struct {
			const struct rsvpdiag_device *early;
			size_t n_early;
			uint32_t max_records;
			const struct rsvpdiag_device *prefetch;
			size_t n_prefetch;
		};
	};
};

/* The lists belong to the handle, and last until this is next called. */
int rsvpdiag_config_get(struct rsvpdiag *handle,
			struct rsvpdiag_config *config);
/* Applies all of @config->fields at once, or none. */
int rsvpdiag_config_set(struct rsvpdiag *handle,
			const struct rsvpdiag_config *config);

/* Statistics */

enum rsvpdiag_counter_kind {
	RSVPDIAG_COUNTER_UNKNOWN,
	RSVPDIAG_COUNTER_OUTCOME,
	RSVPDIAG_COUNTER_REFUSAL,
	RSVPDIAG_COUNTER_DETAIL,
};

/* @name and @meaning are NULL for a counter that is newer than the library. */
struct rsvpdiag_counter {
	uint64_t value;
	const char *name;
	const char *meaning;
	uint32_t id;
	uint32_t kind;
};

/* @records_generation changes when a record is written or goes. */
struct rsvpdiag_stats {
	uint32_t paths;
	uint32_t resvs;
	const struct rsvpdiag_counter *counters;
	size_t n_counters;
	union {
		uint64_t reserved[4];

		__extension__ struct {
			uint64_t records_evicted;
			uint32_t records;
			uint32_t records_generation;
		};
	};
};

/* The counters belong to the handle, and last until this is next called. */
int rsvpdiag_stats_get(struct rsvpdiag *handle, struct rsvpdiag_stats *stats);

/* Notifications */

enum rsvpdiag_event_type {
	/* entry: a path, with one reservation for the RESV events */
	RSVPDIAG_EVENT_PATH,
	RSVPDIAG_EVENT_PATH_DEL,
	RSVPDIAG_EVENT_RESV,
	RSVPDIAG_EVENT_RESV_DEL,
	/* filter */
	RSVPDIAG_EVENT_PATH_FLUSH,
	RSVPDIAG_EVENT_RESV_FLUSH,
	/* config */
	RSVPDIAG_EVENT_CONFIG,
	/* The module came, with no state and its responder off, or went. */
	RSVPDIAG_EVENT_LOADED,
	RSVPDIAG_EVENT_UNLOADED,
	/* Events came faster than they were read, and some were dropped. */
	RSVPDIAG_EVENT_LOST,
};

/* Ignore types that you do not know. Pointers that do not apply are NULL. */
struct rsvpdiag_event {
	enum rsvpdiag_event_type type;
	bool expired;
	const struct rsvpdiag_entry *entry;
	const struct rsvpdiag_filter *filter;
	const struct rsvpdiag_config *config;
};

struct rsvpdiag_monitor;

typedef int rsvpdiag_event_fn(const struct rsvpdiag_event *event, void *arg);

/* Report changes of state and configuration too. This needs the module. */
#define RSVPDIAG_MONITOR_CHANGES 0x1

/* With no flags, reports only LOADED, UNLOADED and LOST. */
int rsvpdiag_monitor_open(struct rsvpdiag_monitor **monitor,
			  unsigned int flags);
void rsvpdiag_monitor_close(struct rsvpdiag_monitor *monitor);
/* Readable when events are waiting */
int rsvpdiag_monitor_fd(const struct rsvpdiag_monitor *monitor);
/*
 * Pass waiting events to @fn, a bounded number at a time, without blocking.
 * A result other than 0 from @fn stops it and is returned.
 */
int rsvpdiag_monitor_read(struct rsvpdiag_monitor *monitor,
			  rsvpdiag_event_fn *fn, void *arg);

#ifdef __cplusplus
}
#endif

#endif /* RSVPDIAG_H */
