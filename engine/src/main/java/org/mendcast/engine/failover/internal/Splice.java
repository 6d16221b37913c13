package org.mendcast.engine.failover.internal;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.EntryPoints;
import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** One change of source: finds where the new one continues what viewers have had, and lets it through from there. */
final class Splice {
    /*
     * A source with the same coded bytes continues each stream at the very byte where it stopped, so that nothing is
     * lost and nothing comes twice. It may be ahead, and then its backlog has that place. It may be behind, and then
     * its packets match what was shown until it has caught up. No clock is needed for either.
     *
     * It has caught up when its packets have stopped matching for as long as the shown stream went on after the last
     * match. Until then it may only be passing through a hole in what was shown.
     *
     * Any other source starts at its first key frame after the end of what was shown: by the PCR if the two share a
     * clock, and otherwise by arrival, which takes them to be equally late.
     */

    /** Sound is sent in bunches this far apart, so a match may yet come. */
    private static final long SETTLING_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

    /** How far multiplexers may move one stream against another. */
    private static final long SKEW_NANOS = TimeUnit.MILLISECONDS.toNanos(1_500);

    /** A key frame this near to the end of what was shown makes a change that is hardly seen. */
    private static final long SEAMLESS_NANOS = TimeUnit.MILLISECONDS.toNanos(120);

    /** Without a key frame for this long, the stream is scrambled or has none, and any frame will do. */
    private static final long KEY_FRAME_PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(5);

    /** How much further than expected the last shown bytes are looked for. */
    private static final int SLACK_BYTES = 4 * PacketWriter.PAYLOAD_BYTES;

    /** The packet of one stream that was shown last. */
    private static final class Match {
        long position;
        long shownPosition;
        int count;
    }

    private final ShownContent shown;
    private final Backlog source;
    private final Map<Integer, Match> matches = new HashMap<>();
    private long scannedEnd;

    /** How much has come since the last match, and the same with the source's own outages. */
    private long unmatchedNanos;

    private long sinceMatchNanos;

    Splice(ShownContent shown, Backlog source) {
        this.shown = shown;
        this.source = source;
        long overlapPosition = Overlap.of(source, shown).position();
        List<Backlog.Block> blocks = source.from(source.start());
        Collections.reverse(blocks);
        long beforeNanos = 0;
        for (Backlog.Block block : blocks) {
            if (beforeNanos < SKEW_NANOS) {
                scannedEnd = block.start();
                beforeNanos += block.end() <= overlapPosition ? block.spanNanos() : 0;
            }
        }
    }

    /** Whether a source of another encoding has a key frame just where the shown stream is, or would not come to. */
    static boolean isGoodMoment(ShownContent shown, Backlog source) {
        long cut = timeCut(shown, source);
        if (cut == TimeCut.NOT_YET) {
            return source.last().arrivalNanos() - shown.backlog.last().arrivalNanos() > -SEAMLESS_NANOS
                    && isBehind(shown, source);
        }
        return keyFrame(source, cut, SEAMLESS_NANOS) != TimeCut.NOT_YET
                || keyFrame(source, source.start(), Long.MAX_VALUE) == TimeCut.NOT_YET;
    }

    private static boolean isBehind(ShownContent shown, Backlog source) {
        long shownPcr90kHz = shown.backlog.last().pcr90kHz();
        long pcr90kHz = source.last().pcr90kHz();
        return shownPcr90kHz != Backlog.Block.NO_PCR
                && pcr90kHz != Backlog.Block.NO_PCR
                && TimeCut.byClock(source, shown.backlog).isPresent()
                && Clock90kHz.toNanos(Clock90kHz.between(pcr90kHz, shownPcr90kHz)) > SEAMLESS_NANOS;
    }

    /** Looks at what the source has brought since the last call. Returns null until it is known where to go on. */
    @Nullable
    StreamGate resolve() {
        scan();
        if (unmatchedNanos < SETTLING_NANOS) {
            return null;
        }
        long matchedEnd = source.start();
        long latestShown = ShownContent.NOT_SHOWN;
        for (Match match : matches.values()) {
            if (match.count >= Overlap.LEAST_MATCHES) {
                matchedEnd = Math.max(matchedEnd, match.position + 1);
                latestShown = Math.max(latestShown, match.shownPosition);
            }
        }
        if (sinceMatchNanos < shown.nanosAfter(latestShown) + SETTLING_NANOS) {
            return null;
        }
        return shown.isCurrent(latestShown) ? byContent(matchedEnd) : byTime(matchedEnd);
    }

