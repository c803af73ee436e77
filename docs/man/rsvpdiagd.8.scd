rsvpdiagd(8)

; SPDX-License-Identifier: GPL-2.0-only OR MIT

# NAME

rsvpdiagd - log RSVP errors, set the responder's policy and learn RSVP state

# SYNOPSIS

*rsvpdiagd* [*-c* _FILE_] [*-j*] [*--check*]

*rsvpdiagd* [*-c* _FILE_] [*-j*] *--read* _CAPTURE_ [*--node* _ADDR_[*%*_DEV_]]... [*--dry-run*] [*--history*]

# DESCRIPTION

*rsvpdiagd* runs in the foreground, beside any RSVP daemon, and never transmits.
It logs the errors that reach this node, which needs no kernel module. If
*rsvpdiagd.conf*(5) asks for it, it also sets the policy of nf_rsvp_diag, and
fills that module's table from the signalling that it sees. Both are pushed
again whenever the module is loaded. It keeps each session's history there too,
and a copy of that in a file.

# OPTIONS

*-c*, *--config* _FILE_
	The configuration. The default, _/etc/rsvp-diag/rsvpdiagd.conf_, need not
	exist.

*-j*, *--json*
	Log one JSON object a line.

*--check*
	Check the configuration and exit. The first fault is given with its file
	and line. So are warnings of a policy that may admit more than is meant, which
	do not change the exit status. The running daemon logs those too.

*-r*, *--read* _CAPTURE_
	Take messages from any file that *rsvpctl-decode*(8) reads (*-* is standard
	input), by the capture's own clock. Errors are logged to standard error and
	run their actions, of which none is skipped. The state that is left at the end
	goes to the kernel with its remaining lifetime, and so does its history.
	"Reading a capture" in _rsvpdiagd.md_ explains the warnings.

*--node* _ADDR_[*%*_DEV_]
	An address of the node whose state is wanted, in place of this machine's
	addresses. Give one for each of its links in the capture, and its router
	ID. A message belongs to the link with the nearest address. Only errors sent
	to the node are logged. _DEV_ names the link in up to 15 characters. The default
	is the device that has the address, or with *--dry-run* *if1*, *if2* and so on.

*--dry-run*
	Run no action and leave the kernel alone. Print the state as commands for
	*rsvpctl -b*. This needs neither the module nor privileges.

*--history*
	As *--dry-run*, but also print the records, as *history replace* commands,
	and log each up and down.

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

Text from the network stays UTF-8. Control, bidirectional and line-separating
characters, the byte-order mark and the backslash become \\u'XXXX' (RFC 5137),
and octets that are not UTF-8 \\xXX, also in JSON and an action's environment.

# JSON

Every line has *time* (UTC), *level* and *event*. Ignore keys and events that
you do not know. The event *notice* has a *message* about the daemon; *ready*
says that it has started. The event *error* has those of these keys that apply:

*type*, *type_name*, *source*, *destination*, *interface*
	The message and how it came.

*session*, *sender*, *leaves*, *leaves_omitted*
	The first session and sender, in the words of *rsvpctl*(8), and their P2MP
	leaves. Leaves after the message's 64th are only counted.

*sessions*, *sessions_omitted*
	If the message names several sessions or senders: the first 64, each with
	the four keys above, and the number of the rest.

*error_node*, *error_flags*, *error_flag_names*, *error_code*, *error_code_name*, *error_value*, *error_value_name*
	The ERROR_SPEC. The flags' names are in_place, not_guilty and
	path_state_removed.

*error_interface*, *error_interface_id*
	The first interface that an IF_ID ERROR_SPEC names.

*enterprise*, *sub_org*, *value*, *description*, *subobjects*, *subobjects_omitted*
	The USER_ERROR_SPEC. Each subobject has *type* and *hex*. Those after the
	64th are only counted.

*name*
	The title of the rule that matched.

*malformed*
	The reason, in place of the USER_ERROR_SPEC's fields.

The events *up*, *down* and *closed* are those of HISTORY below. They have
*session* and *sender*, and those of these that apply:

*name*, *vrf*
	The names of the LSP and of its VRF.

*reason*
	The cause, as an event of *rsvpctl-decode*(8). With *up*, it is the cause of
	the outage.

*down_ms*
	How long the outage was that an *up* ends.

