package org.mendcast.engine.link;

/** A member's identity in short: 64 bits of the hash of its public key. */
public record PeerId(long bits) {
    @Override
    public String toString() {
        return String.format("%016x", bits);
    }
}
