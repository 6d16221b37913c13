package org.mendcast.engine.group;

import java.nio.ByteBuffer;
import java.util.List;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.trust.Credentials;
import org.mendcast.engine.trust.Key;
import org.mendcast.engine.wire.Fields;
import org.mendcast.engine.wire.MalformedException;

/**
 * A member as gossip describes it.
 *
 * @param depth of its chain of certificates
 * @param linked the sender has a direct link to it, and so can relay a call
 * @param ageSeconds since the member itself gave this card
 */
record Contact(Key key, int depth, boolean linked, int ageSeconds, Card card) {
    /** With three IPv6 addresses, an anchor and a full profile. */
    private static final int MAX_BYTES = 224;

    private static final int MAX_PER_MESSAGE = 32;

    /** Without the anchor, which is a third of its size, if the sender can pass a call on itself. */
    Contact throughSender() {
        Card plain = new Card(card.open(), card.hub(), card.portVaries(), card.addresses(), null, card.profile());
        return linked ? new Contact(key, depth, true, ageSeconds, plain) : this;
    }

    static int readDepth(ByteBuffer in) {
        int depth = Fields.u8(in);
        if (depth < 1 || depth > Credentials.MAX_DEPTH) {
            throw new MalformedException("a depth of " + depth);
        }
        return depth;
    }

    static List<Contact> readAll(ByteBuffer in, Link from) {
        return Fields.list(
                in,
                MAX_PER_MESSAGE,
                item -> new Contact(
                        Key.read(item),
                        readDepth(item),
                        (item.get() & 1) != 0,
                        Fields.u16(item),
                        Card.read(item, from.isOverLoopback())));
    }

    /** Writes as many as are sure to fit. */
    static void writeAll(ByteBuffer out, List<Contact> contacts) {
        int countAt = out.position();
        out.put((byte) 0);
        int count = 0;
        for (; count < Math.min(contacts.size(), MAX_PER_MESSAGE) && out.remaining() >= MAX_BYTES; count++) {
            Contact contact = contacts.get(count);
            out.put(contact.key.bytes()).put((byte) contact.depth).put((byte) (contact.linked ? 1 : 0));
            out.putShort((short) contact.ageSeconds);
            contact.card.write(out);
        }
        out.put(countAt, (byte) count);
    }
}