The events *not-forwarding*, *forwarding*, *skipped* and *adjacent* have *session*,
*sender*, *name* and *vrf* likewise, and *detail*, which is the event as
*rsvpctl-decode*(8) gives it.

The event *unusable*, at level *notice*, is a message that nothing can be learned
from. It has *source*, *destination*, *reason* and, if it has a header, *type*
and *type_name*. The same line is logged again only after an hour without such a
message, unless more than 1,024 such lines are current.

The event *count* comes at most once a second for each key, whatever the log
level, and gives the number since the last:

*suppressed*
	Errors over the log rate. Their actions still run.

*states_suppressed*
	Ups and downs over the log rate. Their records are still kept.

*lost*, *capture_lost*
	Packets that the kernel dropped because the daemon was too slow: of those
	addressed to this node, and of those that it learns from. The latter includes
	those that the module had no memory to copy.

*actions_skipped*
	Actions that found the queue full, or were waiting at exit.

*over_limit*
	Paths that a limit kept out: *limit*, the senders of one session, or the
	module's *max-paths*. A path counts once, however often it is refreshed,
	unless more than 65,536 are being kept out.

*parts_over_limit*
	Reservations, hops and errors of learned paths that a limit kept out. Each
	counts every time that it comes.

*unusable*
	Messages too damaged or incomplete to learn from, logged or not.

*notices_omitted*
	Notices of failed actions and refused state, beyond two a second.

*lines_dropped*
	Lines that standard error or syslog did not take. The daemon waits for a slow
	reader for about a tenth of each second, and then drops whole lines. Counts
	are kept until the log takes lines again. *--read* and *--check* drop nothing.

# LEARNING

A message whose RSVP_HOP is an address of this node is one that it sent. What it
sends outranks what it receives. Frames for other hosts, and what is only
forwarded or label-switched, are ignored, except for an unlabelled Path. State is
kept in the VRF of its interface. If that interface or VRF is deleted and made
again under its name, the state follows it. At the level *debug*, each change in
what is learned is logged. _learner.md_ explains the states, and _rsvpdiagd.md_ how
messages are watched.

*Path*, received
	Gives the path its previous hop, LIH and incoming interface, and its
	SENDER_TSPEC, ADSPEC, SESSION_ASSOC, SESSION_ATTRIBUTE, S2L_SUB_LSP, label,
	route and fast-reroute objects. A new previous hop takes over, unless the
	node goes on sending its Resv to the old one.

*Path*, sent
	Gives the refresh period that is reported, and tells which interface an LIH,
	or the interface ID of an unnumbered link, stands for. If none was received,
	it makes a path with no previous hop.

*Resv*, received
	Gives each sender that it selects, and that has a path, a reservation on
	that interface with STYLE, FLOWSPEC, FILTER_SPECs, SCOPE, LABEL and
	RECORD_ROUTE. The flowspecs of several next hops on one link are merged.
	The merge flag is set if the reservation goes upstream together with one
	of another interface.

*Resv*, sent
	Shows which previous hop is in use, that the node holds a reservation, and
	which label it has given. That label's route in the kernel is compared with
	the label and next hop of the Resv received; see _forwarding.md_.

*PathTear*, *ResvTear*
	Received, they remove what the same neighbour set up; a path comes back if the
	node goes on sending it. A sent PathTear removes the reservation on its
	interface, and a unicast path that now goes nowhere. A sent ResvTear removes
	the reservations of the senders that it names.

*ResvErr*, *PathErr*
	The last is kept as evidence. The node's own ResvErr leaves the reservation
	that it had before the refused request, or none. Its own PathErr with
	Path_State_Removed removes the path. An error stands until the node
	grants the request or sends the Path on. Codes 0, 25 and 34, policy warnings
	and errors marked informational refuse nothing. An error that names no sender
	applies to all of that neighbour's senders in the session.

*Srefresh*
	Refreshes the state whose MESSAGE_ID it lists (RFC 2961). Messages that
	are out of order are ignored. Unknown MESSAGE_IDs are logged once an hour for
	each link.

*Hello*, sent
	If it shows that a neighbour is lost, the state shared with that one is held
	for its restart and recovery times (RFC 3473). After that, or without them,
	an LSP with a refresh period of five minutes or more goes at once (RFC 8370).

Fast reroute (RFC 4090) makes no path of its own at a repair point or a merge
point. A facility backup takes the place of the protected Path until that is
refreshed again. A detour does so only once the protected Path is overdue or
torn, or its link is down.

