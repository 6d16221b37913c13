package org.mendcast.engine.link;

/** Encrypted, authenticated datagrams to linked members. They may be lost or reordered, never repeated or altered. */
public interface Links {
    /** What fits, with a relay's envelope, in the smallest packet that IPv6 never fragments. */
    int MAX_MESSAGE_BYTES = 1160;

    /** The most that a message costs on a direct IPv4 path beyond its own bytes: IP, UDP, header and tag. */
    int OVERHEAD_BYTES = 54;

    PeerId self();

    /** Whether the upload cap lets a message of this size out now. */
    boolean maySend(int messageBytes, long nowNanos);

    /** Copies and sends a message. It is dropped and counted if the link is gone or the upload cap forbids it. */
    void send(PeerId to, Lane lane, byte[] message, int length, long nowNanos);
}
