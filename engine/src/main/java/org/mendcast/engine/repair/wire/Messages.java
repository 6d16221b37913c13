package org.mendcast.engine.repair.wire;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.wire.Message.Beacon;
import org.mendcast.engine.repair.wire.Message.Bye;
import org.mendcast.engine.repair.wire.Message.Digests;
import org.mendcast.engine.repair.wire.Message.Fetch;
import org.mendcast.engine.repair.wire.Message.Mark;
import org.mendcast.engine.repair.wire.Message.Packets;
import org.mendcast.engine.repair.wire.Message.Sketch;
import org.mendcast.engine.repair.wire.Message.Survey;
import org.mendcast.engine.ts.TsPacket;

/** Writes and reads messages. */
public final class Messages {
    static final int VERSION = 1;

    private static final int BEACON = 0;
    private static final int DIGESTS = 1;
    private static final int SURVEY = 2;
    private static final int SKETCH = 3;
    private static final int FETCH = 4;
    private static final int PACKETS = 5;
    private static final int BYE = 6;

    /** The unit of the one-byte durations. */
    private static final int STEP_MILLIS = 10;

    private Messages() {}

    /** Writes from the buffer's position on. */
    public static void write(Envelope envelope, ByteBuffer out) {
        int start = out.position();
        out.put((byte) 0)
                .putShort((short) envelope.service().transportStreamId())
                .putShort((short) envelope.service().programNumber())
                .putInt(envelope.headTicks())
                .put((byte) (envelope.holdings() >> 16))
                .putShort((short) envelope.holdings());
        out.put(start, (byte) (VERSION << 4 | writeBody(envelope.message(), out)));
    }

    private static int writeBody(Message message, ByteBuffer out) {
        if (message instanceof Beacon beacon) {
            out.put(flags(
                            beacon.watching(),
                            beacon.needy(),
                            beacon.dark(),
                            beacon.serving(),
                            beacon.wantsReply(),
                            beacon.wantsStandby()))
                    .put(steps(beacon.digestIntervalMillis()))
                    .put((byte) beacon.gapsPer4096())
                    .putShort((short) beacon.circle())
                    .put((byte) beacon.marks().size());
            beacon.marks().forEach(mark -> out.putInt(mark.hash()).putInt(mark.ticks()));
            return BEACON;
        } else if (message instanceof Digests digests) {
            putInts(out.putInt(digests.throughTicks()), digests.digests());
            return DIGESTS;
        } else if (message instanceof Survey survey) {
            out.putShort((short) survey.id()).putInt(survey.fromTicks()).putInt(survey.toTicks());
            putInts(out.put(steps(survey.patienceMillis())), survey.chunks());
            return SURVEY;
        } else if (message instanceof Sketch sketch) {
            out.putShort((short) sketch.id()).put((byte) sketch.part()).put((byte) sketch.parts());
            out.putShort((short) Math.min(sketch.heldMillis(), 0xFFFF)).put(sketch.bytes());
            return SKETCH;
        } else if (message instanceof Fetch fetch) {
            out.putShort((short) fetch.id()).putInt(fetch.fromTicks()).putInt(fetch.toTicks());
            putInts(out.put((byte) fetch.firstShare()).put((byte) fetch.shareCount()), fetch.names());
            return FETCH;
        } else if (message instanceof Packets packets) {
            out.putShort((short) packets.id()).put(flags(packets.last(), packets.lacking()));
            out.put((byte) packets.firstShare()).put(packets.bytes());
            return PACKETS;
        }
        return BYE;
    }

    /** Consumes the buffer. The result refers to none of it. */
    public static Envelope read(ByteBuffer in) throws MalformedMessageException {
        try {
            int first = u8(in);
            require(first >> 4 == VERSION, "unknown version");
            ServiceKey service = new ServiceKey(u16(in), u16(in));
            return new Envelope(service, in.getInt(), u8(in) << 16 | u16(in), readBody(first & 0xF, in));
        } catch (BufferUnderflowException e) {
            throw new MalformedMessageException("cut short");
        }
    }

