package org.mendcast.engine.output;

/** Whole packets within an array that nobody changes, so that every viewer can share it. */
public record Chunk(byte[] bytes, int offset, int length) {
    static Chunk of(byte[] packets) {
        return new Chunk(packets, 0, packets.length);
    }
}
