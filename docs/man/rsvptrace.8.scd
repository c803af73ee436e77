rsvptrace(8)

; SPDX-License-Identifier: GPL-2.0-only OR MIT

# NAME

rsvptrace - show the RSVP state along a path, and what is wrong with it

# SYNOPSIS

*rsvptrace* [_OPTIONS_] _SESSION_ _SENDER_ [*vrf* _NAME_] [*last-hop* _ADDR_]++
*rsvptrace* [_OPTIONS_] _PATTERN_ [*last-hop* _ADDR_]++
*rsvptrace* [_OPTIONS_] *--all* [_PATTERN_] [*last-hop* _ADDR_]

```
SESSION := session ADDR [proto NAME|N] [port N] |
           session ADDR tunnel-id N ext-id ADDR |
           session p2mp-id N tunnel-id N ext-id ADDR |
           session hex OBJECT
SENDER  := sender ADDR [sport N | lsp-id N] |
           sender ADDR lsp-id N sub-group-id N [sub-group-origin ADDR] |
           sender hex OBJECT
OBJECT  := one whole RSVP object in hex, header included
PATTERN := [name NAME] [to ADDR] [vrf NAME] [owner OWNER], and any parts
           of a SESSION and a SENDER, such as tunnel-id N
```

# DESCRIPTION

*rsvptrace* sends an RFC 2745 diagnostic request to the LAST-HOP, a node at the
receiver's end of a session. The request travels from there towards the sender,
and each RSVP node adds its path state and reservation. Hops count from 1 at the
LAST-HOP.

The LAST-HOP is the session's address by default. Name another if the session is
multicast or P2MP, or the receiver does not answer diagnostics. The addresses
after *session*, *sender*, *to*, *last-hop* and *--source* may be host names.

It runs on the receiver, a router, the sender or any other host that the nodes can
reach. It needs CAP_NET_RAW, which it drops once its sockets are open. Replies are
accepted over UDP and over IP protocol 46.

_Upstream_ is towards the sender. A _learner_ is *rsvpdiagd*(8) learning a router's
state. _getting-started.md_ explains the other terms. It is installed with the
documentation, like the other _.md_ pages that are named here.

# CHOOSING WHAT TO TRACE

A _key_ is a _SESSION_ and a _SENDER_. It is _whole_ if it leaves no port, LSP ID or
sub-group to a default, and then needs no kernel module. A line of *rsvpctl path
show*, *resv show* or *save* serves as a whole key, as separate words or as one
argument.

Anything else is a _PATTERN_, which is looked up in this node's table. That needs
the module and CAP_NET_ADMIN. A path must match all that is given.

*name* _NAME_
	The LSP's name, either exactly or with the escapes that *rsvptrace* prints.

*to* _ADDR_
	The session's address, or a leaf of a P2MP LSP.

If the matches are all of one LSP, each is traced: both LSP IDs during
make-before-break, and every leaf of a P2MP LSP. Otherwise the first 50 are
listed on standard error, and none is traced. With no match the message is "no
such session here". *--watch* looks the pattern up only once.

An LSP or flow that has failed still matches after its state has gone, for as long
as this node keeps its history. A sweep and *--check* include it; a single trace
takes it if nothing live matches. It is left out if its sender says that it was
closed or forgotten, or has moved off this node. With *--history* it matches even
then.

A key that is not whole is traced even if the table cannot be read or has no match.
What is missing is then 0, or *udp*, and a warning says so. If several paths match
such a key, the one with those defaults is traced.

# OPTIONS

A long option may be shortened. An abbreviation that works keeps its meaning when
options are added.

*-a*, *--all*
	Trace every path that matches. See *SWEEPS*.

*--from* _FILE_
	Take the paths from _FILE_, or standard input if it is *-*, and not from this
	node's table. With no _PATTERN_ this implies *--all*.

*--rate* _N_
	With *--all*, send at most _N_ requests a second.

*--prometheus*
	With *--all*, print the summary for node_exporter's textfile collector.