    private static Message readBody(int kind, ByteBuffer in) throws MalformedMessageException {
        return switch (kind) {
            case BEACON -> readBeacon(in);
            case DIGESTS -> new Digests(in.getInt(), ints(in, Digests.MOST));
            case SURVEY ->
                new Survey(u16(in), in.getInt(), in.getInt(), u8(in) * STEP_MILLIS, ints(in, Survey.MOST_CHUNKS));
            case SKETCH -> readSketch(in);
            case FETCH -> readFetch(in);
            case PACKETS -> readPackets(in);
            case BYE -> new Bye();
            default -> throw new MalformedMessageException("unknown kind");
        };
    }

    /** Bytes after the marks are left for later releases to define. */
    private static Beacon readBeacon(ByteBuffer in) throws MalformedMessageException {
        int flags = u8(in);
        int digestIntervalMillis = u8(in) * STEP_MILLIS;
        int gapsPer4096 = u8(in);
        int circle = u16(in);
        int count = u8(in);
        require(count <= Beacon.MOST_MARKS, "too many marks");
        List<Mark> marks = new ArrayList<>(count);
        while (marks.size() < count) {
            marks.add(new Mark(in.getInt(), in.getInt()));
        }
        return new Beacon(
                (flags & 1) != 0,
                (flags & 2) != 0,
                (flags & 4) != 0,
                (flags & 8) != 0,
                (flags & 16) != 0,
                digestIntervalMillis,
                gapsPer4096,
                circle,
                marks,
                (flags & 32) != 0);
    }

    private static Sketch readSketch(ByteBuffer in) throws MalformedMessageException {
        Sketch sketch = new Sketch(u16(in), u8(in), u8(in), u16(in), rest(in));
        require(sketch.part() < sketch.parts() && sketch.parts() <= Sketch.MOST_PARTS, "no such part");
        return sketch;
    }

    private static Fetch readFetch(ByteBuffer in) throws MalformedMessageException {
        Fetch fetch = new Fetch(u16(in), in.getInt(), in.getInt(), u8(in), u8(in), ints(in, Fetch.MOST_NAMES));
        require(fetch.firstShare() + fetch.shareCount() <= Fetch.MOST_SHARES, "no such share");
        require(fetch.shareCount() <= fetch.names().length, "more shares than packets");
        return fetch;
    }

    private static Packets readPackets(ByteBuffer in) throws MalformedMessageException {
        int id = u16(in);
        int flags = u8(in);
        int firstShare = u8(in);
        require(in.remaining() % TsPacket.SIZE == 0, "not whole packets");
        int count = in.remaining() / TsPacket.SIZE;
        require(count <= Packets.MOST, "too many packets");
        require(firstShare == Packets.PLAIN || firstShare + count <= Fetch.MOST_SHARES, "no such share");
        return new Packets(id, (flags & 1) != 0, (flags & 2) != 0, firstShare, rest(in));
    }

    static void require(boolean condition, String otherwise) throws MalformedMessageException {
        if (!condition) {
            throw new MalformedMessageException(otherwise);
        }
    }

    private static byte flags(boolean... lowestFirst) {
        int flags = 0;
        for (int bit = 0; bit < lowestFirst.length; bit++) {
            flags |= lowestFirst[bit] ? 1 << bit : 0;
        }
        return (byte) flags;
    }

    private static byte steps(int millis) {
        return (byte) Math.min(millis / STEP_MILLIS, 0xFF);
    }

    private static void putInts(ByteBuffer out, int[] values) {
        for (int value : values) {
            out.putInt(value);
        }
    }

    private static int[] ints(ByteBuffer in, int most) throws MalformedMessageException {
        require(in.remaining() % Integer.BYTES == 0 && in.remaining() / Integer.BYTES <= most, "bad list");
        int[] values = new int[in.remaining() / Integer.BYTES];
        for (int i = 0; i < values.length; i++) {
            values[i] = in.getInt();
        }
        return values;
    }

    private static byte[] rest(ByteBuffer in) {
        byte[] bytes = new byte[in.remaining()];
        in.get(bytes);
        return bytes;
    }

    static int u8(ByteBuffer in) {
        return in.get() & 0xFF;
    }

    static int u16(ByteBuffer in) {
        return in.getShort() & 0xFFFF;
    }
}
