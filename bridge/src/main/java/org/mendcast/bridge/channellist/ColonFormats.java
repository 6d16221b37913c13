package org.mendcast.bridge.channellist;

import java.util.Arrays;
import java.util.List;

/** The two formats called {@code channels.conf}, which have one service to a line. Each line tells which it is in. */
final class ColonFormats implements Format {
    private final ChannelList list;
    private final VdrLines vdr;

    ColonFormats(ChannelList list, List<String> satellites) {
        this.list = list;
        this.vdr = new VdrLines(satellites);
    }

    @Override
    public void onLine(int number, String line) {
        List<String> fields =
                Arrays.stream(line.split(":", -1)).map(String::strip).toList();
        if (VdrLines.recognises(fields)) {
            list.add(vdr.parse(fields));
        } else if (ZapLines.recognises(fields)) {
            list.add(ZapLines.parse(fields));
        } else if (line.startsWith(":")) {
            vdr.onGroup(line);
        } else {
            // If it was meant as a channel, those after it keep the numbers that they have in VDR.
            vdr.skipNumberIf(fields.size() > 2);
            throw new IllegalArgumentException("it is not a channel in dvbv5, zap or VDR format");
        }
    }
}
