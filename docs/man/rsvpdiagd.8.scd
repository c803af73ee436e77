rsvpdiagd(8)

; SPDX-License-Identifier: GPL-2.0-only OR MIT

# NAME

rsvpdiagd - log RSVP errors, set the responder's policy and learn RSVP state

# SYNOPSIS

*rsvpdiagd* [*-c* _FILE_] [*-j*] [*--check*]

*rsvpdiagd* [*-c* _FILE_] [*-j*] *--read* _CAPTURE_ [*--node* _ADDR_[*%*_DEV_]]... [*--dry-run*]

# DESCRIPTION

*rsvpdiagd* runs in the foreground, beside any RSVP daemon, and never transmits.
It logs the errors that reach this node, which needs no kernel module. If
*rsvpdiagd.conf*(5) asks for it, it also sets the policy of nf_rsvp_diag, and
fills that module's table from the signalling that it sees. Both are pushed
again whenever the module is loaded.

# OPTIONS

*-c*, *--config* _FILE_
	The configuration. The default, _/etc/rsvp-diag/rsvpdiagd.conf_, need not
	exist.

*-j*, *--json*
	Log one JSON object a line.

*--check*
	Check the configuration and exit. The first fault is given with its file
	and line.

*-r*, *--read* _CAPTURE_
	Take messages from a pcap or pcapng file (*-* is standard input), by the
	capture's own clock. Errors are logged to standard error and run their
	actions. The state that is left at the last frame goes to the kernel,
	with the lifetime that it then has.

*--node* _ADDR_[*%*_DEV_]
	An address of the node whose state is wanted, in place of this machine's
	addresses. Give one for each of its links in the capture, and capture
	only its own links: every Path that it did not send counts as received,
	on the link with the nearest address. Only errors sent to it are logged.
	_DEV_ names the link. The default is the device that has the address,
	or with *--dry-run* *if1*, *if2* and so on.

*--dry-run*
	Run no action and leave the kernel alone. Print the state as commands for
	*rsvpctl -b*. This needs neither the module nor privileges.

*-h*, *--help*, *-V*, *--version*
	Print the usage or the version.

# ERRORS

PathErr, ResvErr and Notify messages are logged in both address families, alone
or in a Bundle. One with a USER_ERROR_SPEC (RFC 5284) is logged at level
*warning* unless a rule says otherwise, and only the first such object counts.
Others are logged at *info*.

These are logged as malformed at *notice*, and match no rule: error code 33
without a USER_ERROR_SPEC; that object in any other type of message; a bad
length in it or a subobject; and an error message with bad framing, a bad
checksum or no ERROR_SPEC.

In a description, control and bidirectional characters and the backslash appear
as *\\u'*_XXXX_*'* (RFC 5137), and octets that are not UTF-8 as *\\x*_XX_. That
holds in text, in JSON and in an action's environment.

# JSON

Every line has *time* (UTC), *level* and *event*. Ignore keys and events that
you do not know. The event *notice* has a *message* about the daemon; *ready*
says that it has started. The event *error* has those of these keys that apply:

*type*, *type_name*, *source*, *destination*, *interface*
	The message and how it came.

*session*, *sender*
	In the words of *rsvpctl*(8).

*error_node*, *error_flags*, *error_code*, *error_code_name*, *error_value*, *error_value_name*
	The ERROR_SPEC.

*enterprise*, *sub_org*, *value*, *description*, *subobjects*, *subobjects_omitted*
	The USER_ERROR_SPEC. Each subobject has *type* and *hex*. Those after the
	64th are only counted.

*name*
	The title of the rule that matched.

*malformed*
	The reason, in place of the USER_ERROR_SPEC's fields.

The event *count* comes at most once a second for each key, whatever the log
level, and gives the number since the last:

*suppressed*
	Errors over the log rate. Their actions still run.

*lost*, *capture_lost*
	Packets that the kernel dropped because the daemon was too slow: of those
	addressed to this node, and of those that it learns from.

*actions_skipped*
	Actions that found the queue full, or were waiting at exit.

*over_limit*
	Paths and reservations that a limit kept out.

*unusable*
	Messages too damaged or incomplete to learn from.

*notices_omitted*
	Notices of failed actions and refused state, beyond two a second.

# LEARNING

A message whose RSVP_HOP is an address of this node is one that it sent. Frames
for other hosts, and Resv messages and Bundles that are only forwarded, are
ignored. State is kept in the VRF of its interface.

*Path*, received
	Gives the path its previous hop, LIH, incoming interface and refresh
	period, and its SENDER_TSPEC, ADSPEC, SESSION_ASSOC, SESSION_ATTRIBUTE,
	label, route and fast-reroute objects.

*Path*, sent
	Tells which interface an LIH stands for. If none was received, it makes
	a path with no previous hop, as at the sender.

*Resv*, received
	Gives each sender that it selects, and that has a path, a reservation on
	that interface with STYLE, FLOWSPEC, FILTER_SPECs, SCOPE, LABEL and
	RECORD_ROUTE. The flowspecs of several next hops on one link are merged.
	The merge flag is set if the reservation goes upstream together with one
	of another interface. A Resv that the node sends makes no state.

*PathTear*, *ResvTear*
	Received, they remove what the same neighbour set up. A sent PathTear
	removes the reservation on its interface, and a sent ResvTear those of
	the senders that it names.

*ResvErr*, *PathErr*, sent
	The node's own ResvErr without InPlace removes the request that it
	refuses; with InPlace, the refused flowspec is still shown. A PathErr
	with Path_State_Removed removes the path.

*Srefresh*
	Refreshes the state whose MESSAGE_ID it lists (RFC 2961). Messages that
	are out of order are ignored.

State lasts (K + 0.5) \* 1.5 \* R, where R is the refresh period in its last
message (RFC 2205 section 3.7). It has the owner *learned*. A path or
reservation of another owner is never replaced, and such a path gets no learned
reservations. When the daemon ends, its state stays in the kernel until it
expires, and the next run takes it over.

A session has at most 1,024 senders, and a sender 256 neighbours.

# SIGNALS

*SIGHUP*
	Read the configuration again. If it is bad, or cannot be put in force,
	the old one stays whole.

*SIGTERM*, *SIGINT*
	Kill running actions and exit.

# PRIVILEGES

The daemon needs CAP_NET_RAW, and for policy and learning CAP_NET_ADMIN. It
gives up every other capability as it starts, so its configuration must be
readable without them. The two stay permitted for the sake of reloads, and are
in effect only if the configuration needs them. Actions have none.

Messages are not authenticated, even if they carry INTEGRITY. Whoever can send
to this node can cause a log line or an action, and whoever can send across a
watched interface can cause learned state.

# EXIT STATUS

0 on success, and 2 for a usage error. 1 for a bad configuration, a failure to
start, a damaged capture, or state from a capture that the kernel did not take.

# SEE ALSO

*rsvpdiagd.conf*(5), *rsvpctl*(8), *rsvpctl-error*(8), *rsvptrace*(8)
