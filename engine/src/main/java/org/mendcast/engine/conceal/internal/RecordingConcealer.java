package org.mendcast.engine.conceal.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.psi.MultiplexFollower;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.psi.SectionPacketizer;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/**
 * Conceals every program of a recording. Give it all packets, flagged ones too, and then call {@link #finish}. Packets
 * keep their order, and those that belong to no program pass as they are.
 */
public final class RecordingConcealer implements PacketSink {
    /** Time stamps that step further after a loss are taken for another recording, and the gap is closed. */
    private static final Duration LONGEST_OUTAGE = Duration.ofMinutes(10);

    /** How far the start is read for the PMTs, which many recordings do not have for all programs: 8 MB. */
    private static final int MAX_OPENING_PACKETS = 44_000;

    /** Further programs pass as they are. */
    private static final int MAX_PROGRAMS = 256;

    private static final int RELEASE_INTERVAL_PACKETS = 256;

    private final ConcealmentCounts counts = new ConcealmentCounts();
    private final HiddenGapDetector.Joins joins = new HiddenGapDetector.Joins(counts);
    private final HiddenGapDetector detector = new HiddenGapDetector(joins);
    private final BitSet usedPids = new BitSet();
    private final Map<Integer, Program> programs = new LinkedHashMap<>();
    private final @Nullable Program[] owners = new Program[TsPacket.PID_COUNT];
    private final Map<Integer, SectionPacketizer> rewrittenPmts = new HashMap<>();
    private final Interleaver interleaver;
    private final MultiplexFollower tables = new MultiplexFollower(this::onProgram);
    private final MultiplexFollower openingTables = new MultiplexFollower(this::onFirstMap);
    private @Nullable List<byte[]> opening = new ArrayList<>();
    private long place;

    private final class Program {
        final TrackMapper mapper = new TrackMapper(usedPids, counts);
        final ProgramConcealer concealer = new ProgramConcealer(LONGEST_OUTAGE, joins, counts, interleaver);
        ProgramMap broadcast;
        ProgramMap served;

        Program(ProgramMap first) {
            broadcast = first;
            served = first;
        }
    }

    public RecordingConcealer(PacketSink output) {
        interleaver = new Interleaver(output, counts);
    }

    /** Summed over the programs. */
    public ConcealmentCounts counts() {
        return counts;
    }

    @Override
    public void onPacket(byte[] bytes, int offset) {
        byte[] packet = Arrays.copyOfRange(bytes, offset, offset + TsPacket.SIZE);
        if (opening == null) {
            accept(packet);
            return;
        }
        opening.add(packet);
        openingTables.onPacket(packet, 0);
        if (openingTables.isComplete() || opening.size() == MAX_OPENING_PACKETS) {
            endOpening();
        }
    }

    public void finish() {
        endOpening();
        programs.values().forEach(program -> program.concealer.flush());
        interleaver.releaseBefore(Long.MAX_VALUE);
    }

    private void endOpening() {
        List<byte[]> packets = opening == null ? List.of() : opening;
        opening = null;
        packets.forEach(this::accept);
    }

    private void accept(byte[] packet) {
        detector.onPacket(packet, 0);
        if (TsPacket.isFlagged(packet, 0)) {
            return;
        }
        tables.onPacket(packet, 0);
        int pid = TsPacket.pid(packet, 0);
        Program owner = owners[pid];
        SectionPacketizer pmt = owner == null ? rewrittenPmts.get(pid) : null;
        place++;
        if (owner != null) {
            int servedPid = owner.mapper.isIdentity() ? pid : owner.mapper.servedPid(pid);
            if (servedPid >= 0) {
                PacketWriter.setPid(packet, 0, servedPid);
                owner.concealer.onPacket(packet, 0, place);
            }
        } else if (pmt != null) {
            writePmts(pmt, TsPacket.startsPayloadUnit(packet, 0));
        } else if (!usedPids.get(pid) || programs.values().stream().noneMatch(each -> each.served.carries(pid))) {
            interleaver.write(packet, 0, place);
        }
        if (place % RELEASE_INTERVAL_PACKETS == 0) {
            interleaver.releaseBefore(programs.values().stream()
                    .mapToLong(program -> program.concealer.firstHeldPlace())
                    .reduce(place, Math::min));
        }
    }

    private void writePmts(SectionPacketizer packetizer, boolean due) {
        for (Program program : programs.values()) {
            if (due && program.broadcast.pmtPid() == packetizer.pid()) {
                byte[] packets = packetizer.packetize(program.served.pmtSection());
                for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
                    interleaver.write(packets, at, place);
                }
            }
        }
    }

    private void onFirstMap(ProgramMap map) {
        if (!programs.containsKey(map.programNumber())) {
            onProgram(map);
        }
    }

    private void onProgram(ProgramMap map) {
        Program program = programs.get(map.programNumber());
        if (program == null && programs.size() == MAX_PROGRAMS) {
            counts.count(ConcealmentCounts.Limit.TRACKS);
            return;
        }
        if (program == null) {
            program = new Program(map);
            programs.put(map.programNumber(), program);
        } else if (program.broadcast.equals(map)) {
            return;
        }
        program.broadcast = map;
        program.served = program.mapper.map(map);
        program.concealer.onProgram(program.served, program.mapper::hasNewSource);
        if (!program.served.pmt().equals(map.pmt())) {
            rewrittenPmts.computeIfAbsent(map.pmtPid(), SectionPacketizer::new);
        }
        assignPids();
    }

    /** A PID that several programs share goes with the first that is still on the air. */
    private void assignPids() {
        Arrays.fill(owners, null);
        Set<Integer> listed = tables.pat().stream()
                .flatMap(pat -> pat.programs().stream())
                .map(Pat.Program::number)
                .collect(Collectors.toSet());
        for (Program program : programs.values()) {
            if (!listed.isEmpty() && !listed.contains(program.broadcast.programNumber())) {
                program.concealer.flush();
                continue;
            }
            for (int pid = 0; pid < TsPacket.PID_COUNT; pid++) {
                owners[pid] = owners[pid] == null && program.broadcast.carries(pid) ? program : owners[pid];
            }
        }
    }
}