*--check*
	Be a monitoring plugin. See *CHECKS*.

*--ignore* _KIND_[,...]
	Leave these *FINDINGS* out, with the faults that only they explain. They are
	then no cause, and count in no total or exit status. A trace that ends short of
	the sender is still inconclusive. If *silent-hop* is ignored, a trace that gets
	past the silent hop is conclusive; a missing reservation upstream of that hop
	is still a fault, but names no router.

*-m*, *--max-hops* _N_
	Stop after _N_ hops, up to 255. The default, 0, is no limit.

*-M*, *--mtu* _N_
	The Path MTU, from 68. A longer reply comes in fragments. The default, and
	the most that is sent, is the MTU of the route to the LAST-HOP.

*-o*, *--select* _CLASS_[/_CTYPE_][,...]
	Ask for these objects, up to 64, in place of *tspec*, *flowspec*, *style*,
	*filter*, *evidence*, *label*, *label_request* and *session_attribute*, and
	for an LSP *ero*, *rro* and *detour*.
	_CLASS_ is a number or a name such as those, *adspec*, *hop*,
	*sender_template* or *scope*. A finding is made only from objects that
	were asked for, and without *tspec* and *flowspec* the output says so.

*--plain*
	Send no DIAG_SELECT, so that hops report just RFC 2745's default objects.

*-H*, *--hop-by-hop*
	Have the reply retrace the request's path, as it may need to through a
	firewall.

*-s*, *--source* _ADDR_
	Send from this address, and have the reply sent to it. By default routing
	chooses.

*-Q*, *--dscp* _VALUE_
	Mark what is sent with this DSCP: 0 to 63, *cs0* to *cs7*, *af11* to *af43*
	or *ef*. Each hop keeps it, so *cs6* carries a trace through congestion as
	it does routing protocols. The default is 0.

*--vrf* _NAME_
	Send and receive in this VRF. This is the same as the word *vrf*, except with
	*--from*. There the word chooses lines of the file, and the option replaces the
	VRF that they name. Without the option, their VRF must exist on this host.

*-t*, *--timeout* _SECS_
	Wait this long for a reply to begin, and as long again for the rest of its
	fragments. The default is 1; fractions are allowed.

*-r*, *--retries* _N_
	Retransmit up to _N_ times, at most 30. The default is 2.

*-E*, *--no-escalate*
	Stop after step 1 of *ESCALATION*. A sweep still finds a silent hop, but does
	not look beyond it.

*--skip* _PREFIX_
	Send no request to these addresses, whose routers are known not to answer. It
	may be given up to 256 times. List all of a router's addresses, or the trace
	still waits for it at the others. At the head end, the address that the LSP's
	route gives for it is enough. This host is always asked, so *--skip 0.0.0.0/0*
	suits a head end that alone has the module. With this option, each request goes
	only one hop further than the last. See *SILENT HOPS*.

*--probe*
	At the head end of a point-to-point LSP, send three self-pings (RFC 7746) down
	it after its trace, and count those that return within *--timeout*. _probe.md_
	says what the tail needs, when a loss is a black hole, and the limits.

*--probe-source* _ADDR_
	Probe from this address, and not from the tail's. It implies *--probe*, and may be
	given once for each family.

*-4*, *-6*
	Look host names up in this family. By default they follow the addresses in
	the command, or else the first name's first address.

*--history*
	Print what the routers remember in place of the table, or in a sweep the
	outages by cause. See *HISTORY*. It goes only with text and JSON.

*--since* _TIME_
	Leave out what ended longer ago than _TIME_: a number, with *s* (the default),
	*m*, *h* or *d*. Implies *--history*.

*-v*, *--verbose*
	Under each hop, print every field and object of its response, and, if it has a
	learner, how long ago it last received and sent a Path and a Resv. In a sweep,
	print the table of each trace that has a fault. With *--history*, print every
	router's ups and downs.

*-j*, *--json*
	Print one line of JSON for each trace.

*--dot*
	Print a Graphviz picture of the path, or of a sweep's network, for *dot*(1).

