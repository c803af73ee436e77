rsvpdiag_evidence(3)

; SPDX-License-Identifier: GPL-2.0-only OR MIT

# NAME

rsvpdiag_evidence - encode and decode the object that says how sure a hop's state is

# SYNOPSIS

```
#include <rsvpdiag_evidence.h>

int rsvpdiag_evidence_encode(const struct rsvpdiag_evidence *evidence,
	void *buffer, size_t size);
int rsvpdiag_evidence_decode(struct rsvpdiag_evidence *evidence,
	const void *object, size_t size);
```

Link with *-lrsvpdiag*. The header documents the structure's fields.

# DESCRIPTION

RFC 2745 reports what state a node has, but not how sure that is, nor why some
is missing. The EVIDENCE object does. It is stored among a path's objects, and
the module returns it only to a request whose DIAG_SELECT asks for it.
*rsvpdiagd*(8) writes one for each path that it learns. An RSVP daemon that
pushes its own state may add one too; it must then set
*RSVPDIAG_EVIDENCE_ORIGINATES* where it is the sender.

Neither function allocates or needs the module, and buffers may have any
alignment. *RSVPDIAG_EVIDENCE_MAX* octets hold any evidence whose user-defined
error has no subobjects.

# FORMAT

The class is 253, which RFC 3936 leaves to vendors, and the C-Type 1. The body
opens with an enterprise number. This project has none, so it uses 32473, which
RFC 5612 reserves for documentation. An object with another number is not ours.

TLVs follow. Each has a 16-bit type, and a 16-bit length that includes those
four octets and is a multiple of four. Skip types and flags that you do not know.

*1*, flags
	32 bits, listed below.

*2*, sent from
	The RSVP_HOP address, of 4 or 16 octets, in the Path that the node sends.

*3*, next hop
	The address of the neighbour that this Path is for. A tree names one branch.

*4*, last error
	Its time (32 bits, seconds since 1970); its message type (8); a status (8),
	with 0x01 if this node raised it and 0x02 while it still applies; zero (16);
	and from its ERROR_SPEC the flags (8), code (8), value (16) and node (4 or 16
	octets).

*5*, user-defined error
	That error's USER_ERROR_SPEC, header included.

*6*, forwarding
	These fields, with their sizes in bits:

	- the state of the LSP's forwarding (8);
	- how many labels its packets leave with (8);
	- how many routers forwarded the Path to this node as plain IP (8);
	- 0x01 if the node has given a label upstream (8), and that label (32);
	- the outgoing label in its table, or 3 for none (32);
	- the MTU of the outgoing link, or 0 (32);
	- when the state or the incoming label last changed (32, seconds since 1970).

	The state is unchecked (0), agrees (1), no route (2), another label (3), another
	next hop (4), a dead next hop (5) or input off (6). Take any higher one for a fault.

*7*, via
	The next hop in the node's label table, of 4 or 16 octets, if that is wrong or
	dead.

*8*, device
	The name of the link that is down, or else of the link that the forwarding
	state is about. It has up to 15 octets, padded with zeros.

# FLAGS

In C, each name is in capitals after *RSVPDIAG_EVIDENCE\_*.

*originates* (0x001), *terminates* (0x002)
	The node is the sender, or a receiver.

*unanswered* (0x004)
	The node receives the Path but neither sends it on nor answers it. If the TLV
	"sent from" is present, the Path does go on, and it is the Resv that the node
	does not pass upstream.

*stopped* (0x008)
	Its own refreshes have stopped.

*phop_unseen* (0x010), *resv_unseen* (0x020)
	It may have a previous hop, or a reservation, that is not reported.

*bypass_in* (0x040), *bypass_out* (0x080)
	The LSP arrives over a backup, or leaves over one.

*phop_heard* (0x100), *phop_overdue* (0x200)
	Its previous hop's refreshes come on time, or are overdue.

*nhop_heard* (0x400)
	A next hop's refreshes come on time.

*pending* (0x800)
	It is too soon to tell whether it will send a Resv.

*unconfirmed* (0x1000)
	Messages may have been missed, and the path has not been refreshed since.

*resv_doubtful* (0x2000)
	What it reports of its reservation may be out of date or incomplete.

*period_guessed* (0x4000)
	*unanswered* rests on a guess of its refresh period.

*link_down* (0x8000)
	The link to its previous or next hop is down.

*phop_contested* (0x10000)
	Paths come on time from another previous hop too.

*phop_link* (0x20000), *nhop_link* (0x40000)
	With *link_down*: the link to the previous hop, or to the next.

*set_down* (0x80000), *no_carrier* (0x100000)
	With *link_down*: the link was set down here, or has lost carrier.

*returns_probes* (0x200000)
	The node is the tail, and its settings would let an RFC 7746 self-ping go back.

*nhop_silent* (0x400000)
	It has sent the Path for over three refresh periods, and no Resv has come.

# HEARTBEAT

*rsvpdiagd*(8) also gives the module an object for the whole node, four times a
second, which is returned even where there is no path state. It has the same class,
the C-Type 2, and the fields below. The first four are 32 bits each and always
present. Later versions may add more.

. The enterprise number.
. The time, in the form of a response's arrival time. A trace does not believe a
  learner whose heartbeat is more than a second from that.
. The seconds since the learner last missed a message, or found that the node has
  state that it lacks.
. The node's longest refresh period in seconds, or 0 if it has sent nothing.
. The IPv4 address that names the node, or zeros. The object may end before this.
. Likewise for IPv6.
. 32 bits in which each watched link that is down sets the bit of its ifindex modulo
  32. This is left off if none is down.

Each address is the node's lowest on its loopback or VRF device, or else on a
watched link. So give each router a unique address there, lower than any anycast
one. The address is taken from the VRF of the watched links. A node that watches
links in several VRFs gives none, as every VRF returns the same object.

# RETURN VALUE

The object's length, or a negative errno:

*ENOBUFS*
	_size_ is too small for it.

*EINVAL*, *EMSGSIZE*
	An address has a bad length, or the user-defined error cannot be encoded.

*ENOMSG*
	The object has another class, C-Type or enterprise number.

*EBADMSG*
	A length in it is bad.

# SEE ALSO

*librsvpdiag*(3), *rsvpdiag_user_error*(3), *rsvptrace*(8)
