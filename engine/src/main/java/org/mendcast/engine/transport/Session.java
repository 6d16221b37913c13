package org.mendcast.engine.transport;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.trust.Credentials;
import org.mendcast.engine.trust.Cryptography;
import org.mendcast.engine.wire.Drops;

/** The keys and counters that one handshake gave. */
final class Session {
    private static final long LAST_COUNTER = 0xFFFF_FFFFL;

    final int localIndex;
    final Credentials peer;
    final Epochs epochs;
    final long startedNanos;

    /** Null while the responder waits for the first datagram, which shows that the initiation was no replay. */
    @Nullable
    Link link;

    private final int remoteIndex;
    private final Cryptography.Cipher cipher;
    private final ReplayWindow window = new ReplayWindow();
    private long nextCounter;

    /** Each side's random name for its memory of the link. A new one says that it restarted or had given up. */
    record Epochs(int local, int remote) {}

    Session(int localIndex, int remoteIndex, Cryptography.Cipher cipher, Credentials peer, Epochs epochs, long now) {
        this.localIndex = localIndex;
        this.remoteIndex = remoteIndex;
        this.cipher = cipher;
        this.peer = peer;
        this.epochs = epochs;
        this.startedNanos = now;
    }

    boolean isExhausted() {
        return nextCounter > LAST_COUNTER;
    }

    boolean isHalfSpent() {
        return nextCounter > LAST_COUNTER / 2;
    }

    /** Turns the kind and body that lie after the room for a header into a datagram, and returns its length. */
    int seal(ByteBuffer datagram, int plainBytes) {
        datagram.put(0, Datagrams.DATA).putInt(1, remoteIndex).putInt(5, (int) nextCounter);
        int offset = datagram.arrayOffset() + Datagrams.DATA_HEADER_BYTES;
        cipher.seal(nextCounter++, datagram.array(), offset, plainBytes);
        return Datagrams.DATA_HEADER_BYTES + plainBytes + Cryptography.TAG_BYTES;
    }

    /** Leaves the kind and body in {@code plain}, or counts why not. */
    boolean open(ByteBuffer datagram, ByteBuffer plain, Drops drops) {
        long counter = Integer.toUnsignedLong(datagram.getInt(datagram.position() + 5));
        if (!window.isFresh(counter)) {
            drops.count(Drops.Cause.REPLAY);
            return false;
        }
        int offset = datagram.arrayOffset() + datagram.position() + Datagrams.DATA_HEADER_BYTES;
        int length = datagram.remaining() - Datagrams.DATA_HEADER_BYTES;
        if (!cipher.open(counter, datagram.array(), offset, length, plain.array(), plain.arrayOffset())) {
            drops.count(Drops.Cause.STRANGER);
            return false;
        }
        window.mark(counter);
        plain.clear().limit(length - Cryptography.TAG_BYTES);
        return true;
    }
}