*-N*, *--names*
	Look up the names of the hops. *-n* or *--numeric*, the default, does not.

*-q*, *--quiet*
	Do not report the steps of *ESCALATION*, or a sweep's progress.

*-w*, *--watch*
	Repeat the trace until interrupted. See *WATCHING*.

*-i*, *--interval* _SECS_
	Start a round of *--watch* this often. The default is 1. Implies *--watch*.

*-c*, *--count* _N_
	Watch for _N_ rounds, and exit with the status of the last.

*-h*, *--help*; *-V*, *--version*
	Print a summary or the version.

# THE TABLE

*OUTGOING*, *INCOMING*
	The hop's interfaces towards the receiver and towards the sender. If it
	reports no outgoing one, the address at which it was asked is shown.

*LABEL*
	For an LSP, the label that the hop sends with. 3 is implicit null.

*TSPEC*
	The sender's token rate, or "no path".

*RESERVED*, *OF TSPEC*
	The rate reserved on the outgoing interface, and its share of the TSpec. For
	guaranteed service this is the RSpec's rate, or the token rate if that is
	lower and falls short. "?" is an object that is not a readable IntServ one.
	"unknown" is state that the hop may have but has not learned.

*STYLE*
	*ff*, *se* or *wf*, and whether the hop merges the reservation with others.

*REFRESH*
	The refresh period, and its multiple K. State outlasts K - 1 lost refreshes
	in a row (RFC 2205 section 3.7).

If an LSP's table is wider than 100 columns or the terminal, it drops *OF TSPEC*,
*INCOMING*, *REFRESH* and *STYLE*, in that order.

Under the table, a line says at which hops an LSP's forwarding was checked.

Hops whose fragment of the reply was lost are marked "?". Colour is used only on
a terminal, and not if *NO_COLOR* is set or *TERM* is "dumb".

# FINDINGS

One fault is named as the cause, and printed first. Of the faults that no other
explains, it is the one whose kind comes first in this list, and among equals the
one nearest the receiver. The faults that it explains are folded under it after "and
so". Findings marked (E) need the hops' *rsvpdiag_evidence*(3).

These are faults:

*link-down* (E)
	A link on the path is down. The finding gives its two ends, and says that one
	was set down or has lost carrier. If the end that was set down cannot be asked,
	only the other's loss of carrier shows. After the state has gone, history still
	gives this cause until the link is back.

*refused* (E)
	A router has refused the Path or the Resv, with an error that still applies.
	The finding names the error, with any user-defined one. An error that a hop
	only passed on, or that may be about another branch of a tree, counts only if
	the trace shows missing state or a short reservation. "No path information" and
	"no sender information" follow every change of route, and never count.

*not-signalling* (E)
	The hop's RSVP daemon has stopped refreshing the state, or does not act on
	what it receives. This shows within two of its refresh periods.

	Or an LSP's Path crosses a router without RSVP, as its IP TTL has fallen below
	its Send_TTL. That router is named if the upstream hop has an explicit route,
	or the trace runs at the head end. A Path that comes under a label, on a
	backup, with an IF_ID RSVP_HOP or addressed to the next hop may have come
	through a tunnel, and is not judged.

	Or a silent hop sends nothing on; see *SILENT HOPS*.

*no-route*
	The Path has no explicit route, and a router on its way answers with ICMP that
	it has no route to the session's address. Or (E) this host is the sender and
	has no such route. A router that says so in a PathErr gives *refused* instead.
	If a link is down, *link-down* is the cause in either case.

*no-path*
	The hop has no path state, so the trace ends there.

*loop*
	The hop is one that was already visited. Later hops appear only in JSON.

*no-reservation*
	The hop has path state and no reservation, or (E) an LSP has no label there.
	The receiver needs none. The sender is judged only (E) for an LSP. A multicast
	or P2MP LAST-HOP counts as a receiver if its evidence says so, if it is this
	host, or if the upstream hop has a reservation.

