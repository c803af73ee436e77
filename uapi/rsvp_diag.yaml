# SPDX-License-Identifier: (GPL-2.0-only WITH Linux-syscall-note) OR MIT

name: rsvp_diag
protocol: genetlink
uapi-header: rsvp_diag.h

doc: |
  State, settings and counters of nf_rsvp_diag, the RFC 2745 responder.

  Everything is per network namespace. Every command, and joining the multicast
  group, needs CAP_NET_ADMIN in the user namespace that owns it. A refused
  command changes nothing and carries an extended-ack message.

  A key is session, sender and, inside a VRF, vrf. A filter is any of session,
  sender, vrf and owner; it selects what matches all that it has.

definitions:
  - name: max-session-len
    type: const
    value: 256
    doc: Octets in a SESSION object, its header included.
  - name: max-objects-len
    type: const
    value: 4096
    doc: Octets of objects in one path or one reservation.
  - name: max-entry-len
    type: const
    value: 32768
    doc: Octets of objects in a path and its reservations together.
  - name: max-node-len
    type: const
    value: 512
    doc: Octets of node objects in a namespace.
  - name: max-record-len
    type: const
    value: 1200
    doc: Octets in a record's object, its header included.
  - name: max-resvs
    type: const
    value: 256
    doc: Reservations of one path.
  - name: max-rules
    type: const
    value: 1024
    doc: Policy rules.
  - name: max-early
    type: const
    value: 128
    doc: Devices in early and prefetch together.
  - name: max-tapped
    type: const
    value: 256
    doc: Devices that one tap names.
  - name: max-taps
    type: const
    value: 8
    doc: Taps in a namespace.
  - name: max-lifetime
    type: const
    value: 8640000
    doc: Seconds.
  - name: max-rate
    type: const
    value: 1000000000
    doc: Messages a second, and messages in a burst.
  - name: max-msg-len
    type: const
    value: 65536
    doc: A receive buffer of this size holds any reply or notification.
  - name: action
    type: enum
    entries: [allow, deny]
  - name: owner
    type: enum
    doc: Who pushed state. RSVP daemons pick a number from 16 to 255.
    entries:
      - name: static
        doc: An operator, or a program that did not say.
      - name: learned
        doc: rsvpdiagd, from the signalling that it watched.