    private void scan() {
        for (Backlog.Block block : source.from(scannedEnd)) {
            unmatchedNanos += block.spanNanos();
            sinceMatchNanos += block.hasGap() ? block.waitNanos() : block.spanNanos();
            for (long position = block.start(); position < block.end(); position++) {
                long found = shown.find(block, position);
                if (found != ShownContent.NOT_SHOWN) {
                    onMatch(TsPacket.pid(block.packets(), block.offsetOf(position)), position, found);
                }
            }
        }
        scannedEnd = source.end();
    }

    /** Content that comes round again later matches an earlier place, and says nothing. */
    private void onMatch(int pid, long position, long shownPosition) {
        Match match = matches.computeIfAbsent(pid, unused -> new Match());
        if (shownPosition > match.shownPosition) {
            match.position = position;
            match.shownPosition = shownPosition;
            match.count++;
            unmatchedNanos = 0;
            sinceMatchNanos = 0;
        }
    }

    private StreamGate byContent(long matchedEnd) {
        StreamGate gate = new StreamGate(matchedEnd, source.last().pids().program);
        boolean pictureRunsOn = false;
        for (Map.Entry<Integer, Match> each : matches.entrySet()) {
            Match match = each.getValue();
            if (match.count >= Overlap.LEAST_MATCHES && shown.isCurrent(match.shownPosition)) {
                continueStream(each.getKey(), match, gate);
                pictureRunsOn |= gate.isPicture(each.getKey());
            }
        }
        if (!pictureRunsOn) {
            gate.awaitKeyFrame();
        }
        return gate;
    }

    /** What was shown after the last match had no fingerprint of its own, so its last bytes are looked for. */
    private void continueStream(int pid, Match match, StreamGate gate) {
        ShownContent.Ending ending = shown.endingOfStreamAt(match.shownPosition);
        gate.open(pid, match.position, TsPacket.SIZE);
        long nearest = Long.MAX_VALUE;
        long bytesAfter = 0;
        long lastBytes = 0;
        for (Backlog.Block block : source.from(match.position)) {
            byte[] packets = block.packets();
            for (long position = Math.max(match.position, block.start()); position < block.end(); position++) {
                int offset = block.offsetOf(position);
                if (bytesAfter > ending.bytesAfter() + SLACK_BYTES) {
                    return;
                }
                int payload =
                        TsPacket.pid(packets, offset) == pid ? TsPacket.payloadStart(packets, offset) : TsPacket.SIZE;
                bytesAfter -= position == match.position ? TsPacket.SIZE - payload : 0;
                for (int n = payload; n < TsPacket.SIZE; n++) {
                    lastBytes = lastBytes << Byte.SIZE | (packets[offset + n] & 0xFF);
                    long distance = Math.abs(++bytesAfter - ending.bytesAfter());
                    if (lastBytes == ending.lastBytes() && distance < nearest) {
                        nearest = distance;
                        gate.open(pid, position, n + 1);
                    }
                }
            }
        }
    }

    private @Nullable StreamGate byTime(long matchedEnd) {
        long cut = Math.max(matchedEnd, timeCut(shown, source));
        if (cut == TimeCut.NOT_YET) {
            return null;
        }
        ProgramMap program = source.last().pids().program;
        boolean sameStream = program.equals(shown.backlog.last().pids().program)
                && TimeCut.byClock(source, shown.backlog).isPresent()
                && source.from(cut).stream()
                        .findFirst()
                        .filter(block -> block.start() == source.start())
                        .isPresent();
        if (sameStream) {
            return new StreamGate(cut, program);
        }
        long start = keyFrame(source, cut, KEY_FRAME_PATIENCE_NANOS);
        if (start == TimeCut.NOT_YET) {
            List<Backlog.Block> waiting = source.from(cut);
            if (waiting.stream().mapToLong(Backlog.Block::spanNanos).sum() < KEY_FRAME_PATIENCE_NANOS) {
                return null;
            }
            start = cut;
        }
        shown.onOtherEncoding();
        StreamGate gate = new StreamGate(start, program);
        gate.awaitUnitStarts();
        return gate;
    }

    private static long timeCut(ShownContent shown, Backlog source) {
        return TimeCut.byClock(source, shown.backlog)
                .orElseGet(() -> TimeCut.byArrival(source, shown.backlog.last().arrivalNanos()));
    }

    /** The position of the first key frame within a span from a position. */
    private static long keyFrame(Backlog source, long from, long withinNanos) {
        long passedNanos = 0;
        for (Backlog.Block block : source.from(from)) {
            EntryPoints entryPoints = new EntryPoints(block.pids().program);
            for (long position = Math.max(from, block.start()); position < block.end(); position++) {
                if (entryPoints.isAt(block.packets(), block.offsetOf(position))) {
                    return position;
                }
            }
            passedNanos += block.spanNanos();
            if (passedNanos > withinNanos) {
                break;
            }
        }
        return TimeCut.NOT_YET;
    }
}
