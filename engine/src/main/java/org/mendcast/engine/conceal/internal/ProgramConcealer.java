package org.mendcast.engine.conceal.internal;

import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.picture.internal.VideoCoding;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/**
 * Conceals one program: hands each packet to its track, and has the tracks fill the time in which nothing came.
 * A program that is scrambled or has no known codec passes as it is, since nothing in it can set its time line.
 */
final class ProgramConcealer {
    /** A longer step of the clock gets PCRs of ours. They may be 100 ms apart (ISO/IEC 13818-1, 2.7.2). */
    private static final long LONGEST_PCR_STEP_TICKS = Clock90kHz.fromMillis(150);

    private static final long OWN_PCR_STEP_TICKS = Clock90kHz.fromMillis(35);

    /** A track that has fallen this far behind the others has stopped. A decoder's buffer holds no more (2.4.2.6). */
    private static final long OVERDUE_TICKS = Clock90kHz.fromMillis(1000);

    /** Fewer in a row are taken for garbled. */
    private static final int LEAST_SCRAMBLED_PACKETS = 16;

    /** With so many clear packets of sound or picture in a row, scrambling has ended. */
    private static final int LEAST_CLEAR_PACKETS = 2000;

    /** A viewer gets the sound alone if the picture's PID stays empty for this long, or yields no picture. */
    private static final long ABSENT_PICTURE_TICKS = Clock90kHz.fromMillis(2000);

    private static final long USELESS_PICTURE_TICKS = Clock90kHz.fromMillis(6000);

    private final HiddenGapDetector.Joins joins;
    private final ConcealmentCounts counts;
    private final PacketOutput output;
    private final Duration longestOutage;
    private final boolean live;
    private final Map<Integer, Entry> entries = new LinkedHashMap<>();
    private ProgramClock clock;
    private @Nullable ProgramMap program;
    private @Nullable Entry latestEntry;
    private @Nullable Track picture;
    private boolean open;
    private boolean runningOn;
    private boolean scrambled;
    private boolean hasKnownCodec;
    private int clearPackets;
    private boolean pictureIsOnAir;
    private long waitedTicks;
    private long latestPcrTicks;
    private long place;
    private long nextPlace;

    private static final class Entry {
        final int pid;
        final Track track;
        final Object format;
        int scrambledPackets = LEAST_SCRAMBLED_PACKETS - 1;

        Entry(int pid, Track track, Object format) {
            this.pid = pid;
            this.track = track;
            this.format = format;
        }
    }

    /** @param longestOutage that time stamps alone can show; zero for a live stream, whose arrival times tell */
    ProgramConcealer(
            Duration longestOutage, HiddenGapDetector.Joins joins, ConcealmentCounts counts, PacketOutput output) {
        this.longestOutage = longestOutage;
        this.joins = joins;
        this.counts = counts;
        this.output = output;
        live = longestOutage.isZero();
        open = !live;
        clock = new ProgramClock(longestOutage, counts, this::onAdvance);
    }

    /** Lets sound through before the first key frame, for viewers who are watching already. */
    void openAtOnce() {
        open = true;
    }

    /** @param newSources the PIDs whose packets come from elsewhere now */
    void onProgram(ProgramMap next, IntPredicate newSources) {
        program = next;
        Map<Integer, Entry> former = new HashMap<>(entries);
        entries.clear();
        latestEntry = null;
        picture = null;
        Set<ElementaryStream.Kind> kinds = new HashSet<>();
        for (ElementaryStream stream : next.streams()) {
            Object format = TrackMapper.formatOf(stream);
            boolean first = Codec.of(stream).isPresent() && kinds.add(stream.kind());
            Entry entry = former.get(stream.pid());
            if (entry == null || !entry.format.equals(format)) {
                entry = new Entry(stream.pid(), newTrack(stream, first), format);
            } else if (newSources.test(stream.pid())) {
                entry.track.onSourceChange();
            }
            entries.putIfAbsent(stream.pid(), entry);
            picture = first && stream.kind() == ElementaryStream.Kind.VIDEO ? entry.track : picture;
        }
        for (Entry gone : former.values()) {
            if (entries.get(gone.pid) != gone) {
                gone.track.flush();
            }
        }
        open |= picture == null;
        hasKnownCodec = !kinds.isEmpty();
    }

    /** Takes a packet that the program carries and that is not flagged. */
    void onPacket(byte[] bytes, int offset, long at) {
        place = at;
        nextPlace = at + 1;
        Entry entry = entry(TsPacket.pid(bytes, offset));
        if (entry.track instanceof VideoTrack || entry.track instanceof AudioTrack) {
            if (!followScrambling(entry, bytes, offset)) {
                return;
            }
        }
        if (scrambled || !hasKnownCodec) {
            output.write(bytes, offset, at);
            return;
        }
        clock.onPacket();
        byte[] packet = bytes;
        int start = offset;
        if (TsPacket.hasPcr(bytes, offset)
                && entry.pid == Objects.requireNonNull(program).pcrPid()) {
            long pcr90kHz = TsPacket.pcr90kHz(bytes, offset);
            latestPcrTicks = clock.onPcr(pcr90kHz);
            long ticks = Clock90kHz.wrap(latestPcrTicks);
            if (ticks != pcr90kHz) {
                packet = Arrays.copyOfRange(bytes, offset, offset + TsPacket.SIZE);
                start = 0;
                PacketWriter.setPcr(packet, 0, ticks);
            }
        }
        if (!open) {
            awaitPicture(entry, TsPacket.hasPayload(bytes, offset));
        }
        if (open || entry.track == picture) {
            entry.track.onPacket(packet, start, at);
        }
    }