State lasts (K + 0.5) \* 1.5 \* R, where R is the refresh period in its last
message (RFC 2205 section 3.7), or for as long as the node goes on refreshing it.
A refresh is overdue after 1.75 \* R; if it is the node's own, the path's
*rsvpdiag_evidence*(3) says so. For IP multicast that needs the whole node to be
silent. A unicast path that the node stops sending just as it loses the
reservation is removed instead, since some daemons drop it then without a tear.

State has the owner *learned*. A path or reservation of another owner is never
replaced, and such a path gets no learned reservations. When the daemon ends, its
state stays in the kernel until it expires, and the next run takes it over.

A session has at most 1,024 senders. A sender has at most 8 previous hops, and
256 Path and Resv messages in force, received and sent together. A path keeps
4,096 octets of objects, which is about 500 IPv4 leaves. What is left out is
counted as *parts_over_limit*.

# HISTORY

The daemon notes each session's events in a record in the module, which
*rsvpctl history* shows. It also logs a sender that goes *down* at level
*warning*, and one that comes *up* from that at *notice*. Any other *up* is logged
at *info*, as is a sender that is *closed*: torn down while it was healthy. The
reason comes from the record, so it is missing if *lifetime* is off, or if the
module is not loaded or is too old for records.

An LSP that is up may still lose its packets. *not-forwarding* says that the label
table differs from what was signalled, and *skipped* that the Path crosses a router
without RSVP. They are logged at *warning*, and their ends, *forwarding* and
*adjacent*, at *notice*.

While the configuration has a *responder* or *learn* setting, a second process
copies the module's records to a file, with the times in which the learner was not
watching. It saves a change within a second, plus one for each thousand records and
a minute at most. It also saves every ten minutes, and at exit. Each save goes to
_FILE_*.new*, which is synced and renamed. A new file is for its owner alone.

The file is loaded only into a fresh module, as after a reboot or a reload, and
replaces no record there. So a record that you delete while the daemon is stopped
comes back only if the module is reloaded before the daemon next runs. Lifetimes
count on while the daemon is down. A record is loaded once its VRF exists.

A failure to save is logged once, and the daemon tries again every five seconds. A
damaged file is renamed to _FILE_*.damaged*, and its sound lines are loaded. A file
that is of a newer version, or is no history file, is left alone, and nothing is
saved until it has been moved away. If another daemon holds _FILE_*.lock*, nothing
is loaded or saved.

The file is text. Objects are in hexadecimal, _TIME_ is seconds since 1970, and
_LIFETIME_ is the seconds that were left then, or 0 for no end:

```
rsvpdiagd-history 1
saved TIME BOOT-ID GENERATION
blind-spots OBJECT
record LIFETIME SESSION OBJECT [VRF]
end
```

# SIGNALS

*SIGHUP*
	Read the configuration again. If it is bad, or cannot be put in force,
	the old one stays whole.

*SIGTERM*, *SIGINT*
	Kill running actions, save the history and exit.

# PRIVILEGES

The daemon needs CAP_NET_RAW, and for policy and learning CAP_NET_ADMIN. It
gives up every other capability as it starts, so its configuration must be
readable without them. The two stay permitted for the sake of reloads, and are
in effect only if the configuration needs them. Actions have none.

The process that saves history reads no packets. It does not change to *user*, so
that actions cannot reach the file. The exception is a file below a directory that
*user* owns.

Messages are not authenticated, even if they carry INTEGRITY. Whoever can send
to this node can cause a log line or an action, and whoever can send across a
watched interface can cause learned state.

# ENVIRONMENT

*JOURNAL_STREAM*
	If this names standard error, as it does under systemd, each line there begins
	with its level in the form of *sd-daemon*(3), which the journal strips.

*STATE_DIRECTORY*
	The directory of the history file, unless the configuration names one.
	systemd sets this.

# FILES

_/var/lib/rsvpdiagd/history_
	The usual history file; see *file* in *rsvpdiagd.conf*(5).

# EXIT STATUS

0 on success, and 2 for a usage error. 1 for a bad configuration, a failure to
start, a damaged capture, or state from a capture that the kernel did not take.

# SEE ALSO

*rsvpdiagd.conf*(5), *rsvpctl*(8), *rsvpctl-error*(8), *rsvptrace*(8)
