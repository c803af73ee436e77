rsvpdiagd.conf(5)

; SPDX-License-Identifier: GPL-2.0-only OR MIT

# NAME

rsvpdiagd.conf - configuration of rsvpdiagd

# SYNTAX

The file _/etc/rsvp-diag/rsvpdiagd.conf_ holds settings, _name_ *=* _value_, and
sections in braces. All are optional, and a setting may appear only once in its
section. A list is *{*_a_*,* _b_*}*, or one value alone, and *+=* adds to it.
Keywords match in any case, and numbers are decimal or, after *0x*, hexadecimal. *#*
and *//* start a comment that ends with its line, and */\** one that ends at *\*/*.
No semicolon ends a setting. If the value of *user* is on the line after its *=*,
indent it further or put it in quotes.

A value with spaces or punctuation goes in quotes, on one line. Double quotes take
C's backslash escapes, and also *\\e* and *\\$*, but may hold neither a NUL nor
*${*. Single quotes may hold *${*, and keep a backslash unless it is before a single
quote or another backslash.

In *run*, *file* and an error's name, what could be read in two ways is refused:

- A comment that looks like the rest of a word, as in *ops#noc* or */tmp/\*.log*, or
  in *run* like a whole word, as *#noc* and *//server/share* do. Put the word in
  quotes, or blanks around the comment's sign. A *#* that begins a line is always a
  comment.
- A backslash that would be lost, as in *"a\\.b"* or *'\\\\server'*. Use double
  quotes, and write each backslash twice.

An interface may be given by its main name, or by an alternative name of up to 15
characters. A longer one is refused.

An interface need not exist yet, so a mistaken name would silently match nothing.
These are therefore refused, unless an interface has that very name at the time:

- Punctuation other than *.*, *-* and *\_* outside quotes, as in *wan0;* or
  *[eth0]*. A name that has some goes in quotes.
- Even in quotes, the signs of a list, a pattern or a variable: any of
  *,|[]{}?$* and *\**, a first *!*, an inner *;* and a last *+*. Put a backslash
  before such a sign, in double quotes: *"a\\,b"*.
- *all*; *any* except in *interfaces*; and *on*, *yes* and *true* in *early* and
  *prefetch*. Write such a name with an escape: *"\\x61ny"*.

The file is UTF-8, UTF-16 or UTF-32, of up to 1 MiB, with any kind of line end.

# TOP LEVEL

*version* = *1*
	The version of this format.

*user* = _NAME_
	Run, and run actions, as this user. A change needs a restart.

# log

*target* = *stderr*|*syslog*
	Default *stderr*. The syslog facility is *daemon*. With either, systemd's journal
	gets each line's level.

*format* = *text*|*json*
	Default *text*.

*level* = *emerg*|*alert*|*crit*|*err*|*warning*|*notice*|*info*|*debug*
	The least important level that is logged. Default *info*.

*rate* = _N_|*off*, *burst* = _N_
	Errors logged a second, and at once. The limit applies separately to the errors
	of each level, to the ups and downs of each level, and to messages that cannot
	be learned from. Default 100, and twice the rate.

# error "NAME"

A rule for user-defined errors. The first of up to 1,024 that matches decides,
and the error is logged with its _NAME_.

*enterprise*, *sub-org*, *value* = _RANGES_
	A list of up to 32 numbers or ranges _LOW_*-*_HIGH_. One that is left out
	matches anything; an empty list is refused.

*level* = _LEVEL_
	Default *warning*.

*silent* = *on*|*off*
	Do not log the error. Its program still runs.

*run* = *{*_PROGRAM_*,* _ARGUMENT_*,* ...*}*
	Run the program, whose path is absolute, with no shell and no capabilities, in
	_/_, with _/dev/null_ for input and output. Its environment is *PATH*, and a
	variable for each JSON key of an error in *rsvpdiagd*(8): *RSVP_NAME*,
	*RSVP_ENTERPRISE*, *RSVP_SUB_ORG*, *RSVP_VALUE*, *RSVP_DESCRIPTION*,
	*RSVP_SOURCE* and so on. *RSVP_SUBOBJECTS* is words of the form _TYPE_*:*_HEX_,
	and *RSVP_ERROR_FLAG_NAMES* and *RSVP_LEAVES* are words too. If an error names
	several sessions or senders, *RSVP_SESSIONS* has a line for each. All of these
	come from the network, so quote them. An exit status other than 0 is logged.

# actions

*timeout* = _SECONDS_
	When a program is killed. Default 10. Its process group is killed too,
	then or when the program exits.

*concurrency* = _N_
	Programs that run at once, up to 64. Default 4.

*queue* = _N_
	Programs that may wait their turn, up to 256. Default 64. The rest are
	skipped and counted.

# responder

These go to the kernel in one step: at start, on a reload and when the module
is loaded. What the file does not name stays as it is in the kernel, even if an
earlier version of the file set it.

*enable* = *on*|*off*
	Answer diagnostic requests. Without a policy it answers anyone, so give *rule*
	and *default* with it; _getting-started.md_ has an example.

*rate* = _N_|*off*, *burst* = _N_
	Messages a second, and at once, from each requester. A rate without a
	burst sets the burst to twice the rate.

*total-rate* = _N_|*off*
	Messages a second from all requesters.

*max-paths* = _N_
	Paths that the kernel holds, whoever pushes them.

*max-records* = _N_
	Sessions whose history the kernel holds; 65,536 until it is set. The record
	that has gone longest without a change makes room.

*early* = _LIST_|*off*
	Up to 128 devices for the early mode of *rsvpctl*(8). They need not exist
	yet. Plain diagnostic messages that arrive there *skip the IP firewall* in
	both directions, but not the rules and rates of this section.
	*off* stands alone, and an empty list is refused. A device called off, even
	one that exists, is written *'\\off'*.

*prefetch* = _LIST_|*off*
	Devices for the *prefetch* setting of *rsvpctl*(8), written as for *early*.

*rule* *{* *action* = *allow*|*deny* [*from* = _PREFIX_] [*iif* = _DEV_] *}*
	The first of up to 1,024 rules that matches decides. *POLICY* in *rsvpctl*(8)
	says what they apply to.

*default* = *allow*|*deny*
	The action when no rule matches. If there are rules but no *default*, it is
	*allow*, and allow rules then get a warning. Any *rule* or *default* replaces
	all the kernel's rules, so *default = allow* alone clears them.

# learn

*interfaces* = _LIST_
	Where to watch signalling; nowhere by default. Name every interface that
	carries RSVP. Give the device that has the IP addresses, not its port or
	parent. It need not exist yet, and is not made promiscuous. *any* is all of
	them. *nflog:*_N_ is the packets that firewall rules log to group _N_.

*packet-sockets* = *on*|*off*
	Watch interfaces through packet sockets even if the module has a tap. Default
	*off*, with which they are used while an ifb device is up. They slow other
	traffic, but see what tc drops or redirects on ingress.

*limit* = _N_
	Paths that are learned. Default 65,536. All their objects together may take 4
	KiB times _N_, plus 1 MiB. This also sizes the buffer in which a burst of
	messages waits; see "Bursts" in _rsvpdiagd.md_.

*k* = _N_
	RFC 2205's K, from 1 to 15: state outlasts K - 1 lost refreshes. Default
	3. Use the RSVP daemon's own.

*labels* = *auto*|*kernel*|*off*
	Whether each LSP is compared with the kernel's label table: always with
	*kernel*, never with *off*, and with *auto*, the default, once the RSVP daemon
	is seen to use that table. See _forwarding.md_.

# history

*lifetime* = _SECONDS_|*off*
	How long a record outlasts its session's state, up to 100 days. Default
	86,400, which is 24 hours. With *off* or 0 the learner writes no records.

*file* = _PATH_|*off*
	Where records are saved. The path is absolute, and its directory must exist. A
	change needs a restart. The default is _history_ in *$STATE_DIRECTORY*. If that
	is not set, it is _/var/lib/rsvpdiagd/history_ in the network namespace of
	process 1, and *off* in any other, as each namespace needs a file of its own.

# EXAMPLE

```
version = 1

error "draining" {
	enterprise = 32473
	value = {10-19, 42}
	level = crit
	run = {"/usr/local/sbin/page-operator", "--urgent"}
}

learn { interfaces = {eth0, eth1} }
```

# SEE ALSO

*rsvpdiagd*(8), *rsvpctl*(8), *nft*(8)
