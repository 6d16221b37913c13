package org.mendcast.hdhomerun;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerText;
import org.mendcast.hdhomerun.DeviceMemory.ScannedChannel;

/**
 * A tuner's {@code streaminfo}: a line such as {@code 3: 5.1 WRAL (encrypted)} for each program, then {@code tsid=0x…}.
 *
 * @param channels with an empty number or name where the broadcast has given none
 * @param complete the device has heard all it needs of every program
 */
record StreamInfo(List<ScannedChannel> channels, boolean complete) {
    private static final Pattern TRANSPORT_STREAM = Pattern.compile("(?m)^tsid=0x(\\p{XDigit}{1,4})\\b");
    private static final Pattern PROGRAM = Pattern.compile("(?<program>\\d{1,5}): (?<number>\\d{1,5}(\\.\\d{1,5})?)"
            + "(?<name>.*?)( \\((?<note>control|encrypted|no data|internet)\\))?");

    static StreamInfo parse(String text, long frequencyHz) {
        Matcher tsid = TRANSPORT_STREAM.matcher(text);
        int transportStreamId = tsid.find() ? Integer.parseInt(tsid.group(1), 16) : TunerChannel.UNKNOWN;
        List<ScannedChannel> channels = new ArrayList<>();
        boolean complete = true;
        for (String line : text.lines().map(TunerText::oneLine).toList()) {
            Matcher fields = PROGRAM.matcher(line);
            if (!fields.matches()) {
                continue;
            }
            String note = fields.group("note") == null ? "" : fields.group("note");
            String number = fields.group("number").equals("0") ? "" : fields.group("number");
            String name = fields.group("name").strip();
            int program = Integer.parseInt(fields.group("program"));
            boolean encrypted = note.equals("encrypted");
            complete &= !note.equals("no data") && !(note.isEmpty() && (number.isEmpty() || name.isEmpty()));
            // A part-time channel has no data while it is off the air, but it has a name.
            boolean watchable = note.isEmpty() || encrypted || (note.equals("no data") && !name.isEmpty());
            if (watchable && program > 0 && program <= 0xFFFF) {
                channels.add(new ScannedChannel(number, name, frequencyHz, transportStreamId, program, encrypted));
            }
        }
        return new StreamInfo(channels, complete && !channels.isEmpty());
    }
}
