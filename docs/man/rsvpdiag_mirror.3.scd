rsvpdiag_mirror(3)

; SPDX-License-Identifier: GPL-2.0-only OR MIT

# NAME

rsvpdiag_mirror - make the responder's table agree with an RSVP message

# SYNOPSIS

```
#include <rsvpdiag.h>

int rsvpdiag_mirror(struct rsvpdiag *handle, const void *message, size_t len,
	const struct rsvpdiag_arrival *arrival);

rsvpdiag_mirror(handle, message, len,
	&(struct rsvpdiag_arrival){ .ifindex = ifindex, .owner = 20 });
```

Link with *-lrsvpdiag*. *librsvpdiag*(3) describes handles and batches.

# DESCRIPTION

An RSVP daemon passes each Path, Resv, PathTear and ResvTear that it has accepted:
_len_ octets from the RSVP header on, at any alignment, with a right or a zero
checksum. The session may be classic, an LSP or P2MP, in IPv4 or IPv6. Pass the
messages of a Bundle one by one.

The call keeps no state. When the daemon accepts an Srefresh, or the module has been
loaded again, it passes its stored messages again, Paths first. State with another
owner is never changed.

*Path*
	Adds or replaces the path, which keeps its reservations.

*Resv*
	Gives each sender of an FF or SE list a reservation, with its own FLOWSPEC,
	LABEL and RECORD_ROUTE. A WF Resv reserves for the session's paths that are in
	its SCOPE, except multicast paths that came in by that interface. A sender that
	an SE or WF Resv no longer covers loses its reservation, except in P2MP.

*PathTear*
	Deletes the path, or all the session's paths if it names no sender. A path is
	deleted only if the tear is from its previous hop, which means that two of
	these agree: the address, the interface and the logical interface handle. So
	the tear of a detour or of a former route does no harm, unless it has the same
	interface and handle.

*ResvTear*
	Deletes the reservations that it names, on that interface.

A tear for state that does not exist is no error.

# THE ARRIVAL

Set _owner_, and _ifindex_ for a message that was received. In any other field, zero gives
the default. Later versions take their fields from _reserved_, and this one refuses a flag
or a reserved word that it does not know.

_ifindex_
	The interface that a Path or PathTear came in by. For a Resv or ResvTear, the outgoing
	interface that its logical interface handle names, wherever it arrived.

_vrf_
	The index of the VRF device. It is not derived from _ifindex_.

_owner_
	The daemon's own number, from 16 to 255.

_lifetime_
	In seconds, or *RSVPDIAG_FOR_EVER*. The default is (K + 0.5) \* 1.5 \* R. R comes
	from TIME_VALUES, and is 30 s in a message that has none.

_refresh_, _k_
	The daemon's own period in seconds, and its K, which a trace shows. The defaults are
	the Path's period, and 3.

_evidence_
	See *rsvpdiag_evidence*(3). A Path replaces the path's evidence with this, or
	with none. Evidence that is given with a Resv or ResvTear goes on each path
	that it names. A receiver that gives evidence with a Path must set
	*RSVPDIAG_EVIDENCE_TERMINATES*.

_sender_
	A SENDER_TEMPLATE to use in place of the message's. Of a Resv or ResvTear, only the
	descriptor with the same LSP ID is taken. See *BACKUPS AND SUB-GROUPS*.

_flags_
	Any of those below.

## RSVPDIAG_ARRIVAL_OWN

The daemon originates the message. Do not pass a Path or a Resv that it only sends on.

- A head end's Path makes a path with no previous hop. Its evidence gains
  *RSVPDIAG_EVIDENCE_ORIGINATES* and _sent_from_.
- A tail's Resv reserves nothing, as the tail has no outgoing interface; a trace shows it as
  the receiver. Its evidence gains *RSVPDIAG_EVIDENCE_TERMINATES*.
