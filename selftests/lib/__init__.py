# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What the kselftests share.

    ktap          cases, assertions, clean-up and polling
    host          commands, background programs and files
    netns         network namespaces and veth links
    chain         a requester and a row of routers with state
    router        one router whose neighbours are the test itself
    large         a large table, and a poll that keeps its requests waiting
    ways          a router with one link of every kind
    wire          taps, injection, offloads and the kernel log
    rsvp          RSVP objects and messages, written from the RFCs
    vectors       five traces, packet by packet
    inet          IP, UDP, Ethernet and pcap bytes
    decode        captures as "rsvpctl decode" and tshark read them
    genl          netlink messages and generic netlink sockets
    module        the rsvp_diag family
    stress        floods and mutation by rsvpstress, and their accounting
    kernel_tools  the netlink spec and the kernel's ynl programs
    privilege     acting as another user, or in a user namespace
    signalling    Path, Resv, tear and error messages
    evidence      the EVIDENCE object
    history       the HISTORY, TIMES and BLIND_SPOTS objects
    learned       the state that rsvpdiagd makes of a capture
    mirror        calling rsvpdiag_mirror()
    lsp           an LSP over four routers, and the verdict for each failure
    mpls          those routers with label routes, learners and pings
    scripted      rsvptrace against a script that plays every router
    tree          many LSPs over a branching network, and faults to plant
    played        that network without the module, with limits and loss
    ctl           running rsvpctl
    trace         running rsvptrace
    daemon        running rsvpdiagd
    bgp           running bgpdiag, BGP messages and a scripted peer

A test first puts selftests/ on sys.path.
"""