*not-forwarding* (E)
	The hop's label table differs from what it signalled, in one of the ways in
	_forwarding.md_. Or it sends with another label than the downstream hop gives.
	The finding has a command that shows this on the hop.

*black-hole*
	No probe of *--probe* returned, and no hop shows why. Yet this tail has
	returned one before, or (E) its settings would let it. It names no router.

*under-reserved*
	Its flowspec has a lower rate than its TSpec, or a smaller bucket where that
	rate is not zero.

*silent-hop*
	The request gets as far as the hop before and no further. "A silent hop" in
	_troubleshooting.md_ has the steps that find out why. If a request meets an
	ICMP error on its way to a LAST-HOP, the finding names the error. Further on,
	such errors go to the previous router and are not seen.

	If this host's own firewall drops the request, the finding says so and blames
	no router. So do a sweep's summary and *--check*, and standard error says it
	once. An IPsec policy or a cgroup filter that blocks the request looks the
	same.

These are notes:

*silent-hop* (E)
	The hop does not answer, but its neighbours still get its refreshes. See
	*SILENT HOPS*.

*probe-lost*
	No probe of *--probe* returned. Even a healthy tail may drop them.

*unknown* (E)
	The hop may have a path, previous hop or reservation that was never learned,
	or its previous hop's refreshes are overdue for no known reason. Or it looks
	like a fault that its learner cannot be sure of; _learner.md_ lists when.

*on-bypass* (E)
	Fast reroute is in use at this merge point or repair point.

*off-route*
	The route that the Resv recorded leaves the strict part of the explicit route.
	A router has many addresses, so this is said only if the two routes have one in
	common. It can still be wrong if a route names some routers by ID and others by
	interface.

*merge*
	The hop says that it merges reservations, or the upstream hop reserves more
	than any before it.

*cloud*
	Routers without RSVP lie between the hop and the one before it, by the TTL of
	the request. For an LSP whose hops have learners, the Path's own TTL decides
	instead.

*timer*
	Its refresh period or K is not that of most hops.

*firewall*
	Its reply arrived hop by hop, and no direct one did, before or after.

*mtu*
	It answered only once the Path MTU was lowered, so larger packets may be lost
	on the way to it or back. Or (E) its link has the lowest MTU on the LSP, and
	that is too small for the TSpec's largest packet with its labels. Many daemons
	signal 1,500 whatever the link.

*tunnel*
	It is the exit of an RFC 2746 tunnel. The command that traces the tunnel's
	own session follows. That takes the hop's incoming address for the tunnel's
	endpoint, or says EXIT-ADDRESS if the tunnel is in the other family.

*clock*
	It stamped the request earlier than the hop before it did. Stamps wrap every
	18 hours, so a clock that is 9 to 18 hours behind seems to be ahead.

# ESCALATION

Until a whole reply arrives, *rsvptrace* does the following, and says so on
standard error.

. It retransmits. Each attempt has its own Request ID, and fragments of different
  attempts are never combined. A late reply to an earlier one still counts.
. It asks for a hop-by-hop reply, with as many retries. If the last fragment of any
  reply has come by now, it prints the fullest such reply with its gaps.
. It raises the hop limit one step at a time, until a hop is silent. Before it
  calls any but the first hop silent, it asks with a Path MTU of 576, or 1280 for
  IPv6, and keeps that if it helps.
. It lists the routers towards the sender with UDP probes, as *traceroute*(8) does,
  and asks each of them, the sender and this host. On the sender, it probes towards
  the LAST-HOP instead. It takes the first router beyond the silent hop that has
  path state, walks forward from there (see *WALKING FORWARD*), and resumes the
  trace at the last router that has the Path.

If the UDP probes reach a silent LAST-HOP, that is asked again before it is blamed,
as the route may have changed meanwhile.

Unless the LSP's route lists the routers, hop numbers beyond a silent hop assume
that only one RSVP node was passed over. Where routes are asymmetric, step 4 may
skip more or find none.