    long nowTicks() {
        return clock.nowTicks();
    }

    long clockReadings() {
        return clock.readings();
    }

    /** Tells how long packets have been coming, which a viewer has spent waiting. */
    void setWaited(long ticks) {
        waitedTicks = ticks;
    }

    /** Tells what time it should be, going by the time in which nothing came. */
    void expect(long ticks) {
        clock.expect(ticks);
    }

    /** Holds the picture and sends silence up to a time, while nothing comes. */
    void runOnTo(long ticks) {
        if (open && !scrambled && hasKnownCodec) {
            runningOn = true;
            place = nextPlace;
            clock.advanceTo(ticks);
            runningOn = false;
        }
    }

    void flush() {
        entries.values().forEach(entry -> entry.track.flush());
    }

    long firstHeldPlace() {
        return entries.values().stream()
                .mapToLong(entry -> entry.track.firstHeldPlace())
                .min()
                .orElse(Long.MAX_VALUE);
    }

    private Entry entry(int pid) {
        if (latestEntry == null || latestEntry.pid != pid) {
            latestEntry = entries.computeIfAbsent(
                    pid, other -> new Entry(other, new PassedTrack(other, false, clock, this::write), ""));
        }
        return latestEntry;
    }

    private Track newTrack(ElementaryStream stream, boolean firstOfKind) {
        TrackContext context = new TrackContext(clock, joins, counts, live);
        Codec codec = Codec.of(stream).orElse(null);
        if (codec != null && codec.isVideo()) {
            return new VideoTrack<>(
                    stream.pid(), VideoCoding.of(codec), firstOfKind, context, this::write, this::openAtOnce);
        }
        if (codec != null) {
            return new AudioTrack(stream.pid(), codec, firstOfKind, context, this::write);
        }
        return stream.kind() == ElementaryStream.Kind.SUBTITLES && stream.type() == TrackMapper.PRIVATE_PES
                ? new SubtitleTrack(stream.pid(), context, this::write)
                : new PassedTrack(stream.pid(), true, clock, this::write);
    }

    private void write(byte[] bytes, int offset, long at) {
        if (open) {
            output.write(bytes, offset, at);
        }
    }

    private void awaitPicture(Entry entry, boolean hasPayload) {
        pictureIsOnAir |= entry.track == picture && hasPayload;
        open = waitedTicks > (pictureIsOnAir ? USELESS_PICTURE_TICKS : ABSENT_PICTURE_TICKS);
    }

    /** Returns false for a packet that is to be dropped as garbled. */
    private boolean followScrambling(Entry entry, byte[] bytes, int offset) {
        if (!TsPacket.hasPayload(bytes, offset)) {
            return true;
        }
        if (!TsPacket.isScrambled(bytes, offset)) {
            entry.scrambledPackets = 0;
            if (scrambled && ++clearPackets >= LEAST_CLEAR_PACKETS) {
                scrambled = false;
                entries.clear();
                latestPcrTicks = 0;
                clock = new ProgramClock(longestOutage, counts, this::onAdvance);
                onProgram(Objects.requireNonNull(program), pid -> false);
                output.write(bytes, offset, place);
                return false;
            }
            return true;
        }
        clearPackets = 0;
        if (!scrambled && ++entry.scrambledPackets >= LEAST_SCRAMBLED_PACKETS) {
            flush();
            scrambled = true;
            open = true;
        }
        return scrambled;
    }

    private void onAdvance(long fromTicks, long toTicks) {
        if (!open) {

            return;
        }
        long pcrTicks = Math.max(latestPcrTicks, fromTicks - LONGEST_PCR_STEP_TICKS);
        if (!runningOn && toTicks - pcrTicks <= LONGEST_PCR_STEP_TICKS) {
            fill(toTicks - OVERDUE_TICKS, toTicks);
            return;
        }
        int pcrPid = Objects.requireNonNull(program).pcrPid();
        int steps = (int) ((toTicks - pcrTicks - 1) / OWN_PCR_STEP_TICKS + 1);
        for (int step = 1; step <= (runningOn ? steps : steps - 1); step++) {
            long ticks = pcrTicks + (toTicks - pcrTicks) * step / steps;
            latestPcrTicks = ticks;
            fill(ticks, runningOn ? Long.MAX_VALUE / 2 : toTicks);
            if (pcrPid != TsPacket.NULL_PID && clock.hasPcr()) {
                entry(pcrPid).track.addPcr(ticks, place);
            }
        }
    }

    private void fill(long clockTicks, long sureTicks) {
        for (Entry entry : entries.values()) {
            entry.track.fill(clockTicks, sureTicks, place);
        }
    }
}