- A PathTear deletes the path, and a ResvTear its senders' reservations on every
  interface. So any router can pass the tear that it sends on a time-out or a preemption.
- With an _ifindex_, a WF message covers only the paths that came in by it.

Pass a tear of your own only if the daemon has deleted all that state. Do not pass one that
clears a former route or one branch of a tree. To remove the reservation on that one
interface, call *rsvpdiag_resv_del*().

## RSVPDIAG_ARRIVAL_MERGED

The reservation is merged with others on its way upstream. This is RFC 2745's M flag.

## RSVPDIAG_ARRIVAL_SHARES_LINK

A path has one reservation on each interface, so a Resv replaces that of another
next hop on the same link. After a Resv or ResvTear from one such next hop, pass the
stored Resvs of the others with this flag. The reservation then covers all their
flowspecs and senders, and has the label of the last.

# BACKUPS AND SUB-GROUPS

A Path with a DETOUR object replaces one without only when that is about to time
out. A backup whose sender is the repair point (RFC 4090) is a path of its own.

At a merge point, pass the Path of the backup in use with the protected LSP's
_sender_; it then always replaces the protected Path. At a repair point, do the same
with the backup's Resv, and pass neither its Path nor its PathTear.

A P2MP branch that makes a sub-group of its own (RFC 4875) passes the Path that feeds it a
second time, with that sub-group's _sender_.

# WHAT IS STORED

Any requester that policy allows can read these objects. The rest, such as INTEGRITY
and POLICY_DATA, are left out. A path and a reservation each hold 4,096 octets;
objects are taken in this order, and one that does not fit is left out. To make room
for evidence, the last objects are left out.

*Path*
	SESSION_ASSOC, SENDER_TSPEC, ADSPEC, LABEL_REQUEST, UPSTREAM_LABEL, SUGGESTED_LABEL,
	SESSION_ATTRIBUTE, FAST_REROUTE, DETOUR, EXPLICIT_ROUTE, RECORD_ROUTE, LABEL_SET, and
	each S2L_SUB_LSP.

*Resv*
	STYLE, FLOWSPEC, SCOPE, FILTER_SPEC, LABEL and RECORD_ROUTE. In the SE style each sender
	holds the whole list of FILTER_SPECs, unless that is over 2,048 octets.

# BATCHES

In a batch, each call is one command with one index, and its first failure goes to the
batch's callback. It returns 0, or *-ENOMSG*, which is no failure of the batch.

Some calls read the table, and so first send what is waiting: tears, a Path with DETOUR, a
Resv with evidence or *RSVPDIAG_ARRIVAL_SHARES_LINK*, those under *LIMITS* that walk the
table, and with a module of 0.4 or earlier any SE Resv.

# LIMITS

- The module walks its whole table for a WF message, for an SE list of over 2,048 octets,
  and for a PathTear with no sender.
- A WF reservation covers a later path only once its Resv is passed again.
- When an SE list gets shorter, the dropped senders are found in the old list, which
  is stored with each sender that remains. If no sender remains, or the old list was
  too long to store, their reservations stay until they are torn down or time out.
- So do the reservations of a WF or SE Resv whose style changes with no ResvTear.

# ERRORS

It returns 0 or a negative errno, which *rsvpdiag_error*() explains. The first three change
nothing. After any other, the rest of the message's senders have been applied.

*ENOMSG*
	The message has another type.

*EBADMSG*
	It is damaged, or lacks an object that it needs.

*EINVAL*
	A field of _arrival_ is wrong, or a previous hop is not a unicast address.

*ENOENT*
	A sender of a Resv, or the session of a WF Resv, has no path.

*EBUSY*
	The state has another owner.

*librsvpdiag*(3) has the errors of the module, such as *ESTALE* once it is unloaded.

# SEE ALSO

*librsvpdiag*(3), *rsvpdiag_evidence*(3), *rsvpdiag_history*(3), _examples/mirror.c_,
RFC 2205, RFC 2961, RFC 3209
