rsvpctl-error(8)

; SPDX-License-Identifier: GPL-2.0-only OR MIT

# NAME

rsvpctl-error - send an RSVP error message with a USER_ERROR_SPEC

# SYNOPSIS

*rsvpctl error send* *patherr*|*resverr*|*notify* *to* _ADDR_ _SESSION_ [_SENDER_]
*enterprise* _N_ *value* _N_ [_KEYWORD_ _VALUE_]...

# DESCRIPTION

Builds one PathErr, ResvErr or Notify message (RFC 2205, RFC 3473) with a
user-defined error (RFC 5284), and sends it as IP protocol 46. It needs
CAP_NET_RAW but no kernel module, prints nothing and waits for no answer.
A router that holds the session may act on the error.

_SESSION_, _SENDER_, _BUCKET_ and _OBJECT_ are as in *rsvpctl*(8). After the
message type, phrases may come in any order, but _SESSION_ before _SENDER_.
All addresses are of one family.

# THE USER-DEFINED ERROR

*enterprise* _N_
	The IANA Private Enterprise Number, which is never 0. 32473 is for examples.

*sub-org* _N_
	The part of the enterprise that defines the value, up to 255. Default 0.

*value* _N_
	The error, up to 65535.

*description* _TEXT_
	Up to 255 octets of Net-Unicode (RFC 5198). These are refused: invalid UTF-8,
	a byte-order mark at the start, a line end other than CR LF, other controls
	than tab and form feed, and a code point that the C library does not know as
	assigned. The text is sent as given, not normalized. One line of ASCII is best.

*subobject* _TYPE_ _HEX_
	A subobject with up to 250 octets of contents. Zeros pad it, with its two
	octets of header, to a multiple of four. May be repeated, up to 32,000
	octets in all.

# THE ERROR_SPEC

*code* _N_
	The Error Code. Default 33, User Error Spec. With any other code the
	user-defined error may be left out.

*code-value* _N_, *flags* _N_
	The Error Value and flags. Default 0.

*node* _ADDR_
	The node that found the error. Default: the IP source.

# THE REST OF THE MESSAGE

A PathErr with a _SENDER_ ends with a SENDER_TEMPLATE and a SENDER_TSPEC. A
ResvErr has an RSVP_HOP with the IP source, and ends with a STYLE, a FLOWSPEC
and, with a _SENDER_, a FILTER_SPEC. A Notify ends as a PathErr does if it has a
_SENDER_ and no *flowspec*, and otherwise as a ResvErr does, without the STYLE.

*tspec* _BUCKET_
	The SENDER_TSPEC. Default: a rate of zero.

*flowspec controlled-load* _BUCKET_++
*flowspec guaranteed* _BUCKET_ *rspec* _RATE_ *slack* _USEC_
	The FLOWSPEC. Default: controlled load at a rate of zero.

*style* *ff*|*se*|*wf*|*none*
	For a ResvErr. Default *ff* with a _SENDER_, else *wf*.

*lih* _N_
	The logical interface handle in a ResvErr's RSVP_HOP. Default 0.

*object* _OBJECT_
	Any further object, placed before those that end the message. Only its
	framing is checked. May be repeated, up to 32,000 octets in all.

# DELIVERY

*to* _ADDR_
	A unicast address. A link-local one needs *dev*.

*from* _ADDR_
	A local address as the IP source. Default: chosen by routing.

*dev* _DEV_
	The interface or VRF to send through.

*ttl* _N_
	The IP TTL and Send_TTL. Default 64. The DSCP is CS6.

# EXIT STATUS

0 if the message was sent, 1 for a usage error, 2 if it could not be sent.

# EXAMPLE

```
rsvpctl error send patherr to 192.0.2.2 \\
	session 198.51.100.7 proto udp port 5004 sender 203.0.113.1 sport 4000 \\
	enterprise 32473 value 12 description "line card 3 is draining" \\
	subobject 1 0003
```

# SEE ALSO

*rsvpctl*(8), *rsvpctl-decode*(8), *rsvpdiagd*(8), *rsvpdiag_user_error*(3)
