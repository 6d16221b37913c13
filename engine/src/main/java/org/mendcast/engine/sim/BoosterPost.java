package org.mendcast.engine.sim;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.ts.TsPacket;

/**
 * Carries BooSTER's messages, which the paper treats as units of any size, in datagrams. A message arrives when all
 * its parts have. Only simulated peers write to it, so it trusts what it reads.
 */
final class BoosterPost {
    enum Operation {
        PULL,
        MERGE,
        COPY,
        CANT_HELP
    }

    record Message(Operation operation, long startPcr, long endPcr, BitSet bitmap, List<byte[]> packets) {}

    private record Outgoing(PeerId to, ByteBuffer datagram) {}

    private record Key(PeerId from, short serial) {}

    private record Unfinished(byte[] body, BitSet parts) {}

    private static final int PART_HEADER_BYTES = 9; // operation 1, serial 2, part 2, body length 4
    private static final int PART_BYTES = Links.MAX_MESSAGE_BYTES - PART_HEADER_BYTES;
    /** Beyond this the oldest is forgotten, as a message that lost a part. */
    private static final int MAX_UNFINISHED = 64;

    /** With this many datagrams waiting, about a second of the default cap, further messages are dropped whole. */
    private static final int MAX_OUTGOING = 1000;

    private final Links links;
    private final Queue<Outgoing> outgoing = new ArrayDeque<>();
    private final Map<Key, Unfinished> unfinished = new LinkedHashMap<>();
    private short serial;

    BoosterPost(Links links) {
        this.links = links;
    }

    void send(PeerId to, Message message, long nowNanos) {
        if (outgoing.size() > MAX_OUTGOING) {
            return;
        }
        byte[] bitmap = message.bitmap().toByteArray();
        ByteBuffer body =
                ByteBuffer.allocate(18 + bitmap.length + message.packets().size() * TsPacket.SIZE);
        body.putLong(message.startPcr()).putLong(message.endPcr());
        body.putShort((short) bitmap.length).put(bitmap);
        message.packets().forEach(body::put);
        serial++;
        for (int part = 0; part * PART_BYTES < body.capacity(); part++) {
            int length = Math.min(PART_BYTES, body.capacity() - part * PART_BYTES);
            ByteBuffer datagram = ByteBuffer.allocate(PART_HEADER_BYTES + length);
            datagram.put((byte) message.operation().ordinal()).putShort(serial);
            datagram.putShort((short) part).putInt(body.capacity()).put(body.array(), part * PART_BYTES, length);
            outgoing.add(new Outgoing(to, datagram));
        }
        drain(nowNanos);
    }

    /** Sends what the upload cap allows; a long copy would otherwise never arrive whole. */
    void drain(long nowNanos) {
        while (!outgoing.isEmpty() && links.maySend(Links.MAX_MESSAGE_BYTES, nowNanos)) {
            Outgoing next = outgoing.remove();
            links.send(
                    next.to(),
                    Lane.PACKETS,
                    next.datagram().array(),
                    next.datagram().capacity(),
                    nowNanos);
        }
    }

    boolean isIdle() {
        return outgoing.isEmpty();
    }

    Optional<Message> receive(PeerId from, ByteBuffer datagram) {
        Operation operation = Operation.values()[datagram.get()];
        Key key = new Key(from, datagram.getShort());
        int part = datagram.getShort();
        int length = datagram.getInt();
        Unfinished message = unfinished.computeIfAbsent(key, absent -> new Unfinished(new byte[length], new BitSet()));
        datagram.get(message.body(), part * PART_BYTES, datagram.remaining());
        message.parts().set(part);
        if (message.parts().cardinality() * PART_BYTES >= length) {
            unfinished.remove(key);
            return Optional.of(parse(operation, ByteBuffer.wrap(message.body())));
        }
        if (unfinished.size() > MAX_UNFINISHED) {
            unfinished.remove(unfinished.keySet().iterator().next());
        }
        return Optional.empty();
    }

    private static Message parse(Operation operation, ByteBuffer body) {
        long startPcr = body.getLong();
        long endPcr = body.getLong();
        byte[] bitmap = new byte[body.getShort()];
        body.get(bitmap);
        List<byte[]> packets = new ArrayList<>();
        while (body.hasRemaining()) {
            byte[] packet = new byte[TsPacket.SIZE];
            body.get(packet);
            packets.add(packet);
        }
        return new Message(operation, startPcr, endPcr, BitSet.valueOf(bitmap), packets);
    }
}