For a multicast session, RFC 2745 looks past a silent hop with mtrace. Step 4
follows the unicast route instead, and misleads where the tree leaves that: on a
shared tree through a rendezvous point, with multicast routes or tunnels of their
own, or from a host that is not on the tree. It may then resume on another
branch, whose routers hold the session too, so that the hops after the gap are
not this receiver's. Find the next router with *mtrace*(8) and give it as
*last-hop*.

# SILENT HOPS

An LSP's recorded route, or else the strict part of its explicit one, lists the
routers between a silent hop and the next that answers. Up to 128 are asked. Those
that stay silent get a row that is marked as second-hand, with the label that the
route records for them. A route may name one router by two addresses. They share a
row if they are a recorded ID and its interface, or if the route lists both ends of
each /30 or /31 link. Otherwise the router gets two rows.

Silent hops in a row are judged by the hops on either side. If the downstream hop
gets the Path on time and the upstream hop the Resv, *silent-hop* is a note, and the
trace counts as conclusive. For a silent tail or sender, its one neighbour is
enough. A silent leaf of a tree stays a fault, as the Resv may be another branch's.

A single silent hop is *not-signalling* if the upstream hop has sent it the Path for
over three refresh periods and has no reservation, while the downstream hop either
has lost the Path or sends a Resv for it. If several silent hops in a row fail, none
is named. Without evidence from both sides, *silent-hop* stays a fault.

# WALKING FORWARD

If the LAST-HOP is silent or a hop has no path state, *rsvptrace* asks one router
after another, each the next hop of the one before, to learn where the Path stops. A
router names its next hop in its evidence, or else in its explicit route. If the
trace ended without path state and this host is the head end, the walk begins here.
Otherwise, or if that leads nowhere, it begins at a router found as in step 4 of
*ESCALATION*.

The finding says how far the Path gets, and the evidence of the routers up to there
says why. If the next hop of the last of them is silent:

- It is the cause's *address* if the LAST-HOP is silent too, and UDP probes get no
  further than the router before it.
- If it only lacks diagnostics, it is judged by whether the router after it has the
  Path. Failing that, the finding only mentions it.

A silent hop that IP does not reach either is blamed only if it shares a link with
the hop before it.

If the sender has no path state either, the LSP is not down: it does not exist. The
output then says "No such session", and so does a sweep's summary. A learner at the
sender cannot know that, so the output then says only that the sender sends no Path.

# HISTORY

After the trace, *--history* asks each hop for its record of events, then the
sender, and then the routers that the records name, which include former hops. It
asks at most 128 addresses, and gives up after four that are silent. A trace without
*--history* does the same if live state shows a fault but no culprit, unless
*--no-escalate* is given. Its cause may then be one that only a record remembers.

_history.md_ explains the timeline and lists the causes. The findings and the exit
status are those of the present.

A sweep groups outages that overlap and have the same cause, oldest first. Two
outages of one LSP are never in one group.

# SWEEPS

*--all* keeps up to 512 traces in flight, and counts each one that has a fault under
its cause. The cause with the most traces comes first, with the first three of their
names, or keys. A trace is healthy if it has no fault. The text output calls it
inconclusive instead if a hop up to the sender is unaccounted for, as with
*--max-hops*, if *--select* left out the TSpec or the flowspec, or if a fault is in
doubt. Paths are taken in a scattered order, so an interrupted sweep is a fair
sample.

A P2MP LSP is traced once for each leaf that the state lists. A multicast path is
traced from its next hop, or else from this node or its previous hop, which covers
only the tree upstream of that. Each VRF and family is swept in turn.

*The rate* starts at 100 requests a second. Now and then the sweep tries 1.5 times
its rate, and keeps the rate at which it was answered. So routers count some
requests as *rate_limited*.

*A silent hop* may only be over its rate limit. So the sweep pauses for a second,
which refills that limit, and then asks in each way of *ESCALATION*. Several new
links whose far ends do not answer share one pause. Eight more traces then try the
link, in case it refuses only some sessions. The rest stop short of it without
waiting, but for one every five seconds that checks it again. If the link does pass
other sessions, a trace is called silent after three rounds in which it failed and
another passed. A router still looks silent if other requesters use up its
*total-rate* all that time.

