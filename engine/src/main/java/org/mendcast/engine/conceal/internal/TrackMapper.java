package org.mendcast.engine.conceal.internal;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.psi.Descriptor;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

/**
 * Keeps a viewer's PIDs and program number as they first were, whatever the PMT or the source does. Recorders and many
 * players read the PMT once, and lose a track that moves.
 *
 * <p>A track takes over the PID of an earlier one of the same kind and codec, and by preference of the same language.
 * Any other gets a PID that the viewer has not seen, since another codec on a known PID would be fed to the wrong
 * decoder. A track that goes leaves the PMT, and has its PID again if it comes back.
 */
final class TrackMapper {
    /** Past this many, the track that has been gone longest is forgotten. A PMT has room for 201. */
    static final int MAX_TRACKS = 256;

    static final int PRIVATE_PES = 0x06;

    private static final int DROPPED = -1;
    private static final int FIRST_FREE_PID = 0x100;
    private static final int LANGUAGE = 0x0A;
    private static final int TELETEXT = 0x56;
    private static final int SUBTITLING = 0x59;
    private static final int VERSIONS = 32;

    /** @param served as the viewer knows it */
    private record Known(ElementaryStream served, int sourcePid) {}

    /** From the surest match to the loosest. Each also demands the same format. */
    private static final List<BiPredicate<Known, ElementaryStream>> MATCHES = List.of(
            (known, stream) -> known.sourcePid() == stream.pid()
                    && languageOf(known.served()).equals(languageOf(stream)),
            (known, stream) -> languageOf(known.served()).equals(languageOf(stream)),
            (known, stream) -> languageCodeOf(known.served()).equals(languageCodeOf(stream)),
            (known, stream) -> known.sourcePid() == stream.pid(),
            (known, stream) -> true);

    private final BitSet usedPids;
    private final ConcealmentCounts counts;
    private final List<Known> known = new ArrayList<>();
    private final Map<Integer, Integer> servedPids = new HashMap<>();
    private final BitSet newSources = new BitSet();
    private @Nullable ProgramMap broadcast;
    private @Nullable ProgramMap served;
    private int clockPid = DROPPED;
    private boolean identity = true;

    /** @param usedPids those that the viewer has seen, also in other programs */
    TrackMapper(BitSet usedPids, ConcealmentCounts counts) {
        this.usedPids = usedPids;
        this.counts = counts;
    }

    /** What a decoder is chosen by. Equal for tracks that can follow each other on one PID. */
    static Object formatOf(ElementaryStream stream) {
        Codec codec = Codec.of(stream).orElse(null);
        if (codec == Codec.AC3) {
            return stream.type() == 0x87 || descriptor(stream, 0x7A).isPresent() ? "E-AC-3" : codec;
        }
        if (codec != null && codec != Codec.AAC) {
            return codec;
        }
        return List.of(
                stream.kind(), stream.type(), descriptor(stream, SUBTITLING).isPresent());
    }

    /** Returns the map for the viewer. A program that has no streams keeps the one that it had. */
    ProgramMap map(ProgramMap next) {
        boolean otherMultiplex = broadcast != null
                && (broadcast.transportStreamId() != next.transportStreamId()
                        || broadcast.programNumber() != next.programNumber());
        boolean first = served == null || served.streams().isEmpty();
        broadcast = next;
        servedPids.clear();
        newSources.clear();
        if (served != null && !first && next.streams().isEmpty()) {
            identity = false;
            return served;
        }
        List<ElementaryStream> streams = match(next, first, otherMultiplex);
        int pcrPid = servedPids.computeIfAbsent(next.pcrPid(), pid -> ownClockPid(pid, first));
        identity = servedPids.entrySet().stream().allMatch(pids -> pids.getKey().equals(pids.getValue()));
        served = served == null || first ? next : revise(served, next, pcrPid, streams);
        usedPids.set(served.pmtPid());
        return served;
    }

    /** Whether every packet keeps its PID. */
    boolean isIdentity() {
        return identity;
    }

    /** Whether the latest map gave the viewer's PID another source. */
    boolean hasNewSource(int servedPid) {
        return newSources.get(servedPid);
    }

