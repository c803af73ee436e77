rsvpdiag_history(3)

; SPDX-License-Identifier: GPL-2.0-only OR MIT

# NAME

rsvpdiag_history - keep the last events of a session at one node

# SYNOPSIS

```
#include <rsvpdiag_history.h>

int rsvpdiag_history_add(struct rsvpdiag *handle,
	const struct rsvpdiag_path *path,
	const struct rsvpdiag_history_event *event, uint32_t lifetime);

int rsvpdiag_history_note(struct rsvpdiag_history *history,
	const struct rsvpdiag_history_sender *sender,
	const struct rsvpdiag_history_event *event);
int rsvpdiag_history_find(const struct rsvpdiag_history *history,
	const void *object);
int rsvpdiag_history_encode(const struct rsvpdiag_history *history,
	void *buffer);
int rsvpdiag_history_decode(struct rsvpdiag_history *history,
	const void *object, size_t size);
```

Link with *-lrsvpdiag*. The header documents the structures' fields. Times are
milliseconds since 1970.

# DESCRIPTION

The HISTORY object holds a session's name, up to 8 senders and its last 32
events. The module keeps it as the session's record, which outlasts the path, and
*rsvptrace --history* gathers it from each hop. *rsvpdiagd*(8) writes one for what
it learns.

An RSVP daemon that pushes its own state calls *rsvpdiag_history_add*() for each
event, but not for a refresh. That reads the record, notes the event, and writes the
record back to last for _lifetime_ seconds, usually *RSVPDIAG_HISTORY_LIFETIME*. A
time of 0 means now. The sender, its previous hop and its refresh period come from
_path_, which need not be in the module. The name, next hop and leaf come from the
path's SESSION_ATTRIBUTE, EVIDENCE and first S2L_SUB_LSP. What _path_ lacks keeps
its last value. In a batch the read is made at once and the write is queued. Two
programs that add to one session at the same moment may lose an event.

The other functions allocate nothing, need no module, and take buffers of any
alignment.

*rsvpdiag_history_note*() adds an event. It counts as a repeat of an earlier event
of that sender if only the time or description differs, and the sender's state has
not changed since. Entering the state that the sender is already in is no event.
When the history is full, the oldest event is dropped. A sender that has closed is
dropped first and one that is down last; among equals, the one that has been in its
state longest.

*rsvpdiag_history_find*() looks a SENDER_TEMPLATE up. The LSP ID does not count, so
make-before-break keeps one sender.

*rsvpdiag_history_encode*() writes at most *RSVPDIAG_HISTORY_MAX_LEN* octets. The
name and every event always fit. The room that is left goes to these, in order:

. the newest event's sender and addresses;
. the SENDER_TEMPLATE of each sender that is down;
. the newest user-defined error, with up to 64 octets of its description;
. the senders and addresses of older events, the newest first;
. the other senders;
. user-defined errors and their descriptions, the newest first.

After *rsvpdiag_history_decode*(), the name and the descriptions point into
_object_. They may hold any octets, and do not end in a NUL.

# EVENTS

In C, each name is in capitals after *RSVPDIAG_HISTORY\_*. Skip types that you do
not know. _about_ says which message an event concerns: none (0), a Path that comes
in (1) or goes out (2), or a Resv that comes in (3) or goes out (4).

*up* (1), *down* (2), *closed* (3)
	The sender's state: reserved, failed, or ended on purpose. Going from *up* to
	*down* is a flap.

*signalled* (4)
	A Path came or was sent for state that had ended.

*refused* (5), *preempted* (6)
	_node_ is the error node, _other_ a P2MP leaf, and _value_ the last word of the
	ERROR_SPEC, as *RSVPDIAG_HISTORY_ERROR*() makes it.

*torn_down* (7), *timed_out* (8), *stopped* (9), *resumed* (10)
	What became of the state or its refreshes. _node_ is the neighbour. The _value_
	is 0, or one of these:

	- 1: the node's own refreshes had never begun.
	- 2: a neighbour's refreshes stopped, while the node went on sending its own to
	  it.
	- 3: the node tore down healthy state that was still being refreshed.
	- 4: as 1, but the node's refresh period was not known.
	- 5: the node's refreshes were for a distant neighbour, to which it may have no
	  route.
	- 6: the path timed out in a learner that may have missed its refreshes.

*link_down* (11), *link_up* (12), *on_bypass* (13), *off_bypass* (14)
	_node_ is the neighbour. In *link_down*, _other_ is the node's own address on
	the link, and _value_ may have *RSVPDIAG_EVIDENCE_SET_DOWN* or
	*RSVPDIAG_EVIDENCE_NO_CARRIER*. Its low six bits are 0, or one more than the
	number of the link's bit in the heartbeat.

*new_hop* (15)
	_node_ is the new neighbour and _other_ the former.

*new_label* (16), *new_bandwidth* (17), *make_before_break* (18)
	_value_ is the label, the rate in kilobits a second, or the LSP ID.

*blind* (19)
	Events may have been missed for _value_ seconds.

Each pair below begins and ends an outage during which signalling may be well. An
event after one of them is never counted as a repeat of an event before it.

*not_forwarding* (20), *forwarding* (21)
	_value_ has the state and the incoming label, as *RSVPDIAG_HISTORY_LABEL*() makes it.

*skipped* (22), *adjacent* (23)
	The Path from _node_ crosses _value_ routers without RSVP.

*black_hole* (24), *probe_returned* (25)
	_node_ is the tail, and _other_ the probe's source. The _value_ of *black_hole*
	is 1 if probes had returned before.

# FORMAT

The class and the enterprise number are those of *rsvpdiag_evidence*(3), and the
C-Type is 3. Numbers are unsigned and big-endian, and the sizes below are in
octets. A field marked @ refers to a value, counting from 1; 0 is none.

```
opening  object header 4, enterprise 4,
         senders 1, events 1, values 1, @name 1
sender   since 6, state 1, @SENDER_TEMPLATE 1,
         @previous hop 1, @next hop 1, @leaf 1, zero 1,
         flaps 2, refresh period in seconds 2
event    time 6, type 1, about and sender 1,
         count 2, seconds to the last repeat 3,
         @node 1, @other 1, @user-defined error 1, value 4
value    length 2, and that many octets
```

The opening is followed by that many senders, events and values, and then by zeros
up to a multiple of four. Events are in the order of their noting. In "about and
sender", the upper four bits are _about_, and the lower four are the sender's index
from 0, or 15 if it has been forgotten. Counts stop at their largest number.

Equal values are stored once. An address has 4 or 16 octets. A user-defined error
is its enterprise number (4), sub-organisation (1), value (2) and description.

A reader treats these as none: a reference to a value that is missing or has the
wrong length, and an unknown _state_ or _about_. It drops a sender that has no
SENDER_TEMPLATE.

# RETURN VALUE

*rsvpdiag_history_add*() returns 0. The _note_ and _find_ functions return the
sender's index, and _encode_ and _decode_ the object's length. On failure each
returns a negative errno, one of *librsvpdiag*(3) or these:

*EINVAL*
	The event has no type, an address or the sender is malformed, or the name has
	more than 255 octets.

*EEXIST*
	The session's record is not a HISTORY. One that is damaged is replaced.

*ENOENT*
	The history has no such sender.

*ENOMSG*
	The object has another class, C-Type or enterprise number.

*EBADMSG*
	A length or a count in it is bad.

# SEE ALSO

*librsvpdiag*(3), *rsvpdiag_evidence*(3), *rsvpdiag_user_error*(3), *rsvptrace*(8)