*A dead router* adds less than 30 seconds with the default time-out, for up to 5,000
tails that it cuts off. Four of those tails are checked in full. Any other is called
silent without a pause if it answers neither three requests nor three UDP probes
within one time-out, and its Path ends at the same router and next hop as theirs.
Only *--rate* limits those requests. A dead router adds more than that:

- If the routers' rate limits set the pace. Each LSP behind it costs the router
  before it two requests, or three with learners, instead of one. At 100 requests a
  second, 30 seconds are then enough for about 500 LSPs.
- If IP routes round it, and either over 100 of its neighbours still hold its Paths,
  or it dies after the sweep has crossed their links. Each link into it is then
  checked separately.

Routers limit their ICMP. If that holds up the traceroutes to many tails that do
answer, most traces borrow another's list of routers. Such a trace may name no
router where a single trace would.

A router has a different address on each branch. Where the traces show that two
addresses are one router's, its causes all get the *address* that was seen first,
and the same *router*.

A sweep of this node's table ends with a warning line if the node's learner is not
running, or sees a Path that it cannot learn, such as one with a malformed SESSION.
The table may then lack LSPs.

A terminal on standard error gets a progress bar. SIGINT or SIGTERM prints the
summary of the traces that have ended.

## The file

Each line is a key, which *last-hop* may follow, or a line that *rsvpctl* printed
for *path show* or *save*. An LSP's key must be whole. Devices need not exist
here, and a saved file's reservations, policy and settings are skipped. Comments,
quotes and encodings are as in *FILES OF COMMANDS* of *rsvpctl*(8). Up to ten bad
lines are named, and then nothing is sent. A file with no key gets a warning, and so
do the first ten keys that leave a port to its default.

## Output

*-j*
	A line for each trace as it ends, and then {"summary": {"traced", "healthy",
	"causes": [{"kind", "address", "router", "count"}]}}. *inconclusive* (which
	*healthy* includes) and *untraced* appear unless they are 0. A cause in a VRF
	has *vrf*. If this node has a learner, *learner_up* says whether it runs, and
	*unusable_signalling*, if present, why it cannot learn a Path.

	A *link-down* cause has *far_end* if its traces agree on one. With *--probe*, *probe*
	counts the LSPs *returned*, *lost* and *unprobed*, and the datagrams *sent* and
	*received*.

	With *--history*, the summary has *outages*, one for each group. Each is as in
	*JSON*, and runs from the group's first start to its last end. It adds *count*,
	*still_down* and perhaps *vrf*, and its cause has no *time*. An LSP that was
	closed gets a line, but counts in no total.

*--prometheus*
	See *METRICS*.

*--dot*
	The routers, with the causes at each. A link shows how many traces take it and
	what they reserve. It is red where a cause lies, amber if it carries traces
	that fail elsewhere, and dashed if routers may be missing from it.

# METRICS

Each name begins with *rsvp_diag_*. All but the flaps are gauges. A series with
labels has *vrf* too in a VRF.

*sweep_traced*, *sweep_healthy*, *sweep_untraced*
	As in JSON.

*sweep_inconclusive*, *sweep_bypassed*
	How many of the healthy traces are inconclusive, or on a bypass.

*sweep_probe_returned*, *sweep_probe_lost*, *sweep_unprobed*
	With *--probe*, the number of LSPs with each result.

*sweep_faults*{kind,address}, *sweep_router_faults*{kind,router}
	Traces by cause. Alert on the second, as a router's *address* may change.

*lsp_faults*{name,key,kind,router}
	The faulty traces of one LSP or flow. *key* lacks the LSP ID and the sub-group,
	so the series outlasts make-before-break. *name* is escaped as in JSON. Only the
	first 1,000 faulty traces in the order of their keys are counted.

*lsp_flaps_total*{name,key}
	How often it has gone from up to down, by this node's history. Only the 1,000
	that changed last are given, and none that has never flapped.