    /** Negative for a packet that the viewer's program has no place for. ECMs keep their PID if it is free. */
    int servedPid(int pid) {
        Integer mapped = servedPids.get(pid);
        return mapped != null
                ? mapped
                : servedPids.containsValue(pid) || served == null || !served.carries(pid) ? DROPPED : pid;
    }

    private List<ElementaryStream> match(ProgramMap next, boolean first, boolean otherMultiplex) {
        List<ElementaryStream> streams = next.streams();
        Map<Integer, Known> matched = new HashMap<>();
        for (BiPredicate<Known, ElementaryStream> rule : MATCHES) {
            for (int i = 0; i < streams.size(); i++) {
                ElementaryStream stream = streams.get(i);
                Object format = formatOf(stream);
                for (int k = known.size() - 1; k >= 0 && !matched.containsKey(i); k--) {
                    if (formatOf(known.get(k).served()).equals(format) && rule.test(known.get(k), stream)) {
                        matched.put(i, known.remove(k));
                    }
                }
            }
        }
        List<ElementaryStream> result = new ArrayList<>();
        for (int i = 0; i < streams.size(); i++) {
            ElementaryStream stream = streams.get(i);
            Known before = matched.get(i);
            int pid = before != null ? before.served().pid() : first ? stream.pid() : freePid(stream.pid());
            usedPids.set(pid);
            newSources.set(pid, before != null && (otherMultiplex || before.sourcePid() != stream.pid()));
            ElementaryStream model =
                    before != null && before.served().type() != stream.type() ? before.served() : stream;
            result.add(new ElementaryStream(model.type(), pid, model.descriptors()));
            servedPids.putIfAbsent(stream.pid(), pid);
        }
        for (int i = streams.size() - 1; i >= 0; i--) { // so that the search above meets them in the PMT's order
            known.add(new Known(result.get(i), streams.get(i).pid()));
        }
        while (known.size() > MAX_TRACKS) {
            usedPids.clear(known.remove(0).served().pid());
            counts.count(ConcealmentCounts.Limit.TRACKS);
        }
        return result;
    }

    private int ownClockPid(int pid, boolean first) {
        if (pid != TsPacket.NULL_PID && clockPid == DROPPED) {
            clockPid = first ? pid : freePid(pid);
            usedPids.set(clockPid);
        }
        return pid == TsPacket.NULL_PID ? pid : clockPid;
    }

    private int freePid(int preferred) {
        return usedPids.get(preferred)
                ? Math.min(TsPacket.NULL_PID - 1, usedPids.nextClearBit(FIRST_FREE_PID))
                : preferred;
    }

    /** The broadcast's own table where that says the same, and else ours with the next version. */
    private static ProgramMap revise(ProgramMap former, ProgramMap next, int pcrPid, List<ElementaryStream> streams) {
        int number = former.programNumber();
        List<Descriptor> descriptors = next.pmt().descriptors();
        if (next.pmt().equals(new Pmt(number, next.pmt().version(), pcrPid, descriptors, streams))
                && next.transportStreamId() == former.transportStreamId()
                && next.pmtPid() == former.pmtPid()
                && next.pmt().version() != former.pmt().version()) {
            return next;
        }
        int version = former.pmt().version();
        if (former.pmt().equals(new Pmt(number, version, pcrPid, descriptors, streams))) {
            return former;
        }
        Pmt pmt = new Pmt(number, (version + 1) % VERSIONS, pcrPid, descriptors, streams);
        return ProgramMap.of(former.transportStreamId(), former.pmtPid(), pmt);
    }

    /** The language with the kind of sound or subtitles, which tells audio description from the main sound. */
    private static String languageOf(ElementaryStream stream) {
        byte[] body = descriptor(stream, LANGUAGE)
                .or(() -> descriptor(stream, SUBTITLING))
                .or(() -> descriptor(stream, TELETEXT))
                .map(Descriptor::body)
                .orElse(new byte[0]);
        return new String(body, 0, Math.min(4, body.length), StandardCharsets.ISO_8859_1).toLowerCase(Locale.ROOT);
    }

    private static String languageCodeOf(ElementaryStream stream) {
        String language = languageOf(stream);
        return language.substring(0, Math.min(3, language.length()));
    }

    private static Optional<Descriptor> descriptor(ElementaryStream stream, int tag) {
        return stream.descriptors().stream().filter(each -> each.tag() == tag).findFirst();
    }
}
