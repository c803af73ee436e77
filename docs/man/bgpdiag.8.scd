bgpdiag(8)

; SPDX-License-Identifier: GPL-2.0-only OR MIT

# NAME

bgpdiag - find out why a BGP session failed

# SYNOPSIS

*bgpdiag run* _SPEAKER_ [*--state* _FILE_] [*--bmp* _ADDR_:_PORT_] [*-j*]

*bgpdiag show* *--state* _FILE_ [*-j*]

*bgpdiag probe* *--lab* _SPEAKER_ [*-j*]

*bgpdiag* *help* | *--version*

_SPEAKER_ := *--local-as* _N_ *--peer-as* _N_ *--router-id* _ADDR_
(*--connect* _ADDR_ | *--listen* _ADDR_) [_OPTION_]...

# DESCRIPTION

*bgpdiag* holds a BGP session of its own with a router, with no routes, and says
why that session ends or never comes up. It needs no kernel module, and no
privilege except to listen on a port below 1024.

*run*
	Hold a session with one peer, reconnect when it fails, and log each event
	to standard output.

*show*
	Print from a state file why each peer's session is not up, its last two
	flaps (ends of an Established session), and what the peer's OPEN said.

*probe*
	Send each unexpected message in each state, on a new connection each time,
	and print which answers follow RFC 6608. *This crashes some daemons.*

# OPTIONS

*-j*, *--json*
	Print one JSON object to a line. The keys are listed in _bgp.md_ of the
	rsvp-diag documentation.

## For run and probe

*--local-as* _N_, *--peer-as* _N_
	AS numbers, from 1 to 4294967295 or as _HIGH_._LOW_. A peer in another AS
	is refused.

*--router-id* _ADDR_
	Our BGP Identifier, written as an IPv4 address.

*--connect* _ADDR_
	Connect to this IPv4 or IPv6 address. Write a link-local address as
	_ADDR_%_DEVICE_.

*--source* _ADDR_
	Connect from this address.

*--listen* _ADDR_
	Wait for the peer at this address of ours. *0.0.0.0* and *::* stand for all
	the addresses of one family.

*--peer* _ADDR_
	With *--listen*, refuse every other address. Without this or an MD5 key,
	anyone who gives the right AS number gets the session.

*--port* _N_
	The TCP port to connect to or listen on. The default is 179.

*--vrf* _NAME_
	Reach the peer and the BMP station in this VRF device, which must exist at
	the start. It and a link-local _DEVICE_ may be renamed, or deleted and made
	again. The log and the state file keep the first name.

*--ttl* _N_
	The TTL or hop limit of what we send. Give 255 to a peer that checks it.

*--md5-file* _FILE_, *--md5* _KEY_
	Sign TCP segments with a key of up to 80 octets. _FILE_ holds it as its only
	line; space around it is dropped. Prefer the file, since other users can
	see a command line. A wrong key shows as a connection that times out.

*--hold-time* _SECS_
	The hold time to offer: 0 for none, or 3 to 65535. The default is 90.

*--description* _TEXT_
	Describe this speaker to the peer, in printable ASCII. Text beyond 224
	characters may be cut.

*--capability-code* _N_
	The code of the Session Information capability, which carries the description
	and our last flap. Both ends must agree on it. The default is 239.

*--no-capability*
	Neither send nor read that capability.

## For run

*--state* _FILE_
	Keep flaps and failures in _FILE_, for *show*. Its directory must be writable.

*--bmp* _ADDR_:_PORT_
	Report to a BMP station (RFC 7854). Write an IPv6 address in brackets.

*--connect-retry* _SECS_
	The time between attempts to connect, and the limit on each, less up to a
	quarter for jitter. The default is 5.

*--shutdown-message* _TEXT_
	Up to 255 octets for the peer when we are stopped. It must be Net-Unicode,
	like a *description* in *rsvpctl-error*(8).

## For probe

*--lab*
	Confirm that the peer is in a lab and may crash. Nothing is sent without it.

*--wait* _SECS_
	How long to wait for each answer. The default is 5.

*--timeout* _SECS_
	How long to keep trying to get the peer into each state. The default is 330,
	because daemons refuse connections for minutes after an error. Twice the
	previous trial's wait is added, as some daemons double that pause.

# SIGNALS

On SIGTERM or SIGINT, *run* sends a Cease, records the flap and exits. On
SIGUSR1 it logs its state and message counts.

# EXIT STATUS

*0*
	Success. For *probe*, every answer follows RFC 6608.

*1*
	The state file or the listening address cannot be used. For *probe*, also an
	answer that does not follow RFC 6608.

*2*
	A usage error, or an unusable device.

*3*
	*probe* could not get the peer into a state.

# EXAMPLES

```
bgpdiag run --local-as 65001 --peer-as 65002 --router-id 192.0.2.1 \\
	--connect 192.0.2.2 --state r2.state
bgpdiag show --state r2.state
```

# SEE ALSO

*rsvpctl*(8), *tcp*(7)