*lsp_series_omitted*
	The traces and flap counts that those two caps left out.

*learner_up*, *learner_unusable_signalling*
	1 or 0, and absent if this node has no learner. These and the flaps are absent
	with *--from*.

_monitoring.md_ shows how to collect them, and _examples/rsvp-alerts.yml_ has alert
rules.

# CHECKS

*--check* traces a key, a pattern or *--all* as a sweep does, and prints one line
for Nagios, Icinga and the like:

```
RSVP CRITICAL - 1 LSP: no-path at 192.0.2.3 [gold]. Traced 9 LSPs: ...
```

It names the three largest causes, each by its *router*. The performance data are
*traced*, *healthy* and *faults*, and of the healthy, *bypassed* and *unknown*. With
*--probe* they end with *probe_returned*, *probe_lost* and *unprobed*. The
exit status is the first of these that applies:

*2*, CRITICAL
	A trace has a fault.

*3*, UNKNOWN
	Nothing matched, the table is empty, the head end's learner is not running, no
	trace got a reply, or a signal came. Or there was an error of usage, of the file,
	of the table or of a socket; the line then has no performance data.

*1*, WARNING
	A trace is on a bypass or inconclusive, has an *unknown*, or passes another
	router whose learner is not running. Or, with *--all*, this node sees a Path
	that it cannot learn.

*0*, OK
	None of those.

A key that is not whole must match in the table. _monitoring.md_ says what time-out
to allow.

# WATCHING

Each round redraws the table on a terminal, and otherwise prints a new one or a
new line of JSON. A cell that differs from the round before is marked "\*", and
*CHANGES* counts the rounds in which the hop changed. Lines under the table say
what changed and how often: *answer* (the hop appeared or vanished),
*path-state*, *route*, *tspec*, *reservation*, *timers*, *evidence* or other *objects*.

# JSON

Later versions may add keys and values.

*complete*
	Something arrived, and no fragment is missing.

*reached_sender*
	The last hop has path state, and has the sender's address or says that it
	originates the Path. A hop without evidence counts as the sender if it has no
	previous hop.

*outcome*
	How it ended: *sender*, *hop-limit*, *no-path*, *loop*, *silent-hop*,
	*end-lost* (the last fragment never came), *stopped* (a hop could not send
	the request on, or knows no previous hop) or *no-reply*.

*hops*
	Those that answered, LAST-HOP first. Each has *hop* (its number), *outgoing*,
	*incoming*, *phop*, *d_ttl*, *merged*, *errors*, *r_error* (the same as a
	number), *k*, *refresh*, *arrival* (in 1/65536 s), *objects* and, with
	*--names*, perhaps *name*. An unknown address is 0.0.0.0 or ::.

	*errors* lists *no_path_state*, *packet_too_big* and *route_too_big*. The
	last two only record that the reply was fragmented there.

	*ages* has the seconds since *heard_path*, *sent_path*, *heard_resv* and
	*sent_resv*, as far as the hop's learner tells them.

	For an LSP with evidence, *forwarding* is *unchecked*, *agrees*, *no-route*,
	*other-label*, *other-next-hop*, *dead-next-hop* or *input-off*.

	*objects* are as in *rsvpctl-decode*(8), with all their octets in *raw*.

*gaps*
	The hops that did not answer: each silent one, and each run of lost ones. They
	have *kind* (*lost* or *silent*), *first* and *last*, which is null if unknown.

	A silent one has its *address*, and *skipped* if it was not asked. If a route
	lists it, it has *second_hand*, *source* (*recorded-route* or
	*explicit-route*), and, if the route gives them, *listed_as*, *router_id* and
	*in_label*.

*findings*
	In order of hop. Each has *kind*, *hop*, *severity* (*fault* or *note*),
	*text* and *address*, and *consequence* if the cause explains it. A *cloud*
	has its *length* in routers, and a *tunnel* or *not-forwarding* its *command*. A
	*refused* has *message*, *code*, *value* and perhaps *description*, escaped as in
	*rsvpdiagd*(8).

	A *link-down* has *link*, with *state* (*set-down*, *no-carrier* or just *down*),
	and as far as they are known, *from* and *to* in the Path's direction and the
	*device* at the end that *address* names.