attribute-sets:
  - name: main
    name-prefix: rsvp-diag-a-
    attributes:
      - name: session
        type: binary
        doc: A whole SESSION object. Flags and reserved fields are stored as zero.
        checks: {max-len: max-session-len}
      - name: sender
        type: binary
        doc: A whole SENDER_TEMPLATE object, which decides the address family.
      - name: vrf
        type: u32
        doc: Index of a VRF device; 0 is the default VRF.
      - name: phop
        type: binary
        doc: The previous hop's address, 4 or 16 octets.
      - name: lih
        type: u32
        doc: The previous hop's logical interface handle.
      - name: iif
        type: u32
        doc: Index of the interface where Path messages arrive.
      - name: refresh
        type: u16
        doc: Refresh period in seconds; 30 if absent.
      - name: k
        type: u8
        doc: Refresh multiple; 3 if absent.
        checks: {max: 15}
      - name: lifetime
        type: u32
        doc: Seconds; permanent if absent or 0. A reply has the time left.
        checks: {max: max-lifetime}
      - name: objects
        type: binary
        doc: Whole RSVP objects, back to back.
        checks: {max-len: max-objects-len}
      - name: owner
        type: u8
        doc: Who pushed the state; see the owner enum, which is open.
      - name: same-owner
        type: flag
        doc: Fail with EBUSY rather than replace or delete another owner's state.
      - name: resv
        type: nest
        nested-attributes: resv
        multi-attr: true
        doc: One in a request; one per reservation in a reply.
      - name: expired
        type: flag
        doc: The state went because its lifetime ended.
      - name: enable
        type: u8
        doc: 1 to answer diagnostic messages; starts as 0.
        checks: {max: 1}
      - name: rate
        type: u32
        doc: Messages a second per requester; 0 is no limit.
        checks: {max: max-rate}
      - name: burst
        type: u32
        doc: Messages at once per requester; 0 is twice the rate.
        checks: {max: max-rate}
      - name: total-rate
        type: u32
        doc: Messages a second in all, and their burst; 0 is no limit.
        checks: {max: max-rate}
      - name: max-paths
        type: u32
        doc: Paths that may be held. Lowering it removes none.
      - name: default-action
        type: u8
        enum: action
        doc: Taken when no rule matches. Setting it replaces all rules too.
      - name: rule
        type: nest
        nested-attributes: rule
        multi-attr: true
        doc: The first that matches decides.
      - name: generation
        type: u32
        doc: Counts config-sets. One with a stale value fails with EAGAIN.
      - name: paths
        type: u32
        doc: Paths held.
      - name: resvs
        type: u32
        doc: Reservations held.
      - name: counters
        type: nest
        nested-attributes: counters
      - name: early
        type: nest
        nested-attributes: devices
        doc: |
          On these devices, plain diagnostic messages skip the IP firewall in
          both directions. An empty nest turns that off; a reply then has none.
      - name: devices
        type: nest
        nested-attributes: devices
        doc: Where to tap.
      - name: ifindex
        type: u32
        doc: The device on which a packet was seen.
      - name: ethertype
        type: u16
        doc: Its protocol, in host order.
      - name: outgoing
        type: flag
        doc: It was being sent.
      - name: lost
        type: u32
        doc: Packets that could not be copied, and failures to hook a device.
      - name: packet
        type: binary
        doc: From the network header, or the first MPLS label, on.
      - name: max-records
        type: u32
        doc: |
          Records that may be held; 0 keeps none. Past it, also when it is
          lowered, the least recently written record is evicted.
      - name: records
        type: u32
        doc: Records held.
      - name: records-evicted
        type: u64
        doc: Records evicted so far.
      - name: records-generation
        type: u32
        doc: Changes when a record is written or goes.
      - name: prefetch
        type: nest
        nested-attributes: devices
        doc: |
          On these devices a request's path is fetched into the cache as it
          arrives. An empty nest turns that off; a reply then has none.
      - name: whole-list
        type: flag
        doc: |
          The reservation's FILTER_SPECs are all the senders that share it. Any
          other that the replaced one named loses its reservation on that
          interface, if it has the same owner.
      - name: chained
        type: flag
        doc: |
          Fail with ECANCELED unless a request to add or replace a path or a
          reservation comes just before in the same datagram, and succeeded.

  - name: devices
    name-prefix: rsvp-diag-a-devices-
    attributes:
      - name: name
        type: string
        multi-attr: true
        doc: Whichever device has this name at the time.
        checks: {max-len: 15}

  - name: resv
    name-prefix: rsvp-diag-a-resv-
    attributes:
      - name: oif
        type: u32
        doc: Index of the outgoing interface; required.
      - name: lih
        type: u32
        doc: The handle that this node gave that interface.
      - name: merged
        type: flag
        doc: Merged with others on its way upstream.
      - name: lifetime
        type: u32
        doc: As for a path.
        checks: {max: max-lifetime}
      - name: objects
        type: binary
        doc: As for a path. The kernel adds no STYLE or FILTER_SPEC of its own.
        checks: {max-len: max-objects-len}
      - name: owner
        type: u8
        doc: As for a path.

  - name: rule
    name-prefix: rsvp-diag-a-rule-
    attributes:
      - name: action
        type: u8
        enum: action
        doc: Required.
      - name: addr
        type: binary
        doc: 4 or 16 octets, zero past the prefix. If absent, any address.
      - name: prefix-len
        type: u8
        doc: The whole address if absent.
      - name: iifname
        type: string
        doc: The ingress interface, which need not exist.
        checks: {max-len: 15}

  - name: counters
    name-prefix: rsvp-diag-c-
    doc: The command "rsvpctl stats explain" describes each.
    attributes:
      - {name: pad, type: pad}
      - {name: dreq-forwarded, type: u64}
      - {name: dreq-answered, type: u64}
      - {name: dreq-to-last-hop, type: u64}
      - {name: drep-relayed, type: u64}
      - {name: passed-up, type: u64}
      - {name: ip-fragment-held, type: u64}
      - {name: bad-version, type: u64}
      - {name: bad-length, type: u64}
      - {name: bad-checksum, type: u64}
      - {name: bad-object-length, type: u64}
      - {name: missing-object, type: u64}
      - {name: repeated-object, type: u64}
      - {name: misordered-object, type: u64}
      - {name: wrong-family, type: u64}
      - {name: unknown-ctype, type: u64}
      - {name: unknown-class, type: u64}
      - {name: user-error-spec, type: u64}
      - {name: mf-in-dreq, type: u64}
      - {name: hop-count-full, type: u64}
      - {name: bad-r-pointer, type: u64}
      - {name: route-full, type: u64}
      - {name: not-on-route, type: u64}
      - {name: bad-address, type: u64}
      - {name: bad-port, type: u64}
      - {name: bad-ip-fragment, type: u64}
      - {name: ttl-expired, type: u64}
      - {name: policy-denied, type: u64}
      - {name: ipsec-denied, type: u64}
      - {name: rate-limited, type: u64}
      - {name: total-rate-limited, type: u64}
      - {name: no-route, type: u64}
      - {name: no-memory, type: u64}
      - {name: too-long, type: u64}
      - {name: send-failed, type: u64}
      - {name: no-path-state, type: u64}
      - {name: packet-too-big, type: u64}
      - {name: route-too-big, type: u64}
      - {name: fragment-sent, type: u64}
      - {name: fragment-lost, type: u64}
      - {name: queue-dropped, type: u64}

