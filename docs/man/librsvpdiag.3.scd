librsvpdiag(3)

; SPDX-License-Identifier: GPL-2.0-only OR MIT

# NAME

librsvpdiag - give RSVP state to the kernel's diagnostics responder

# SYNOPSIS

```
#include <rsvpdiag.h>

cc ... $(pkg-config --cflags --libs rsvpdiag)
```

# DESCRIPTION

An RSVP daemon pushes its path and reservation state through this library, and
the nf_rsvp_diag module answers RFC 2745 requests from it. The header documents
each structure's fields. Most daemons need only a handle and *rsvpdiag_mirror*(3),
which takes whole messages.

Functions that return *int* give 0 or a negative errno. Numbers are in host
order. An _object_ is a whole RSVP object as on the wire, at any alignment; the
library keeps no pointer that it is given. Zero a structure before filling it
in, or for a path start from *RSVPDIAG_PATH_INIT*. One thread at a time may use
a handle. A command has taken effect when it returns, unless it is in a batch.

## Handles

```
int rsvpdiag_open(struct rsvpdiag **handle);
void rsvpdiag_close(struct rsvpdiag *handle);
const char *rsvpdiag_error(const struct rsvpdiag *handle);
const char *rsvpdiag_strerror(int err);
```

A handle belongs to the network namespace in which it was opened, and its
commands need CAP_NET_ADMIN there. *rsvpdiag_error*() says why the last command
failed. *rsvpdiag_strerror*() is for errors that have no handle.

## Changing state

```
int rsvpdiag_path_push(handle, const struct rsvpdiag_path *path, flags);
int rsvpdiag_resv_push(handle, key, const struct rsvpdiag_resv *resv, flags);
int rsvpdiag_path_del(handle, key, uint8_t owner, flags);
int rsvpdiag_resv_del(handle, key, uint32_t oif, uint8_t owner, flags);
int rsvpdiag_path_flush(handle, const struct rsvpdiag_filter *filter);
int rsvpdiag_resv_flush(handle, const struct rsvpdiag_filter *filter);
int rsvpdiag_node_set(handle, const void *objects, size_t len);
```

A key is a SESSION, a SENDER_TEMPLATE and a VRF. Push a path before its
reservations. *RSVPDIAG_REPLACE* replaces what is there; a path keeps its
reservations. *RSVPDIAG_SAME_OWNER* leaves state with another owner alone. A
NULL filter selects everything.

These calls refuse with *EINVAL* more than 4,096 octets of objects, and the classes
INTEGRITY, POLICY_DATA, NULL, SESSION, SENDER_TEMPLATE, RSVP_HOP, DIAGNOSTIC, ROUTE,
DIAG_RESPONSE and DIAG_SELECT. Only a path may have a SENDER_TSPEC, and only a
reservation a STYLE, FLOWSPEC or FILTER_SPEC.

*rsvpdiag_node_set*() replaces the namespace's node objects: up to 512 octets of
objects that describe the node and not a path. _protocol.md_ says how a request
selects them. More octets, or a C-Type of 0, give *EINVAL*. Node objects cause no
event and do not expire. A _len_ of 0 clears them, as does a path flush whose filter
is empty.

## Records

```
int rsvpdiag_record_push(handle, const struct rsvpdiag_record *record);
int rsvpdiag_record_del(handle, key);
int rsvpdiag_record_get(handle, key, rsvpdiag_record_fn *fn, void *arg);
int rsvpdiag_record_dump(handle, rsvpdiag_record_fn *fn, void *arg);
int fn(const struct rsvpdiag_record *record, void *arg);
```

A record is one object of up to 1,200 octets, such as *rsvpdiag_history*(3), that is
kept for a SESSION and a VRF; the key's sender is ignored. It needs no path and no
flush removes it. Pushing adds or replaces, and causes no event. At _max_records_
the least recently written record goes. In a record that is read back, the lifetime
is the time left. _fn_ works as under "Reading state".

## Batches

```
int rsvpdiag_batch_begin(handle, rsvpdiag_failure_fn *fn, void *arg);
int rsvpdiag_batch_end(handle);
void fn(size_t index, int err, const char *why, void *arg);
```

Between the two, the functions above that change something return 0 and are sent
up to 64 at a time, in order. Each that fails goes to _fn_ with its index from 0,
and does not stop the rest. *rsvpdiag_batch_end*() returns the first error. Any
other command first sends what is waiting.

## Reading state

```
int rsvpdiag_get(handle, key, rsvpdiag_entry_fn *fn, void *arg);
int rsvpdiag_dump(handle, filter, rsvpdiag_entry_fn *fn, void *arg);
int fn(const struct rsvpdiag_entry *entry, void *arg);
int rsvpdiag_node_get(handle, void *objects, size_t size);
```

