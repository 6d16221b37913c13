package org.mendcast.bridge.dvb;

import java.nio.charset.StandardCharsets;
import java.util.List;
import org.mendcast.engine.testing.FuzzInput;

/** Channel lists in every format: any bytes, and true lists with a piece replaced. Tunings must read back. */
public final class ChannelListFuzzer {
    private static final List<String> LISTS = List.of(
            "",
            "[One]\nSERVICE_ID = 1\nVIDEO_PID = 101\nAUDIO_PID = 102 103\n"
                    + "FREQUENCY = 474000000\nBANDWIDTH_HZ = 8000000\nDELIVERY_SYSTEM = DVBT2\n",
            "One;Net:474000:B8C23D0G32M64S1T8Y0:T:0:101=2:102=eng@3;103=eng:0:0:4164:9018:4164:0\n",
            "One;Net:11494:HC23M5O35P0S1:S19.2E:22000:5101=27:5102=deu@3:5104:0:10301:1:1019:0\n",
            "One:474000000:INVERSION_AUTO:BANDWIDTH_8_MHZ:FEC_2_3:FEC_AUTO:QAM_64:"
                    + "TRANSMISSION_MODE_8K:GUARD_INTERVAL_1_32:HIERARCHY_NONE:101:102:1\n",
            "One:346000000:INVERSION_AUTO:6900000:FEC_NONE:QAM_256:101:102:1\n",
            "One:11836:h:0:27500:101:102:28106\n",
            "One:533000000:8VSB:49:52:3\n");

    public static void fuzzerTestOneInput(byte[] bytes) {
        FuzzInput input = new FuzzInput(bytes);
        StringBuilder text = new StringBuilder(LISTS.get(input.u8() % LISTS.size()));
        for (int edits = 0; input.hasMore() && edits < 4; edits++) {
            int from = input.u8() % (text.length() + 1);
            text.replace(from, from + input.u8() % 12, new String(input.piece(200), StandardCharsets.ISO_8859_1));
        }
        ChannelList list = read(text.toString().getBytes(StandardCharsets.ISO_8859_1));
        list.complaint();
        for (Tuning tuning : list.multiplexes()) {
            tuning.label();
            List<Tuning> again = read(tuning.toSection("One").getBytes(StandardCharsets.UTF_8))
                    .multiplexes();
            if (again.size() != 1 || again.get(0).frequencyHz() != tuning.frequencyHz()) {
                throw new AssertionError(tuning + " reads back as " + again);
            }
        }
    }

    private static ChannelList read(byte[] content) {
        return ChannelList.read(content, List.of());
    }
}
