package org.mendcast.engine.si;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.MultiplexFollower;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.psi.Section;
import org.mendcast.engine.psi.SectionAssembler;
import org.mendcast.engine.psi.TableCollector;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** Learns a multiplex's services from PAT, PMT, SDT, NIT and VCT. Give it all packets, and ask at any time. */
public final class ServiceScanner implements PacketSink {
    private final DvbText text;
    private final MultiplexFollower multiplex = new MultiplexFollower(program -> {});
    private final TableCollector sdt = new TableCollector();
    private final TableCollector nit = new TableCollector();
    private final TableCollector vct = new TableCollector();
    private final SectionAssembler sdtAssembler = collecting(sdt, id -> id == Sdt.TABLE_ID);
    private final SectionAssembler nitAssembler = collecting(nit, id -> id == Nit.TABLE_ID);
    private final SectionAssembler vctAssembler = collecting(vct, VirtualChannel::isTable);

    public ServiceScanner() {
        this(DvbText.STANDARD);
    }

    ServiceScanner(DvbText text) {
        this.text = text;
    }

    @Override
    public void onPacket(byte[] bytes, int offset) {
        multiplex.onPacket(bytes, offset);
        switch (TsPacket.pid(bytes, offset)) {
            case Sdt.PID -> sdtAssembler.onPacket(bytes, offset);
            case Nit.PID -> nitAssembler.onPacket(bytes, offset);
            case VirtualChannel.PSIP_PID -> vctAssembler.onPacket(bytes, offset);
            default -> {}
        }
    }

    /** Whether every table has come. Many streams lack one for good, so also stop after the NIT's cycle of 10 s. */
    public boolean isComplete() {
        return multiplex.isComplete() && (vct.isWhole() || (sdt.isWhole() && nit.isWhole()));
    }

    /** One service for each program of the PAT, in its order. */
    public List<Service> services() {
        return multiplex.pat().map(this::describe).orElse(List.of());
    }

    private List<Service> describe(Pat pat) {
        boolean isdb = nit.sections().stream().anyMatch(section -> Nit.isInternationalIsdb(section, section.length));
        Sdt described = Sdt.parse(sdt.sections(), isdb ? text.forIsdb() : text);
        List<Integer> serviceIds =
                pat.programs().stream().map(Pat.Program::number).toList();
        Map<Integer, Nit.LogicalChannel> numbers =
                Nit.channels(nit.sections(), pat.transportStreamId(), described.originalNetworkId(), serviceIds);
        List<VirtualChannel> virtualChannels = VirtualChannel.parse(vct.sections());
        List<ProgramMap> programs = multiplex.programs();
        return serviceIds.stream()
                .map(number -> new Evidence(
                                programs.stream()
                                        .filter(program -> program.programNumber() == number)
                                        .findFirst(),
                                Optional.ofNullable(described.services().get(number)),
                                Optional.ofNullable(numbers.get(number)),
                                virtualChannels.stream()
                                        .filter(channel -> channel.programNumber() == number)
                                        .findFirst())
                        .toService(pat.transportStreamId(), number))
                .toList();
    }

    private static SectionAssembler collecting(TableCollector table, IntPredicate tableId) {
        return new SectionAssembler((section, length) -> {
            if (tableId.test(Section.tableId(section)) && Section.isCurrent(section, length)) {
                table.add(section, length);
            }
        });
    }

    /** What each table says of one program. */
    private record Evidence(
            Optional<ProgramMap> program,
            Optional<Sdt.Entry> dvb,
            Optional<Nit.LogicalChannel> logical,
            Optional<VirtualChannel> atsc) {

        Service toService(int transportStreamId, int programNumber) {
            return new Service(
                    transportStreamId,
                    programNumber,
                    atsc.map(VirtualChannel::name)
                            .or(() -> dvb.map(Sdt.Entry::name))
                            .orElse(""),
                    atsc.map(VirtualChannel::number)
                            .or(() -> logical.map(Nit.LogicalChannel::number))
                            .orElse(""),
                    kind(),
                    dvb.filter(Sdt.Entry::isHighDefinition).isPresent(),
                    program.map(ProgramMap::hasConditionalAccess)
                            .or(() -> atsc.map(VirtualChannel::scrambled))
                            .or(() -> dvb.map(Sdt.Entry::scrambled))
                            .orElse(false),
                    atsc.map(VirtualChannel::hidden)
                            .or(() -> logical.map(it -> !it.visible()))
                            .orElse(false),
                    first(ElementaryStream.Kind.VIDEO).map(CodecNames::of).orElse(""),
                    first(ElementaryStream.Kind.AUDIO).map(CodecNames::of).orElse(""),
                    program);
        }

        /** The declared type comes first: a part-time channel has no video while it is off the air. */
        private Service.Kind kind() {
            int atscType = atsc.map(VirtualChannel::serviceType).orElse(0);
            if (atscType == VirtualChannel.AUDIO
                    || dvb.filter(Sdt.Entry::isRadio).isPresent()) {
                return Service.Kind.RADIO;
            }
            if (atscType == VirtualChannel.TELEVISION
                    || dvb.filter(Sdt.Entry::isTelevision).isPresent()
                    || first(ElementaryStream.Kind.VIDEO).isPresent()) {
                return Service.Kind.TELEVISION;
            }
            return first(ElementaryStream.Kind.AUDIO).isPresent() ? Service.Kind.RADIO : Service.Kind.OTHER;
        }

        private Optional<ElementaryStream> first(ElementaryStream.Kind kind) {
            return program.flatMap(map -> map.streams().stream()
                    .filter(stream -> stream.kind() == kind)
                    .findFirst());
        }
    }
}
