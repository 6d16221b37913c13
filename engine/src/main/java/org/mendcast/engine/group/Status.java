package org.mendcast.engine.group;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Fields;
import org.mendcast.engine.wire.HostPort;

/**
 * What linked members keep each other told of.
 *
 * @param large the sender knows too many members to link to them all
 * @param removals how many of the owner's removals it has
 * @param insideAddresses for members behind the same router
 * @param hostName under which it can be found when its address has changed
 */
record Status(
        boolean large,
        int removals,
        Card card,
        String name,
        List<Address> insideAddresses,
        @Nullable HostPort hostName) {
    static final int MAX_INSIDE_ADDRESSES = 2;
    private static final int LARGE = 1;
    private static final int NAMED = 2;

    static Status read(ByteBuffer in, boolean loopbackAllowed) {
        int flags = Fields.u8(in);
        return new Status(
                (flags & LARGE) != 0,
                Fields.u16(in),
                Card.read(in, loopbackAllowed),
                Fields.cleanName(Fields.text(in)),
                Fields.list(in, MAX_INSIDE_ADDRESSES, Address::read).stream()
                        .filter(address -> address.isUnicast() && !address.isLoopback())
                        .toList(),
                (flags & NAMED) == 0 ? null : HostPort.read(in));
    }

    void write(ByteBuffer out) {
        out.put((byte) ((large ? LARGE : 0) | (hostName == null ? 0 : NAMED))).putShort((short) removals);
        card.write(out);
        Fields.putText(out, name);
        Fields.putList(out, insideAddresses, Address::write);
        if (hostName != null) {
            hostName.write(out);
        }
    }

    /** Equal for two statuses that differ only in hop counts, which matter to few members. */
    Status withoutHops() {
        List<Profile.Watch> watches = card.profile().watches().stream()
                .map(watch -> new Profile.Watch(watch.service(), watch.nameHash(), 0))
                .toList();
        Profile profile = new Profile(watches, card.profile().multiplexes());
        Card plain = new Card(card.open(), card.hub(), card.portVaries(), card.addresses(), card.anchor(), profile);
        return new Status(large, removals, plain, name, insideAddresses, hostName);
    }
}
