package org.mendcast.engine.frames;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.frames.Chunk.Kind;
import org.mendcast.engine.frames.Message.Data;
import org.mendcast.engine.frames.Message.Fetch;
import org.mendcast.engine.frames.Message.Line;
import org.mendcast.engine.frames.Message.Listing;
import org.mendcast.engine.frames.Message.Offer;
import org.mendcast.engine.frames.Message.Pair;
import org.mendcast.engine.frames.Message.Probe;
import org.mendcast.engine.frames.Message.Refusal;
import org.mendcast.engine.frames.Message.Sample;
import org.mendcast.engine.frames.Message.Samples;
import org.mendcast.engine.frames.Message.Survey;
import org.mendcast.engine.frames.Message.Wait;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** The bytes of each {@link Message}, as docs/other-transmitters.md lays them out. */
final class Wire {
    static final int VERSION = 1;

    static final int MAX_NAME_BYTES = 64;
    static final int MAX_PRINTS = 8;
    static final int MAX_STREAMS = 8;
    static final int MAX_SAMPLES = 12;
    static final int MAX_KNOWN_FRAMES = 255;
    static final int MAX_PARTS = Long.SIZE;
    static final int MAX_DATA_BYTES = 1120;
    static final int MAX_FETCH_BYTES = 16 * MAX_DATA_BYTES;
    static final int MAX_LINE_SPAN_BYTES = 1 << 24;

    /** The room for lines in one part of a listing. */
    static final int MAX_LINES_BYTES = 1130;

    private static final int PROBE = 1;
    private static final int OFFER = 2;
    private static final int SURVEY = 3;
    private static final int LISTING = 4;
    private static final int WAIT = 5;
    private static final int REFUSAL = 6;
    private static final int FETCH = 7;
    private static final int DATA = 8;

    /** A line's kind is its place here; the number after the last stands for a known frame. */
    private static final List<Kind> KINDS = List.of(Kind.PAYLOAD, Kind.HEADER, Kind.FILLER, Kind.FRAGMENT, Kind.HOLE);

    private static final int KIND_MASK = 0x07;
    private static final int HAS_ZEROS = 0x08;
    private static final int HAS_STAMP = 0x10;
    private static final int RANDOM_ACCESS = 0x20;
    private static final int MAX_TICKS_BYTES = 5;
    private static final long MAX_POSITION = 1L << 56;

    private final ByteBuffer buffer;

    /** Each time in a message is written as its distance from the one before. */
    private long lastTicks;

    private Wire(ByteBuffer buffer) {
        this.buffer = buffer;
    }

    static void write(Message message, ByteBuffer out) {
        new Wire(out).put(message);
    }

    /** Null if the message is malformed, or of a version or type not known here. Trailing bytes are ignored. */
    static @Nullable Message read(ByteBuffer in) {
        try {
            return new Wire(in).message();
        } catch (BufferUnderflowException | IllegalArgumentException malformed) {
            return null;
        }
    }

    /** The most that this line takes. */
    static int sizeOf(Line line) {
        int numbers = sizeOfNumber(line.length()) + (line.zeros() == 0 ? 0 : sizeOfNumber(line.zeros()));
        return 1 + numbers + Integer.BYTES + (line.stamp() == null ? 0 : 2 * MAX_TICKS_BYTES);
    }

    private static int sizeOfNumber(int value) {
        return (Integer.SIZE - Integer.numberOfLeadingZeros(value | 1) + 6) / 7;
    }

    private void put(Message message) {
        if (message instanceof Probe probe) {
            putProbe(probe);
        } else if (message instanceof Offer offer) {
            putHead(OFFER, offer, offer.channel(), offer.pairs().size());
            offer.pairs().forEach(pair -> putNumbers(pair.askerPid(), pair.helperPid(), pair.offsetTicks()));
        } else if (message instanceof Survey survey) {
            putHead(SURVEY, survey, survey.channel(), survey.pid());
            putTicks(survey.fromTicks());
            putTicks(survey.toTicks());
            putNumbers(survey.partsHeld());
            putHashes(survey.knownFrames());
        } else if (message instanceof Listing listing) {
            putHead(LISTING, listing, listing.part(), listing.parts(), listing.position());
            putNumbers(listing.lines().size());
            listing.lines().forEach(this::putLine);
        } else if (message instanceof Wait wait) {
            putHead(WAIT, wait, wait.millis());
        } else if (message instanceof Fetch fetch) {
            putHead(FETCH, fetch, fetch.channel(), fetch.pid(), fetch.position(), fetch.length());
        } else if (message instanceof Data data) {
            putHead(DATA, data, data.position(), data.bytes().remaining());
            buffer.put(data.bytes().duplicate());
        } else {
            putHead(REFUSAL, message);
        }
    }

    private void putHead(int type, Message message, long... numbers) {
        buffer.put((byte) VERSION).put((byte) type).putShort((short) message.id());
        putNumbers(numbers);
    }

    private void putProbe(Probe probe) {
        byte[] name = probe.name().getBytes(StandardCharsets.UTF_8);
        putHead(PROBE, probe, probe.damaged() ? 1 : 0, name.length);
        buffer.put(name);
        putHashes(probe.packetPrints());
        putNumbers(probe.streams().size());
        for (Samples stream : probe.streams()) {
            putNumbers(stream.pid(), stream.codec(), stream.samples().size());
            for (Sample sample : stream.samples()) {
                buffer.putInt(sample.proof());
                putTicks(sample.ticks());
            }
        }
    }

