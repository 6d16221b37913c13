package org.mendcast.engine.psi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A tag and its body (ISO/IEC 13818-1, 2.6). Immutable. */
public final class Descriptor {
    private final int tag;
    private final byte[] body;

    public Descriptor(int tag, byte[] body) {
        if (body.length > 255) {
            throw new IllegalArgumentException("A descriptor cannot hold " + body.length + " bytes");
        }
        this.tag = tag;
        this.body = body.clone();
    }

    /** Reads a descriptor loop. One that overruns the loop ends it. */
    public static List<Descriptor> parseLoop(byte[] bytes, int from, int end) {
        List<Descriptor> descriptors = new ArrayList<>();
        for (int at = from; at + 2 <= end; ) {
            int next = at + 2 + (bytes[at + 1] & 0xFF);
            if (next > end) {
                break;
            }
            descriptors.add(new Descriptor(bytes[at] & 0xFF, Arrays.copyOfRange(bytes, at + 2, next)));
            at = next;
        }
        return List.copyOf(descriptors);
    }

    public int tag() {
        return tag;
    }

    /** A copy of what follows descriptor_length. */
    public byte[] body() {
        return body.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Descriptor that && tag == that.tag && Arrays.equals(body, that.body);
    }

    @Override
    public int hashCode() {
        return 31 * tag + Arrays.hashCode(body);
    }

    @Override
    public String toString() {
        return String.format("%02x:%s", tag, HexFormat.of().formatHex(body));
    }
}