An entry is a path with its reservations, and lasts until _fn_ returns. A result
other than 0 ends the walk and is returned. A dump takes constant memory.
*rsvpdiag_node_get*() copies the node objects and returns their length.

## Settings and counters

```
int rsvpdiag_config_get(handle, struct rsvpdiag_config *config);
int rsvpdiag_config_set(handle, const struct rsvpdiag_config *config);
int rsvpdiag_stats_get(handle, struct rsvpdiag_stats *stats);
```

_config->fields_ chooses what to set, policy included; all of it is applied at once.
A get sets the bit of every field that it read, including
*RSVPDIAG_CONFIG_GENERATION*. So if you get, change and set, the set fails with
*EAGAIN* if another writer came between. The rules, devices and counters that are
returned last until the same function is next called.

With *RSVPDIAG_CONFIG_EARLY*, _early_ is an array of _n_early_ device names, up
to 128, for the *early* setting of *rsvpctl*(8). Diagnostics on those devices skip
the IP firewall. An _n_early_ of 0 turns that off. A get sets this bit only while
there are such devices.

*RSVPDIAG_CONFIG_PREFETCH*, _prefetch_ and _n_prefetch_ do the same for the
*prefetch* setting, which skips nothing. The two lists together have up to 128
names. With a module that is too old for it, an empty _prefetch_ is accepted and any
other gives *EOPNOTSUPP*.

A get sets *RSVPDIAG_CONFIG_MAX_RECORDS* only if the module keeps records; an older
one refuses it with *EINVAL*. In the statistics, _records_generation_ changes
whenever a record is written or removed.

## Notifications

```
int rsvpdiag_monitor_open(struct rsvpdiag_monitor **monitor, flags);
int rsvpdiag_monitor_fd(monitor);
int rsvpdiag_monitor_read(monitor, rsvpdiag_event_fn *fn, void *arg);
void rsvpdiag_monitor_close(monitor);
int fn(const struct rsvpdiag_event *event, void *arg);
```

Call *rsvpdiag_monitor_read*() whenever the descriptor is readable; it does not
block. With no flags a monitor needs neither the module nor privileges, and
reports *RSVPDIAG_EVENT_LOADED* and *RSVPDIAG_EVENT_UNLOADED*. With
*RSVPDIAG_MONITOR_CHANGES* it reports state and settings too. After
*RSVPDIAG_EVENT_LOST*, open a new monitor and read the state again.

## Objects

```
size_t rsvpdiag_build_session(out, dest, proto, port);
size_t rsvpdiag_build_lsp_session(out, dest, tunnel_id, ext_id);
size_t rsvpdiag_build_sender(out, source, port);
size_t rsvpdiag_build_lsp_sender(out, source, lsp_id);
size_t rsvpdiag_build_p2mp_session(out, p2mp_id, tunnel_id, ext_id);
size_t rsvpdiag_build_p2mp_sender(out, source, lsp_id, origin, sub_group_id);
size_t rsvpdiag_build_filter(out, sender);
size_t rsvpdiag_build_style(out, style);
size_t rsvpdiag_build_tspec(out, spec);
size_t rsvpdiag_build_flowspec(out, spec);
size_t rsvpdiag_build_tunnel(out, session, sender);
size_t rsvpdiag_object_len(object);
int rsvpdiag_read_intserv(object, size_t len, struct rsvpdiag_intserv *spec);
```

A builder writes one object and returns its length, or 0 for a bad argument.
That is at most *RSVPDIAG_BUILD_MAX*, but a tunnel is 4 bytes longer than its
session and sender together. *rsvpdiag_read_intserv*() reads an RFC 2210 TSpec
or flowspec, and is safe on bytes from the network.

# ERRORS

*EPROTONOSUPPORT*
	The module is not loaded.

*ESTALE*
	It was unloaded. Open a new handle and push everything again.

*EPERM*
	The caller lacks CAP_NET_ADMIN.

*EINVAL*, *ENODEV*
	A field is wrong, or names no device.

*ERANGE*
	A rate or a burst is too large.

*EEXIST*, *ENOENT*, *EBUSY*
	The state exists, does not exist, or has another owner.

*ENOSPC*, *E2BIG*, *ENOMEM*
	The table or the entry is full, or memory is short.

*EOPNOTSUPP*
	Early mode and prefetch need a kernel with ingress hooks, or the module is
	too old for node objects, records or prefetch.

*ENOBUFS*
	_size_ is too small for the node objects.

*EDEADLK*
	A callback used the handle that called it.

*EBADMSG*, *ENOMSG*
	A reply or an object is malformed, or the object is not IntServ.

# SEE ALSO

*rsvpdiag_mirror*(3), *rsvpdiag_evidence*(3), *rsvpdiag_history*(3),
*rsvpdiag_user_error*(3), *rsvpctl*(8), RFC 2205, RFC 2210, RFC 2745
