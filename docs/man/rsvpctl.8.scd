rsvpctl(8)

; SPDX-License-Identifier: GPL-2.0-only OR MIT

# NAME

rsvpctl - control the kernel's RSVP diagnostics responder

# SYNOPSIS

*rsvpctl* [_OPTION_]... *path*|*resv*|*config*|*policy* _VERB_ ...++
*rsvpctl* [_OPTION_]... *sessions*|*history*|*stats*|*monitor*|*save*|*restore* ...++
*rsvpctl* [_OPTION_]... *decode*|*error* ...++
*rsvpctl* [_OPTION_]... *-b* _FILE_

# DESCRIPTION

The nf_rsvp_diag module answers RFC 2745 diagnostic requests from a table of
path and reservation state. *rsvpctl* fills and shows that table, and sets who
is answered and how often. All of it belongs to one network namespace and needs
CAP_NET_ADMIN there. The state reserves nothing: it is only what is reported.

Keywords may be in any case, and numbers decimal or, after *0x*, hexadecimal. *help*
after any command prints its grammar. The default verb is *show*.

*decode* and *error* need no module; see *rsvpctl-decode*(8) and
*rsvpctl-error*(8).

# OPTIONS

*-j*, *-json*
	Print JSON; see *JSON* below.

*-p*, *-pretty*
	Indent it.

*-n*, *-netns* _NETNS_
	Work in a namespace of *ip-netns*(8), or the one at a path with a slash.

*-b*, *-batch* _FILE_
	Run the commands in _FILE_, or on standard input if it is *-*. The first that
	fails ends the run; those before it stay in effect.

*-force*
	With *-b* or *restore*, report each line that fails and carry on. If a *policy*
	command or an unknown command fails, *restore* does not turn the responder on,
	and *-b* does not turn it on in any later line. A responder that is already on
	stays on.

*-c*, *-check*
	Check the words and the device names, and run nothing.

*-V*, *-version*
	Print the version.

# PHRASES

```
KEY     := SESSION SENDER [vrf NAME]
SESSION := session ADDR [proto NAME|N] [port N] |
           session ADDR tunnel-id N ext-id ADDR |
           session p2mp-id N tunnel-id N ext-id ADDR |
           session hex OBJECT
SENDER  := sender ADDR [sport N | lsp-id N] |
           sender ADDR lsp-id N sub-group-id N [sub-group-origin ADDR] |
           sender hex OBJECT
BUCKET  := rate RATE burst SIZE [peak RATE] [min SIZE] [max SIZE]
OWNER   := static | learned | N
```

_SESSION_, _SENDER_
	Both IPv4 or both IPv6. The protocol defaults to udp and ports to 0. The
	*tunnel-id* and *lsp-id* forms are RSVP-TE; the sender of such a session
	defaults to *lsp-id 0*. *p2mp-id* and *sub-group-id* are for
	point-to-multipoint LSPs, whose sub-group originator defaults to the sender.
	Use *hex* for other C-Types.

_OBJECT_
	One whole RSVP object in hexadecimal, header included.

_BUCKET_
	An RFC 2210 token bucket. *peak* defaults to *inf*, *min* to 64 and *max* to
	1500; if only one of those two is given, the other's default moves so that
	*min* does not exceed *max*.

_RATE_, _SIZE_
	As in *tc*(8). A bare rate is in bits a second; *kbit*, *mbit*, *gbit* and
	*tbit* are powers of 1000, *kibit* and so on of 1024, and *bps* in place of
	*bit* counts bytes. A bare size is in bytes; *kb*, *mb* and *gb* are powers
	of 1024.

_DEV_
	A device's main or alternative name. State outlasts its devices, and one that
	has gone is shown, and can be named, as *if*_INDEX_. For rules, *early* and
	*prefetch*, see *DEVICES THAT NEED NOT EXIST*.

_OWNER_
	Who pushed the state: *static* (0, the default), *learned* (1, for
	*rsvpdiagd*(8)), or an RSVP daemon's number from 16 to 255.

# PATHS