operations:
  list:
    - name: path-add
      doc: Add a path. EEXIST if it is present, ENOSPC at max-paths.
      attribute-set: main
      flags: [admin-perm]
      do:
        request:
          attributes: [session, sender, vrf, phop, lih, iif, refresh, k,
                       lifetime, objects, owner, chained]
    - name: path-replace
      doc: Add a path or replace it whole. Its reservations stay.
      attribute-set: main
      flags: [admin-perm]
      do:
        request:
          attributes: [session, sender, vrf, phop, lih, iif, refresh, k,
                       lifetime, objects, owner, same-owner, chained]
    - name: path-del
      doc: Delete a path and its reservations. ENOENT if it is absent.
      attribute-set: main
      flags: [admin-perm]
      do:
        request:
          attributes: [session, sender, vrf, owner, same-owner]
    - name: path-get
      doc: |
        Get a path with its reservations, or dump those that a filter selects.
        A path that exists throughout a dump appears exactly once.
      attribute-set: main
      flags: [admin-perm]
      do:
        request:
          attributes: [session, sender, vrf]
        reply: &entry
          attributes: [session, sender, vrf, phop, lih, iif, refresh, k,
                       lifetime, objects, owner, resv]
      dump:
        request: &filter
          attributes: [session, sender, vrf, owner]
        reply: *entry
    - name: path-flush
      doc: |
        Delete the paths that a filter selects. An empty filter clears the node
        objects too. Records stay.
      attribute-set: main
      flags: [admin-perm]
      do:
        request: *filter
    - name: resv-add
      doc: |
        Add a reservation. ENOENT without the path, EEXIST if the interface has
        one, ENOSPC or E2BIG past the entry's limits.
      attribute-set: main
      flags: [admin-perm]
      do:
        request:
          attributes: [session, sender, vrf, resv, chained]
    - name: resv-replace
      doc: Add or replace a reservation.
      attribute-set: main
      flags: [admin-perm]
      do:
        request:
          attributes: [session, sender, vrf, resv, same-owner, whole-list,
                       chained]
    - name: resv-del
      doc: Delete the reservation on the oif in resv.
      attribute-set: main
      flags: [admin-perm]
      do:
        request:
          attributes: [session, sender, vrf, resv, same-owner]
    - name: resv-flush
      doc: |
        Delete the reservations that a filter selects. Its owner is the
        reservation's, and resv may give an oif.
      attribute-set: main
      flags: [admin-perm]
      do:
        request: &resv-filter
          attributes: [session, sender, vrf, owner, resv]
    - name: config-set
      doc: Change any of the settings and the policy, together or not at all.
      attribute-set: main
      flags: [admin-perm]
      do:
        request: &config
          attributes: [enable, rate, burst, total-rate, max-paths,
                       default-action, rule, generation, early, max-records,
                       prefetch]
    - name: config-get
      doc: Get the settings and the policy.
      attribute-set: main
      flags: [admin-perm]
      do:
        reply: *config
    - name: stats-get
      doc: Get the counters and the amount of state.
      attribute-set: main
      flags: [admin-perm]
      do:
        reply:
          attributes: [paths, resvs, counters, records, records-evicted,
                       records-generation]
    - name: path-ntf
      doc: A path was added or replaced. Its reservations are left out.
      notify: path-get
      mcgrp: monitor
    - name: path-del-ntf
      doc: A path was deleted or expired.
      attribute-set: main
      event:
        attributes: [session, sender, vrf, phop, lih, iif, refresh, k,
                     lifetime, objects, owner, expired]
      mcgrp: monitor
    - name: path-flush-ntf
      doc: The filter of a path-flush.
      attribute-set: main
      event: *filter
      mcgrp: monitor
    - name: resv-ntf
      doc: A reservation was added or replaced.
      attribute-set: main
      event:
        attributes: [session, sender, vrf, resv]
      mcgrp: monitor
    - name: resv-del-ntf
      doc: A reservation was deleted or expired.
      attribute-set: main
      event:
        attributes: [session, sender, vrf, resv, expired]
      mcgrp: monitor
    - name: resv-flush-ntf
      doc: The filter of a resv-flush.
      attribute-set: main
      event: *resv-filter
      mcgrp: monitor
    - name: config-ntf
      doc: The settings and the policy after a config-set.
      notify: config-get
      mcgrp: monitor
    - name: tap-open
      doc: |
        Until it is closed, send this socket a tap-ntf for each packet that may
        be RSVP signalling on the devices, or with no name on all. It also needs
        CAP_NET_RAW. EEXIST if the socket has a tap, ENOSPC at max-taps.
      attribute-set: main
      flags: [admin-perm]
      do:
        request:
          attributes: [devices]
    - name: tap-ntf
      doc: A packet that a tap saw.
      attribute-set: main
      event:
        attributes: [ifindex, ethertype, outgoing, lost, packet]
    - name: node-set
      doc: |
        Replace the node objects; none clears them. A response has one only if
        DIAG_SELECT names its class and exact C-Type. E2BIG past max-node-len.
        There is no notification.
      attribute-set: main
      flags: [admin-perm]
      do:
        request:
          attributes: [objects]
    - name: node-get
      doc: Get the node objects.
      attribute-set: main
      flags: [admin-perm]
      do:
        reply:
          attributes: [objects]
    - name: record-set
      doc: |
        Add or replace a session's record, which is exactly one object. It needs
        no path, and is selected as a node object is. E2BIG past max-record-len.
        Records have no notifications.
      attribute-set: main
      flags: [admin-perm]
      do:
        request: &record
          attributes: [session, vrf, lifetime, objects]
    - name: record-del
      doc: Delete a record. ENOENT if it is absent.
      attribute-set: main
      flags: [admin-perm]
      do:
        request: &record-key
          attributes: [session, vrf]
    - name: record-get
      doc: |
        Get a record, or dump those that a filter selects. A record that exists
        throughout a dump appears exactly once.
      attribute-set: main
      flags: [admin-perm]
      do:
        request: *record-key
        reply: *record
      dump:
        request: *record-key
        reply: *record

mcast-groups:
  list:
    - name: monitor
      flags: [admin-perm]
