package org.mendcast.engine.sim;

import java.util.Arrays;
import java.util.Locale;
import org.mendcast.engine.link.Lane;

/** What one household put on the Internet and took from it while it was judged, IP and UDP headers included. */
final class Traffic {
    /** The low four bits of a message's first byte say what kind it is. */
    private static final int KINDS = 16;

    private static final int SURVEY = 2;
    private static final int FETCH = 4;

    long upBytes;
    long downBytes;
    long downMessages;
    long refusedMessages;
    long queueDrops;
    long processorNanos;
    private final long[] messagesByKind = new long[2 * KINDS];
    private final long[] bytesByKind = new long[2 * KINDS];

    static boolean isRequest(Lane lane, byte[] message) {
        return kind(lane, message) == SURVEY || kind(lane, message) == FETCH;
    }

    private static int kind(Lane lane, byte[] message) {
        return (lane == Lane.PACKETS ? 0 : KINDS) + (message[0] & KINDS - 1);
    }

    void countSent(Lane lane, byte[] message, int wireBytes) {
        upBytes += wireBytes;
        messagesByKind[kind(lane, message)]++;
        bytesByKind[kind(lane, message)] += wireBytes;
    }

    long upBytes() {
        return upBytes;
    }

    /** Messages of every kind that reached it. */
    long downMessages() {
        return downMessages;
    }

    long upMessages() {
        return Arrays.stream(messagesByKind).sum();
    }

    /** 0 unless the house was {@link House#timedBy timed}. */
    long processorNanos() {
        return processorNanos;
    }

    /** Surveys and fetches sent to neighbours. */
    long requestsSent() {
        return messagesByKind[SURVEY] + messagesByKind[FETCH];
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder("sent, as kind: messages/bytes");
        for (int kind = 0; kind < messagesByKind.length; kind++) {
            if (messagesByKind[kind] > 0) {
                text.append(String.format(
                        Locale.ROOT,
                        " %s%d: %d/%d",
                        kind < KINDS ? "" : "hub",
                        kind % KINDS,
                        messagesByKind[kind],
                        bytesByKind[kind]));
            }
        }
        return text + ", over the cap " + refusedMessages + ", queue drops " + queueDrops;
    }
}
