package org.mendcast.engine.frames;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.Continuity;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

/**
 * The recent past of a stream, as it was before any frame was mended. Asleep, it only keeps references to the last
 * blocks and watches counters. Asked for its tracks, it cuts that backlog into chunks and goes on cutting until it is
 * put to sleep again.
 */
final class Intake {
    /** Streams past this many in a multiplex are passed through unread. */
    private static final int MAX_STREAMS = 256;

    private static final long SWEEP_NANOS = 500_000_000;

    /** How much of the backlog and of the tracks is kept. {@code maxBytes} holds for each. */
    record Limits(long backlogNanos, long historyNanos, long maxBytes) {}

    private record Milestone(long sequence, long nanos) {}

    private static final class Stream {
        final int pid;
        final Codec codec;
        final int clockPid;
        final Continuity continuity = new Continuity();

        @Nullable
        Track track;

        Stream(int pid, Codec codec, int clockPid) {
            this.pid = pid;
            this.codec = codec;
            this.clockPid = clockPid;
        }
    }

    private final Limits limits;
    private final Overflows overflows;
    private final ArrayDeque<Block> backlog = new ArrayDeque<>();
    private final ArrayDeque<Milestone> milestones = new ArrayDeque<>();
    private final @Nullable Stream[] byPid = new Stream[TsPacket.PID_COUNT];
    private final List<Stream> streams = new ArrayList<>();
    private final List<Track> tracks = new ArrayList<>();
    private final ClockJumps jumps = new ClockJumps();
    private boolean awake;
    private boolean ended;
    private long backlogBytes;
    private long nextSequence;

    Intake(Limits limits, Overflows overflows) {
        this.limits = limits;
        this.overflows = overflows;
    }

    /** Streams that stay as they were keep their tracks. */
    void setPrograms(List<ProgramMap> programs) {
        List<Stream> former = List.copyOf(streams);
        former.forEach(stream -> byPid[stream.pid] = null);
        streams.clear();
        for (ProgramMap program : programs) {
            for (ElementaryStream listed : program.streams()) {
                Codec codec = Codec.of(listed).orElse(null);
                if (codec != null && byPid[listed.pid()] == null && streams.size() < MAX_STREAMS) {
                    Stream stream = former.stream()
                            .filter(old -> old.pid == listed.pid() && old.codec == codec)
                            .filter(old -> old.clockPid == program.pcrPid())
                            .findFirst()
                            .orElseGet(() -> new Stream(listed.pid(), codec, program.pcrPid()));
                    byPid[stream.pid] = stream;
                    streams.add(stream);
                }
            }
        }
        if (awake) {
            openTracks();
        }
    }

    Block add(byte[] packets, long arrivalNanos, long nowNanos) {
        Block block = new Block(packets, nextSequence, arrivalNanos);
        nextSequence = block.endSequence();
        for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
            Stream stream = streamOf(packets, at);
            if (stream != null) {
                boolean lost = stream.continuity.accept(packets, at) == Continuity.Step.LOSS;
                block.lostPackets += lost && !TsPacket.isScrambled(packets, at) ? stream.continuity.lostPackets() : 0;
                if (stream.track != null) {
                    stream.track.accept(packets, at, block.sequenceAt(at));
                }
            }
        }
        backlog.addLast(block);
        backlogBytes += packets.length;
        trimBacklog(arrivalNanos);
        if (awake) {
            readClocks(block);
            trimTracks(block.firstSequence, nowNanos);
        }
        return block;
    }

    /** Wakes the intake. The list is a view. */
    List<Track> tracks() {
        wake();
        return tracks;
    }

    @Nullable
    Track track(int pid) {
        return tracks().stream().filter(track -> track.pid() == pid).findFirst().orElse(null);
    }

    /** The PID with the PCRs for a track. */
    int clockPid(Track track) {
        Stream stream = byPid[track.pid()];
        return stream == null ? TsPacket.NULL_PID : stream.clockPid;
    }

    ClockJumps jumps() {
        return jumps;
    }

    /** Hashes of the backlog's packets that have a PCR, oldest first. No other multiplex has the same. */
    List<Integer> packetPrints() {
        List<Integer> prints = new ArrayList<>();
        for (Block block : backlog) {
            for (int at = 0; at < block.packets.length; at += TsPacket.SIZE) {
                if (TsPacket.hasPcr(block.packets, at)) {
                    prints.add((int) Chunk.hashOf(block.packets, at, TsPacket.SIZE));
                }
            }
        }
        return prints;
    }

    void wake() {
        if (!awake) {
            awake = true;
            backlog.forEach(this::readClocks);
            openTracks();
        }
    }

    void sleep() {
        if (awake) {
            awake = false;
            streams.forEach(stream -> stream.track = null);
            tracks.clear();
            milestones.clear();
            jumps.clear();
        }
    }

    /** Drops everything that has been received. */
    void forget() {
        sleep();
        backlog.clear();
        backlogBytes = 0;
    }

    /** No more packets will come. */
    void finish() {
        tracks().forEach(Track::finish);
        ended = true;
    }

    boolean hasEnded() {
        return ended;
    }

    private @Nullable Stream streamOf(byte[] packets, int at) {
        return TsPacket.isFlagged(packets, at) ? null : byPid[TsPacket.pid(packets, at)];
    }

    private void openTracks() {
        tracks.clear();
        for (Stream stream : streams) {
            Track track = stream.track;
            if (track == null) {
                track = new Track(stream.pid, stream.codec);
                stream.track = track;
                for (Block block : backlog) {
                    for (int at = 0; at < block.packets.length; at += TsPacket.SIZE) {
                        if (streamOf(block.packets, at) == stream) {
                            track.accept(block.packets, at, block.sequenceAt(at));
                        }
                    }
                }
            }
            tracks.add(track);
        }
    }

    private void readClocks(Block block) {
        for (int at = 0; at < block.packets.length; at += TsPacket.SIZE) {
            if (TsPacket.hasPcr(block.packets, at) && !TsPacket.isFlagged(block.packets, at)) {
                jumps.onPcr(block.packets, at, block.sequenceAt(at));
            }
        }
    }

    private void trimBacklog(long newestNanos) {
        while (!backlog.isEmpty()) {
            boolean old = newestNanos - backlog.getFirst().arrivalNanos > limits.backlogNanos();
            if (!old && backlogBytes <= limits.maxBytes()) {
                return;
            }
            if (!old) {
                overflows.count(Overflows.Limit.HISTORY);
            }
            backlogBytes -= backlog.removeFirst().packets.length;
        }
    }

    private void trimTracks(long sequence, long nowNanos) {
        if (milestones.isEmpty() || nowNanos - milestones.getLast().nanos() >= SWEEP_NANOS) {
            milestones.addLast(new Milestone(sequence, nowNanos));
            // Milestones are counted, not aged, so that the frames before an outage are still there after it.
            while (milestones.size() > limits.historyNanos() / SWEEP_NANOS) {
                forgetBefore(milestones.removeFirst().sequence());
            }
        }
        while (memoryBytes() > limits.maxBytes()) {
            overflows.count(Overflows.Limit.HISTORY);
            if (milestones.isEmpty()) {
                forgetBefore(nextSequence);
                return;
            }
            forgetBefore(milestones.removeFirst().sequence());
        }
    }

    private long memoryBytes() {
        return tracks.stream().mapToLong(Track::memoryBytes).sum();
    }

    private void forgetBefore(long sequence) {
        tracks.forEach(track -> track.forgetBefore(sequence));
        jumps.forgetBefore(sequence);
    }
}
