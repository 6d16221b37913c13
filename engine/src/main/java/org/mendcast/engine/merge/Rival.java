package org.mendcast.engine.merge;

import org.jspecify.annotations.Nullable;

/** Other bytes that some receivers have in a packet's place. The rivals of one place form a short list. */
public final class Rival {
    /** Beyond this many versions of one packet, further ones are ignored and counted. */
    static final int MOST_PER_PLACE = 4;

    long key;
    int witnesses;
    int holders;
    byte @Nullable [] buffer;
    int offset;
    final @Nullable Rival next;

    Rival(long key, @Nullable Rival next) {
        this.key = key;
        this.next = next;
    }

    public long key() {
        return key;
    }

    public int witnesses() {
        return witnesses;
    }

    public int holders() {
        return holders;
    }

    public @Nullable Rival next() {
        return next;
    }
}
