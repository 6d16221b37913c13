package org.mendcast.engine.si;

import java.util.HashMap;
import java.util.Map;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.ProgramFollower;
import org.mendcast.engine.psi.SectionPacketizer;
import org.mendcast.engine.psi.Sections;
import org.mendcast.engine.testing.FuzzInput;
import org.mendcast.engine.ts.TsPacket;
import org.mendcast.engine.tuner.TunerChannel;

/** PSI, DVB SI and PSIP tables with any content. They get true CRCs, or the fuzzer would never reach a parser. */
public final class TableFuzzer implements GuideListener {
    private static final int[] PIDS = {0x00, 0x10, 0x11, 0x12, 0x14, 0x1FFB, 0x100, 0x101};

    public static void fuzzerTestOneInput(byte[] bytes) {
        FuzzInput input = new FuzzInput(bytes);
        ServiceScanner scanner = new ServiceScanner();
        GuideCollector guide = new GuideCollector(DvbText.STANDARD, new TableFuzzer());
        ProgramFollower follower = new ProgramFollower(TunerChannel.UNKNOWN, program -> {
            program.streams().forEach(ElementaryStream::kind);
            program.hasConditionalAccess();
        });
        Map<Integer, SectionPacketizer> packetizers = new HashMap<>();
        while (input.hasMore()) {
            SectionPacketizer packetizer = packetizers.computeIfAbsent(input.choose(PIDS), SectionPacketizer::new);
            byte[] section = Sections.build(
                    input.u8(), input.u8() % 3, input.u8() % 2, input.u8() % 2, input.u8() % 2, input.piece(1000));
            byte[] packets = packetizer.packetize(section);
            for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
                scanner.onPacket(packets, at);
                guide.onPacket(packets, at);
                follower.onPacket(packets, at);
            }
            scanner.isComplete();
        }
        scanner.services();
    }

    @Override
    public boolean wants(Subject subject) {
        return true;
    }

    @Override
    public void onEvent(Subject subject, GuideEvent event) {}
}
