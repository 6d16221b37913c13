package org.mendcast.bridge.dvb;

import java.util.List;
import java.util.regex.Pattern;

/** The two formats called {@code channels.conf}, which have one service to a line. Each line tells which it is in. */
final class ColonFormats implements ListFormat {
    /** Only after the last field: a name may hold these signs. */
    private static final Pattern TRAILING_COMMENT = Pattern.compile("(?<=\\d)\\s++[#;][^:]*+$");

    private final ChannelList list;
    private final VdrLines vdr;

    ColonFormats(ChannelList list, List<String> satellites) {
        this.list = list;
        this.vdr = new VdrLines(satellites);
    }

    @Override
    public void onLine(int number, String line) {
        List<String> spaced =
                List.of(TRAILING_COMMENT.matcher(line).replaceFirst("").split(":", -1));
        List<String> fields = spaced.stream().map(String::strip).toList();
        if (VdrLines.recognises(fields)) {
            list.add(vdr.parse(fields));
        } else if (ZapLines.recognises(spaced)) {
            list.add(ZapLines.parse(spaced));
        } else if (line.startsWith(":")) {
            vdr.onGroup(line);
        } else {
            // If it was meant as a channel, those after it keep the numbers that they have in VDR.
            vdr.skipNumberIf(fields.size() > 2);
            throw new IllegalArgumentException("it is not a channel in dvbv5, zap or VDR format");
        }
    }
}
