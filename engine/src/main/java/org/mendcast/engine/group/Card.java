package org.mendcast.engine.group;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.trust.Key;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Fields;

/**
 * What a member says of itself, and others pass on. It is only ever a hint: the handshake proves who answers.
 *
 * @param open it can be called directly
 * @param portVaries its router gives each member another port, so that only open members reach it directly
 * @param anchor a member that can be called directly and will pass a call on to it
 */
record Card(
        boolean open,
        boolean hub,
        boolean portVaries,
        List<Address> addresses,
        @Nullable Anchor anchor,
        Profile profile) {
    static final int MAX_ADDRESSES = 3;
    private static final int OPEN = 1;
    private static final int HUB = 2;
    private static final int ANCHORED = 4;
    private static final int PORT_VARIES = 8;

    /** Enough of a member to call it. */
    record Anchor(Key key, int depth, Address address) {}

    static Card openAt(List<Address> addresses) {
        return new Card(true, false, false, addresses, null, Profile.NONE);
    }

    /** Leaves out addresses that no member can have. Only a member on this machine may name loopback ones. */
    static Card read(ByteBuffer in, boolean loopbackAllowed) {
        Predicate<Address> usable = address -> address.isUnicast() && (loopbackAllowed || !address.isLoopback());
        int flags = Fields.u8(in);
        List<Address> addresses = Fields.list(in, MAX_ADDRESSES, Address::read).stream()
                .filter(usable)
                .toList();
        Anchor anchor =
                (flags & ANCHORED) == 0 ? null : new Anchor(Key.read(in), Contact.readDepth(in), Address.read(in));
        return new Card(
                (flags & OPEN) != 0,
                (flags & HUB) != 0,
                (flags & PORT_VARIES) != 0,
                addresses,
                anchor != null && usable.test(anchor.address()) ? anchor : null,
                Profile.read(in));
    }

    void write(ByteBuffer out) {
        int flags = (open ? OPEN : 0) | (hub ? HUB : 0) | (portVaries ? PORT_VARIES : 0);
        out.put((byte) (flags | (anchor == null ? 0 : ANCHORED)));
        Fields.putList(out, addresses, Address::write);
        if (anchor != null) {
            out.put(anchor.key().bytes()).put((byte) anchor.depth());
            anchor.address().write(out);
        }
        profile.write(out);
    }

    /** Whether no hole can be punched between the two, so that their link would stay relayed. */
    boolean needsRelayTo(Card other) {
        return !open && !other.open && (portVaries || other.portVaries);
    }

    /** Adds the address that a member is seen to have, if it does not yet know one of that family itself. */
    Card seenAt(@Nullable Address seen) {
        if (seen == null || addresses.stream().anyMatch(address -> address.isIpv4() == seen.isIpv4())) {
            return this;
        }
        List<Address> more = Stream.concat(Stream.of(seen), addresses.stream())
                .limit(MAX_ADDRESSES)
                .toList();
        return new Card(open, hub, portVaries, more, anchor, profile);
    }
}