*path add*|*replace* _KEY_ [_OPTION_]...
	*add* fails if the path exists. *replace* sets all of it anew and keeps its
	reservations.

	*phop* _ADDR_, *lih* _N_: the previous hop and its logical interface handle.
	Without one, a trace ends here.

	*iif* _DEV_: where Path messages arrive. It defaults to the route to the
	previous hop.

	*refresh* _SECS_, *k* _N_: the refresh period (30) and multiple (3, at most 15)
	to report. Only *lifetime* ends the state.

	*lifetime* _SECS_: delete the state after this long, at most 100 days.

	*tspec* _BUCKET_: the SENDER_TSPEC.

	*tunnel* [_SESSION_] _SENDER_: a SESSION_ASSOC (RFC 2746), which says that
	the session, by default the path's own, crosses a tunnel with that sender.

	*object* _OBJECT_: any other object. It may be repeated, up to 4096 bytes of
	objects in all. INTEGRITY and POLICY_DATA are refused.

	*owner* _OWNER_, *same-owner*: with the latter, fail rather than replace
	another owner's state.

*path del* _KEY_ [*owner* _OWNER_]
	Delete a path and its reservations; with *owner*, only if it is that one's.

*path get* _KEY_
	Show one path, or fail.

*path show*|*flush* [_SESSION_] [_SENDER_] [*vrf* _NAME_] [*owner* _OWNER_]
	Show or delete the paths that match all that is given. Without *vrf* that
	means every VRF; *vrf default* means outside any. Each line shown is the
	arguments of a *path add*, with the lifetime that is left. On a terminal,
	a learned path's last refreshes and its evidence follow it in words.

	For *show* alone, a *session* or *sender* with nothing after its address
	matches all that have that address.

*sessions* [_PATTERN_]
	One short line for each path that matches; _PATTERN_ is as in *rsvptrace*(8).
	*ID* is an LSP's tunnel ID and LSP ID, or a flow's two ports. *NEXT* is the
	next hop, or else the reservation's device. *RATE* is the TSpec's. *LABEL* is
	that of the first reservation.

	*ROLE* is *head*, *transit* or *tail*, or *unknown* if a learner has not seen
	where the Path comes from.

	*STATE* is what this node alone knows: *up*; *down* for an LSP and *unreserved*
	for a flow that has no reservation; *pending* if it is too soon to tell; or
	*refused*, *not-signalling*, *under-reserved*, *on-bypass* or *unknown*, as in
	*rsvptrace*(8).

	*VRF* appears if any path is in one. For a path that has a history, *IN-STATE*
	is the time since it last went up or down, and *FLAPS* how often it has gone
	from up to down. Make-before-break resets neither.

# HISTORY

The module keeps a record of each session's last events; see _history.md_. A path
that has never changed has no record, and shows only its *up*.

*history* [*show*] [_PATTERN_]
	This node's events for the senders that match, oldest first, in UTC. *ID* is
	the tunnel ID, or the port and the sender's port. For an LSP that has ended,
	_PATTERN_ is compared with its last LSP ID, one of its leaves, and the owner
	*learned*.

	The list includes the periods in which the learner may have missed events,
	unless _PATTERN_ matches nothing. If the learner is not running, the last
	period says "still not watching".

*history forget* _PATTERN_|*all*
	Delete the events and the flaps of the senders that match, and say how many
	senders that was. An LSP that has failed and ended is then no longer a fault in
	*rsvptrace --all*. It fails if no record matches _PATTERN_.

*history replace* _SESSION_ [*vrf* _NAME_] [*lifetime* _SECS_] *object* _OBJECT_
	Set a session's whole record, of up to 1200 bytes.

*save* leaves records out, *restore* does not run these commands, and *monitor* does
not show them.

# RESERVATIONS

*resv add*|*replace* _KEY_ *oif* _DEV_ *style* *ff*|*se*|*wf* [_OPTION_]...
	A path has at most one reservation on each outgoing interface, and 256 in
	all. Add a shared reservation to each sender that it covers. *lifetime*,
	*object*, *owner* and *same-owner* are as for a path.

	*lih* _N_: the handle that this node gave the interface.

	*merged*: it was merged with others on its way upstream.

	*flowspec controlled-load* _BUCKET_, or++
*flowspec guaranteed* _BUCKET_ *rspec* _RATE_ *slack* _USEC_: the FLOWSPEC.

	*filter* _ADDR_ [*sport* _N_ | *lsp-id* _N_]: a FILTER_SPEC. It may be
	repeated. An FF or SE reservation with none gets its own sender's.

	*style none*, *filter none*: store no such object.

*resv del* _KEY_ *oif* _DEV_ [*owner* _OWNER_]

*resv show*|*flush* [_SESSION_] [_SENDER_] [*vrf* _NAME_] [*oif* _DEV_] [*owner* _OWNER_]
	As for paths.