*cause*
	null if no finding is a fault, or else the cause's *kind*, *hop*, *address*,
	*router* and *text*. *address* is that of the node at fault, which for
	*refused* is the error node. It is 0.0.0.0 or :: if no culprit is known. If a
	node with static state lacks a path or a reservation and nothing shows why, it
	is that node's address. For a node upstream of where the trace ended, *hop* is
	the last hop's number.

	*address* may be any interface of the node. *router* is meant to stay the same
	all through an incident, and is the first of these that is known: the address
	in the node's heartbeat (*rsvpdiag_evidence*(3)), unless another hop gives the
	same; the key's address, for the sender or the receiver; its incoming
	interface; *address*. So *router* can change when the node stops answering
	altogether.

*history*
	With *--history*, the events, oldest first. Each has *time* (UTC, by this host's
	clock), *event*, *router* and *text*, and the other keys that an event has in
	*rsvpctl*(8). *outage* is its index in *outages*, if it is part of one, and
	*is_cause* marks the event that shows the cause.

*outages*
	With *--history*, oldest first. Each has *start*, *end* (null while it lasts),
	*milliseconds* if it has ended, and *cause*. That has *kind* and *text*, and
	unless it is *unknown*, *time* and the *router* if that is known. The kinds are
	*refused*, *preempted*, *link-down*, *not-signalling*, *dropped*, *lost*, *unheard*,
	*not-forwarding*, *black-hole* and *unknown*.

*probe*
	With *--probe*: *sent*, *received* and *rtt_ms*, the mean round trip or null. If any
	returned, it has *rtt_min_ms* and *rtt_max_ms* too, and if none was sent, *obstacle*.

*upstream*
	If *WALKING FORWARD* found where the Path stops, the hops from there to the
	sender, as in *hops*.

*sender_has_path*
	If the sender was asked because the trace ended early, whether it has path
	state. A learner cannot know that the sender has none, so see *sender_signals*
	then.

*sender_signals*
	false if the sender's learner has not seen it send the Path; else absent.

*icmp*
	If the LAST-HOP did not answer but an ICMP error came: *from*, *type*, *code*
	and *name*.

*session*, *sender*, *vrf*, *last_hop*
	What was asked.

*name*
	The LSP's, if it is known, escaped as in *rsvpdiagd*(8).

*fragments*, *path_mtu*
	How many packets the last reply took, and the lowest Path MTU in them.

*round*, *changes*
	With *--watch*. Each change has *hop*, *what*, *count* and *last_round*.

# EXIT STATUS

*0*
	Every hop answered or is only a *silent-hop* note, up to the sender or the hop
	limit. There may be findings.

*1*
	The trace stopped short or has gaps.

*2*
	A usage error, no match or several, a bad file, or the table or the sockets
	could not be opened.

*3*
	No reply.

For several traces of one LSP it is the highest of theirs. A sweep exits with 1 if
any trace has a fault, and else with 0, or 128 and the number of a signal that
cut it short. *CHECKS* has the status with *--check*.

# EXAMPLES

At the head end, trace one LSP, and then all of them:

```
rsvptrace name to-paris-7
rsvptrace --all
```

Trace a flow from its receiver's router:

```
rsvptrace session 192.0.2.9 port 5004 \\
    sender 198.51.100.7 sport 4000 last-hop 192.0.2.1
```

Draw an RSVP-TE tunnel:

```
rsvptrace --dot session 192.0.2.9 tunnel-id 7 ext-id 198.51.100.7 \\
    sender 198.51.100.7 lsp-id 1 | dot -Tpng >path.png
```

# SEE ALSO

*rsvpctl*(8), *rsvpctl-decode*(8), *traceroute*(8), *mtr*(8), RFC 2745, RFC 2746