    private void putLine(Line line) {
        Timestamps stamp = line.stamp();
        int flags = (line.kind() == null ? KINDS.size() : KINDS.indexOf(line.kind()))
                | (line.zeros() == 0 ? 0 : HAS_ZEROS)
                | (stamp == null ? 0 : HAS_STAMP | (stamp.randomAccess() ? RANDOM_ACCESS : 0));
        putNumbers(flags, line.length());
        buffer.putInt(line.hash());
        if (line.zeros() != 0) {
            putNumbers(line.zeros());
        }
        if (stamp != null) {
            putTicks(stamp.decodeTicks());
            putNumbers(Clock90kHz.wrap(stamp.presentTicks() - stamp.decodeTicks()));
        }
    }

    private void putHashes(List<Integer> hashes) {
        putNumbers(hashes.size());
        hashes.forEach(buffer::putInt);
    }

    private void putTicks(long ticks) {
        putNumbers(Clock90kHz.wrap(ticks - lastTicks));
        lastTicks = ticks;
    }

    private void putNumbers(long... values) {
        for (long value : values) {
            long rest = value;
            for (; rest >>> 7 != 0; rest >>>= 7) {
                buffer.put((byte) (rest | 0x80));
            }
            buffer.put((byte) rest);
        }
    }

    private @Nullable Message message() {
        if (buffer.get() != VERSION) {
            return null;
        }
        int type = buffer.get();
        int id = Short.toUnsignedInt(buffer.getShort());
        return switch (type) {
            case PROBE ->
                new Probe(id, (number() & 1) != 0, name(), hashes(MAX_PRINTS), list(MAX_STREAMS, this::samples));
            case OFFER -> new Offer(id, channel(), list(MAX_STREAMS, () -> new Pair(pid(), pid(), wrapped())));
            case SURVEY -> new Survey(id, channel(), pid(), ticks(), ticks(), number(), hashes(MAX_KNOWN_FRAMES));
            case LISTING ->
                new Listing(id, upTo(MAX_PARTS - 1), upTo(MAX_PARTS), position(), list(MAX_LINES_BYTES, this::line));
            case WAIT -> new Wait(id, upTo(Integer.MAX_VALUE));
            case REFUSAL -> new Refusal(id);
            case FETCH -> new Fetch(id, channel(), pid(), position(), upTo(MAX_FETCH_BYTES));
            case DATA -> new Data(id, position(), ByteBuffer.wrap(bytes(MAX_DATA_BYTES)));
            default -> null;
        };
    }

    private String name() {
        try {
            return StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes(MAX_NAME_BYTES)))
                    .toString();
        } catch (CharacterCodingException notUtf8) {
            throw new IllegalArgumentException(notUtf8);
        }
    }

    private Samples samples() {
        return new Samples(pid(), upTo(0xFF), list(MAX_SAMPLES, () -> new Sample(buffer.getInt(), ticks())));
    }

    private Line line() {
        int flags = upTo(0x7F);
        int kind = (int) checked(flags & KIND_MASK, KINDS.size());
        int length = upTo(MAX_LINE_SPAN_BYTES);
        int hash = buffer.getInt();
        int zeros = (flags & HAS_ZEROS) == 0 ? 0 : upTo(MAX_LINE_SPAN_BYTES);
        Timestamps stamp = null;
        if ((flags & HAS_STAMP) != 0) {
            long decodeTicks = ticks();
            stamp = new Timestamps(decodeTicks, Clock90kHz.wrap(decodeTicks + number()), (flags & RANDOM_ACCESS) != 0);
        }
        return new Line(kind == KINDS.size() ? null : KINDS.get(kind), length, zeros, hash, stamp);
    }

    private List<Integer> hashes(int most) {
        return list(most, buffer::getInt);
    }

    private <T> List<T> list(int most, Supplier<T> item) {
        List<T> items = new ArrayList<>();
        for (int left = upTo(most); left > 0; left--) {
            items.add(item.get());
        }
        return items;
    }

    private byte[] bytes(int most) {
        byte[] bytes = new byte[upTo(most)];
        buffer.get(bytes);
        return bytes;
    }

    private int channel() {
        return upTo(Integer.MAX_VALUE);
    }

    private int pid() {
        return upTo(TsPacket.NULL_PID);
    }

    private long position() {
        return checked(number(), MAX_POSITION);
    }

    private long ticks() {
        lastTicks = Clock90kHz.wrap(lastTicks + number());
        return lastTicks;
    }

    private long wrapped() {
        return Clock90kHz.wrap(number());
    }

    private int upTo(int most) {
        return (int) checked(number(), most);
    }

    private static long checked(long value, long most) {
        if (value < 0 || value > most) {
            throw new IllegalArgumentException(value + " is out of range");
        }
        return value;
    }

    private long number() {
        long value = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            byte next = buffer.get();
            value |= (next & 0x7FL) << shift;
            if (next >= 0) {
                return value;
            }
        }
        throw new IllegalArgumentException("a number does not end");
    }
}