# SETTINGS

*config show*
	*early* and *prefetch* are shown only while they are on.

*config set* _SETTING_...
	All are applied together or not at all.

	*enable on*|*off*: answer diagnostic messages. It starts off. Set the
	*POLICY* first, since that starts by allowing everyone.

	*rate* _N_|*off*: messages a second from one requester (100).

	*burst* _N_|*auto*: messages at once from one requester; *auto*, the default,
	is twice the rate.

	*total-rate* _N_|*off*: messages a second from all requesters (10000).

	*max-paths* _N_: paths that may be held (1048576). Lowering it deletes none.

	*max-records* _N_: records of history that may be held (65536); 0 keeps none.
	Past it, also when it is lowered, the one that was written longest ago goes.

	*early* _DEV_[*,*_DEV_]...|*off*: answer sooner on these devices (off). Plain
	diagnostic messages that arrive there, and what is sent for them, *skip the IP
	firewall*, but not the policy or the rates. "Early mode" in _operating.md_
	lists what still goes the usual way.

	The list replaces the previous one, and has up to 128 names, whose devices need
	not exist yet. *off* must stand alone. In a name, put a backslash before a
	comma or a backslash, and before the name of a device called off.

	*prefetch* _DEV_[*,*_DEV_]...|*off*: answer bursts of requests from these
	devices sooner (off). This helps only with 16,384 paths or more, and not on a
	device that is in *early*. The firewall still applies, and transit packets cost
	a little more; see "Large tables" in _operating.md_. The list is written as for
	*early*, and the two together have up to 128 names.

# POLICY

```
RULE := allow|deny PREFIX|any [iif DEV] | allow|deny iif DEV
```

The first of up to 1024 rules that matches decides, or else the default. A
message is dropped if its requester, its IP source or a reply's next destination
is denied, so allow the RSVP neighbours too. A rule's device need not exist yet.
Where Linux has lost a message's link, as under an MPLS label, every *deny* with
*iif* applies, and no *allow* with it. Each command is atomic, even against other writers.

A command that turns the responder on or changes the policy ends with a warning if
the responder then admits everyone. So does one that gives allow rules without a
default, if the default is *allow*. Neither changes the exit status.

*policy show*
	List the rules, numbered from 1, and the default.

*policy add* _RULE_ [*at* _N_]
	Add a rule at the end, or so that it becomes number _N_.

*policy del* _RULE_|_N_
	Delete the first such rule, or number _N_.

*policy flush*
	Delete all rules. The default stays.

*policy default allow*|*deny*
	It starts as *allow*.

*policy set* [*default allow*|*deny*] [_RULE_]...
	Replace all rules at once.

# DEVICES THAT NEED NOT EXIST

The kernel keeps the devices of rules, *early* and *prefetch* by name, which may be
an alternative name but has at most 15 characters. A mistaken name would silently
match nothing, so as in *rsvpdiagd.conf*(5) these are refused unless a device has
that very name at the time:

- Punctuation other than *.*, *-* and *\_*, as in *wan0;*, *wan\** or
  *iif eth0,eth1*. In a file of commands, a word in quotes is refused only for the
  signs of a list, a pattern or a variable.
- *any* and *all*, and in *early* and *prefetch* also *on*, *yes* and *true*.

For an absent device that really has such a name, put *name:* before it:

```
rsvpctl policy add deny iif 'name:wan0;'
rsvpctl config set early eth0,name:any
```

*policy del* takes any name. In a file that *save* wrote, such a name gets only a
warning, so that all of the file is restored.

# WATCHING

*stats* [*explain* [_COUNTER_]]
	Show the amount of state, the records held and evicted, and the counters,
	perhaps with their meanings. Each RSVP packet that reaches an enabled responder
	adds one to a single counter: an outcome if it was handled, or else a refusal.
	The counters of details are extra. "A silent hop" in _troubleshooting.md_ uses
	them to find why a router does not answer.

*stats prometheus*
	The same in Prometheus's text format. The gauges are *rsvp_diag_enabled*,
	*rsvp_diag_paths*, *rsvp_diag_max_paths*, *rsvp_diag_reservations*,
	*rsvp_diag_records* and *rsvp_diag_max_records*. The counters are
	*rsvp_diag_records_evicted_total*, *rsvp_diag_handled_total*{outcome},
	*rsvp_diag_refused_total*{reason} and *rsvp_diag_details_total*{detail}.

