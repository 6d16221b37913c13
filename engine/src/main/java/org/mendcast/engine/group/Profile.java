package org.mendcast.engine.group;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.wire.Fields;

/**
 * What a member receives, which decides whose helper it can be.
 *
 * @param multiplexes the transport stream ids that it would lend a tuner for
 */
record Profile(List<Watch> watches, List<Integer> multiplexes) {
    static final int MAX_WATCHES = 6;
    static final int MAX_MULTIPLEXES = 16;
    static final int NO_CLEAN_COPY = 7;
    static final Profile NONE = new Profile(List.of(), List.of());

    // Distances, in tiers that never overlap. The same service is at 0.
    static final long SAME_MULTIPLEX = 1;
    static final long SAME_TRANSMITTER = 1L << 17;
    static final long ELSEWHERE = 1L << 18;

    private static final Pattern NOT_PART_OF_NAME = Pattern.compile("\\b(u?hd|sd)$|[^\\p{L}\\p{N}+]");

    /**
     * A watched service.
     *
     * @param nameHash 0 if it has no name
     * @param hops how many links away the nearest clean reception of it is
     */
    record Watch(ServiceKey service, int nameHash, int hops) {
        static Watch read(ByteBuffer in) {
            ServiceKey service = new ServiceKey(Fields.u16(in), Fields.u16(in));
            return new Watch(service, Fields.u16(in), Math.min(Fields.u8(in), NO_CLEAN_COPY));
        }

        void write(ByteBuffer out) {
            out.putShort((short) service.transportStreamId()).putShort((short) service.programNumber());
            out.putShort((short) nameHash).put((byte) hops);
        }
    }

    static int hashName(String name) {
        CRC32 crc = new CRC32();
        crc.update(NOT_PART_OF_NAME
                .matcher(name.strip().toLowerCase(Locale.ROOT))
                .replaceAll("")
                .getBytes(UTF_8));
        return (int) crc.getValue() & 0xFFFF;
    }

    static Profile read(ByteBuffer in) {
        return new Profile(Fields.list(in, MAX_WATCHES, Watch::read), Fields.list(in, MAX_MULTIPLEXES, Fields::u16));
    }

    void write(ByteBuffer out) {
        Fields.putList(out, watches, Watch::write);
        Fields.putList(out, multiplexes, (id, to) -> to.putShort(id.shortValue()));
    }

    List<ServiceKey> services() {
        return watches.stream().map(Watch::service).toList();
    }

    /** T-Man's ranking: by what the member could do for a viewer of the service, and then by numeric difference. */
    long distanceTo(ServiceKey wanted) {
        boolean lends = multiplexes.contains(wanted.transportStreamId());
        long nearest = lends ? SAME_TRANSMITTER : Long.MAX_VALUE;
        for (Watch watch : watches) {
            long difference = Math.abs(concatenated(watch.service()) - concatenated(wanted));
            boolean tuned = lends && watch.service().transportStreamId() == wanted.transportStreamId();
            nearest = Math.min(nearest, difference == 0 || tuned ? difference : ELSEWHERE + difference);
        }
        return nearest;
    }

    int hopsTo(ServiceKey service) {
        for (Watch watch : watches) {
            if (watch.service().equals(service)) {
                return watch.hops();
            }
        }
        return NO_CLEAN_COPY;
    }

    boolean isWatching(ServiceKey service) {
        for (int i = 0; i < watches.size(); i++) {
            if (watches.get(i).service().equals(service)) {
                return true;
            }
        }
        return false;
    }

    boolean isDamaged() {
        for (int i = 0; i < watches.size(); i++) {
            if (watches.get(i).hops() > 0) {
                return true;
            }
        }
        return false;
    }

    /** Whether it watches a service of the same name in another multiplex. */
    boolean hasTwinOf(Profile other) {
        for (Watch own : watches) {
            for (Watch theirs : other.watches) {
                if (own.nameHash() != 0
                        && own.nameHash() == theirs.nameHash()
                        && own.service().transportStreamId() != theirs.service().transportStreamId()) {
                    return true;
                }
            }
        }
        return false;
    }

    /** What it clusters around: its services or, while it is idle, its first multiplex. */
    List<ServiceKey> interests() {
        return watches.isEmpty() && !multiplexes.isEmpty()
                ? List.of(new ServiceKey(multiplexes.get(0), 0))
                : services();
    }

    private static long concatenated(ServiceKey service) {
        return ((long) service.transportStreamId() << 16) | service.programNumber();
    }
}
