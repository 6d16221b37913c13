package org.mendcast.engine.psi;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** Follows the PAT and the PMT of every program in a stream. Give it all packets. */
public final class MultiplexFollower implements PacketSink {
    /** Programs past this many in a PAT are not followed. Real multiplexes stay under 200. */
    static final int MAX_PROGRAMS = 1024;

    private final Consumer<ProgramMap> onChange;
    private final Consumer<ProgramMap> onRepeat;
    private final TableCollector patSections = new TableCollector();
    private final SectionAssembler patAssembler = new SectionAssembler(this::onPatSection);
    private final List<Entry> entries = new ArrayList<>();
    private @Nullable SectionAssembler[] pmtAssemblers = new SectionAssembler[0];
    private @Nullable Pat pat;

    /** The listener hears of each program when its PMT first arrives and whenever its map changes. */
    public MultiplexFollower(Consumer<ProgramMap> onChange) {
        this(onChange, map -> {});
    }

    MultiplexFollower(Consumer<ProgramMap> onChange, Consumer<ProgramMap> onRepeat) {
        this.onChange = onChange;
        this.onRepeat = onRepeat;
    }

    @Override
    public void onPacket(byte[] bytes, int offset) {
        int pid = TsPacket.pid(bytes, offset);
        if (pid == TsPacket.PAT_PID) {
            patAssembler.onPacket(bytes, offset);
        } else if (pid < pmtAssemblers.length) {
            SectionAssembler assembler = pmtAssemblers[pid];
            if (assembler != null) {
                assembler.onPacket(bytes, offset);
            }
        }
    }

    public Optional<Pat> pat() {
        return Optional.ofNullable(pat);
    }

    /** The programs of the current PAT whose PMT has arrived, in the PAT's order. */
    public List<ProgramMap> programs() {
        return entries.stream().map(entry -> entry.map).filter(Objects::nonNull).toList();
    }

    /** Whether a PAT has arrived, and a PMT for each of its programs. */
    public boolean isComplete() {
        return pat != null && entries.stream().allMatch(entry -> entry.map != null);
    }

    /** The program's place in the current PAT, or -1. */
    int indexOf(int programNumber) {
        for (int i = 0; i < entries.size(); i++) {
            if (entries.get(i).program.number() == programNumber) {
                return i;
            }
        }
        return -1;
    }

    private void onPatSection(byte[] section, int length) {
        if (Section.tableId(section) != Pat.TABLE_ID
                || !Section.isCurrent(section, length)
                || !patSections.add(section, length)) {
            return;
        }
        Pat next = Pat.parse(patSections.sections());
        boolean sameStream = pat != null && pat.transportStreamId() == next.transportStreamId();
        List<Entry> former = sameStream ? List.copyOf(entries) : List.of();
        pat = next;
        entries.clear();
        next.programs().stream()
                .limit(MAX_PROGRAMS)
                .map(program -> former.stream()
                        .filter(entry -> entry.program.equals(program))
                        .findFirst()
                        .orElseGet(() -> new Entry(next.transportStreamId(), program)))
                .forEach(entries::add);
        listenToPmtPids();
    }

    private void listenToPmtPids() {
        @Nullable SectionAssembler[] former = pmtAssemblers;
        int highest =
                entries.stream().mapToInt(entry -> entry.program.pmtPid()).max().orElse(0);
        pmtAssemblers = new SectionAssembler[highest + 1];
        for (Entry entry : entries) {
            int pid = entry.program.pmtPid();
            pmtAssemblers[pid] = pid < former.length && former[pid] != null
                    ? former[pid]
                    : new SectionAssembler((section, length) -> onPmtSection(pid, section, length));
        }
    }

    private void onPmtSection(int pid, byte[] section, int length) {
        if (Section.tableId(section) != Pmt.TABLE_ID || !Section.isCurrent(section, length)) {
            return;
        }
        int index = indexOf(Section.tableIdExtension(section));
        if (index < 0 || entries.get(index).program.pmtPid() != pid) {
            return;
        }
        Entry entry = entries.get(index);
        if (entry.map != null && entry.map.hasSection(section, length)) {
            onRepeat.accept(entry.map);
            return;
        }
        ProgramMap.parse(entry.transportStreamId, pid, section, length).ifPresent(map -> {
            entry.map = map;
            onChange.accept(map);
        });
    }

    private static final class Entry {
        final int transportStreamId;
        final Pat.Program program;

        @Nullable
        ProgramMap map;

        Entry(int transportStreamId, Pat.Program program) {
            this.transportStreamId = transportStreamId;
            this.program = program;
        }
    }
}