*monitor* [*timestamps*] [*changes*]
	Print each change as the command that would make it. Comments mark expiry,
	lost events and the module's coming and going.

	*timestamps*: begin each line with the time at which it was read, in UTC. The
	output is then no file of commands.

	*changes*: leave out a refresh that differs only in its lifetime, TIMES or
	MESSAGE_ID. To compare, it keeps a copy of up to 64 MiB of state, and prints
	every refresh of state that does not fit. After a flush or lost events, it
	prints the first refresh of each path and reservation.

# SAVING

*save*
	Print all state, the policy and the settings as commands, in an order that
	turns the responder on last. Every object reads back as the same bytes. What
	names a device that has gone is printed as a comment. *early* and *prefetch*
	are printed only while they are on, and *max-records* only if it is not the
	default. Restoring a saved file that lacks these three sets them back to their
	defaults.

*restore* _FILE_
	Run the commands in _FILE_, or on standard input if it is *-*: all or none. The
	whole file is checked first. If the kernel then refuses a line, the earlier
	lines are undone. Two things cannot be put back: state whose device has gone,
	and records that a lower *max-records* evicted. State that the file does not
	name stays. Only commands that change something are allowed.

# FILES OF COMMANDS

A line is a command without the word *rsvpctl*. *#* at the start of a word
begins a comment, and a backslash at the end of a line continues it. A word may
be in single quotes, or in double quotes, where *\\"*, *\\\\* and *\\x*_HH_ are
escapes. Any line ends, UTF-8, UTF-16 and UTF-32 are read. A line has at most
128 KiB.

*save* begins with "# rsvpctl save format 1". A file with a higher number is
refused.

# JSON

A key is absent where there is nothing to give. Ignore keys that you do not
know. An RSVP object is as in *rsvpctl-decode*(8), with all its bytes in *raw*.

*path show*, *path get*
	An array of *session*, *sender*, *vrf*, *phop*, *lih*, *iif*, *refresh*, *k*,
	*lifetime*, *owner* (a number), *objects* and *resvs*.

*resv show*
	An array of *session*, *sender*, *vrf*, *oif*, *lih*, *style*, *merged*,
	*lifetime*, *owner* and *objects*. A path's *resvs* lack the first three.

*sessions*
	An array of *session*, *sender*, *vrf*, *name*, *role*, *phop*, *next_hop*,
	*oif*, *rate* and *reserved* (bytes a second), *label*, *state*, *since* (RFC 3339),
	*in_state* (seconds) and *flaps*.

*history show*
	An array of events, oldest first. Each has the keys of an event in
	*rsvpctl-decode*(8), and *name*, *session*, *sender* and *vrf*. An event of the
	type *blind* has none of those four, and has *ongoing* if it has not ended.

*history forget*
	*forgotten*, the number of senders.

*config show*
	*enable*, *rate*, *burst*, *total_rate*, *max_paths* and *max_records*. A rate or
	burst of 0 is *off* or *auto*.
	*early* and *prefetch*, arrays of names, are there only while they are on.

*policy show*
	*default*, and *rules*, each with *action*, *prefix* and *iif*.

*stats*
	*paths*, *resvs*, *records*, *records_evicted* and *counters* by name. *explain*
	adds a key of that name, with each counter's *kind* and *meaning*.

*monitor*
	One object a line. *event* is *path*, *path_del*, *resv*, *resv_del*,
	*path_flush*, *resv_flush*, *config*, *loaded*, *unloaded* or *lost*. The
	keys of what changed follow, with *time* and perhaps *expired*.

# EXIT STATUS

0 on success, 1 if a command or file cannot be read, and 2 if the kernel refused
or cannot be reached. After *-force*, it is that of the last failure.

# EXAMPLES

Give a router a static path and its reservation, and list the result:

```
K="session 203.0.113.9 proto udp port 5004 sender 192.0.2.1 sport 4000"
rsvpctl path add $K phop 198.51.100.1 iif eth0 tspec rate 1mbit burst 16kb
rsvpctl resv add $K oif eth1 style ff \\
    flowspec controlled-load rate 1mbit burst 16kb
rsvpctl sessions
```

_operating.md_ has the steps that turn the responder on.

# SEE ALSO

*rsvptrace*(8), *rsvpdiagd*(8), *librsvpdiag*(3), *ip*(8), *tc*(8), RFC 2745
