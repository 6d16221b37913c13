package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.mendcast.engine.frames.Message.Pair;
import org.mendcast.engine.frames.Message.Sample;
import org.mendcast.engine.frames.Message.Samples;
import org.mendcast.engine.ts.Clock90kHz;

/**
 * Shows that two households receive the same coded frames, and how far apart their clocks are. The asker samples chunks
 * of different frames; the helper must have three of them, all the same time away. Black, silence and test tones
 * repeat and so tell no time: a stream that has nothing else is paired only at a distance that another has proven.
 */
final class Proof {
    private static final long SAMPLED_TICKS = Clock90kHz.fromMillis(3000);
    private static final int LEAST_SAMPLE_BYTES = 24;
    private static final int LEAST_AGREEING = 3;

    /** Where one stream's samples occur in one track. */
    private static final class Evidence {
        final Samples stream;
        final Track track;
        private final Map<Integer, List<Long>> ticksByProof = new HashMap<>();

        Evidence(Samples stream, Track track) {
            this.stream = stream;
            this.track = track;
            stream.samples().forEach(sample -> ticksByProof.put(sample.proof(), new ArrayList<>()));
            for (Chunk chunk : track.chunks()) {
                List<Long> ticks = isTelling(chunk) && !chunk.isGivenAway() ? ticksByProof.get(proofOf(chunk)) : null;
                if (ticks != null) {
                    ticks.add(chunk.frameTicks());
                }
            }
        }

        /** By samples that occur just once. After a clock has jumped, the latest of them count. */
        Optional<Long> provenOffset() {
            for (int i = stream.samples().size() - 1; i >= 0; i--) {
                Sample sample = stream.samples().get(i);
                List<Long> places = places(sample);
                long offsetTicks = places.size() == 1 ? Clock90kHz.wrap(places.get(0) - sample.ticks()) : 0;
                if (places.size() == 1 && agreeing(offsetTicks, true).size() >= LEAST_AGREEING) {
                    return Optional.of(offsetTicks);
                }
            }
            return Optional.empty();
        }

        /** The times of the sampled frames that the track has at this distance. */
        Set<Long> agreeing(long offsetTicks, boolean onlyUnique) {
            return stream.samples().stream()
                    .filter(sample -> !onlyUnique || places(sample).size() == 1)
                    .filter(sample ->
                            places(sample).stream().anyMatch(ticks -> Ticks.same(ticks, sample.ticks() + offsetTicks)))
                    .map(Sample::ticks)
                    .collect(Collectors.toSet());
        }

        private List<Long> places(Sample sample) {
            return ticksByProof.getOrDefault(sample.proof(), List.of());
        }
    }

    private Proof() {}

    /** Samples of each track that has enough of them. */
    static List<Samples> sample(List<Track> tracks) {
        return tracks.stream()
                .map(track -> new Samples(track.pid(), track.codec().number(), sample(track)))
                .filter(stream -> stream.samples().size() >= LEAST_AGREEING)
                .toList();
    }

    /** For each sampled stream, the track that it is shown to be, if any. */
    static List<Pair> match(List<Samples> streams, List<Track> tracks) {
        List<List<Evidence>> byStream = streams.stream()
                .map(stream -> tracks.stream()
                        .filter(track -> track.codec().number() == stream.codec())
                        .map(track -> new Evidence(stream, track))
                        .toList())
                .toList();
        List<Long> offsets = byStream.stream()
                .flatMap(List::stream)
                .flatMap(evidence -> evidence.provenOffset().stream())
                .distinct()
                .toList();
        List<Pair> pairs = new ArrayList<>();
        for (List<Evidence> candidates : byStream) {
            Pair best = null;
            long bestScore = 0;
            for (Evidence evidence : candidates) {
                // Silent tracks cannot be told apart, so they are paired in the order of their PMTs.
                boolean taken = pairs.stream().anyMatch(pair -> pair.helperPid() == evidence.track.pid());
                for (long offsetTicks : evidence.provenOffset().map(List::of).orElse(offsets)) {
                    long frames = evidence.agreeing(offsetTicks, false).size();
                    long score = 2 * frames + (taken ? 0 : 1);
                    if (frames >= LEAST_AGREEING && score > bestScore) {
                        best = new Pair(evidence.stream.pid(), evidence.track.pid(), offsetTicks);
                        bestScore = score;
                    }
                }
            }
            if (best != null) {
                pairs.add(best);
            }
        }
        return pairs;
    }

    static boolean isTelling(Chunk chunk) {
        return chunk.kind() == Chunk.Kind.PAYLOAD
                && chunk.frameTicks() != Chunk.NO_TIME
                && chunk.content().length >= LEAST_SAMPLE_BYTES;
    }

    /** Up to {@code most} items, evenly spread and with the last among them. */
    static <T> List<T> spread(List<T> items, int most) {
        int count = Math.min(most, items.size());
        List<T> chosen = new ArrayList<>(count);
        for (int i = 1; i <= count; i++) {
            chosen.add(items.get(i * items.size() / count - 1));
        }
        return chosen;
    }

    /** Chunks that occur once, if there are enough. */
    private static List<Sample> sample(Track track) {
        List<Chunk> telling = latestTelling(track);
        Set<Long> seen = new HashSet<>();
        Set<Long> repeated = new HashSet<>();
        for (Chunk chunk : telling) {
            if (!seen.add(chunk.hash())) {
                repeated.add(chunk.hash());
            }
        }
        List<Sample> unique = onePerFrame(telling, repeated);
        return spread(
                unique.size() >= Wire.MAX_SAMPLES / 2 ? unique : onePerFrame(telling, Set.of()), Wire.MAX_SAMPLES);
    }

    private static List<Sample> onePerFrame(List<Chunk> chunks, Set<Long> unwanted) {
        List<Sample> onePerFrame = new ArrayList<>();
        long lastTicks = Chunk.NO_TIME;
        for (Chunk chunk : chunks) {
            if (chunk.frameTicks() != lastTicks && !unwanted.contains(chunk.hash())) {
                onePerFrame.add(new Sample(proofOf(chunk), chunk.frameTicks()));
                lastTicks = chunk.frameTicks();
            }
        }
        return onePerFrame;
    }

    private static List<Chunk> latestTelling(Track track) {
        List<Chunk> chunks = track.chunks();
        List<Chunk> telling = new ArrayList<>();
        for (int i = chunks.size() - 1; i >= 0; i--) {
            Chunk chunk = chunks.get(i);
            if (isTelling(chunk)) {
                if (!telling.isEmpty()
                        && Math.abs(Clock90kHz.between(
                                        chunk.frameTicks(), telling.get(0).frameTicks()))
                                > SAMPLED_TICKS) {
                    break;
                }
                telling.add(chunk);
            }
        }
        Collections.reverse(telling);
        return telling;
    }

    private static int proofOf(Chunk chunk) {
        return (int) (chunk.hash() >>> Integer.SIZE);
    }
}
